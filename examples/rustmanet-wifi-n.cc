// SPDX-License-Identifier: MIT

// OLSR and olsr-plus on 802.11n with Block Ack, on the same motion and traffic. 25 nodes move in a
// square of 400 m and reach 150 m. Ten flows each send two bursts of four packets a second, which
// the MAC joins into A-MPDUs. Prints the share of the packets that each protocol loses.

#include "ns3/arp-cache.h"
#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/mobility-helper.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/rustmanet-module.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/yans-wifi-helper.h"

#include <cstdio>
#include <set>

using namespace ns3;

namespace
{

constexpr uint32_t NODES = 25;
constexpr uint32_t FLOWS = 10;
constexpr uint32_t BURST = 4;
constexpr uint16_t PORT = 9;
constexpr double WARMUP = 20;

void
InstallMotion(const NodeContainer& nodes)
{
    StringValue side("ns3::UniformRandomVariable[Max=400]");
    auto places =
        CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X", side, "Y", side);
    places->AssignStreams(0);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                              "Speed",
                              StringValue("ns3::ConstantRandomVariable[Constant=5]"),
                              "Pause",
                              StringValue("ns3::UniformRandomVariable[Max=40]"),
                              "PositionAllocator",
                              PointerValue(places));
    mobility.Install(nodes);
    mobility.AssignStreams(nodes, 1000);
}

NetDeviceContainer
InstallRadios(const NodeContainer& nodes)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(150));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(rustmanet::compat::WIFI_80211N);
    StringValue basic("ErpOfdmRate6Mbps");
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("HtMcs7"),
                                 "ControlMode",
                                 basic,
                                 "NonUnicastMode",
                                 basic);
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, 2000);
    return devices;
}

/// One failed ARP exchange would block a neighbour for 100 s.
void
FillArpCaches(const Ipv4InterfaceContainer& interfaces, const NetDeviceContainer& devices)
{
    for (uint32_t node = 0; node < NODES; node++)
    {
        auto [ipv4, index] = interfaces.Get(node);
        auto cache = DynamicCast<Ipv4L3Protocol>(ipv4)->GetInterface(index)->GetArpCache();
        for (uint32_t other = 0; other < NODES; other++)
        {
            ArpCache::Entry* entry = cache->Add(interfaces.GetAddress(other));
            entry->SetMacAddress(devices.Get(other)->GetAddress());
            entry->MarkPermanent();
        }
    }
}

void
SendBurst(Ptr<Socket> socket, Ipv4Address sink)
{
    for (uint32_t i = 0; i < BURST; i++)
    {
        socket->SendTo(Create<Packet>(1472), 0, InetSocketAddress(sink, PORT));
    }
}

/// A packet may arrive twice if only its acknowledgment was lost, and counts once.
void
Receive(std::set<uint64_t>* arrived, Ptr<Socket> socket)
{
    arrived->insert(socket->Recv()->GetUid());
}

/// \return The percentage of the offered packets that \p olsr loses until \p duration.
double
MeasureLoss(rustmanet::OlsrHelper olsr, double duration)
{
    NodeContainer nodes;
    nodes.Create(NODES);
    InstallMotion(nodes);
    NetDeviceContainer devices = InstallRadios(nodes);
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(olsr);
    internet.Install(nodes);
    olsr.AssignStreams(nodes, 3000);
    auto interfaces = Ipv4AddressHelper("10.0.0.0", "/24").Assign(devices);
    FillArpCaches(interfaces, devices);

    uint32_t offered = 0;
    std::set<uint64_t> arrived;
    for (uint32_t flow = 0; flow < FLOWS; flow++)
    {
        auto source = Socket::CreateSocket(nodes.Get(flow), UdpSocketFactory::GetTypeId());
        auto sink = Socket::CreateSocket(nodes.Get(FLOWS + flow), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
        sink->SetRecvCallback(MakeBoundCallback(&Receive, &arrived));
        Ipv4Address address = interfaces.GetAddress(FLOWS + flow);
        for (double time = WARMUP + 0.5 * flow / FLOWS; time < duration; time += 0.5)
        {
            Simulator::ScheduleWithContext(flow, Seconds(time), &SendBurst, source, address);
            offered += BURST;
        }
    }
    Simulator::Stop(Seconds(duration + 1));
    Simulator::Run();
    Simulator::Destroy();
    return 100 - 100.0 * arrived.size() / offered;
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t firstRun = 1;
    uint32_t runs = 1;
    double duration = 80;
    CommandLine line;
    line.AddValue("firstRun", "The first run number", firstRun);
    line.AddValue("runs", "The number of runs", runs);
    line.AddValue("duration", "When the traffic ends (s). It begins at 20 s", duration);
    line.Parse(argc, argv);
    if (runs == 0 || duration <= WARMUP)
    {
        rustmanet::Refuse("runs must be at least 1, and duration above 20");
    }

    std::printf("%-5s %10s %10s\n", "run", "olsr", "olsr-plus");
    double sums[2] = {};
    for (uint32_t run = firstRun; run < firstRun + runs; run++)
    {
        RngSeedManager::SetRun(run);
        double plain = MeasureLoss(rustmanet::OlsrHelper(), duration);
        double plus = MeasureLoss(rustmanet::OlsrHelper::Plus(), duration);
        std::printf("%-5u %9.2f%% %9.2f%%\n", run, plain, plus);
        sums[0] += plain;
        sums[1] += plus;
    }
    std::printf("%-5s %9.2f%% %9.2f%%\n", "mean", sums[0] / runs, sums[1] / runs);
}
