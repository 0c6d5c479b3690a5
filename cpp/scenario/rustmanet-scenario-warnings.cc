// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-warnings.h"

#include "rustmanet-scenario-text.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// A node that has arrived by this time, in seconds, was only being put in its place.
constexpr double PLACING_TIME = 0.001;

bool
HasOutages(const Network& network)
{
    return !network.GetSettings().outages.empty() || network.GetBatteries() ||
           !network.GetPresence().GetAbsences().empty();
}

/// \return When the first movement begins that is not over at \p time, if any. Nodes that are away
/// do not count.
std::optional<double>
FindMovementAfter(const Network& network, double time)
{
    std::optional<double> first;
    for (uint32_t node = 0; node < network.GetNodes().GetN(); node++)
    {
        const Trajectory& path =
            network.GetNodes().Get(node)->GetObject<TrajectoryMobilityModel>()->GetTrajectory();
        for (size_t leg = 1; leg < path.size(); leg++)
        {
            double from = path[leg - 1].time;
            if (path[leg].time > time && !IsWithin(path[leg - 1], path[leg], 0) &&
                !network.GetPresence().IsAway(node, from, path[leg].time))
            {
                first = std::min(from, first.value_or(from));
                break;
            }
        }
    }
    return first;
}

std::optional<std::string>
WarnOfMotion(const Network& network)
{
    const Settings& settings = network.GetSettings();
    auto first = FindMovementAfter(network, PLACING_TIME);
    if (first && *first >= settings.duration)
    {
        return "The run ends before anything moves: " +
               (settings.mobility == "random-waypoint"
                    ? "every node is still in its first pause."
                    : "the first movement is at " + FormatNumber(*first) +
                          " s. Raise the duration, or begin later in a trace with mobility.start.");
    }
    auto measured = FindMovementAfter(network, settings.warmup);
    if (first && (!measured || *measured >= settings.duration))
    {
        return "Nothing moves while the run is measured, though nodes move in the warm-up.";
    }
    return std::nullopt;
}

std::string
ExplainNoDelivery(const Network& network, const DataSummary& data)
{
    const Settings& settings = network.GetSettings();
    static const std::map<std::string, std::string> hints{
        {"no_route", "the protocol had no route: the warm-up may be too short for its timers"},
        {"mac_retries", "the MAC gave up: the links are too weak or too busy"},
        {"queue", "queues overflowed: the traffic is too much for the bit rate"},
        {"dropped_on_purpose", "the paths lead through nodes that drop data on purpose"},
        {"attack", "the paths lead through attackers"},
        {"tcp", "TCP could make no connection"},
        {"node_down", "a source, a sink or a relay was in an outage, or its battery was empty"},
        {"arp", "ARP failed: fill the caches"},
    };
    auto byCount = [](const auto& a, const auto& b) { return a.second < b.second; };
    std::string cause = std::max_element(data.losses.begin(), data.losses.end(), byCount)->first;
    if (data.connected == 0 && cause != "node_down")
    {
        return "the network is split: no source ever had a path to its sink, as the range of " +
               FormatNumber(settings.range) + " m is too short for " +
               std::to_string(settings.nodes) + " nodes this far apart" +
               (HasOutages(network) ? ", or an outage cuts the path" : "");
    }
    return hints.count(cause) > 0 ? hints.at(cause) : "most packets were lost as " + cause;
}

std::optional<std::string>
WarnOfDelivery(const Network& network, const DataSummary& data)
{
    if (network.GetSettings().flows > 0 && data.sent == 0)
    {
        return "Nothing was sent: the packet rate is too low for the time after the warm-up.";
    }
    if (data.sent > 0 && data.delivered == 0)
    {
        return "Nothing was delivered, most likely because " + ExplainNoDelivery(network, data) +
               ".";
    }
    if (2 * std::max(data.connected, data.delivered) < data.sent)
    {
        return std::string("The network is mostly split: fewer than half of the packets had a path "
                           "to their sink (see connected_ratio), so the scenario sets the delivery "
                           "and not the protocol. The nodes are too far apart for the range") +
               (HasOutages(network) ? ", or off for too long." : ".");
    }
    return std::nullopt;
}

} // namespace

std::vector<std::string>
FindWarnings(const Network& network, const DataSummary& data)
{
    std::vector<std::string> warnings;
    for (const auto& warning : {WarnOfMotion(network), WarnOfDelivery(network, data)})
    {
        if (warning)
        {
            warnings.push_back(*warning);
        }
    }
    return warnings;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
