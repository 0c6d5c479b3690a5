// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_RADIOS_H
#define RUSTMANET_SCENARIO_RADIOS_H

#include "rustmanet-scenario-link-budget.h"
#include "rustmanet-scenario-mobility.h"
#include "rustmanet-scenario-settings.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/packet.h"

#include <functional>
#include <memory>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

class Air;

/**
 * \ingroup rustmanet
 * An ad hoc device on each node, Wi-Fi or ideal, and the air between them.
 *
 * This header keeps ns-3's Wi-Fi headers, which compile slowly, away from its users.
 */
class Radios
{
  public:
    /// Told of a \p packet that the MAC of \p node dropped, \p afterRetries or from its queue.
    using DropHandler =
        std::function<void(uint32_t node, Ptr<const Packet> packet, bool afterRetries)>;

    /// Equip \p nodes, which each have a TrajectoryMobilityModel, as \p settings say.
    Radios(const Settings& settings, const NodeContainer& nodes);
    ~Radios();

    /// \return The devices, by node.
    const NetDeviceContainer& GetDevices() const;

    /// Begin an outage of \p node: until its end nothing reaches or leaves the node's antenna.
    void SwitchOff(uint32_t node);
    /// End an outage. Outages may overlap, so the radio is on once each of them has ended.
    void SwitchOn(uint32_t node);
    /// \return Whether \p node is in no outage.
    bool IsOn(uint32_t node) const;

    /// \return Where each node is now.
    std::vector<Waypoint> GetPositions() const;
    /// \return The pairs of nodes that are on and in range now, the lower number first.
    std::vector<NodePair> GetLinks() const;
    /// \return Whether a path of such links joins \p source and \p sink.
    bool AreConnected(uint32_t source, uint32_t sink) const;

    /// Call \p handler for each packet that a MAC drops.
    void WatchDrops(const DropHandler& handler);
    /// Call \p handler with each node whose radio has gone off or come on.
    void WatchSwitches(const std::function<void(uint32_t node)>& handler);

  private:
    Horizon m_range;                                             //!< The longest link.
    std::unique_ptr<Air> m_air;                                  //!< Carries the frames.
    std::vector<std::function<void(uint32_t)>> m_switchHandlers; //!< Told of outages.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_RADIOS_H */
