#!/usr/bin/env bash
# Makes a private authority and the certificates for mutual TLS, for those who have no authority.
set -euo pipefail

usage="usage: $0 FOLDER HOSTS [CLIENT...]

Writes ca.crt, server.crt and CLIENT.crt into FOLDER, each with its .key. HOSTS are the daemon's
names and addresses, separated by commas. A CLIENT is a name for the daemon's --roles file.
Run it again to add a client, to change HOSTS, or to renew certificates in the last 30 of their 825
days. Keys that exist are kept.

example: $0 tls pce.example.net,127.0.0.1 controller operator"

fail() {
  echo "$1" >&2
  exit 2
}

is_address() { [[ $1 =~ ^[0-9.]+$|: ]]; }

if [[ ${1:-} == --help ]]; then
  echo "$usage"
  exit
fi
if (($# < 2)); then fail "$usage"; fi
command -v openssl >/dev/null || fail "This needs openssl: sudo apt-get install openssl"
folder=$1
IFS=, read -r -a hosts <<<"$2"
clients=("${@:3}")

alternative_names=
for host in "${hosts[@]:-}"; do
  [[ $host =~ ^[[:alnum:]_.:*-]+$ ]] || fail "\"$host\" is no host name or address"
  if is_address "$host"; then kind=IP; else kind=DNS; fi
  alternative_names+=${alternative_names:+,}$kind:$host
done
for client in "${clients[@]}"; do
  [[ $client =~ ^[[:alnum:]][[:alnum:]_.@-]{0,63}$ && ! $client =~ ^(ca|server)$ ]] ||
    fail "\"$client\" cannot name a client: use letters, digits and _.@-, and not ca or server"
done

mkdir -p -- "$folder"
cd -- "$folder"
if [[ -f ca.crt && ! -f ca.key ]]; then fail "$folder has ca.crt, but no ca.key to sign with"; fi

# The server's certificate is made anew if it lacks one of the hosts.
for host in "${hosts[@]}"; do
  if is_address "$host"; then check=-checkip; else check=-checkhost; fi
  if [[ $(openssl x509 -in server.crt -noout "$check" "$host" 2>&1) == *"NOT match"* ]]; then
    outdated=server
  fi
done

# issue FILE COMMON_NAME OPTION...
issue() {
  if [[ ! -f $1.key ]]; then
    openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out "$1.key"
  elif [[ $1 != "${outdated:-}" ]] && openssl x509 -in "$1.crt" -checkend $((30 * 86400)) &>/dev/null; then
    return
  fi
  # Renamed into place, so that a running daemon never reads half of it.
  openssl req -x509 -config /dev/null -key "$1.key" -subj "/CN=$2" "${@:3}" -out "$1.crt.new"
  mv "$1.crt.new" "$1.crt"
  echo "Made $folder/$1.crt" >&2
}

signed=(-CA ca.crt -CAkey ca.key -days 825 -addext "basicConstraints=critical,CA:FALSE")
issue ca "Bandway authority" -days 3650 -addext basicConstraints=critical,CA:TRUE \
  -addext keyUsage=critical,keyCertSign
issue server bandwayd "${signed[@]}" -addext extendedKeyUsage=serverAuth \
  -addext "subjectAltName=$alternative_names"
for client in "${clients[@]}"; do
  issue "$client" "$client" "${signed[@]}" -addext extendedKeyUsage=clientAuth
done
