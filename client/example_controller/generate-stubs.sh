#!/usr/bin/env bash
# Writes the API's Python package, bandway.v1, and its types into FOLDER.
# It needs requirements.txt installed, and that Python first on the PATH.
set -euo pipefail

if [[ $# -ne 1 || $1 == -* ]]; then
  echo "usage: $0 FOLDER" >&2
  exit 2
fi
protos=$(dirname "$0")/../../proto
mkdir -p "$1"
python3 -m grpc_tools.protoc --proto_path="$protos" --python_out="$1" --grpc_python_out="$1" \
  --mypy_out="quiet:$1" --mypy_grpc_out="quiet:$1" "$protos"/bandway/v1/*.proto
