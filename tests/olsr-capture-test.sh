#!/bin/bash
# tshark decodes a capture of our OLSR, and agrees with the scenario program on its size. The same
# run number gives the same capture. $1 is the folder of the programs.
set -euo pipefail
program=$(realpath "$1/rustmanet-scenario")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "FAIL: $*" >&2
    exit 1
}

# capture NAME RUN [PROTOCOL [FLAG]]: ten nodes that move fast, so that links come and go.
capture() {
    "$program" --protocol="${3:-olsr}" --nodes=10 --speedMax=20 --pauseMax=2 --warmup=0 --duration=30 \
        --packetRate=5 --run="$2" --pcap="$1" "${@:4}" >"$1.json"
}

capture first 1
capture again 1
capture other 2
for node in {0..9}; do
    cmp "first-$node-0.pcap" "again-$node-0.pcap" || fail "one run number gave two captures"
done
if cmp -s first-0-0.pcap other-0-0.pcap; then
    fail "two run numbers gave one capture"
fi

if ! command -v tshark >/dev/null || ! command -v mergecap >/dev/null; then
    echo "tshark is not installed, so the capture was not decoded"
    exit 77
fi
decode() {
    tshark -r all.pcapng -n -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE "$@"
}

# merge NAME: makes that capture the one to decode, which must have no faults.
merge() {
    mergecap -w all.pcapng "$1"-*.pcap
    faults=$(decode -Y 'udp.port == 698 && (_ws.malformed || _ws.expert.severity >= warning || !olsr)')
    [[ -z $faults ]] || fail "tshark found faults in $1: $faults"
}

capture plus 1 olsr-plus --radio=lossy
merge plus

capture etx 1 olsr-etx --radio=lossy
merge etx
values() { decode -Y "$1" -T fields -e "$2" | tr , '\n' | grep . | sort -un | xargs; }
types=$(values olsr olsr.message_type)
[[ $types == '201 202' ]] || fail "olsr-etx sent the message types $types"
# Links start poor, and some are good by the end.
for field in olsr.lq olsr.nlq; do
    for type in 201 202; do
        shares=$(values "olsr.message_type == $type && !(olsr.message_type == $((403 - type)))" $field)
        [[ $shares == *' '??' '*' 1'??* ]] || fail "$field in type $type has the values $shares"
    done
done
strangers=$(decode -Y 'olsr.neighbor_addr ~= 10.0.0.0/8')
[[ -z $strangers ]] || fail "tshark took other bytes for an address: $strangers"

merge first
faults=$(decode -Y '_ws.malformed || _ws.expert.severity >= warning')
[[ -z $faults ]] || fail "tshark found faults: $faults"

# A node's capture gives a signal strength for the frames that it received, and not for its own.
decode -Y 'olsr && !radiotap.dbm_antsignal && frame.time_epoch < 30' \
    -T fields -e ip.len -e olsr.message_type >sent
awk '{ bytes += $1; hellos += gsub(/1/, "", $2); tcs += gsub(/2/, "", $2) }
     END { printf "\"control_bytes\": %d, \"control_packets\": %d,\n", bytes, NR
           printf "\"hello\": {[^}]*\"messages\": %d}\n", hellos
           printf "\"tc\": {[^}]*\"messages\": %d}\n", tcs }' sent >expected
while read -r pattern; do
    grep -q -- "$pattern" first.json || fail "tshark counts $pattern, unlike $(cat first.json)"
done <expected
