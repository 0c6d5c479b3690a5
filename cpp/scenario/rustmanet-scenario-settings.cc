// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-settings.h"

#include "rustmanet-scenario-files.h"
#include "rustmanet-scenario-flags.h"
#include "rustmanet-scenario-link-budget.h"
#include "rustmanet-scenario-standards-private.h"
#include "rustmanet-scenario-text.h"

#include "ns3/rustmanet-catalog.h"
#include "ns3/rustmanet-error.h"

#include <limits>
#include <set>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

constexpr double MAX_PACKETS = 50e6;

/// The defaults, with the values that unset members fall back on.
struct Fallbacks
{
#define RUSTMANET_UNSET(fallback) fallback
#define RUSTMANET_SETTING(type, flag, initial, ...) type flag{initial};
#include "rustmanet-scenario-schema.h"
};

void
Require(bool condition, const std::string& problem)
{
    if (!condition)
    {
        Refuse(problem);
    }
}

uint32_t
ParseNode(const std::string& flag, std::string_view text, const Settings& settings)
{
    auto node = ParseNumber<uint32_t>(text);
    Require(node && *node < settings.nodes,
            flag + ": " + Quote(text) + " is not a node from 0 to " +
                std::to_string(settings.nodes - 1));
    return *node;
}

uint32_t
CountNodes(const Settings& settings)
{
    Require((settings.mobility == "waypoints") != settings.waypointFile.empty(),
            "mobility=waypoints and waypointFile must be given together");
    if (settings.waypointFile.empty())
    {
        return settings.nodes == 0 ? Fallbacks().nodes : settings.nodes;
    }
    uint32_t nodes = ReadWaypointNodeCount(settings.waypointFile);
    Require(settings.nodes == 0 || settings.nodes == nodes,
            "nodes is " + std::to_string(settings.nodes) + ", but " + settings.waypointFile +
                " has " + std::to_string(nodes));
    return nodes;
}

void
CheckFlowStarts(const Settings& settings)
{
    double first = GetFlowStart(settings, 0);
    Require(first >= settings.warmup,
            "trafficStart (" + FormatNumber(first) + " s) must not be before the end of warmup (" +
                FormatNumber(settings.warmup) + " s), when measuring begins");
    Require(first < settings.duration,
            "trafficStart (" + FormatNumber(first) + " s) must be before the duration (" +
                FormatNumber(settings.duration) + " s)");
    double last = GetFlowStart(settings, std::max(settings.flows, 1U) - 1);
    Require(last < settings.duration,
            "with this stagger the last flow would begin at " + FormatNumber(last) +
                " s, which is not before the duration (" + FormatNumber(settings.duration) + " s)");
}

Attack
ParseAttack(std::string_view item, const Settings& settings)
{
    auto parts = Split(item, ':');
    Require(parts.size() >= 2 && parts.size() <= 4 && !parts[1].empty(),
            "attacks: " + Quote(item) + " is not NODE:KIND:SHARE:FROM");
    parts.resize(4);
    std::string kind(parts[1]);
    double usual = kind == BLACK_HOLE ? 1 : kind == GREY_HOLE ? 0.5 : 0;
    auto share = parts[2].empty() ? usual : ParseNumber<double>(parts[2]);
    Require(share && 0 <= *share && *share <= 1,
            "attacks: the share must be a number from 0 to 1, not " + Quote(parts[2]));
    auto from = parts[3].empty() ? 0.0 : ParseNumber<double>(parts[3]);
    Require(from && 0 <= *from && *from < settings.duration,
            "attacks: an attack must begin before the duration (" +
                FormatNumber(settings.duration) + " s), not at " + Quote(parts[3]));
    return {ParseNode("attacks", parts[0], settings), kind, *share, *from};
}

} // namespace

