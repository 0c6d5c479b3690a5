// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-network.h"

#include "rustmanet-scenario-recording.h"

#include "ns3/boolean.h"
#include "ns3/global-value.h"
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
      m_nodes(MakeNodes(trajectories.empty() ? MakeTrajectories(m_settings) : trajectories)),
      m_radios(m_settings, m_nodes)
{
    bool isLed = trajectories.empty() && m_settings.mobility == "gauss-markov";
    for (uint32_t node = 0; isLed && node < m_nodes.GetN(); node++)
    {
        auto follower = m_nodes.Get(node)->GetObject<TrajectoryMobilityModel>();
        m_leaders.push_back(LeadByGaussMarkov(m_settings, node, follower));
    }
    if (!std::isnan(m_settings.initialEnergy))
    {
        m_batteries.emplace(m_settings, m_radios);
    }
    m_settings.ip == 6 ? InstallIpv6() : InstallIpv4();
    ScheduleOutages();
    ScheduleAttacks();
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

void
Network::ScheduleAttacks()
{
    const auto& known = m_protocol.GetFamily().attacks;
    for (const auto& attack : ParseAttacks(m_settings))
    {
        if (known.count(attack.kind) == 0)
        {
            continue; // A grey hole's protocol is honest.
        }
        Attacker attacker{m_nodes.Get(attack.node), GetRoutingInstance(attack.node), {}};
        for (uint32_t node = 0; node < m_nodes.GetN(); node++)
        {
            if (node != attack.node)
            {
                attacker.victims.push_back(GetIpAddress(node));
            }
        }
        Simulator::ScheduleWithContext(
            attack.node,
            Seconds(attack.from),
            [begin = known.at(attack.kind), attacker]() { begin(attacker); });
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

const Batteries*
Network::GetBatteries() const
{
    return m_batteries ? &*m_batteries : nullptr;
}

std::optional<std::vector<uint32_t>>
Network::GetRelays(uint32_t node) const
{
    if (auto driver = dynamic_cast<const Driver*>(PeekPointer(GetRoutingInstance(node))))
    {
        return FindNodes(driver->GetRelayAddresses());
    }
    auto mprs = GetMprs(GetRouting(node));
    return mprs ? FindNodes(std::vector<Address>(mprs->begin(), mprs->end())) : std::nullopt;
}

std::optional<std::vector<uint32_t>>
Network::GetAdjacencies(uint32_t node) const
{
    auto driver = dynamic_cast<const Driver*>(PeekPointer(GetRoutingInstance(node)));
    return driver ? FindNodes(driver->GetAdjacencies()) : std::nullopt;
}

Counters
Network::SumCounters() const
{
    Counters sums;
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        if (auto driver = dynamic_cast<const Driver*>(PeekPointer(GetRoutingInstance(node))))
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
    std::set<uint32_t> senders;
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        auto mprs = GetRelays(node);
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
