#!/usr/bin/env bash
# Installs what is missing, builds Bandway, and replays Zipf traffic against a daemon of its own.
# With --live it keeps that daemon, a paced load and the live map running instead, until Ctrl-C.
# All are on free loopback ports, and are gone with their state when this ends.
#
#   deploy/quickstart.sh [--live] [NETWORK]    a network file, europe85 (the default) or america139
set -euo pipefail

live=false
networks=()
for argument in "$@"; do
  if [[ $argument == --live ]]; then live=true; else networks+=("$argument"); fi
done
if [[ ${#networks[@]} -gt 1 || ${networks[0]:-} == -* ]]; then
  echo "usage: $0 [--live] [NETWORK]    a network file, europe85 (the default) or america139" >&2
  exit 2
fi
network=${networks[0]:-europe85}
if [[ -e $network ]]; then network=$(realpath -- "$network"); fi
cd "$(dirname "$0")/.."

deploy/install-dependencies.sh build
echo "Building. The first time takes some minutes." >&2
cmake --preset release --log-level WARNING >/dev/null
cmake --build --preset release --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" >&2

scratch=$(mktemp -d)
declare -A running=() # Process ids, by the name of their log.

# Their state is thrown away, so they need not end in good order.
clean_up() {
  trap '' INT TERM HUP
  kill -KILL "${running[@]}" 2>/dev/null || true
  wait 2>/dev/null
  rm -rf "$scratch"
}
trap clean_up EXIT

# start NAME COMMAND...
start() {
  : >"$scratch/$1"
  "${@:2}" &>>"$scratch/$1" &
  running[$1]=$!
}

# Ends this script if one of the programs has ended, with its last words.
check_running() {
  local name
  for name in "${!running[@]}"; do
    if kill -0 "${running[$name]}" 2>/dev/null; then continue; fi
    unset "running[$name]"
    tail -n 20 "$scratch/$name" >&2
    echo "$0: the $name has stopped" >&2
    exit 1
  done
}

# await NAME PATTERN: leaves in BASH_REMATCH what matches in that log.
await() {
  until [[ $(<"$scratch/$1") =~ $2 ]]; do
    check_running
    sleep 0.05
  done
}

start daemon build/bin/bandwayd --network "$network" --data-dir "$scratch/state" \
  --listen 127.0.0.1:0 --metrics-listen 127.0.0.1:0 --log-format json
await daemon '"message":"serving","address":"([^"]+)"'
target=${BASH_REMATCH[1]}
# These are for the user's own daemons, and this one speaks no TLS.
unset "${!BANDWAY_TLS_@}"
printf -v quoted %q "$network"

if $live; then
  start map build/bin/bandway map --target "$target" --serve 127.0.0.1:0
  await map '(http://[^/]+/)'
  url=${BASH_REMATCH[1]}
  start load build/bin/bandway load --target "$target" --traffic zipf --erlangs 300 --rate 10 \
    --forever --label quickstart
  trap 'exit 0' INT TERM HUP
  cat <<TEXT

The live map is at $url
Ten requests come each second, and each stays for half a minute on average.

What to try meanwhile in another terminal, from $PWD:
  export BANDWAY_TARGET=$target
  build/bin/bandway load --traffic zipf --requests 50 --protection link --label gold
  build/bin/bandwayctl link down LINK --restore       a link's name is on the map
That last one needs grpcurl, which needs Go:
  sudo apt-get install ca-certificates golang-go && deploy/install-grpcurl.sh

Press Ctrl-C to stop the daemon, the load and the map. Nothing is kept.
TEXT
  while true; do
    sleep 0.5
    check_running
    : >"$scratch/daemon" # It logs every change, and this may run for weeks.
  done
fi

echo
build/bin/bandway load --target "$target" --traffic zipf --requests 10000 --erlangs 300 \
  --concurrency 8

cat <<TEXT

What to try next, from $PWD:
  deploy/quickstart.sh --live $quoted       watch it work, in a browser
  build/bin/bandwayd --network $quoted --in-memory &        start a daemon of your own
  build/bin/bandway load --traffic zipf --requests 400       fill its network
  build/bin/bandway map --output map.html                    draw it
  build/bin/bandway simulate --network $quoted --traffic zipf --requests 400 --runs 10
The operator's command line also needs grpcurl, which needs Go:
  sudo apt-get install ca-certificates golang-go && deploy/install-grpcurl.sh
  build/bin/bandwayctl list links --limit 5
TEXT
