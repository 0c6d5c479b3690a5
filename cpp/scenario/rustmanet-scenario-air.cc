// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-air-private.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// For how long a survey holds, in seconds.
constexpr double SURVEY_TIME = 1;
/// Makes up for rounding, in metres.
constexpr double SLACK = 1e-3;

/// \return The furthest that a node gets from where it is \p now, in the time of a survey.
double
FindLeeway(const TrajectoryMobilityModel& mobility, double now)
{
    const Trajectory& path = mobility.GetTrajectory();
    Waypoint here = mobility.GetWaypoint(now);
    auto distance = [&here](const Waypoint& it) {
        return std::hypot(it.x - here.x, it.y - here.y, it.z - here.z);
    };
    auto isPast = [now](const Waypoint& it) { return it.time <= now; };
    double end = now + SURVEY_TIME;
    double most = 0;
    for (auto next = std::partition_point(path.begin(), path.end(), isPast); next != path.end();
         ++next)
    {
        if (next->time > end)
        {
            // The last leg begins at most this far away, and is followed only in part.
            Waypoint from = next == path.begin() ? *next : next[-1];
            double share =
                from.time < end ? (end - std::max(from.time, now)) / (next->time - from.time) : 0;
            return most + share * std::hypot(next->x - from.x, next->y - from.y, next->z - from.z);
        }
        most = std::max(most, distance(*next));
    }
    return most;
}

} // namespace

Air::Air(const NodeContainer& nodes)
{
    for (uint32_t node = 0; node < nodes.GetN(); node++)
    {
        auto mobility = nodes.Get(node)->GetObject<TrajectoryMobilityModel>();
        mobility->TraceConnectWithoutContext("CourseChange",
                                             MakeCallback(&Air::ForgetSurvey, this));
        stations.push_back({mobility, 0, {}});
    }
}

Air::~Air() = default;

const std::vector<uint32_t>&
Air::GetNearby(uint32_t node)
{
    if (double now = NowInSeconds(); now > m_surveyedUntil)
    {
        Survey(now);
    }
    return stations[node].nearby;
}

void
Air::ForgetSurvey(Ptr<const MobilityModel>)
{
    m_surveyedUntil = -1;
}

void
Air::Survey(double now)
{
    std::vector<std::pair<Waypoint, double>> spheres;
    for (auto& station : stations)
    {
        double radius = m_propagation.horizon.distance / 2 + FindLeeway(*station.mobility, now);
        spheres.emplace_back(station.mobility->GetWaypoint(now), radius + SLACK);
        station.nearby.clear();
    }
    for (uint32_t a = 0; a < spheres.size(); a++)
    {
        for (uint32_t b = a + 1; b < spheres.size(); b++)
        {
            if (IsWithin(spheres[a].first, spheres[b].first, spheres[a].second + spheres[b].second))
            {
                stations[a].nearby.push_back(b);
                stations[b].nearby.push_back(a);
            }
        }
    }
    m_surveyedUntil = now + SURVEY_TIME;
}

void
Air::ReportDrop(uint32_t node, Ptr<const Packet> packet, bool afterRetries) const
{
    for (const auto& handler : dropHandlers)
    {
        handler(node, packet, afterRetries);
    }
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
