#!/usr/bin/env bash
# Builds the benchmarks and runs them. Each figure is printed beside its baseline, with its spread.
# docs/performance.md has the method. It exits with 1 if any part fails or misses a requirement.
#
#   tests/benchmarks/run.sh [PART...]
#
# `readers`, `audit`, and some networks of `search`, `circuits`, `restoration` and `tidy`, need
# BANDWAY_CORPUS as tests/run.sh takes it.
set -euo pipefail
cd "$(dirname "$0")/../.."

known=(search circuits signal gnpy restoration audit simulate tidy service daemon failover map
  etcd_memory readers)
parts=("${@:-${known[@]}}")
for part in "${parts[@]}"; do
  if [[ " ${known[*]} " != *" $part "* ]]; then
    echo "usage: $0 [PART...], where the parts are: ${known[*]}" >&2
    exit 2
  fi
done

deploy/install-dependencies.sh test
tests/make-venv.sh
cmake --preset bench --log-level WARNING >/dev/null
cmake --build --preset bench --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"

echo "$(nproc) cores: $(lscpu | sed -n 's/^Model name: *//p')"
status=0
for part in "${parts[@]}"; do
  printf '\n== %s\n' "$part"
  script=tests/benchmarks/${part}_benchmark.py
  if [[ -f $script ]]; then
    BANDWAY_BIN_DIR=build/bin PYTHONPATH=tests build/venv/bin/python "$script" || status=1
  elif [[ $part == signal ]]; then
    examples=$(echo build/venv/lib/*/site-packages/gnpy/example-data)
    build/venv/bin/python build/bin/bandway-gnpy "$examples/CORONET_CONUS_Topology.json" \
      --symbol-rate-gbaud 66 --output build/conus.json >/dev/null
    build/bin/signal_benchmark build/conus.json || status=1
  elif [[ $part == readers && -z ${BANDWAY_CORPUS:-} ]]; then
    echo "BANDWAY_CORPUS is not set, so there is no file to read."
  elif [[ $part == readers ]]; then
    build/bin/readers_benchmark "$BANDWAY_CORPUS/node-link/topohub_backbone_world.json" || status=1
  else
    "build/bin/${part}_benchmark" || status=1
  fi
done
exit "$status"
