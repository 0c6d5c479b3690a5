// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-mobility.h"

#include "ns3/random-variable-stream.h"
#include "ns3/rustmanet-error.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

constexpr size_t MAX_WAYPOINTS = 20'000'000;

[[noreturn]] void
RefuseMotion(const std::string& advice)
{
    Refuse("the motion needs more than " + std::to_string(MAX_WAYPOINTS) + " waypoints: " + advice);
}

/// Draws one node's trajectory from a stream of its own.
class Wanderer
{
  public:
    /// Place \p node at random in the field of \p settings.
    Wanderer(const Settings& settings, uint32_t node)
        : m_settings(settings),
          m_random(CreateObject<UniformRandomVariable>())
    {
        m_random->SetStream(MOBILITY_STREAM + node);
        Append(DrawPlace());
    }

    /// \return The trajectory up to the end of the run.
    Trajectory Draw() &&
    {
        while (m_settings.mobility != "static" && m_settings.mobility != "gauss-markov" &&
               m_trajectory.back().time < m_settings.duration + DRAIN_TIME)
        {
            m_settings.mobility == "random-walk" ? Walk() : PauseAndTravel();
        }
        return std::move(m_trajectory);
    }

  private:
    /// \return A place in the field, at time 0.
    Waypoint DrawPlace()
    {
        return {0,
                m_random->GetValue(0, m_settings.width),
                m_random->GetValue(0, m_settings.height),
                m_settings.altitude > 0 ? m_random->GetValue(0, m_settings.altitude) : 0};
    }

    /// \return The speed of a leg.
    double DrawSpeed()
    {
        return m_random->GetValue(m_settings.speedMin, m_settings.speedMax);
    }

    /// One round of random waypoint, which begins with the pause as ns-3's does.
    void PauseAndTravel()
    {
        Waypoint from = m_trajectory.back();
        from.time += m_random->GetValue(m_settings.pauseMin, m_settings.pauseMax);
        Append(from);
        Waypoint to = DrawPlace();
        to.time = from.time +
                  std::hypot(std::hypot(to.x - from.x, to.y - from.y), to.z - from.z) / DrawSpeed();
        Append(to);
    }

    /// One leg of a random walk, reflected at the edges.
    void Walk()
    {
        double direction = m_random->GetValue(0, 2 * M_PI);
        double speed = DrawSpeed();
        // A uniform sine of the pitch makes the direction uniform on the sphere.
        double climb = m_settings.altitude > 0 ? m_random->GetValue(-1, 1) : 0;
        double level = speed * std::sqrt(1 - climb * climb);
        double vx = level * std::cos(direction);
        double vy = level * std::sin(direction);
        double vz = speed * climb;
        for (double left = m_settings.walkTime; left > 0;)
        {
            Waypoint from = m_trajectory.back();
            double untilX = TimeToEdge(from.x, vx, m_settings.width);
            double untilY = TimeToEdge(from.y, vy, m_settings.height);
            double untilZ = TimeToEdge(from.z, vz, m_settings.altitude);
            double step = std::min({left, untilX, untilY, untilZ});
            Append({from.time + step,
                    std::clamp(from.x + vx * step, 0.0, m_settings.width),
                    std::clamp(from.y + vy * step, 0.0, m_settings.height),
                    std::clamp(from.z + vz * step, 0.0, m_settings.altitude)});
            vx = step == untilX ? -vx : vx;
            vy = step == untilY ? -vy : vy;
            vz = step == untilZ ? -vz : vz;
            left -= step;
        }
    }

    /// \return How long \p position stays between 0 and \p size at \p velocity.
    static double TimeToEdge(double position, double velocity, double size)
    {
        return velocity == 0 ? std::numeric_limits<double>::infinity()
                             : ((velocity > 0 ? size : 0) - position) / velocity;
    }

    /// Add \p waypoint, within this node's share of the limit.
    void Append(const Waypoint& waypoint)
    {
        if (m_trajectory.size() * m_settings.nodes >= MAX_WAYPOINTS)
        {
            RefuseMotion("lower the speed, duration or nodes, or enlarge the field");
        }
        m_trajectory.push_back(waypoint);
    }

    const Settings& m_settings;          //!< The field and the motion.
    Ptr<UniformRandomVariable> m_random; //!< The node's stream.
    Trajectory m_trajectory;             //!< The waypoints so far.
};

} // namespace

std::vector<Trajectory>
MakeTrajectories(const Settings& settings)
{
    if (settings.mobility == "waypoints")
    {
        return ReadWaypointFile(settings.waypointFile);
    }
    if (settings.mobility == "gauss-markov" &&
        settings.nodes * settings.duration / settings.timeStep > MAX_WAYPOINTS)
    {
        RefuseMotion("raise timeStep, or lower the duration or nodes");
    }
    std::vector<Trajectory> trajectories;
    for (uint32_t node = 0; node < settings.nodes; node++)
    {
        trajectories.push_back(Wanderer(settings, node).Draw());
    }
    return trajectories;
}

double
NowInSeconds()
{
    // Time::GetSeconds divides in 128 bits, which shows when it is called for every receiver.
    return Simulator::Now().GetNanoSeconds() / 1e9;
}

TypeId
TrajectoryMobilityModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::rustmanet::scenario::TrajectoryMobilityModel")
                            .SetParent<MobilityModel>()
                            .SetGroupName("Rustmanet");
    return tid;
}

TrajectoryMobilityModel::TrajectoryMobilityModel(Trajectory trajectory)
    : m_trajectory(std::move(trajectory))
{
}

const Trajectory&
TrajectoryMobilityModel::GetTrajectory() const
{
    return m_trajectory;
}

void
TrajectoryMobilityModel::Append(const Waypoint& waypoint)
{
    m_trajectory.push_back(waypoint);
    NotifyCourseChange();
}

Ptr<MobilityModel>
TrajectoryMobilityModel::Copy() const
{
    return CreateObject<TrajectoryMobilityModel>(m_trajectory);
}

bool
TrajectoryMobilityModel::Advance(double now) const
{
    while (m_leg + 1 < m_trajectory.size() && m_trajectory[m_leg + 1].time <= now)
    {
        m_leg++;
    }
    return m_leg + 1 < m_trajectory.size() && m_trajectory[m_leg].time <= now;
}

Waypoint
TrajectoryMobilityModel::GetWaypoint(double now) const
{
    if (!Advance(now))
    {
        return m_trajectory[m_leg];
    }
    const Waypoint& from = m_trajectory[m_leg];
    const Waypoint& to = m_trajectory[m_leg + 1];
    double share = (now - from.time) / (to.time - from.time);
    return {now,
            from.x + share * (to.x - from.x),
            from.y + share * (to.y - from.y),
            from.z + share * (to.z - from.z)};
}

Vector
TrajectoryMobilityModel::DoGetPosition() const
{
    Waypoint here = GetWaypoint(NowInSeconds());
    return {here.x, here.y, here.z};
}

void
TrajectoryMobilityModel::DoSetPosition(const Vector& position)
{
    m_trajectory.assign(1, {0, position.x, position.y, position.z});
    m_leg = 0;
    NotifyCourseChange();
}

Vector
TrajectoryMobilityModel::DoGetVelocity() const
{
    if (!Advance(NowInSeconds()))
    {
        return {0, 0, 0};
    }
    const Waypoint& from = m_trajectory[m_leg];
    const Waypoint& to = m_trajectory[m_leg + 1];
    double time = to.time - from.time;
    return {(to.x - from.x) / time, (to.y - from.y) / time, (to.z - from.z) / time};
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
