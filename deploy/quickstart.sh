#!/usr/bin/env bash
# Installs what is missing, builds Bandway, and replays Zipf traffic against a daemon of its own.
# That daemon is on free loopback ports, and is gone with its state when this ends.
#
#   deploy/quickstart.sh [NETWORK]    a network file, europe85 (the default) or america139
set -euo pipefail

if [[ $# -gt 1 || ${1:-} == -* ]]; then
  echo "usage: $0 [NETWORK]    a network file, europe85 (the default) or america139" >&2
  exit 2
fi
network=${1:-europe85}
if [[ -e $network ]]; then network=$(realpath -- "$network"); fi
cd "$(dirname "$0")/.."

deploy/install-dependencies.sh build
echo "Building. The first time takes some minutes." >&2
cmake --preset release --log-level WARNING >/dev/null
cmake --build --preset release --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" >&2

scratch=$(mktemp -d)
: >"$scratch/log"
build/bin/bandwayd --network "$network" --data-dir "$scratch/state" --listen 127.0.0.1:0 \
  --metrics-listen 127.0.0.1:0 --log-format json 2>>"$scratch/log" &
daemon=$!
trap 'kill "$daemon" 2>/dev/null && wait "$daemon"; rm -rf "$scratch"' EXIT

until [[ $(<"$scratch/log") =~ \"message\":\"serving\",\"address\":\"([^\"]+)\" ]]; do
  if ! kill -0 "$daemon" 2>/dev/null; then
    cat "$scratch/log" >&2
    exit 1
  fi
  sleep 0.05
done

echo
build/bin/bandway load --target "${BASH_REMATCH[1]}" --traffic zipf --requests 10000 --erlangs 300 \
  --concurrency 8

printf -v quoted %q "$network"
cat <<TEXT

What to try next, from $PWD:
  build/bin/bandwayd --network $quoted --in-memory &        start a daemon of your own
  build/bin/bandway load --traffic zipf --requests 400       fill its network
  build/bin/bandway map --output map.html                    draw it
  build/bin/bandway simulate --network $quoted --traffic zipf --requests 400 --runs 10
The operator's command line also needs grpcurl, which needs Go:
  sudo apt-get install ca-certificates golang-go && deploy/install-grpcurl.sh
  build/bin/bandwayctl list links --limit 5
TEXT
