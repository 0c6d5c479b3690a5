// SPDX-License-Identifier: MIT

// A gateway runs OLSR on its radio and on a point-to-point link, and so sends MID messages. It
// announces its wired network in HNA messages. The far ends both send to a server that knows
// nothing of OLSR.
//
//   mobile ~~~ relay ~~~ gateway ----- remote
//       10.1.1.0/24         |   10.1.2.0/24
//                           |
//                         server   172.16.1.0/24, CSMA

#include "ns3/command-line.h"
#include "ns3/csma-helper.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/rustmanet-module.h"
#include "ns3/udp-client-server-helper.h"
#include "ns3/udp-server.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;

/// Put \p nodes in a row, each in reach of the next alone. \return Their radios.
static NetDeviceContainer
InstallRadios(NodeContainer nodes)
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
    return wifi.Install(phy, mac, nodes);
}

int
main(int argc, char* argv[])
{
    CommandLine cmd(__FILE__);
    cmd.Parse(argc, argv);

    auto mobile = CreateObject<Node>();
    auto relay = CreateObject<Node>();
    auto gateway = CreateObject<Node>();
    auto remote = CreateObject<Node>();
    auto server = CreateObject<Node>();
    NodeContainer wireless(mobile, relay, gateway);

    rustmanet::OlsrHelper olsr;
    olsr.ExcludeInterface(gateway, 3); // The wired network is the third that it gets, below.
    Ipv4ListRoutingHelper routing;
    routing.Add(Ipv4StaticRoutingHelper(), 0);
    routing.Add(olsr, 10);
    InternetStackHelper internet;
    internet.Install(server);
    internet.SetRoutingHelper(routing);
    internet.Install(NodeContainer(wireless, remote));

    Ipv4AddressHelper("10.1.1.0", "/24").Assign(InstallRadios(wireless));
    Ipv4AddressHelper("10.1.2.0", "/24").Assign(PointToPointHelper().Install(gateway, remote));
    auto wired = Ipv4AddressHelper("172.16.1.0", "/24")
                     .Assign(CsmaHelper().Install(NodeContainer(gateway, server)));
    gateway->GetObject<rustmanet::OlsrRoutingProtocol>()->AddHostNetworkAssociation("172.16.1.0",
                                                                                    "/24");

    auto sink = DynamicCast<UdpServer>(UdpServerHelper(9).Install(server).Get(0));
    UdpClientHelper client(wired.GetAddress(1), 9);
    client.SetAttribute("MaxPackets", UintegerValue(10));
    client.Install(NodeContainer(mobile, remote)).Start(Seconds(20));

    Ipv4RoutingHelper::PrintRoutingTableAt(Seconds(20),
                                           mobile,
                                           Create<OutputStreamWrapper>(&std::cout));
    Simulator::Stop(Seconds(31));
    Simulator::Run();
    uint64_t received = sink->GetReceived();
    Simulator::Destroy();

    std::cout << received << " of 20 packets arrived" << std::endl;
    return received == 20 ? 0 : 1;
}
