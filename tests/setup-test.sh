#!/bin/bash
# Which ns-3 ./run chooses, on pretended systems. Nothing is fetched or installed.
# shellcheck disable=SC2034,SC2317 # The script under test uses these variables and functions.
set -euo pipefail
root=$(dirname "$(realpath "$0")")/..
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# choose USER LIBRARY OFFER: prints what is installed and chosen, on a system that has that library
# of ns-3, and whose apt offers that version once it has fetched its lists.
choose() (
    local user=$1 library=$2 offer=$3
    XDG_CACHE_HOME=$work
    # shellcheck source=scripts/setup.sh
    source "$root/scripts/setup.sh"
    system_prefix=$(mktemp -d "$work/XXXXXX")
    if [[ $library != none ]]; then
        mkdir -p "$system_prefix"/{include/ns3,lib/arch}
        touch "$system_prefix"/{include/ns3/core-module.h,"lib/arch/$library"}
        ln -s "$library" "$system_prefix/lib/arch/libns3-core.so"
    fi
    can_apt() { [[ $user == root ]]; }
    apt_update() { apt_updated=1; }
    apt-cache() { [[ -z ${apt_updated:-} ]] || printf '%s:\n  Candidate: %s\n' "$2" "$offer"; }
    apt_install() { printf 'apt '; }
    install_wheel() { printf 'pip '; }
    choose_ns3
    basename "$build_dir"
)

# expect OUTCOME ARGS...: the outcome is the last line of `choose ARGS`.
expect() {
    local outcome
    outcome=$(choose "${@:2}" 2>&1 | tail -n 1) || true
    [[ $outcome == "$1" ]] || { echo "FAIL: ${*:2} gave '$outcome', not '$1'" >&2 && exit 1; }
}

unset RUSTMANET_NS3
expect 'apt ns3' root none 3.37-2
expect 'apt ns3' root none 1:3.41-1.1build1
expect 'pip wheel' root none 3.35+dfsg-1ubuntu1
expect 'pip wheel' root none '(none)'
expect 'pip wheel' user none 3.37-2
expect 'ns3' user libns3-core.so.37 3.37-2
expect 'ns3' user libns3-dev-core.so '(none)'
expect 'pip wheel' root libns3.35-core.so.35 3.35+dfsg-1ubuntu1
expect 'pip wheel' user libns3.35-core.so.35 3.37-2
expect 'apt ns3' root libns3.35-core.so.35 3.37-2
RUSTMANET_NS3=system expect 'run: apt has no ns-3.36 or later: set RUSTMANET_NS3 to wheel' root none 3.35
