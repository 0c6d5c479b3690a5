// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-presence.h"

#include "rustmanet-scenario-files.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

Presence::Presence(const Settings& settings)
{
    if (!settings.waypointFile.empty())
    {
        m_absences = ReadAbsences(settings.waypointFile);
    }
}

const std::vector<Outage>&
Presence::GetAbsences() const
{
    return m_absences;
}

bool
Presence::IsAway(uint32_t node, double from, double until) const
{
    const Outage* absence = Find(node, from);
    return absence && until <= absence->until;
}

bool
Presence::IsPresent(uint32_t node, double time) const
{
    return !Find(node, time);
}

const Outage*
Presence::Find(uint32_t node, double time) const
{
    auto isEarlier = [&](const Outage& it) {
        return it.node < node || (it.node == node && it.until <= time);
    };
    auto next = std::partition_point(m_absences.begin(), m_absences.end(), isEarlier);
    bool holds = next != m_absences.end() && next->node == node && next->from <= time;
    return holds ? &*next : nullptr;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
