#!/usr/bin/env bash
# Every preset puts the same packets on the air, and gets the same results, as when tests/digests was
# written. If a change is meant to alter them, run this with RUSTMANET_PIN=1 on each ns-3 and say why.
set -euo pipefail
export RUSTMANET_PROGRAMS=$1
tests=$(realpath "$(dirname "$0")")
command=${CARGO_TARGET_DIR:-$tests/../target}/release/rustmanet
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

version=$("$1/rustmanet-scenario" --mode=version | grep -oP '"ns3_version": ?"\K[^"]+')
pinned=$tests/digests/ns-$version.txt
[[ -f $pinned || -n ${RUSTMANET_PIN:-} ]] || { echo "skipped: no digests for ns-$version" && exit 77; }

for scenario in "$tests"/digests/*.toml; do
    name=$(basename "$scenario" .toml)
    "$command" compare "$scenario" --pcap --json --jobs 1 --out "$work/$name" >"$work/records" 2>"$work/log" ||
        { cat "$work/log" >&2 && exit 1; }
    while read -r record; do
        value() { grep -oP "\"$1\":\"?\\K(\\{[^{}]*\\}|[^\",]*)" <<<"$record" | head -n 1; }
        packets=$(cat "$work/$name/$(value files)"/*.pcap | sha256sum)
        results=$({ value losses && value delay_ms && value hops && value tc_senders &&
            grep -oP '"control_by_type":.*?\}\}' <<<"$record"; } | sha256sum)
        echo "$name $(value protocol) delivered=$(value delivered) control=$(value control_bytes)" \
            "packets=${packets:0:16} results=${results:0:16}"
    done < <(grep '^{' "$work/records")
done >"$work/digests"

[[ -z ${RUSTMANET_PIN:-} ]] || cp "$work/digests" "$pinned"
diff "$pinned" "$work/digests"
