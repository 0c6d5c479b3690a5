#!/usr/bin/env bash
# The Debian package names what it needs, carries its licences, and works wherever it is unpacked.
set -euo pipefail
if [[ ${RUSTMANET_NS3:-system} != system ]] || ! dpkg-query --status libns3-dev &>/dev/null; then
    echo "skipped: the package needs Debian's ns-3" && exit 77
fi
root=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
# shellcheck source=tests/plugin-steps.sh
source "$root/tests/plugin-steps.sh"
fail() { echo "FAIL: $*" >&2 && exit 1; }

package=$(umask 077 && "$root/run" package --out .)
dpkg-deb --field "$package" Depends | grep 'libns3\.[0-9].*libns3-dev' || fail "it does not depend on ns-3"
dpkg-deb --contents "$package" >contents
grep -Ev '^(drwxr-xr-x|-rwxr-xr-x|-rw-r--r--) root/root .* \./(usr/.*)?$' contents && fail "bad owner, mode or place"
dpkg-deb --extract "$package" .
leave_checkout

readelf --dynamic usr/bin/* usr/lib/*.so >dynamic
grep -F "$root" -r dynamic usr/include usr/lib/cmake usr/lib/pkgconfig && fail "it needs the checkout"

docs=usr/share/doc/rustmanet
for crate in batsat clap cxx serde tracing; do
    grep -q "^$crate [0-9]" $docs/copyright || fail "$crate is not listed"
    grep -qr "Permission is hereby granted" $docs/licences/$crate-[0-9]* || fail "the licence of $crate is missing"
done
sed -n '/^In librustmanet.so:/,/^$/p' $docs/copyright | grep -E '^\S+ \S+ Apache-2.0$' &&
    fail "that licence alone does not go with ns-3's"

# On Debian /lib is a link to /usr/lib, and CMake may come upon the package by either name.
ln -s usr/lib lib
mkdir user
cat >user/CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.16)
project(user CXX)
find_package(rustmanet 0.1 REQUIRED)
add_executable(user main.cc)
target_link_libraries(user PRIVATE rustmanet::rustmanet)
END
cat >user/main.cc <<'END'
#include "ns3/rustmanet-error.h"
#include "ns3/rustmanet-scenario-profile.h"
int main() { ns3::rustmanet::scenario::CpuProfile profile; ns3::rustmanet::Refuse("linked"); }
END
cmake -S user -B user/build -G Ninja -DCMAKE_PREFIX_PATH="$work"
grep -F "rustmanet_DIR:PATH=$work/lib/" user/build/CMakeCache.txt
cmake --build user/build
[[ $(user/build/user 2>&1) == "rustmanet: linked" ]] || fail "a CMake project cannot use it"

usr/bin/rustmanet compare --protocols olsr --nodes 10 --runs 1 --duration 12 --warmup 10 --json >records
grep -Eo '"delivered": ?[1-9]' records
usr/bin/rustmanet new packaged
delivers usr/bin/rustmanet packaged
