// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_FILES_H
#define RUSTMANET_SCENARIO_FILES_H

#include "rustmanet-scenario-settings.h"

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// Where a node is at one time.
struct Waypoint
{
    double time; //!< In seconds.
    double x;    //!< In metres.
    double y;    //!< In metres.
    double z;    //!< In metres.
};

/// One node's waypoints: at least one, with times that never decrease.
using Trajectory = std::vector<Waypoint>;

/// MPRs by node. A node that is missing chooses its own.
using MprSets = std::map<uint32_t, std::vector<uint32_t>>;

/// \return The number of nodes that the waypoint file at \p path declares.
uint32_t ReadWaypointNodeCount(const std::string& path);

/// \return Each node's trajectory. A bad file ends the program with its name and line.
std::vector<Trajectory> ReadWaypointFile(const std::string& path);

/// \return The times in which the waypoint file has nodes off, in the order of node and time.
std::vector<Outage> ReadAbsences(const std::string& path);

/// \return The MPR sets for a network of \p nodes. A bad file ends the program in the same way.
MprSets ReadMprFile(const std::string& path, uint32_t nodes);

/// End the program unless the file at \p path, which \p flag names, could be written.
void CheckWritable(const std::string& flag, const std::string& path);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_FILES_H */
