// SPDX-License-Identifier: MIT

// Five nodes in a row, each in reach of the next alone. OLSR finds the route from the first to the
// last, and ten UDP packets take it.
//
//   n0 ~~~ n1 ~~~ n2 ~~~ n3 ~~~ n4

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/rustmanet-module.h"
#include "ns3/string.h"
#include "ns3/udp-client-server-helper.h"
#include "ns3/udp-server.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    CommandLine cmd(__FILE__);
    cmd.Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(5);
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
                                 StringValue("DsssRate11Mbps"),
                                 "ControlMode",
                                 StringValue("DsssRate1Mbps"));
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

    rustmanet::OlsrHelper olsr; // The one line that differs from a script for ns-3's own OLSR.
    InternetStackHelper internet;
    internet.SetRoutingHelper(olsr);
    internet.Install(nodes);
    Ipv4InterfaceContainer interfaces =
        Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(devices);

    auto server = DynamicCast<UdpServer>(UdpServerHelper(9).Install(nodes.Get(4)).Get(0));
    UdpClientHelper client(interfaces.GetAddress(4), 9);
    client.SetAttribute("MaxPackets", UintegerValue(10));
    client.Install(nodes.Get(0)).Start(Seconds(20));

    Ipv4RoutingHelper::PrintRoutingTableAt(Seconds(20),
                                           nodes.Get(0),
                                           Create<OutputStreamWrapper>(&std::cout));
    Simulator::Stop(Seconds(31));
    Simulator::Run();
    uint64_t received = server->GetReceived();
    Simulator::Destroy();

    std::cout << received << " of 10 packets arrived" << std::endl;
    return received == 10 ? 0 : 1;
}
