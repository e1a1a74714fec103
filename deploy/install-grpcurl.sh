#!/usr/bin/env bash
# Builds grpcurl, which bandwayctl calls and Debian does not package, into FOLDER (by default
# build/bin, where bandwayctl finds it). Does nothing if it is there. Needs Go 1.19 or newer.
#
#   deploy/install-grpcurl.sh [FOLDER]
set -euo pipefail

# Later releases need a newer Go than Debian 12's.
version=v1.8.9

if [[ ${1:-} == -* || $# -gt 1 ]]; then
  echo "usage: $0 [FOLDER]    builds grpcurl $version into FOLDER (default: build/bin)" >&2
  exit 2
fi
folder=${1:-$(dirname "$0")/../build/bin}
if [[ $("$folder/grpcurl" -version 2>&1) == "grpcurl $version" ]]; then exit; fi
if ! command -v go >/dev/null; then
  echo "Building grpcurl needs Go. Install it with: sudo apt-get install ca-certificates golang-go" >&2
  exit 1
fi

echo "Building grpcurl $version with $(go env GOVERSION)..." >&2
mkdir -p "$folder"
folder=$(realpath "$folder")
GOBIN=$folder CGO_ENABLED=0 go install -trimpath -ldflags "-s -w -X main.version=$version" \
  "github.com/fullstorydev/grpcurl/cmd/grpcurl@$version"

# Whoever passes the program on, as the package and the image do, owes these notices with it.
modules=$(go env GOMODCACHE)
shopt -s nullglob
{
  printf '==> Go <==\n'
  cat /dev/null "$(go env GOROOT)"/LICENSE* /usr/share/doc/golang-*-src/copyright
  go version -m "$folder/grpcurl" | awk '$1 == "mod" || $1 == "dep" { print $2 "@" $3 }' |
    while read -r module; do
      printf '\n==> %s <==\n' "$module"
      cat /dev/null "$modules/$module"/{LICENSE,NOTICE}*
    done
} >"$folder/grpcurl-licenses.txt"
