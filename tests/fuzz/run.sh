#!/usr/bin/env bash
# Fuzzes the file readers with libFuzzer. It needs Debian's clang-16 and libclang-rt-16-dev.
#
#   run.sh [SECONDS [TARGET...]]   60 seconds for each target in targets.cc by default
#
# What it learns stays in build/fuzz/corpus for the next run. An input that fails is saved in
# build/fuzz.
set -euo pipefail
cd "$(dirname "$0")/../.."

seconds=${1:-60}
targets=("${@:2}")
((${#targets[@]})) || targets=(encodings gml sndlib table json xml workbook xlsx-parts demands)

cmake --preset asan -B build/fuzz -DCMAKE_C_COMPILER=clang-16 -DCMAKE_CXX_COMPILER=clang++-16 \
  -DBANDWAY_SANITIZE=address,undefined,fuzzer-no-link -DBANDWAY_WERROR=OFF \
  -DCMAKE_CXX_FLAGS_DEBUG='-O1 -g1' >/dev/null
cmake --build build/fuzz --target readers_fuzzer

for target in "${targets[@]}"; do
  echo "Fuzzing $target for $seconds s" >&2
  mkdir -p "build/fuzz/corpus/$target"
  BANDWAY_FUZZ_TARGET=$target build/fuzz/bin/readers_fuzzer -max_total_time="$seconds" \
    -max_len=8192 -timeout=10 -verbosity=0 -print_final_stats=1 \
    -artifact_prefix="build/fuzz/$target-" "build/fuzz/corpus/$target" tests/core/readers/samples
done
