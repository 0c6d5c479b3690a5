#!/bin/bash
# tshark decodes captures of each OSPF variant in both IP versions, and finds the checksums right.
# $1 is the folder of the programs.
set -euo pipefail
bin=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "FAIL: $*" >&2
    exit 1
}

if ! command -v tshark >/dev/null || ! command -v mergecap >/dev/null; then
    echo "tshark is not installed, so no capture was decoded"
    exit 77
fi

for variant in Mpr Slot Mdr Full; do
    "$bin/rustmanet-ospf" --variant=$variant --pcap="v4-$variant" >/dev/null
    "$bin/rustmanet-ospf6" --variant=$variant --pcap="v6-$variant" >/dev/null
done
# Unequal costs give the TLVs their long forms.
"$bin/rustmanet-scenario" --protocol=ospf --attributes='Variant=Slot;LinkCost=Etx' --radio=lossy \
    --nodes=8 --width=250 --height=250 --warmup=10 --duration=20 --packetRate=1 --pcap=v4-Etx >/dev/null
# No MDR-Metric TLV here: tshark does not skip the padding that RFC 5614 leaves out of its Length.
"$bin/rustmanet-scenario" --protocol=ospf --attributes='Variant=Mdr;2HopRefresh=3' \
    --nodes=8 --width=250 --height=250 --warmup=10 --duration=20 --packetRate=1 --pcap=v4-Differential >/dev/null

for version in 4 6; do
    mergecap -w all.pcapng v$version-*-[35]-*.pcap
    faults=$(tshark -r all.pcapng -n -o ip.check_checksum:TRUE \
        -Y '(ip.proto == 89 || ipv6.nxt == 89) && (!ospf || _ws.malformed || _ws.expert.severity >= warning)')
    [[ -z $faults ]] || fail "tshark found faults in IPv$version: $faults"

    tshark -r all.pcapng -n -Y ospf -O ospf >decoded
    packets=$(grep -c '^ *OSPF Header' decoded)
    correct=$(grep -c '^ *Checksum: 0x[0-9a-f]* \[correct\]' decoded || true)
    ((packets > 100 && correct == packets)) ||
        fail "$correct of $packets packets have a correct checksum in IPv$version"
    for part in 'Hello Packet (1)' 'DB Description (2)' 'LS Request (3)' 'LS Update (4)' \
        'LS Acknowledge (5)' 'OSPF LLS Data Block' '(Router-LSA)' '(Link-LSA)' '(Intra-Area-Prefix-LSA)'; do
        grep -qF "$part" decoded || fail "no $part in IPv$version"
    done
    # Only Mdr gives a description an LLS block.
    [[ $(tshark -r all.pcapng -n -Y 'ospf.msg == 2 && ospf.v3.options.l == 1') ]] ||
        fail "no MDR-DD TLV in IPv$version"
done
