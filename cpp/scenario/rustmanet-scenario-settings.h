// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_SETTINGS_H
#define RUSTMANET_SCENARIO_SETTINGS_H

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
 * Everything that defines one run. Each member is a flag of docs/scenario-program.md, with times
 * in seconds and lengths in metres.
 */
struct Settings
{
    std::string protocol{"olsr"}; //!< The protocol's family.
    std::string attributes;       //!< "Name=Value;Name=Value".
    uint32_t run{1};              //!< Chooses every random stream.
    uint32_t nodes{0};            //!< 0 stands for the waypoint file's number, or else for 25.
    double duration{80};          //!< When traffic and measurement end.
    double warmup{20};            //!< When they begin.

    double width{400};                       //!< The field's size along x.
    double height{400};                      //!< The field's size along y.
    std::string mobility{"random-waypoint"}; //!< Or "static", "random-walk", "waypoints".
    double speedMin{5};                      //!< The lowest speed, in m/s.
    double speedMax{5};                      //!< The highest speed, in m/s.
    double pauseMin{0};                      //!< Random waypoint's shortest pause.
    double pauseMax{40};                     //!< Random waypoint's longest pause.
    double walkTime{10};                     //!< The length of a random walk's leg.
    std::string waypointFile;                //!< The motion for "waypoints".

    std::string radio{"disk"};  //!< Or "lossy", "log-distance".
    double range{150};          //!< The radio's range.
    double alpha{0.5};          //!< The share of the range in which "lossy" loses nothing.
    double pathLossExponent{3}; //!< For "log-distance".
    double fading{1};           //!< Nakagami's m for "log-distance", or 0 for no fading.
    double dataRate{11};        //!< The bit rate of unicast frames, in Mb/s.
    double broadcastRate{11};   //!< The bit rate of other frames, in Mb/s.

    uint32_t flows{10};        //!< The number of flows.
    std::string flowPairs;     //!< "SOURCE:SINK,...", instead of random pairs.
    double packetRate{85};     //!< Packets a second, over all flows.
    uint32_t packetSize{1472}; //!< The UDP payload, in bytes.

    std::string outages;  //!< "NODE:FROM:UNTIL,...".
    std::string droppers; //!< "NODE,...".
    bool fillArp{true};   //!< Whether ARP caches are filled in advance.
    std::string mprFile;  //!< The MPR sets to impose.
    std::string pcap;     //!< The prefix of capture files.
    std::string netanim;  //!< The NetAnim file.
};

/// The time in which a node's radio is off.
struct Outage
{
    uint32_t node; //!< The node.
    double from;   //!< When it goes off.
    double until;  //!< When it returns. It may be infinite.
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
    MOBILITY_STREAM = 1'000'000,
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

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_SETTINGS_H */
