#!/usr/bin/env bash
# An installed prefix serves a script through pkg-config, and runs a comparison, after being moved.
set -euo pipefail
command -v pkg-config >/dev/null || { echo "skipped: pkg-config is missing" && exit 77; }
root=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset RUSTMANET_PROGRAMS

"$root/run" install --prefix first
mv first prefix

read -ra flags <<<"$(PKG_CONFIG_PATH=$work/prefix/lib/pkgconfig pkg-config --cflags --libs rustmanet)"
"${CXX:-c++}" "$root/examples/rustmanet-minimal.cc" -o minimal "${flags[@]}"
./minimal >output
grep "10 of 10 packets arrived" output
ldd minimal prefix/bin/rustmanet-scenario >libraries
[[ $(grep -c "librustmanet.so => $work/prefix/" libraries) == 2 ]]
ldd prefix/lib/librustmanet.so | grep -E 'aodv|dsdv|scenario' && exit 1

# The one header and the one package bring the scenario's classes too.
cat >both.cc <<'END'
#include "ns3/rustmanet-module.h"
int main() { ns3::rustmanet::scenario::CpuProfile profile; }
END
"${CXX:-c++}" both.cc -o both "${flags[@]}"
./both

prefix/bin/rustmanet compare --protocols olsr --nodes 10 --runs 1 --duration 12 --warmup 10 --json >records
grep -Eo '"delivered": ?[1-9]' records
