// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_PRESENCE_H
#define RUSTMANET_SCENARIO_PRESENCE_H

#include "rustmanet-scenario-settings.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/**
 * \ingroup rustmanet
 * When the waypoint file has each node off, as it has a vehicle before it sets out.
 *
 * To the radio such an absence is an outage. Unlike the outages of the settings, which are faults,
 * it also keeps random flows from using the node as their source or sink.
 */
class Presence
{
  public:
    /// Every node is always there.
    Presence() = default;
    /// Read the waypoint file of resolved \p settings, if they have one.
    explicit Presence(const Settings& settings);

    /// \return The times in which nodes are away, in the order of node and time.
    const std::vector<Outage>& GetAbsences() const;
    /// \return Whether \p node is away for all the time \p from one second \p until another.
    bool IsAway(uint32_t node, double from, double until) const;
    /// \return Whether \p node is there at \p time.
    bool IsPresent(uint32_t node, double time) const;

  private:
    /// \return The absence of \p node that holds \p time, or null.
    const Outage* Find(uint32_t node, double time) const;

    std::vector<Outage> m_absences; //!< In the order of node and time.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_PRESENCE_H */
