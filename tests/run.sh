#!/usr/bin/env bash
# Installs what the tests need, builds them, and runs them all: the C++ suites under AddressSanitizer
# and UndefinedBehaviorSanitizer, the threaded ones again under ThreadSanitizer, and the end-to-end
# tests against the sanitized programs.
#
#   tests/run.sh            everything
#   tests/run.sh --build    stop before running anything
#
# With BANDWAY_CORPUS set to a folder of public network files and their expected.tsv, it reads
# those too.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ $# -gt 1 || ${1:---build} != --build ]]; then
  echo "usage: $0 [--build]" >&2
  exit 2
fi
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

deploy/install-dependencies.sh test
tests/make-venv.sh
deploy/install-grpcurl.sh build/asan/bin
for preset in asan tsan; do
  cmake --preset "$preset" --log-level WARNING >/dev/null
  cmake --build --preset "$preset"
done
[[ ${1:-} != --build ]] || exit 0

ctest --preset asan --parallel "$CMAKE_BUILD_PARALLEL_LEVEL"
# ThreadSanitizer cannot start where addresses are as random as recent kernels make them.
fixed_addresses=(setarch --addr-no-randomize)
"${fixed_addresses[@]}" true 2>/dev/null || fixed_addresses=()
"${fixed_addresses[@]}" ctest --preset tsan --parallel "$CMAKE_BUILD_PARALLEL_LEVEL"
BANDWAY_BIN_DIR=build/asan/bin build/venv/bin/pytest -q --numprocesses "$CMAKE_BUILD_PARALLEL_LEVEL" \
  --dist loadfile tests
