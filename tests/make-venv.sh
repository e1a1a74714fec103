#!/usr/bin/env bash
# Puts the Python packages of the tests, linters and benchmarks in build/venv, unless they are there.
set -euo pipefail
cd "$(dirname "$0")/.."

cmp -s tests/requirements.txt build/venv/requirements.txt && exit
/usr/bin/python3 -m venv build/venv
build/venv/bin/pip install --quiet --disable-pip-version-check -r tests/requirements.txt
cp tests/requirements.txt build/venv
