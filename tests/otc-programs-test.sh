#!/usr/bin/env bash
# The OTC example and experiment: what they measure, and how they refuse mistakes. $1 is the folder
# of the programs.
set -euo pipefail
example=$1/rustmanet-otc
experiment=("$1/rustmanet-otc-experiment" --nodes=12 --width=900 --height=10 --warmup=25 --duration=30)

# holds TEXT PATTERN
holds() {
    grep -qE -- "$2" <<<"$1" || { echo "FAIL: no '$2' in: $1" && exit 1; }
}

# refuses MESSAGE COMMAND...
refuses() {
    local said status=0
    said=$("${@:2}" 2>&1 >/dev/null) || status=$?
    holds "$status $said" "^2 rustmanet: .*$1"
}

holds "$("$example" --size=2251)" "3 of 3 members got the flood, and 3 of 3 neighbours answered"
refuses "a payload of 2252 bytes is too large: the MTU leaves room for 2251" "$example" --size=2252
refuses "attribute K must be between 1 and 64, but is 0" "$example" --k=0
refuses "attribute Alpha must be between 1 and 2, but is 3" "${experiment[@]}" --otc=Alpha=3
refuses "at least two members" "${experiment[@]}" --density=1
refuses "at least one second" "${experiment[0]}" --warmup=1 --duration=1.5

# In plain flooding each node sends one packet of 64 + 28 bytes.
plain=$("${experiment[@]}" --flooding=plain --range=1000)
holds "$plain" '"floods": 5, "delivery_ratio": 1,'
holds "$plain" '"stretch": 1, "packets": \{"data": 1, "otc": 0,.*"bytes": \{"data": 92,'

# Two members in range of each other need one packet of 64 + 17 + 28 bytes, here among ten nodes.
pair=$("${experiment[0]}" --nodes=10 --density=20 --range=2000 --warmup=5 --duration=15)
holds "$pair" '"delivery_ratio": 1,.*"packets": \{"data": 0\.1,.*"bytes": \{"data": 10\.9,'

first=$("${experiment[@]}")
holds "$first" '"connected_delivery_ratio": 1,'
again=$("${experiment[@]}")
[[ ${first%%cpu_s*} == "${again%%cpu_s*}" ]] || { echo "FAIL: one run number gave two results" && exit 1; }
