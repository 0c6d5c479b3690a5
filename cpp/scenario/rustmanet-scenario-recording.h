// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_RECORDING_H
#define RUSTMANET_SCENARIO_RECORDING_H

#include "rustmanet-scenario-settings.h"

#include <memory>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// \return Whether this ns-3 has its netanim module.
bool HasNetAnim();

/// \return The name of the capture file of \p node.
std::string GetCaptureName(const Settings& settings, uint32_t node);

/// End the program if the captures or the animation of \p settings could not be written.
void CheckRecordings(const Settings& settings);

/**
 * \return What writes the NetAnim file of \p settings, if any, and ends it when released. If a
 *         write has failed, that ends the program with status 1.
 */
std::shared_ptr<void> StartAnimation(const Settings& settings);

/**
 * Call this once the nodes have their radios, and before the simulation runs.
 * \return What StartAnimation returns, and a like check of the captures of \p settings.
 */
std::shared_ptr<void> StartRecordings(const Settings& settings);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_RECORDING_H */
