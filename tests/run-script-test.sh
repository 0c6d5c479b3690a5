#!/usr/bin/env bash
# `./run script` builds a user's file, and each mistake ends in one clear line.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# refuses MESSAGE COMMAND...: the command must fail, with MESSAGE as its last word on the matter.
refuses() {
    local message=$1 status=0
    shift
    "$@" >out 2>err || status=$?
    if [[ $status != 2 || $(tail -n 1 err) != *"$message"* || -s out ]]; then
        echo "expected status 2 and '$message' from: $*" "got status $status and:" && cat out err
        exit 1
    fi
}

cat >"my script.cc" <<'END'
#include "ns3/internet-stack-helper.h"
#include "ns3/rustmanet-olsr-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include <iostream>

int main(int, char* argv[])
{
    using namespace ns3;
    rustmanet::OlsrHelper olsr;
    olsr.Set(argv[1], StringValue(argv[2]));
    InternetStackHelper internet;
    internet.SetRoutingHelper(olsr);
    internet.Install(NodeContainer(2));
    Simulator::Stop(Seconds(1));
    Simulator::Run();
    Simulator::Destroy();
    std::cout << "ran with " << argv[2];
}
END
script=("$root/run" script "my script.cc" --)

[[ $("${script[@]}" HelloInterval 1s) == "ran with 1s" ]]
refuses "HelloInterval must be between 0.01 and 1300 seconds, but is 0" "${script[@]}" HelloInterval 0s
refuses "TcRedundancy must be between 0 and 2, but is 3" "${script[@]}" TcRedundancy 3
refuses "never|low|default|high|always" "${script[@]}" Willingness keen
refuses "Cooperative" "${script[@]}" MprSelection Best
refuses "has no attribute HeloInterval; it has " "${script[@]}" HeloInterval 1s
grep -q "it has .*HelloInterval" err

# A plug-in's protocol has a type from the start, whose defaults the command line can set.
cat >named.cc <<'END'
#include "ns3/command-line.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/rustmanet-routing-helper.h"
#include "ns3/simulator.h"
#include <iostream>

int main(int argc, char* argv[])
{
    using namespace ns3;
    std::string name, attribute;
    CommandLine line;
    line.AddNonOption("name", "", name);
    line.AddNonOption("attribute", "", attribute);
    line.Parse(argc, argv);
    rustmanet::RoutingHelper routing(name);
    NodeContainer nodes(2);
    InternetStackHelper internet;
    internet.SetRoutingHelper(routing);
    internet.Install(nodes);
    TimeValue value;
    nodes.Get(1)->GetObject<Ipv4>()->GetRoutingProtocol()->GetAttribute(attribute, value);
    std::cout << value.Get().GetSeconds() << " " << routing.AssignStreams(nodes, 0);
    Simulator::Destroy();
}
END
named=("$root/run" script named.cc --plugin "$root/examples/plugins/on-demand" --)
[[ $("${named[@]}" on-demand RouteLifetime --ns3::rustmanet::OnDemandRoutingProtocol::RouteLifetime=7s) == "7 2" ]]
[[ $("${named[@]}" ospf-mdr AckInterval) == "1 2" ]]
[[ $("${named[@]}" ospf-mpr RouterDeadInterval --ns3::rustmanet::OspfRoutingProtocol::HelloInterval=10s) == "30 2" ]]
[[ $("${named[@]}" ns3-aodv HelloInterval) == "1 2" ]]
refuses "Reroute must be false without" env NS_ATTRIBUTE_DEFAULT=ns3::rustmanet::OlsrRoutingProtocol::Reroute=true \
    "${script[@]}" HelloInterval 1s
refuses "ns3-dsr, not \"absent\"" "$root/run" script named.cc -- absent HelloInterval

refuses "there is no file absent.cc" "$root/run" script absent.cc
refuses "there is no command comapre" "$root/run" comapre
refuses "usage: ./run install --prefix DIR" "$root/run" install
refuses "usage: ./run install --prefix DIR" "$root/run" install --prefix ""
refuses "cannot write to my script.cc/prefix" "$root/run" install --prefix "my script.cc/prefix"
refuses "usage: ./run package [--out DIR]" "$root/run" package --prefix here
refuses "only on Debian's ns-3, but RUSTMANET_NS3 is wheel" env RUSTMANET_NS3=wheel "$root/run" package
refuses "no-such-compiler, is missing" env CXX=no-such-compiler "$root/run" compare
refuses "RUSTMANET_NS3 must be system, wheel, or" env RUSTMANET_NS3="$work" "$root/run" build
