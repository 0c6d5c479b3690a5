// SPDX-License-Identifier: MIT

// OSPF for IPv4 on a grid of twelve radios, each in reach of the nearest ones. Ten UDP packets go
// from corner to corner. Try --variant=Slot, Mdr or Full, and --pcap=ospf to look at the packets.
//
//   n0 ~ n1 ~ n2  ~ n3
//   n4 ~ n5 ~ n6  ~ n7
//   n8 ~ n9 ~ n10 ~ n11

#include "ns3/boolean.h"
#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/global-value.h"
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

namespace
{

void
PrintAdjacency(uint32_t, Ipv4Address neighbor)
{
    std::cout << Now().As(Time::S) << ": n5 is adjacent with " << neighbor << std::endl;
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string variant = "Mpr";
    std::string pcap;
    CommandLine cmd(__FILE__);
    cmd.AddValue("variant", "Mpr, Slot, Mdr or Full", variant);
    cmd.AddValue("pcap", "The prefix of capture files to write", pcap);
    cmd.Parse(argc, argv);
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(true)); // OSPF's own are always on.

    NodeContainer nodes;
    nodes.Create(12);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator",
                                  "GridWidth",
                                  UintegerValue(4),
                                  "DeltaX",
                                  DoubleValue(30),
                                  "DeltaY",
                                  DoubleValue(30));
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

    rustmanet::OspfHelper ospf;
    ospf.Set("Variant", StringValue(variant));
    InternetStackHelper internet;
    internet.SetRoutingHelper(ospf);
    internet.Install(nodes);
    Ipv4InterfaceContainer interfaces =
        Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(devices);
    if (!pcap.empty())
    {
        phy.EnablePcap(pcap, devices);
    }

    auto server = DynamicCast<UdpServer>(UdpServerHelper(9).Install(nodes.Get(11)).Get(0));
    UdpClientHelper client(interfaces.GetAddress(11), 9);
    client.SetAttribute("MaxPackets", UintegerValue(10));
    client.Install(nodes.Get(0)).Start(Seconds(30));

    auto router = nodes.Get(5)->GetObject<rustmanet::OspfRoutingProtocol>();
    router->TraceConnectWithoutContext("AdjacencyFormed", MakeCallback(&PrintAdjacency));
    Simulator::Stop(Seconds(41));
    Simulator::Run();
    router->PrintRoutingTable(Create<OutputStreamWrapper>(&std::cout));
    uint64_t received = server->GetReceived();
    Simulator::Destroy();

    std::cout << received << " of 10 packets arrived" << std::endl;
    return received == 10 ? 0 : 1;
}
