#!/usr/bin/env bash
# Prints the path of a node that can load highs-addon, whose Linux build needs glibc 2.38.
# On Debian 12 it makes one under .cache/: a copy of node that runs on Debian 13's C libraries.
# That takes root and a minute, once. Give the path to hydrotwin as HYDROTWIN_SOLVER_NODE.
set -euo pipefail
cd "$(dirname "$0")/.."

loads_addon() { "$1" -e "require('highs-addon')" 2>/dev/null; }

own=$(node -p process.execPath)
root=$PWD/.cache/addon-node
for candidate in "$own" "$root/node"; do
  if loads_addon "$candidate"; then
    echo "$candidate"
    exit
  fi
done

{
  if ! command -v debootstrap || ! command -v patchelf; then
    apt-get update -qq
    apt-get install -y -qq debootstrap patchelf
  fi
  system=$(mktemp -d)
  # The first stage unpacks the libraries, and mounts nothing.
  debootstrap --foreign --variant=minbase --include=libstdc++6 trixie "$system"
  for package in libc6 libgcc-s1 libstdc++6; do
    dpkg -x "$system"/var/cache/apt/archives/"$package"_*.deb "$system/unpacked"
  done
  mkdir -p "$root"
  cp -a "$system"/unpacked/usr/lib/*-linux-gnu/. "$root/lib"
  rm -rf "$system"
  cp "$own" "$root/node"
  patchelf --set-interpreter "$root/lib/$(basename "$(patchelf --print-interpreter "$own")")" \
    --force-rpath --set-rpath "$root/lib" "$root/node"
} >&2
loads_addon "$root/node" || { echo "highs-addon still does not load; is it installed?" >&2; exit 1; }
echo "$root/node"
