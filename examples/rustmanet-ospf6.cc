// SPDX-License-Identifier: MIT

// OSPF for IPv6 across a MANET and a wired side. n3 is a hybrid router. The router r advertises a
// LAN, on which a host runs no OSPF. Ten UDP packets go from n0 to that host and back.
//
//   n0 ~~~ n1 ~~~ n2 ~~~ n3 ------------- r ======= host
//          fd00:1::/64      fd00:2::/64   fd00:3::/64

#include "ns3/boolean.h"
#include "ns3/command-line.h"
#include "ns3/csma-helper.h"
#include "ns3/double.h"
#include "ns3/global-value.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/rustmanet-module.h"
#include "ns3/string.h"
#include "ns3/udp-echo-helper.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;

namespace
{

void
CountEcho(uint32_t* count, Ptr<const Packet>)
{
    ++*count;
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

    NodeContainer manet;
    manet.Create(4);
    auto router = CreateObject<Node>();
    auto host = CreateObject<Node>();
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(40));
    mobility.Install(manet);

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
    NetDeviceContainer radios = wifi.Install(phy, mac, manet);
    PointToPointHelper pointToPoint;
    NetDeviceContainer wire = pointToPoint.Install(manet.Get(3), router);
    NetDeviceContainer lan = CsmaHelper().Install(NodeContainer(router, host));

    InternetStackHelper internet;
    internet.Install(host);
    rustmanet::Ospf6Helper ospf;
    ospf.Set("Variant", StringValue(variant));
    internet.SetRoutingHelper(ospf);
    internet.Install(manet);
    internet.Install(router);

    // ns-3 does not forward to the documentation prefix 2001:db8::/32.
    Ipv6AddressHelper("fd00:1::", 64).Assign(radios);
    Ipv6AddressHelper("fd00:2::", 64).Assign(wire);
    Ipv6InterfaceContainer onLan = Ipv6AddressHelper("fd00:3::", 64).Assign(lan);
    onLan.SetDefaultRoute(1, 0);
    router->GetObject<rustmanet::Ospf6RoutingProtocol>()->SetInterfaceType(
        onLan.GetInterfaceIndex(0),
        rustmanet::OspfInterfaceType::STUB);
    if (!pcap.empty())
    {
        phy.EnablePcap(pcap, radios);
        pointToPoint.EnablePcap(pcap, wire);
    }

    UdpEchoServerHelper(7).Install(host);
    UdpEchoClientHelper client(onLan.GetAddress(1, 1), 7);
    client.SetAttribute("MaxPackets", UintegerValue(10));
    ApplicationContainer sender = client.Install(manet.Get(0));
    sender.Start(Seconds(30));
    uint32_t echoes = 0;
    sender.Get(0)->TraceConnectWithoutContext("Rx", MakeBoundCallback(&CountEcho, &echoes));

    Simulator::Stop(Seconds(41));
    Simulator::Run();
    auto first = manet.Get(0)->GetObject<rustmanet::Ospf6RoutingProtocol>();
    auto out = Create<OutputStreamWrapper>(&std::cout);
    first->PrintDatabase(out);
    first->PrintRoutingTable(out);
    Simulator::Destroy();

    std::cout << echoes << " of 10 echoes came back" << std::endl;
    return echoes == 10 ? 0 : 1;
}
