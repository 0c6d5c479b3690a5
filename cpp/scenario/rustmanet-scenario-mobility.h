// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_MOBILITY_H
#define RUSTMANET_SCENARIO_MOBILITY_H

#include "rustmanet-scenario-files.h"
#include "rustmanet-scenario-settings.h"

#include "ns3/mobility-model.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// \return Each node's motion under resolved \p settings, drawn from the current run's streams.
/// For Gauss-Markov it is only the first place, since ns-3's model draws as the run goes on.
std::vector<Trajectory> MakeTrajectories(const Settings& settings);

/**
 * \ingroup rustmanet
 * Follows a trajectory.
 *
 * The position is a function of the time alone, so it is the same to the last bit however often a
 * protocol's packets make the channel ask for it. The model schedules no events, and fires
 * CourseChange only for Append, and for SetPosition, which leaves the node standing at the new
 * place.
 */
class TrajectoryMobilityModel : public MobilityModel
{
  public:
    /// \return The object TypeId.
    static TypeId GetTypeId();

    /// \param trajectory The waypoints to follow.
    explicit TrajectoryMobilityModel(Trajectory trajectory);

    /// \return The waypoints.
    const Trajectory& GetTrajectory() const;

    /// Add \p waypoint, which is no earlier than the last.
    void Append(const Waypoint& waypoint);

    /// \return The position at \p now, in seconds, which never decreases from call to call.
    Waypoint GetWaypoint(double now) const;

    /// \return A model with the same trajectory. In ns-3.48 this overrides a method of the base.
    Ptr<MobilityModel> Copy() const;

  private:
    Vector DoGetPosition() const override;
    void DoSetPosition(const Vector& position) override;
    Vector DoGetVelocity() const override;

    /// Move on to the leg that holds \p now. \return Whether the node is between two waypoints.
    bool Advance(double now) const;

    Trajectory m_trajectory; //!< The waypoints.
    mutable size_t m_leg{0}; //!< The last waypoint that was reached, or the first.
};

/// Have ns-3's Gauss-Markov model lead \p node, whose model is \p follower, as \p settings say.
/// \return That model. It and \p settings must be kept for as long as the simulation runs.
Ptr<Object> LeadByGaussMarkov(const Settings& settings,
                              uint32_t node,
                              Ptr<TrajectoryMobilityModel> follower);

/// \return The simulated time in seconds, as trajectories count it.
double NowInSeconds();

/// \return Whether \p a and \p b are at most \p distance apart.
inline bool
IsWithin(const Waypoint& a, const Waypoint& b, double distance)
{
    double dx = a.x - b.x;
    double dy = a.y - b.y;
    double dz = a.z - b.z;
    return dx * dx + dy * dy + dz * dz <= distance * distance;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_MOBILITY_H */
