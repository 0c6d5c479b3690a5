// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-network.h"

#include "rustmanet-scenario-recording.h"

#include "ns3/arp-cache.h"
#include "ns3/boolean.h"
#include "ns3/global-value.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/rustmanet-driver.h"
#include "ns3/rustmanet-error.h"
#include "ns3/simulator.h"

#include <set>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

MprSets
ReadImposedMprs(const Settings& settings)
{
    if (settings.mprFile.empty())
    {
        return {};
    }
    if (!CanImposeMprs(settings.protocol))
    {
        Refuse("mprFile needs protocol=olsr, not " + settings.protocol);
    }
    return ReadMprFile(settings.mprFile, settings.nodes);
}

/// Resolve \p settings for \p nodes nodes, unless that is 0, and set ns-3's global values.
Settings
Prepare(Settings settings, uint32_t nodes)
{
    settings.nodes = nodes > 0 ? nodes : settings.nodes;
    settings = Resolve(settings);
    CheckRecordings(settings);
    RngSeedManager::SetSeed(1);
    RngSeedManager::SetRun(settings.run);
    // Checksums change no result, so only a capture is worth their time.
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(!settings.pcap.empty()));
    return settings;
}

NodeContainer
MakeNodes(std::vector<Trajectory> trajectories)
{
    if (NodeList::GetNNodes() > 0)
    {
        Refuse("a scenario's Network must make the first nodes of its simulation");
    }
    NodeContainer nodes;
    nodes.Create(trajectories.size());
    for (uint32_t node = 0; node < nodes.GetN(); node++)
    {
        nodes.Get(node)->AggregateObject(
            CreateObject<TrajectoryMobilityModel>(std::move(trajectories[node])));
    }
    return nodes;
}

} // namespace

Network::Network(const Settings& settings, std::vector<Trajectory> trajectories)
    : m_settings(Prepare(settings, trajectories.size())),
      m_defaults(m_settings),
      m_protocol(m_settings),
      m_presence(trajectories.empty() ? Presence(m_settings) : Presence()),
      m_nodes(
          MakeNodes(trajectories.empty() ? MakeTrajectories(m_settings) : std::move(trajectories))),
      m_radios(m_settings, m_nodes)
{
    InstallInternet();
    ScheduleOutages();
    ImposeMprFile();
    m_recordings = StartRecordings(m_settings);
}

Network::~Network()
{
    Simulator::Destroy();
}

Settings
Network::Check(const Settings& settings)
{
    Settings resolved = Prepare(settings, 0);
    DefaultsCheck defaults(resolved);
    Protocol protocol(resolved);
    MakeTrajectories(resolved);
    ReadImposedMprs(resolved);
    return resolved;
}

Ipv4Address
Network::GetAddress(uint32_t node)
{
    return Ipv4Address(0x0a000001 + node);
}

void
Network::InstallInternet()
{
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(*m_protocol.MakeHelper());
    internet.Install(m_nodes);
    internet.AssignStreams(m_nodes, IP_STREAM);
    int64_t stream = ROUTING_STREAM;
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        stream += m_protocol.AssignStreams(GetRouting(node), stream);
    }
    // A protocol like AODV turns the MAC's failures into neighbours with the ARP cache that the
    // interface has when it gets its address. If that cache stays empty, it has no feedback.
    bool withholdsCache = m_protocol.GetFamily().feedback == Feedback::ARP_CACHE &&
                          !m_protocol.UsesLinkLayerFeedback();
    if (m_settings.fillArp && !withholdsCache)
    {
        ShareFullArpCache();
    }
    Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(m_radios.GetDevices());
    if (m_settings.fillArp && withholdsCache)
    {
        ShareFullArpCache();
    }
}

void
Network::ShareFullArpCache()
{
    // NeighborCacheHelper would need memory for every pair of nodes. AODV also passes over the
    // entries that it makes, and so would lose its link-layer feedback.
    auto cache = CreateObject<ArpCache>();
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        Ptr<NetDevice> device = m_radios.GetDevices().Get(node);
        ArpCache::Entry* entry = cache->Add(GetAddress(node));
        entry->SetMacAddress(device->GetAddress());
        entry->MarkPermanent();
        Ptr<Ipv4L3Protocol> ipv4 = GetIpv4(node);
        if (ipv4->GetInterfaceForDevice(device) < 0)
        {
            ipv4->AddInterface(device);
        }
        ipv4->GetInterface(WIFI_INTERFACE)->SetArpCache(cache);
    }
}

void
Network::ScheduleOutages()
{
    double end = m_settings.duration + DRAIN_TIME;
    auto outages = ParseOutages(m_settings);
    const auto& absences = m_presence.GetAbsences();
    outages.insert(outages.end(), absences.begin(), absences.end());
    for (const auto& [node, from, until] : outages)
    {
        if (from == 0)
        {
            m_radios.SwitchOff(node); // Before the protocols' first events.
        }
        else if (from < end)
        {
            Simulator::Schedule(Seconds(from), &Radios::SwitchOff, &m_radios, node);
        }
        if (until < end)
        {
            Simulator::Schedule(Seconds(until), &Radios::SwitchOn, &m_radios, node);
        }
    }
}

void
Network::ImposeMprFile()
{
    for (const auto& [node, mprs] : ReadImposedMprs(m_settings))
    {
        std::vector<Ipv4Address> addresses;
        for (uint32_t mpr : mprs)
        {
            addresses.push_back(GetAddress(mpr));
        }
        ImposeMprs(GetRouting(node), addresses);
    }
}

void
Network::CheckDefaults()
{
    m_defaults.RefuseUnused();
    m_defaults.RefuseOverwritten();
}

void
Network::Run()
{
    // A script may have set a default for objects that it makes later.
    m_defaults.RefuseOverwritten();
    Simulator::Stop(Seconds(m_settings.duration + DRAIN_TIME) - Simulator::Now());
    Simulator::Run();
}

const Settings&
Network::GetSettings() const
{
    return m_settings;
}

const Protocol&
Network::GetProtocol() const
{
    return m_protocol;
}

const NodeContainer&
Network::GetNodes() const
{
    return m_nodes;
}

const Presence&
Network::GetPresence() const
{
    return m_presence;
}

Radios&
Network::GetRadios()
{
    return m_radios;
}

Ptr<Ipv4L3Protocol>
Network::GetIpv4(uint32_t node) const
{
    return m_nodes.Get(node)->GetObject<Ipv4L3Protocol>();
}

Ptr<Ipv4RoutingProtocol>
Network::GetRouting(uint32_t node) const
{
    return GetIpv4(node)->GetRoutingProtocol();
}

Counters
Network::SumCounters() const
{
    Counters sums;
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        if (auto driver = dynamic_cast<const Driver*>(PeekPointer(GetRouting(node))))
        {
            for (const auto& [name, value] : driver->GetCounters())
            {
                sums[name] += value;
            }
        }
    }
    return sums;
}

std::optional<uint32_t>
Network::CountTcSenders() const
{
    std::set<Ipv4Address> senders;
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        auto mprs = GetMprs(GetRouting(node));
        if (!mprs)
        {
            return std::nullopt;
        }
        senders.insert(mprs->begin(), mprs->end());
    }
    return senders.size();
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
