#!/usr/bin/env bash
# An ns-3 default takes effect, or is refused with the key to use. $1 is the folder of the programs.
set -euo pipefail
program=("$1/rustmanet-scenario" --nodes=6 --width=250 --height=250 --warmup=8 --duration=10)
fail() { echo "FAIL: $*" >&2 && exit 1; }

# simulate FLAG...: on the log-distance radio, unless a flag names another.
simulate() {
    [[ $* == *--radio=* ]] || set -- "$@" --radio=log-distance
    "${program[@]}" "$@"
}

# refuses DEFAULT WORDS [FLAG...]: a run and a check both end with a message that holds both.
refuses() {
    local mode message status
    for mode in run check; do
        status=0
        message=$(simulate --mode=$mode --attributes="ns3::$1" "${@:3}" 2>&1) || status=$?
        [[ $status == 2 && $message == *"ns3::${1%=*} would have no effect"*"$2"* ]] ||
            fail "$1 should be refused with '$2', but a $mode gave status $status and: $message"
    done
}

# measure FLAG...: the figures of a run.
measure() { simulate "$@" | grep -o '"sent".*"control_bytes": [0-9]*'; }

# changes DEFAULT [FLAG...]: a check accepts it, and the figures are others than without it.
changes() {
    local with without
    simulate --mode=check --attributes="ns3::$1" "${@:2}" >/dev/null
    with=$(measure --attributes="ns3::$1" "${@:2}")
    without=$(measure "${@:2}")
    [[ $with != "$without" ]] || fail "$1 changes nothing"
}

# The scenario bypasses these.
refuses WifiPhy::TxPowerStart=-20 'Use radio.range'
refuses WifiPhy::TxGain=-30 'Use radio.range'
refuses ConstantRateWifiManager::DataMode=DsssRate1Mbps 'Use radio.data_rate'
refuses NakagamiPropagationLossModel::Distance1=10 'Use radio.fading'
refuses WifiRemoteStationManager::HtProtectionMode=Rts-Cts 'later than 802.11b'
refuses ArpCache::AliveTimeout=1s 'Use fill_arp = false'
refuses WifiPhy::RxSensitivity=-60 'full power. Use radio.range' --radio=disk
refuses WifiPhy::RxGain=20 'full power. Use radio.range' --radio=lossy
refuses WifiPhy::ShortPlcpPreambleSupported=true 'only an access point'

# The scenario or a helper of ns-3 overwrites these.
refuses ThresholdPreambleDetectionModel::MinimumRssi=-70 'another value in its place. Use radio.range'
refuses LogDistancePropagationLossModel::Exponent=4 'another value in its place. Use radio.path_loss_exponent'
refuses LogDistancePropagationLossModel::ReferenceLoss=60 'radio.range'
refuses WifiRemoteStationManager::FragmentationThreshold=100 'Use a value from 256'
refuses WifiPhy::Slot=50us 'another value in its place. No scenario key'

# The run has no object of these classes.
refuses FriisPropagationLossModel::SystemLoss=2 'no such object. Use radio.model'
refuses RandomWalk2dMobilityModel::Distance=5 'no such object. Use mobility.model'
refuses OnOffApplication::PacketSize=100 'no such object. Use traffic.packet_rate'
refuses TcpSocket::SndBufSize=1000 'no such object'
refuses olsr::RoutingProtocol::HelloInterval=1s 'no such object. Use the attributes of a [[protocol]]'
refuses PfifoFastQueueDisc::MaxSize=5p 'no such object. Use the attributes of ns3::FqCoDelQueueDisc'

changes WifiPhy::RxSensitivity=-70
changes WifiPhy::RxGain=10
changes WifiPhy::RxNoiseFigure=30
changes ThresholdPreambleDetectionModel::Threshold=30
changes ConstantSpeedPropagationDelayModel::Speed=1e8
changes WifiRemoteStationManager::RtsCtsThreshold=0
changes WifiRemoteStationManager::FragmentationThreshold=701
changes WifiMacQueue::MaxDelay=1ms
changes WifiNetDevice::Mtu=1000
changes ArpCache::AliveTimeout=100ms --fillArp=false
changes olsr::RoutingProtocol::HelloInterval=1s --protocol=ns3-olsr
changes TcpL4Protocol::SocketType=ns3::TcpVegas --transport=tcp --packetRate=500 --flows=1
changes WifiRadioEnergyModel::IdleCurrentA=1 --initialEnergy=20
refuses TcpL4Protocol::SocketType=ns3::TcpVegas 'over UDP. Use traffic.transport'
refuses TcpSocket::SegmentSize=1000 'Use traffic.packet_size' --transport=tcp
refuses FriisPropagationLossModel::SystemLoss=2 'another value in its place' --radio=friis
refuses WifiRadioEnergyModel::IdleCurrentA=1 'no such object. Use energy.initial'
refuses GaussMarkovMobilityModel::Alpha=0.5 'Use mobility.model' --mobility=gauss-markov
simulate --mode=check --attributes=ns3::CoDelQueueDisc::MinBytes=9000 >/dev/null

# The load and the warnings do not go by what the defaults have changed.
[[ $(measure --attributes=ns3::UniformRandomVariable::Max=10 | cut -d, -f1) == "$(measure | cut -d, -f1)" ]] ||
    fail "a default of the random variables changes the load"
simulate --mobility=static --range=40 --fading=0 --attributes=ns3::WifiPhy::RxGain=40 |
    grep -F '"warnings": []' >/dev/null ||
    fail "a network that delivers is called split"
