#!/bin/bash
# The scenario program's flags, files and messages. $1 is the folder of the programs.
set -euo pipefail
program=$(realpath "$1/rustmanet-scenario")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "FAIL: $*" >&2
    exit 1
}

# refuses WORDS FLAG...: exit status 2, no output, and one line of error that holds the words.
refuses() {
    local words=$1 status=0
    shift
    "$program" "$@" >out 2>err || status=$?
    if [[ $status != 2 || -s out || $(wc -l <err) != 1 ]] || ! grep -qF -- "$words" err; then
        fail "$* should be refused with '$words', but gave status $status and: $(cat err)"
    fi
}

# prints WORDS...: the last result holds each of them.
prints() {
    for words; do
        grep -qF -- "$words" out || fail "no '$words' in $(cat out)"
    done
}

# is_between NAME LOW HIGH: so is that number of the last result.
is_between() {
    grep -o "\"$1\": [0-9.]*" out | awk -v low="$2" -v high="$3" '$2 >= low && $2 <= high' | grep -q . ||
        fail "$1 is not between $2 and $3 in $(cat out)"
}

refuses 'unknown flag "--node"' --node=5
refuses 'given twice' --run=1 --run=2
refuses 'nodes must be a whole number from 2 to 10000, not "-3"' --nodes=-3
refuses 'nodes must be' --nodes=0
refuses 'range must be a number' --range=150m
refuses 'range must be a number' --range=nan
refuses 'one of 1, 2, 5.5, 11' --dataRate=54
refuses '58.5, 65, not "11", on 802.11n' --standard=802.11n --dataRate=11
refuses 'true or false' --fillArp=maybe
refuses 'mode must be' --mode=dry
refuses 'protocol must be one of olsr' --protocol=aodv
refuses 'duration (10 s) must be longer than warmup (20 s)' --duration=10
refuses 'speedMin must not be above' --speedMin=10
refuses 'more than 50000000 packets' --packetRate=1e6
refuses '"25" is not a node from 0 to 24' --droppers=25
refuses 'FROM < UNTIL' --outages=1:30:20
refuses 'one node at both ends' --flowPairs=1:1
refuses 'cannot write missing/x-0-0.pcap' --pcap=missing/x
refuses '24, 27, not "54", on 802.11p' --standard=802.11p --dataRate=54
refuses 'has one bit rate' --standard=ideal --broadcastRate=2
refuses 'pcap needs a Wi-Fi radio' --standard=ideal --pcap=x
refuses 'initialEnergy needs a Wi-Fi radio' --standard=ideal --initialEnergy=9
refuses 'give range or txPower, not both' --radio=friis --range=100 --txPower=10
refuses 'txPower needs a radio on which signals weaken' --txPower=10
refuses 'ns3-aodv routes only IPv4' --ip=6 --protocol=ns3-aodv --mode=check
refuses 'ip must be one of 4, 6' --ip=5
refuses 'at most 256 nodes' --protocol=ns3-dsr --nodes=257 --mode=check
refuses 'must not be before the end of warmup' --trafficStart=5
refuses 'the last flow would begin at 83 s' --stagger=7
refuses 'one of greyhole, blackhole with olsr, not "wormhole"' --attacks=1:wormhole --mode=check
refuses 'it has no lie' --attacks=1:blackhole --protocol=ns3-dsdv --mode=check
refuses 'from 0 to 1, not "50"' --attacks=1:greyhole:50
refuses 'named twice' --attacks=1:greyhole,1:blackhole
refuses 'two honest nodes' --nodes=2 --attacks=1:greyhole
refuses 'ns3::TcpNewReno' --transport=tcp --attributes=ns3::TcpL4Protocol::SocketType=ns3::Node

refuses 'HelloInterval' --attributes=HeloInterval=1s
refuses 'is not Name=Value' --attributes=HelloInterval
refuses 'a time such as' --attributes=HelloInterval=2sec
refuses 'HelloInterval' --attributes=HelloInterval=0s --mode=check
refuses 'Cooperative' --attributes=MprSelection=Best --mode=check
refuses 'at least 0.0625s' --protocol=ns3-olsr --attributes=HelloInterval=0s
refuses 'one of never' --protocol=ns3-olsr --attributes=Willingness=sometimes
refuses 'a whole number' --protocol=ns3-aodv --attributes=RreqRetries=-1
refuses 'only if fillArp' --protocol=ns3-aodv --attributes=LinkLayerFeedback=false --fillArp=false
refuses 'no class "ns3::Nothing"' --attributes=ns3::Nothing::Size=1

