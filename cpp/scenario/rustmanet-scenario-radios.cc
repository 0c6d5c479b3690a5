// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-radios.h"

#include "rustmanet-scenario-air-private.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

Radios::Radios(const Settings& settings, const NodeContainer& nodes)
    : m_range(GetHorizon(settings)),
      m_air(IsDraft(settings) ? Air::MakeIdeal(settings, nodes) : Air::MakeWifi(settings, nodes))
{
}

Radios::~Radios() = default;

const NetDeviceContainer&
Radios::GetDevices() const
{
    return m_air->devices;
}

void
Radios::SwitchOff(uint32_t node)
{
    m_air->stations.at(node).outages++;
    for (const auto& handler : m_switchHandlers)
    {
        handler(node);
    }
}

void
Radios::SwitchOn(uint32_t node)
{
    if (!IsOn(node))
    {
        m_air->stations[node].outages--;
    }
    for (const auto& handler : m_switchHandlers)
    {
        handler(node);
    }
}

bool
Radios::IsOn(uint32_t node) const
{
    return m_air->stations.at(node).outages == 0;
}

std::vector<Waypoint>
Radios::GetPositions() const
{
    double now = NowInSeconds();
    std::vector<Waypoint> positions;
    positions.reserve(m_air->stations.size());
    for (const auto& station : m_air->stations)
    {
        positions.push_back(station.mobility->GetWaypoint(now));
    }
    return positions;
}

std::vector<NodePair>
Radios::GetLinks() const
{
    auto positions = GetPositions();
    std::vector<NodePair> links;
    for (uint32_t a = 0; a < positions.size(); a++)
    {
        for (uint32_t b : m_air->GetNearby(a))
        {
            if (a < b && m_range.Joins(positions[a], positions[b]) && IsOn(a) && IsOn(b))
            {
                links.emplace_back(a, b);
            }
        }
    }
    return links;
}

bool
Radios::AreConnected(uint32_t source, uint32_t sink) const
{
    if (!IsOn(source) || !IsOn(sink))
    {
        return false;
    }
    auto positions = GetPositions();
    std::vector<bool> isReached(positions.size());
    std::vector<uint32_t> stack{source};
    isReached[source] = true;
    while (!stack.empty())
    {
        uint32_t node = stack.back();
        stack.pop_back();
        if (m_range.Joins(positions[node], positions[sink]))
        {
            return true;
        }
        for (uint32_t other : m_air->GetNearby(node))
        {
            if (!isReached[other] && IsOn(other) &&
                m_range.Joins(positions[node], positions[other]))
            {
                isReached[other] = true;
                stack.push_back(other);
            }
        }
    }
    return false;
}

void
Radios::WatchDrops(const DropHandler& handler)
{
    m_air->dropHandlers.push_back(handler);
}

void
Radios::WatchSwitches(const std::function<void(uint32_t)>& handler)
{
    m_switchHandlers.push_back(handler);
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
