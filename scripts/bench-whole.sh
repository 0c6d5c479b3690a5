#!/usr/bin/env bash
# Times one network as a plain ns-3 script, as `compare` runs it, and as a draft.
# $1 is the folder of the programs. The other arguments are flags that the plain script takes.
set -euo pipefail
programs=$1 flags=("${@:2}")
[[ $* == *--nodes=* ]] || flags+=(--nodes=100)
[[ $* == *--duration=* ]] || flags+=(--duration=40)

names=('plain script' compare draft)
commands=(rustmanet-plain rustmanet-scenario 'rustmanet-scenario --standard=ideal')

# The three take turns, and the least time of each counts: other jobs can only slow a run down.
printf '%s\n\n' "${flags[*]}"
for _ in $(seq "${RUSTMANET_ROUNDS:-3}"); do
    for index in "${!names[@]}"; do
        read -ra command <<<"${commands[index]}"
        result=$("$programs/${command[0]}" "${command[@]:1}" "${flags[@]}")
        printf '%s\t%s\t%s\t%s\n' "$index" "${names[index]}" \
            "$(grep -oP '"delivered": \K[0-9]+' <<<"$result" | sed -n 1p)" \
            "$(grep -oP '"cpu_s": \K[0-9.]+' <<<"$result")"
    done
done | LC_ALL=C awk -F '\t' '
    !($1 in least) || $4 < least[$1] { least[$1] = $4; name[$1] = $2; delivered[$1] = $3 }
    END {
        print "program       delivered    CPU s  share of the plain"
        for (i = 0; i in least; i++)
            printf "%-12s  %9d  %7.1f  %18.3f\n", name[i], delivered[i], least[i], least[i] / least[0]
    }'