Settings
Resolve(Settings settings)
{
    settings.nodes = CountNodes(settings);
    CheckEachFlag(settings);
    CheckStandard(settings);
    Require(std::isnan(settings.txPower) || HasLinkBudget(settings),
            "txPower needs a radio on which signals weaken: friis, two-ray or log-distance. On " +
                settings.radio + ", give the range");
    settings.range = GetLinkBudget(settings).range;
    Require(settings.duration > settings.warmup,
            "duration (" + FormatNumber(settings.duration) + " s) must be longer than warmup (" +
                FormatNumber(settings.warmup) + " s), which it includes");
    Require(settings.speedMin <= settings.speedMax, "speedMin must not be above speedMax");
    Require(settings.pauseMin <= settings.pauseMax, "pauseMin must not be above pauseMax");
    Require(settings.fading == 0 || settings.fading >= 0.5,
            "fading must be 0 for none, or Nakagami's m from 0.5");
    if (!settings.flowPairs.empty())
    {
        settings.flows = ParseFlowPairs(settings).size();
    }
    Require(settings.flows == 0 ||
                settings.packetRate * (settings.duration - settings.warmup) <= MAX_PACKETS,
            "packetRate and duration ask for more than " + FormatNumber(MAX_PACKETS) + " packets");
    ParseOutages(settings);
    ParseDroppers(settings);
    size_t attackers = ParseAttacks(settings).size();
    Require(settings.flows == 0 || !settings.flowPairs.empty() || attackers + 2 <= settings.nodes,
            "attacks: the flows need two honest nodes as their ends, but there are " +
                std::to_string(attackers) + " attackers among " + std::to_string(settings.nodes) +
                " nodes");
    CheckFlowStarts(settings);
    return settings;
}

std::vector<NodePair>
ParseFlowPairs(const Settings& settings)
{
    std::vector<NodePair> flows;
    for (auto item : Split(settings.flowPairs, ','))
    {
        auto ends = Split(item, ':');
        Require(ends.size() == 2, "flowPairs: " + Quote(item) + " is not SOURCE:SINK");
        uint32_t source = ParseNode("flowPairs", ends[0], settings);
        uint32_t sink = ParseNode("flowPairs", ends[1], settings);
        Require(source != sink, "flowPairs: " + Quote(item) + " has one node at both ends");
        flows.emplace_back(source, sink);
    }
    return flows;
}

std::vector<Outage>
ParseOutages(const Settings& settings)
{
    std::vector<Outage> outages;
    for (auto item : Split(settings.outages, ','))
    {
        auto parts = Split(item, ':');
        Require(parts.size() == 3, "outages: " + Quote(item) + " is not NODE:FROM:UNTIL");
        auto from = ParseNumber<double>(parts[1]);
        auto until = parts[2].empty() ? std::numeric_limits<double>::infinity()
                                      : ParseNumber<double>(parts[2]);
        Require(from && until && 0 <= *from && *from < *until,
                "outages: " + Quote(item) + " needs times in seconds with 0 <= FROM < UNTIL");
        outages.push_back({ParseNode("outages", parts[0], settings), *from, *until});
    }
    return outages;
}

std::vector<uint32_t>
ParseDroppers(const Settings& settings)
{
    std::vector<uint32_t> nodes;
    for (auto item : Split(settings.droppers, ','))
    {
        nodes.push_back(ParseNode("droppers", item, settings));
    }
    return nodes;
}

std::vector<Attack>
ParseAttacks(const Settings& settings)
{
    std::vector<Attack> attacks;
    std::set<uint32_t> nodes;
    for (auto item : Split(settings.attacks, ','))
    {
        uint32_t node = attacks.emplace_back(ParseAttack(item, settings)).node;
        Require(nodes.insert(node).second,
                "attacks: node " + std::to_string(node) + " is named twice, but can have only one");
    }
    return attacks;
}

bool
IsDraft(const Settings& settings)
{
    return settings.standard == "ideal";
}

double
GetFlowStart(const Settings& settings, size_t index)
{
    return (std::isnan(settings.trafficStart) ? settings.warmup : settings.trafficStart) +
           index * settings.stagger;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
