#!/usr/bin/env bash
# Checks each way to install Bandway from the outside. It needs a release build, so CI leaves it
# out. It needs root, buildah, debootstrap and iproute2, but no Docker engine or image registry.
# The builds share this machine's ccache and Go cache, so that a file is compiled once.
#
#   tests/deploy/clean_machine.sh [package] [image] [git]      by default, all three
#
# package  installs the .debs of build/ in a bare Debian 12, and runs the main job there
# image    builds the Dockerfile, and runs Bandway's own services of the compose file in it
# git      builds HEAD from a git URL, installs it, and runs the main job without the clone
set -euo pipefail
cd "$(dirname "$0")/../.."
checkout=$PWD
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
export CMAKE_BUILD_PARALLEL_LEVEL=$jobs BUILDAH_ISOLATION=chroot STORAGE_DRIVER=vfs
export LANG=C.UTF-8 # ccache hashes it, so it must be the same here and in the containers.
base=localhost/bandway-check/debian:12

scratch=$(mktemp -d)
containers=()
clean_up() {
  if ((${#containers[@]})); then buildah rm "${containers[@]}" >/dev/null; fi
  rm -rf "$scratch"
}
trap clean_up EXIT

# Runs a command with a loopback of its own, so that the default ports are free.
private_network() {
  unshare --net sh -c 'ip link set lo up && exec "$@"' sh "$@"
}

# Starts a container from an image, and leaves its name in $container.
start_container() {
  container=$(buildah from --pull-never "$1")
  containers+=("$container")
}

# Stands in for debian:12-slim, with this machine's mirror and extra authorities. Kept for next time.
make_base() {
  if buildah inspect --type image "$base" &>/dev/null; then return; fi
  local mirror
  mirror=$(apt-get indextargets --format "\$(REPO_URI)" "Origin: Debian" "Codename: bookworm")
  debootstrap --variant=minbase --include=ccache bookworm "$scratch/root" "${mirror%%$'\n'*}"
  # With the security updates, so that the headers are this machine's and the cache hits.
  apt-get indextargets --format "deb \$(REPO_URI) \$(RELEASE) main" "Origin: Debian" \
    "Identifier: Packages" | sort -u >"$scratch/root/etc/apt/sources.list"
  rm -rf "$scratch"/root/{var/cache/apt/archives/*.deb,var/lib/apt/lists/*,usr/share/{doc,locale,man}/*}
  if [[ -d /usr/local/share/ca-certificates ]]; then
    cp -r /usr/local/share/ca-certificates "$scratch/root/usr/local/share/"
  fi
  start_container scratch
  buildah add --quiet "$container" "$scratch/root" /
  buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
    --env LANG="$LANG" "$container"
  buildah commit --quiet "$container" "$base"
}

check_package() {
  deploy/install-grpcurl.sh
  cmake --preset release
  cmake --build --preset release
  # Under a strict umask, which must not reach the packages' files.
  (umask 077 && cpack --config build/CPackConfig.cmake -B "$scratch/packages")
  local package
  for package in "$scratch"/packages/*.deb; do
    dpkg-deb --field "$package" Package Installed-Size Depends
    dpkg-deb --contents "$package" >"$scratch/contents"
    if grep -Ev '^(drwxr-xr-x|-rwxr-xr-x|-rw-r--r--) root/root ' "$scratch/contents"; then exit 1; fi
  done
  make_base
  start_container "$base"
  local run=(buildah run --env DEBIAN_FRONTEND=noninteractive --volume "$scratch/packages:/packages:ro"
    --volume "$checkout/tests/deploy:/checks:ro" "$container" --)

  "${run[@]}" sh -ec 'apt-get update; apt-get install -y --no-install-recommends /packages/bandway_*.deb'
  "${run[@]}" systemd-analyze verify bandwayd.service
  private_network "${run[@]}" runuser -u bandway -- \
    /checks/main_job.sh --config /etc/bandway/bandwayd.toml
  "${run[@]}" sh -ec 'echo "# mine" >>/etc/bandway/bandwayd.toml; dpkg --install /packages/bandway_*.deb
    grep "# mine" /etc/bandway/bandwayd.toml'
  "${run[@]}" sh -ec 'apt-get install -y --no-install-recommends /packages/bandway-dev_*.deb cmake g++ make
    cmake -S /checks/consumer -B /tmp/consumer; cmake --build /tmp/consumer; /tmp/consumer/consumer'
  "${run[@]}" sh -ec 'mkdir -p /var/lib/bandway; touch /var/lib/bandway/store; apt-get purge -y bandway
    test -e /var/lib/bandway/store; test ! -e /etc/bandway/bandwayd.toml'
}

check_image() {
  make_base
  local target go_cache go_modules
  go_cache=$(go env GOCACHE)
  go_modules=$(go env GOMODCACHE)
  mkdir -p "$go_cache" "$go_modules"
  echo "base_dir = /src" >"$scratch/ccache.conf"
  local caches=(--volume "$(ccache --get-config cache_dir):/root/.cache/ccache"
    --volume "$scratch/ccache.conf:/etc/ccache.conf:ro" --volume "$go_cache:/root/.cache/go-build"
    --volume "$go_modules:/root/go/pkg/mod")
  for target in daemon tools etcd; do
    # Only Docker's format has health checks.
    buildah bud --pull-never --layers --format docker --target "$target" --build-arg "BASE=$base" \
      --build-arg "JOBS=$jobs" "${caches[@]}" --tag "localhost/bandway-check/$target" .
  done
  private_network build/venv/bin/python tests/deploy/compose_in_buildah.py
  buildah images --filter 'reference=localhost/bandway-check/*'
}

check_git() {
  git clone --quiet "file://$checkout" "$scratch/clone"
  (
    cd "$scratch/clone"
    export CCACHE_BASEDIR=$PWD
    deploy/install-grpcurl.sh
    cmake --preset release
    cmake --build --preset release
    cmake --install build --prefix "$scratch/prefix"
  )
  rm -rf "$scratch/clone"
  PATH=$scratch/prefix/bin:$PATH private_network tests/deploy/main_job.sh --network europe85

  cmake -S tests/deploy/consumer -B "$scratch/consumer" -DCMAKE_PREFIX_PATH="$scratch/prefix"
  cmake --build "$scratch/consumer"
  "$scratch/consumer/consumer"
}

if (($# == 0)); then set -- package image git; fi
for check in "$@"; do
  case $check in
    package) check_package ;;
    image) check_image ;;
    git) check_git ;;
    *)
      echo "usage: $0 [package] [image] [git]" >&2
      exit 2
      ;;
  esac
  echo "passed: $check"
done
