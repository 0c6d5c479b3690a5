// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_LINK_BUDGET_H
#define RUSTMANET_SCENARIO_LINK_BUDGET_H

#include "rustmanet-scenario-files.h"
#include "rustmanet-scenario-settings.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// The weakest frame that an 802.11b radio decodes, in dBm. It is ns-3's default for preamble
/// detection.
constexpr double RX_THRESHOLD_DBM = -82;

/// Within what distance a signal keeps some strength.
struct Horizon
{
    double distance;             //!< The most, whatever the heights.
    double overGround{INFINITY}; //!< The most over reflecting ground, for antennas 1 m up.
    double antennaHeight{0};     //!< The height of an antenna above its node.

    /// \return Whether nodes at \p a and \p b are within it.
    bool Joins(const Waypoint& a, const Waypoint& b) const
    {
        double dx = a.x - b.x;
        double dy = a.y - b.y;
        double dz = a.z - b.z;
        double square = dx * dx + dy * dy + dz * dz;
        return square <= distance * distance &&
               (std::isinf(overGround) ||
                square <= overGround * overGround *
                              std::abs((a.z + antennaHeight) * (b.z + antennaHeight)));
    }
};

/// What ties a radio's range to its power.
struct LinkBudget
{
    double frequencyMhz; //!< The middle of the channel.
    double thresholdDbm; //!< The weakest frame that is decoded, at either bit rate.
    double txPowerDbm;   //!< Not a number for a radio on which signals do not weaken.
    double range;        //!< Where the mean power meets the threshold, for nodes on the ground.
};

/// \return Whether signals weaken with distance on the radio of \p settings.
bool HasLinkBudget(const Settings& settings);

/// \return The budget that follows from the power in \p settings, or else from the range.
LinkBudget GetLinkBudget(const Settings& settings);

/// \return Where the mean power has fallen to \p marginDb above the threshold of \p settings.
Horizon GetHorizon(const Settings& settings, double marginDb = 0);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_LINK_BUDGET_H */
