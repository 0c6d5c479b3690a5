#!/usr/bin/env bash
# An installed prefix serves a script through pkg-config, runs a comparison and builds each kind of
# plug-in, after being moved.
set -euo pipefail
command -v pkg-config >/dev/null || { echo "skipped: pkg-config is missing" && exit 77; }
root=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
# shellcheck source=tests/plugin-steps.sh
source "$root/tests/plugin-steps.sh"

"$root/run" install --prefix first
mv first prefix
leave_checkout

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

command=$work/prefix/bin/rustmanet
"$command" new my-Proto
"$command" new "in_cpp" --cpp
cp -r prefix/share/doc/rustmanet/examples/plugins/sticky .
delivers "$command" my-Proto in_cpp sticky
(cd my-Proto && cargo test --release --test network) | grep '^test result: ok. 1 passed'
grep -rlF "$root" my-Proto sticky in_cpp/*.* && exit 1

# A class that is named like one of ns-3's stays the plug-in's own.
sed -i -E 's/(namespace|using) in_cpp_plugin/\1 dsdv/' in_cpp/*.{cc,h}
delivers "$command" in_cpp

# fails MESSAGE FOLDER: the plug-in is refused, and the user sees MESSAGE.
fails() {
    if "$command" protocols --plugin "$2" 2>errors || ! grep -F -- "$1" errors; then
        cat errors && exit 1
    fi
}
sed -i 's/in_cpp",/olsr-plus",/' in_cpp/plugin.cc
fails 'has a protocol named "olsr-plus", but so has this program' in_cpp
echo 'int broken = undeclared_name;' >in_cpp/broken.cc
fails "broken.cc:1:14: error:" in_cpp
echo 'const BROKEN: u8 = "text";' >>sticky/src/lib.rs
fails "error[E0308]: mismatched types" sticky
sed -i 's/^rustmanet-host = .*/rustmanet-host = "7.3"/' sticky/Cargo.toml
fails "it is written for rustmanet 7.3" sticky
