// SPDX-License-Identifier: MIT

/**
 * \file
 * The baseline of `./run bench whole`: the default scenario as an ordinary ns-3 script would build
 * it, with ns-3's channel, scheduler and allocator, and with no meters. Only the motion and the
 * routing protocol come from rustmanet.
 */

#include "ns3/applications-module.h"
#include "ns3/double.h"
#include "ns3/internet-module.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/rustmanet-error.h"
#include "ns3/rustmanet-routing-helper.h"
#include "ns3/rustmanet-scenario-flags.h"
#include "ns3/rustmanet-scenario-mobility.h"
#include "ns3/string.h"
#include "ns3/waypoint-mobility-model.h"
#include "ns3/yans-wifi-helper.h"

#include <ctime>
#include <iostream>

using namespace ns3;
using namespace ns3::rustmanet::scenario;

namespace
{

NodeContainer
MakeNodes(const Settings& settings)
{
    NodeContainer nodes;
    for (const auto& trajectory : MakeTrajectories(settings))
    {
        auto mobility = CreateObject<WaypointMobilityModel>();
        Time last = Seconds(-1);
        for (const auto& [time, x, y, z] : trajectory)
        {
            last = std::max(Seconds(time), last + NanoSeconds(1));
            mobility->AddWaypoint({last, {x, y, z}});
        }
        nodes.Create(1);
        nodes.Get(nodes.GetN() - 1)->AggregateObject(mobility);
    }
    return nodes;
}

NetDeviceContainer
InstallWifi(const Settings& settings, const NodeContainer& nodes)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel",
                               "MaxRange",
                               DoubleValue(settings.range));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    StringValue rate("DsssRate11Mbps");
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 rate,
                                 "ControlMode",
                                 rate,
                                 "NonUnicastMode",
                                 rate);
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, WIFI_STREAM);
    return devices;
}

void
FillArpCaches(const NetDeviceContainer& devices, const Ipv4InterfaceContainer& interfaces)
{
    for (uint32_t node = 0; node < devices.GetN(); node++)
    {
        auto [ipv4, index] = interfaces.Get(node);
        Ptr<ArpCache> cache = DynamicCast<Ipv4L3Protocol>(ipv4)->GetInterface(index)->GetArpCache();
        for (uint32_t other = 0; other < devices.GetN(); other++)
        {
            ArpCache::Entry* entry = cache->Add(interfaces.GetAddress(other));
            entry->SetMacAddress(devices.Get(other)->GetAddress());
            entry->MarkPermanent();
        }
    }
}

/// Start the scenario's own flows. \return Their sinks.
ApplicationContainer
InstallFlows(const Settings& settings,
             const NodeContainer& nodes,
             const Ipv4InterfaceContainer& interfaces)
{
    auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(TRAFFIC_STREAM);
    double interval = settings.flows / settings.packetRate;
    ApplicationContainer sinks;
    for (uint16_t port = 1000; port < 1000 + settings.flows; port++)
    {
        uint32_t source = random->GetInteger(0, nodes.GetN() - 1);
        uint32_t sink = (source + random->GetInteger(1, nodes.GetN() - 1)) % nodes.GetN();
        UdpClientHelper client(interfaces.GetAddress(sink), port);
        client.SetAttribute("MaxPackets", UintegerValue(UINT32_MAX));
        client.SetAttribute("Interval", TimeValue(Seconds(interval)));
        client.SetAttribute("PacketSize", UintegerValue(settings.packetSize));
        ApplicationContainer sender = client.Install(nodes.Get(source));
        sender.Start(Seconds(settings.warmup + random->GetValue(0, 1) * interval));
        sender.Stop(Seconds(settings.duration));
        sinks.Add(UdpServerHelper(port).Install(nodes.Get(sink)));
    }
    return sinks;
}

} // namespace

int
main(int argc, char* argv[])
{
    Settings settings =
        Resolve(ParseFlags(argc, argv, "Runs the default scenario as a plain ns-3 script."));
    Settings served;
    for (auto number : {&Settings::duration,
                        &Settings::warmup,
                        &Settings::width,
                        &Settings::height,
                        &Settings::range,
                        &Settings::packetRate})
    {
        served.*number = settings.*number;
    }
    for (auto number : {&Settings::nodes, &Settings::run, &Settings::flows})
    {
        served.*number = settings.*number;
    }
    served.protocol = settings.protocol;
    if (ToJson(served).GetText() != ToJson(settings).GetText())
    {
        rustmanet::Refuse("the plain script takes only protocol, run, nodes, duration, warmup, "
                          "width, height, range, flows and packetRate");
    }

    std::clock_t start = std::clock();
    RngSeedManager::SetRun(settings.run);
    NodeContainer nodes = MakeNodes(settings);
    NetDeviceContainer devices = InstallWifi(settings, nodes);
    rustmanet::RoutingHelper routing(settings.protocol);
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(routing);
    internet.Install(nodes);
    internet.AssignStreams(nodes, IP_STREAM);
    routing.AssignStreams(nodes, ROUTING_STREAM);
    Ipv4InterfaceContainer interfaces =
        Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
    FillArpCaches(devices, interfaces);
    ApplicationContainer sinks = InstallFlows(settings, nodes, interfaces);
    Simulator::Stop(Seconds(settings.duration + DRAIN_TIME));
    Simulator::Run();

    uint64_t delivered = 0;
    for (uint32_t flow = 0; flow < sinks.GetN(); flow++)
    {
        delivered += DynamicCast<UdpServer>(sinks.Get(flow))->GetReceived();
    }
    double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    std::cout << Json::Object().Add("delivered", delivered).Add("cpu_s", seconds).GetText() << '\n';
    Simulator::Destroy();
    return 0;
}
