// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_SETTINGS_H
#define RUSTMANET_SCENARIO_SETTINGS_H

#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/**
 * \ingroup rustmanet
 * Everything that defines one run. Its members are the rows of rustmanet-scenario-schema.h, and
 * the flags of docs/scenario-program.md. Times are in seconds and lengths in metres.
 */
struct Settings
{
#define RUSTMANET_SETTING(type, flag, initial, ...) type flag{initial};
#include "rustmanet-scenario-schema.h"
};

/// The time in which a node's radio is off.
struct Outage
{
    uint32_t node; //!< The node.
    double from;   //!< When it goes off.
    double until;  //!< When it returns. It may be infinite.
};

/// The attack in which a node routes honestly, but drops a share of the data.
constexpr const char* GREY_HOLE = "greyhole";

/// What one node does wrong.
struct Attack
{
    uint32_t node;    //!< The node.
    std::string kind; //!< BLACK_HOLE, GREY_HOLE, or what a plug-in calls its own.
    double share;     //!< The share of the others' data that it drops.
    double from;      //!< When it begins.
};

/// Two nodes, by number.
using NodePair = std::pair<uint32_t, uint32_t>;

/// The seconds that a run goes on after its duration, so that the last packets can arrive.
constexpr double DRAIN_TIME = 1;

/// The first stream of each source of randomness. None depends on the protocol.
enum Stream : int64_t
{
    TRAFFIC_STREAM = 0,
    CHANNEL_STREAM = 1'000,
    ATTACK_STREAM = 100'000,
    MOBILITY_STREAM = 1'000'000,
    GAUSS_MARKOV_STREAM = 1'100'000,
    WIFI_STREAM = 2'000'000,
    IP_STREAM = 3'000'000,
    ROUTING_STREAM = 4'000'000,
    FIRST_FREE_STREAM = 5'000'000, //!< This and those above it are for the user's script.
};

/// \return \p settings with the values that follow from others. Bad ones end the program.
Settings Resolve(Settings settings);

/// \return The flows that resolved \p settings name, as source and sink.
std::vector<NodePair> ParseFlowPairs(const Settings& settings);
/// \return The outages of resolved \p settings.
std::vector<Outage> ParseOutages(const Settings& settings);
/// \return The nodes that drop data in resolved \p settings.
std::vector<uint32_t> ParseDroppers(const Settings& settings);
/// \return The attacks of resolved \p settings.
std::vector<Attack> ParseAttacks(const Settings& settings);

/// \return Whether \p settings have the ideal radio in place of Wi-Fi.
bool IsDraft(const Settings& settings);
/// \return When the flow of this \p index begins.
double GetFlowStart(const Settings& settings, size_t index);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_SETTINGS_H */
