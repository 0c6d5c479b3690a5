#!/usr/bin/env bash
# Times one network as a plain ns-3 script, as `compare` runs it, and as a draft.
# $1 is the folder of the programs. The other arguments are flags that the plain script takes.
set -euo pipefail
programs=$1 flags=("${@:2}")
[[ $* == *--nodes=* ]] || flags+=(--nodes=100)
[[ $* == *--duration=* ]] || flags+=(--duration=40)

# row NAME PROGRAM [FLAG]
row() {
    local result seconds
    result=$("$programs/$2" "${flags[@]}" "${@:3}")
    seconds=$(grep -oP '"cpu_s": \K[0-9.]+' <<<"$result")
    plain=${plain:-$seconds}
    LC_ALL=C awk -v name="$1" -v seconds="$seconds" -v plain="$plain" \
        -v delivered="$(grep -oP '"delivered": \K[0-9]+' <<<"$result" | sed -n 1p)" \
        'BEGIN { printf "%-12s  %9d  %7.1f  %18.3f\n", name, delivered, seconds, seconds / plain }'
}

plain=''
printf '%s\n\n' "${flags[*]}"
echo 'program       delivered    CPU s  share of the plain'
row 'plain script' rustmanet-plain
row compare rustmanet-scenario
row draft rustmanet-scenario --standard=ideal
