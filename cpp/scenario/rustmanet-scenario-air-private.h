// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_AIR_PRIVATE_H
#define RUSTMANET_SCENARIO_AIR_PRIVATE_H

#include "rustmanet-scenario-propagation.h"
#include "rustmanet-scenario-radios.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/**
 * The space between the radios: who is where, who is on, and who can reach whom.
 *
 * A subclass makes the devices, and carries their frames.
 */
class Air
{
  public:
    virtual ~Air();

    /// \return Wi-Fi devices on \p nodes, or ideal ones, as \p settings say.
    static std::unique_ptr<Air> MakeWifi(const Settings& settings, const NodeContainer& nodes);
    /// \copydoc MakeWifi
    static std::unique_ptr<Air> MakeIdeal(const Settings& settings, const NodeContainer& nodes);

    /// \return In order, the other nodes that may be in reach of \p node now. The rest are not.
    const std::vector<uint32_t>& GetNearby(uint32_t node);

    /// Tell the drop handlers of \p packet, which \p node has dropped.
    void ReportDrop(uint32_t node, Ptr<const Packet> packet, bool afterRetries) const;

    /// One node's place in it.
    struct Station
    {
        Ptr<TrajectoryMobilityModel> mobility; //!< Its position.
        uint32_t outages;                      //!< The outages that it is in.
        std::vector<uint32_t> nearby;          //!< Those that can come within reach for a while.
    };

    std::vector<Station> stations;                 //!< By node.
    NetDeviceContainer devices;                    //!< By node.
    std::vector<Radios::DropHandler> dropHandlers; //!< Told of each drop.

  protected:
    /// For \p nodes, which each have a TrajectoryMobilityModel.
    explicit Air(const NodeContainer& nodes);

    /// Call \p visit, in order, with each node that a frame from \p sender has an effect on now.
    template <typename Visit>
    void ForEachInReach(uint32_t sender, Visit visit)
    {
        if (stations[sender].outages > 0)
        {
            return;
        }
        double now = NowInSeconds();
        Waypoint origin = stations[sender].mobility->GetWaypoint(now);
        for (uint32_t node : GetNearby(sender))
        {
            if (const Station& it = stations[node];
                it.outages == 0 &&
                m_propagation.horizon.Joins(origin, it.mobility->GetWaypoint(now)))
            {
                visit(node);
            }
        }
    }

    Propagation m_propagation{}; //!< How signals weaken. A subclass sets it.

  private:
    /// Find each node's nearby ones for the time from \p now on.
    void Survey(double now);
    /// A node's motion has changed.
    void ForgetSurvey(Ptr<const MobilityModel>);

    double m_surveyedUntil{-1}; //!< Until when the nearby nodes are known.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_AIR_PRIVATE_H */
