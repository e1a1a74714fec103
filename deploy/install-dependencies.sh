#!/usr/bin/env bash
# Installs the Debian 12 packages that are missing, with sudo unless run as root.
#
#   install-dependencies.sh [build]   to build the programs
#   install-dependencies.sh package   also to build grpcurl and the Debian packages
#   install-dependencies.sh test      also to run the tests and benchmarks
#   install-dependencies.sh lint      also to run the linters
set -euo pipefail

build=(
  cmake g++ ninja-build pkg-config python3
  libabsl-dev libgrpc++-dev libprotobuf-dev libprotozero-dev protobuf-compiler protobuf-compiler-grpc
  libcivetweb-dev libcurl4-openssl-dev prometheus-cpp-dev libspdlog-dev
  libjemalloc-dev libsqlite3-dev libssl-dev zlib1g-dev
  libboost-dev libcli11-dev nlohmann-json3-dev
  libpugixml-dev libuchardet-dev libutf8proc-dev libzip-dev
)
packaging=(ca-certificates dpkg-dev file golang-go)
test=(
  ca-certificates ccache git mold openssl python3-venv
  libbenchmark-dev libboost-graph-dev libgmock-dev libgtest-dev
  chromium chromium-driver coinor-cbc etcd-server prometheus
  docker-compose golang-go systemd
)
lint=(clang-format-22 clang-tidy-22 shellcheck)

case ${1:-build} in
  build) wanted=("${build[@]}") ;;
  package) wanted=("${build[@]}" "${packaging[@]}") ;;
  test) wanted=("${build[@]}" "${test[@]}") ;;
  lint) wanted=("${build[@]}" "${test[@]}" "${lint[@]}") ;;
  *)
    echo "usage: $0 [build|package|test|lint]" >&2
    exit 2
    ;;
esac

if ! command -v apt-get >/dev/null; then
  echo "This is not Debian. Make sure that you have the equivalents of: ${wanted[*]}" >&2
  exit 0
fi

missing=()
for package in "${wanted[@]}"; do
  if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
    missing+=("$package")
  fi
done
((${#missing[@]})) || exit 0

as_root=()
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "Packages are missing and there is no sudo. As root, run: $0 ${1:-build}" >&2
    exit 1
  fi
  as_root=(sudo)
fi
echo "Installing ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
