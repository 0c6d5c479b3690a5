// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-playback.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

constexpr uint32_t FOLLOWED_FLOWS = 10;
constexpr uint32_t MIN_FRAMES = 5;
constexpr uint32_t MAX_FRAMES = 120;
/// A large network gets fewer frames, so that all hold no more than this many positions.
constexpr uint32_t MAX_POSITIONS = 12'000;

/// \return The pairs that \p these have and \p those lack, as one list of nodes.
Json
ListDifference(const std::set<NodePair>& these, const std::set<NodePair>& those)
{
    Json nodes = Json::Array();
    for (const auto& pair : these)
    {
        if (those.count(pair) == 0)
        {
            nodes.Add(pair.first).Add(pair.second);
        }
    }
    return nodes;
}

/// Make \p known the \p present pairs. \return The change.
Json
Update(std::set<NodePair>& known, std::set<NodePair> present)
{
    Json change = Json::Object()
                      .Add("gained", ListDifference(present, known))
                      .Add("lost", ListDifference(known, present));
    known = std::move(present);
    return change;
}

} // namespace

Playback::Playback(Network& network, DataMeter& meter)
    : m_network(network),
      m_meter(meter)
{
    const Settings& settings = network.GetSettings();
    uint32_t frames = std::clamp(MAX_POSITIONS / settings.nodes, MIN_FRAMES, MAX_FRAMES);
    double step = std::ceil(4 * (settings.duration - settings.warmup) / frames) / 4;
    for (double time = settings.warmup; time < settings.duration; time += step)
    {
        Simulator::Schedule(Seconds(time) - Now(), &Playback::TakeFrame, this);
    }
}

void
Playback::TakeFrame()
{
    const Radios& radios = m_network.GetRadios();
    double precision = m_network.GetSettings().range < 100 ? 100 : 1;
    Json positions = Json::Array();
    for (const auto& place : radios.GetPositions())
    {
        for (double metres : {place.x, place.y, place.z})
        {
            positions.Add(std::round(metres * precision) / precision);
        }
    }
    Json off = Json::Array();
    std::set<NodePair> chosen;
    for (uint32_t node = 0; node < m_network.GetNodes().GetN(); node++)
    {
        if (!radios.IsOn(node))
        {
            off.Add(node);
            continue;
        }
        auto adjacent = m_network.GetAdjacencies(node);
        auto others = adjacent ? adjacent : m_network.GetRelays(node);
        m_kind = adjacent ? "adjacencies" : others ? "mprs" : m_kind;
        for (uint32_t other : others.value_or(std::vector<uint32_t>()))
        {
            chosen.emplace(node, other);
        }
    }
    auto links = radios.GetLinks();
    m_frames.Add(Json::Object()
                     .Add("time_s", NowInSeconds())
                     .Add("positions", positions)
                     .Add("off", off)
                     .Add("links", Update(m_links, {links.begin(), links.end()}))
                     .Add("chosen", Update(m_chosen, std::move(chosen))));
    m_meter.FollowNextPackets(FOLLOWED_FLOWS);
}

Json
Playback::ToJson() const
{
    Json paths = Json::Array();
    for (const auto& journey : m_meter.GetJourneys())
    {
        paths.Add(Json::Object()
                      .Add("flow", journey.flow)
                      .Add("time_s", journey.time)
                      .Add("sink", journey.sink)
                      .Add("nodes", journey.nodes)
                      .Add("arrived", journey.isDelivered));
    }
    Json attackers = Json::Array();
    for (const auto& attack : ParseAttacks(m_network.GetSettings()))
    {
        attackers.Add(attack.node);
    }
    return Json::Object()
        .Add("chosen", m_kind)
        .Add("attackers", attackers)
        .Add("frames", m_frames)
        .Add("paths", paths);
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