# A diamond: nodes 0 and 3 reach each other through 1 or 2.
printf '%s\n' 'rustmanet-waypoints 1 4' '0 0 0 0 0' '1 0 100 50 0' '2 0 100 -50 0' '3 0 200 0 0' >diamond
diamond=(--mobility=waypoints --waypointFile=diamond --flowPairs=0:3 --packetRate=10 --duration=26)
head -n 4 diamond >short
printf '%s\n' '3 5 0 0 0' '3 4 0 0 0' | cat diamond - >backwards
# As Notepad saves it.
printf '%s\r\n' $'\xef\xbb\xbfrustmanet-mprs 1' $'0\t1' '' '3  2 ' >mprs
printf '%s\n' 'rustmanet-mprs 1' '0 4' >bad-mprs
refuses 'cannot read missing' --mobility=waypoints --waypointFile=missing
refuses 'mprs:1: expected "rustmanet-waypoints 1"' --mobility=waypoints --waypointFile=mprs
refuses 'node 3 has no waypoint' --mobility=waypoints --waypointFile=short --mode=check
refuses 'backwards:7: ' --mobility=waypoints --waypointFile=backwards
refuses 'nodes is 5, but diamond has 4' "${diamond[@]}" --nodes=5
refuses 'bad-mprs:2: ' "${diamond[@]}" --mprFile=bad-mprs --mode=check
refuses 'needs protocol=olsr' "${diamond[@]}" --mprFile=mprs --protocol=ns3-olsr

"$program" --mode=check --attributes='HelloInterval=500ms;LinkLayerFeedback=true' --pcap='a "b' >out
prints '"HelloInterval": "0.5s"' '"link_layer_feedback": true' '"nodes": 25' '"a \u0022b"'
[[ ! -e 'a "b-0-0.pcap' ]] || fail "a check wrote a capture"

for protocol in olsr ns3-olsr; do
    "$program" "${diamond[@]}" --protocol=$protocol >out
    prints '"delivered": 60' '"hops": 2,' '"tc_senders": 1' '"link_layer_feedback": false' \
        '"links": [[0, 1], [0, 2], [1, 2], [1, 3], [2, 3]]' '[100, -50, 0]'
done
"$program" "${diamond[@]}" --mprFile=mprs >out
prints '"delivered": 60' '"tc_senders": 2' '"malformed_packets": 0'

# Two frames of 0.2 ms, where 802.11b needs 1.3 ms for each.
"$program" "${diamond[@]}" --protocol=olsr-plus --standard=802.11n >out
prints '"delivered": 60' '"dataRate": 65' '"broadcastRate": 6'
is_between delay_median_ms 0.4 1

# Full has both ends of five links adjacent. Node 1 has three of those links, and is off for 10 s.
full=("${diamond[@]/duration=26/duration=60}" --protocol=ospf --attributes=Variant=Full)
"$program" "${full[@]}" >out
prints '"delivered": 400' '"control_by_type": {"hello": {' '"formed_per_node_s": 0, "lifetime_s": null'
! grep -q '"ls_update"' out || fail "a quiet network sent updates"
is_between per_node 2.375 2.625
"$program" "${full[@]}" --outages=1:21:31 >out
prints '"formed_per_node_s": 0.0375,' '"adjacencies_lost": 6,'
prints '"'{database_description,hello,ls_ack,ls_request,ls_update}'": {"bytes": '
# Each of the six ends is out of Full for 4 to 15 s.
is_between per_node 1.93 2.35
is_between lifetime_s 51 63

"$program" --nodes=2 --flows=0 --attributes= --outages= >out
prints '"sent": 0' '"delivery_ratio": null' '"delay_p95_ms": null' '"warnings": []'

# Recording a run does not change it.
measures() {
    "$program" --nodes=6 --radio=lossy --range=250 --duration=21 "$@" | grep -o '"sent".*"cpu_s"'
}
recordings=(--pcap=run --playback=true)
"$program" --mode=version >out
prints '"format": 1' '"ns3_version": "3'
if grep -qF '"netanim": true' out; then
    recordings+=(--netanim=run.xml)
fi
plain=$(measures)
[[ $(measures "${recordings[@]}") == "$plain" ]] || fail "recording changed the run"
[[ -s run-5-0.pcap ]] || fail "no capture"
[[ ${recordings[*]} != *netanim* || $(tail -n 1 run.xml) == '</anim>' ]] || fail "the animation is cut off"

# The plain script, which has none of the program's tuning, gets the same packets through.
busy=(--nodes=12 --duration=22 --packetRate=600)
"$program" "${busy[@]}" >out
prints "\"sent\": 1200, $("${program%scenario}plain" "${busy[@]}" | grep -o '"delivered": [0-9]*'),"
# So does the program where it cannot reserve addresses.
[[ $(ulimit -v 4000000 && measures) == "$plain" ]] || fail "a limit on addresses changed the run"

if "$program" --mode=version >/dev/full 2>err; then
    fail "a result that was not written counted as a success"
fi
