#!/usr/bin/env bash
# The files in tests/stored were written by or for a release, and must open whole in every later one.
# Never write them again.
set -euo pipefail
export RUSTMANET_PROGRAMS=$1
tests=$(realpath "$(dirname "$0")")
command=${CARGO_TARGET_DIR:-$tests/../target}/release/rustmanet
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$tests/stored/0.1.0/." "$work"
cd "$work"

# values KEY: the values of that key in the JSON on standard input, in one line.
values() { grep -oP "\"$1\": ?\\K[0-9]+" | xargs; }
without_rows() { sed -E 's/"(per_flow|timeline)":\[[^]]*\]//g'; }
expect() { [[ $2 == "$3" ]] || { echo "$1: expected $2, found $3" && exit 1; }; }

expect "the campaign" "728 1708 3768 480 1456 3580" "$("$command" report campaign --json | values control_bytes)"
expect "the scenario" "40 40 40 40 40 40" "$("$command" compare scenario.toml --jobs 1 --json | without_rows | values sent)"

diamond=("$1/rustmanet-scenario" --mobility=waypoints --waypointFile=diamond.waypoints --flowPairs=0:3
    --duration=16 --warmup=10 --packetRate=5)
expect "the waypoints" 1 "$("${diamond[@]}" | values tc_senders)"
expect "the MPRs" 4 "$("${diamond[@]}" --mprFile=diamond.mprs | values tc_senders)"

expect "OLSR's journal" \
    "Replayed 45 inputs up to 16.199122s, with 11 packets sent and 31 lookups: all as recorded." \
    "$("$command" replay olsr.journal | tail -n 1)"
expect "OSPF's journal" \
    "Replayed 69 inputs up to 16.276267s, with 25 packets sent and 30 lookups: all as recorded." \
    "$("$command" replay ospf.journal | tail -n 1)"
