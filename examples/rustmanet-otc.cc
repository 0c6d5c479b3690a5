// SPDX-License-Identifier: MIT

// Seven nodes in a row, of which four form an OTC overlay over OLSR. The first floods a question,
// and each of its overlay neighbours answers. Then the last leaves the overlay.
//
//   (n0) ~~~ (n1) ~~~ n2 ~~~ n3 ~~~ (n4) ~~~ n5 ~~~ (n6)

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/rustmanet-module.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;
using rustmanet::OtcProtocol;

namespace
{

uint32_t g_floods = 0;  //!< The members that the flood reached.
uint32_t g_answers = 0; //!< The answers that came back.

void
Receive(OtcProtocol* otc, Ptr<Packet> payload, const rustmanet::OtcArrival& arrival)
{
    std::cout << Now().As(Time::S) << ": " << otc->GetAddress() << " gets " << payload->GetSize()
              << " bytes from " << arrival.origin << ", hops: " << arrival.hops << "\n";
    if (arrival.flooded)
    {
        g_floods++;
        otc->Send(arrival.origin, Create<Packet>(8)); // False unless that is a neighbour.
    }
    else
    {
        g_answers++;
    }
}

void
ShowChange(Ipv4Address neighbor, uint32_t /* before */, uint32_t after)
{
    std::cout << Now().As(Time::S) << ": " << neighbor << " is "
              << (after > 0 ? "a neighbour, hops: " + std::to_string(after) : "gone") << "\n";
}

void
BuildUnderlay(NodeContainer nodes)
{
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(40));
    mobility.Install(nodes);

    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("DsssRate11Mbps"));

    InternetStackHelper internet;
    internet.SetRoutingHelper(rustmanet::OlsrHelper()); // Any routing protocol will do.
    internet.Install(nodes);
    Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(wifi.Install(phy, mac, nodes));
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t size = 64;
    uint32_t k = 3;
    CommandLine cmd(__FILE__);
    cmd.AddValue("size", "The bytes of the flooded payload", size);
    cmd.AddValue("k", "How many nearest members each member looks for", k);
    cmd.Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(7);
    BuildUnderlay(nodes);

    NodeContainer members(nodes.Get(0), nodes.Get(1), nodes.Get(4), nodes.Get(6));
    rustmanet::OtcHelper helper;
    helper.Set("K", UintegerValue(k));
    helper.Install(members); // The other nodes become relays.
    for (auto node = members.Begin(); node != members.End(); node++)
    {
        auto otc = (*node)->GetObject<OtcProtocol>();
        otc->SetReceiveCallback(MakeBoundCallback(&Receive, PeekPointer(otc)));
    }

    auto first = nodes.Get(0)->GetObject<OtcProtocol>();
    first->TraceConnectWithoutContext("NeighborChange", MakeCallback(&ShowChange));
    size_t neighbors = 0;
    Simulator::Schedule(Seconds(40), [&]() {
        neighbors = first->GetNeighbors().size();
        first->Flood(Create<Packet>(size));
    });
    Simulator::Schedule(Seconds(45), &OtcProtocol::Leave, nodes.Get(6)->GetObject<OtcProtocol>());

    Simulator::Stop(Seconds(50));
    Simulator::Run();
    Simulator::Destroy();

    std::cout << g_floods << " of 3 members got the flood, and " << g_answers << " of " << neighbors
              << " neighbours answered" << std::endl;
    return g_floods == 3 && g_answers == neighbors ? 0 : 1;
}
