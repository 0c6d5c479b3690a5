#!/bin/bash
# tshark decodes captures of OLSRv2 in both IP versions, and counts the messages that the scenario
# program counts. $1 is the folder of the programs.
set -euo pipefail
program=$(realpath "$1/rustmanet-scenario")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

if ! command -v tshark >/dev/null || ! command -v mergecap >/dev/null; then
    echo "tshark is not installed, so no capture was decoded"
    exit 77
fi

# check IP NETWORKS: ten nodes that move fast on the lossy radio, each a gateway to those networks.
check() {
    "$program" --protocol=olsrv2 --ip="$1" --attributes="AttachedNetworks=$2" --radio=lossy --nodes=10 \
        --speedMax=20 --pauseMax=2 --warmup=0 --duration=30 --packetRate=5 --pcap="v$1" >result.json
    mergecap -w all.pcapng "v$1"-*.pcap
    local read=(tshark -r all.pcapng -n -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE) type name
    "${read[@]}" -Y 'udp.port == 269 && (!packetbb || _ws.malformed || _ws.expert.severity >= warning)' >faults
    [[ ! -s faults ]] || { echo "FAIL: tshark found faults in IPv$1" && cat faults && exit 1; }

    # A node's capture gives a signal strength for the frames that it received, and not for its own.
    "${read[@]}" -Y 'packetbb && !radiotap.dbm_antsignal && frame.time_epoch < 30' -O packetbb >decoded
    for type in hello:'HELLO (NHDP) (0)' tc:'TC (OLSRv2) (1)'; do
        grep -q "\"${type%:*}\": {[^}]*\"messages\": $(grep -cF "Type: ${type#*:}" decoded)}" result.json ||
            { echo "FAIL: tshark counts other messages than $(cat result.json)" && exit 1; }
    done
    for name in 'Validity time' 'Message interval' 'MPR willingness' 'Content sequence number' 'Local interface status' \
        'Link status' 'Link metric' 'Multipoint Relay' 'Neighbor address type' 'Gateway' $2; do
        grep -qiF "$name" decoded || { echo "FAIL: no $name in IPv$1" && exit 1; }
    done
}

check 4 '192.0.2.0/24 198.51.100.128/25'
check 6 '2001:db8:5::/48 2001:db8:6:1::/64'
