// SPDX-License-Identifier: MIT

// Prints the process's memory during a long run, which should level off. Ten nodes move,
// and every 20 minutes one of them leaves for good. Each node sends a packet and an OTC flood now
// and then.
//
//   ./run script cpp/programs/rustmanet-soak.cc -- --protocol=Mdr --minutes=120

#include "ns3/command-line.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/pointer.h"
#include "ns3/rustmanet-module.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/yans-wifi-helper.h"

#include <fstream>
#include <malloc.h>
#include <unistd.h>

using namespace ns3;

namespace
{

constexpr uint32_t NODES = 10;
constexpr uint32_t STAYING = 5; // The others leave, from the last one down.

void
PlaceAndMove(NodeContainer nodes)
{
    StringValue anywhere("ns3::UniformRandomVariable[Min=0|Max=120]");
    auto field =
        CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X", anywhere, "Y", anywhere);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(field);
    mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                              "PositionAllocator",
                              PointerValue(field));
    mobility.Install(nodes);
}

NetDeviceContainer
InstallRadios(NodeContainer nodes)
{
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
    return wifi.Install(phy, mac, nodes);
}

void
SendEveryMinute(Ptr<Socket> socket, Ipv4Address destination)
{
    socket->SendTo(Create<Packet>(100), 0, InetSocketAddress(destination, 9));
    socket->GetNode()->GetObject<rustmanet::OtcProtocol>()->Flood(Create<Packet>(100));
    Simulator::Schedule(Minutes(1), &SendEveryMinute, socket, destination);
}

uint64_t
GetResidentKib()
{
    uint64_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return pages * sysconf(_SC_PAGESIZE) / 1024;
}

// Resident memory keeps its highest level. This also shows what has been freed since.
std::string
GetHeapKib()
{
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 33
    struct mallinfo2 heap = mallinfo2();
    return std::to_string((heap.uordblks + heap.hblkhd) / 1024);
#else
    return "unknown";
#endif
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string protocol = "olsr-plus";
    uint32_t minutes = 120;
    CommandLine cmd(__FILE__);
    cmd.AddValue("protocol", "olsr-plus, or OSPF's Variant: Mpr, Slot, Mdr or Full", protocol);
    cmd.AddValue("minutes", "The simulated time", minutes);
    cmd.Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(NODES);
    PlaceAndMove(nodes);
    NetDeviceContainer devices = InstallRadios(nodes);
    InternetStackHelper internet;
    internet.SetRoutingHelper(rustmanet::OlsrHelper::Plus());
    if (protocol != "olsr-plus")
    {
        rustmanet::OspfHelper ospf;
        ospf.Set("Variant", StringValue(protocol));
        internet.SetRoutingHelper(ospf);
    }
    internet.Install(nodes);
    Ipv4InterfaceContainer interfaces = Ipv4AddressHelper("10.1.0.0", "/16").Assign(devices);
    rustmanet::OtcHelper().Install(nodes);
    for (uint32_t i = 0; i < NODES; i++)
    {
        auto socket = Socket::CreateSocket(nodes.Get(i), UdpSocketFactory::GetTypeId());
        Ipv4Address next = interfaces.GetAddress((i + 1) % NODES);
        Simulator::ScheduleWithContext(i, Seconds(20 + i), &SendEveryMinute, socket, next);
    }

    std::cout << "minute resident_kib heap_kib" << std::endl;
    for (uint32_t minute = 1, present = NODES; minute <= minutes; minute++)
    {
        Simulator::Stop(Minutes(1));
        Simulator::Run();
        if (minute % 20 == 0 && present > STAYING)
        {
            nodes.Get(--present)->GetObject<Ipv4>()->SetDown(1);
        }
        if (minute % 10 == 0 || minute == 1)
        {
            std::cout << minute << " " << GetResidentKib() << " " << GetHeapKib() << std::endl;
        }
    }
    Simulator::Destroy();
    return 0;
}
