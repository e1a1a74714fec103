#!/usr/bin/env bash
# The main job, with whatever Bandway is on the PATH: serve, take Zipf load, place one lightpath,
# and find it again after a restart. Arguments go to bandwayd, which must listen on BANDWAY_TARGET.
set -euo pipefail
state=$(mktemp -d)
cd "$state"
daemon=
trap 'if [[ $daemon ]]; then kill "$daemon"; wait; fi; rm -rf "$state"' EXIT

start() {
  bandwayd --data-dir "$state/data" "$@" 2>>daemon.log &
  daemon=$!
  for _ in {1..100}; do
    if bandway load --ping --requests 1 --timeout 0.1 &>/dev/null; then return; fi
    sleep 0.1
  done
  cat daemon.log >&2
  exit 1
}

start "$@"
bandwayctl compute Lisbon Zürich --label main-job
bandway load --traffic zipf --requests 500
kill "$daemon"
wait "$daemon"
start "$@"
bandwayctl status
bandwayctl list lightpaths --label main-job | grep 'Lisbon → .* → Zürich'
