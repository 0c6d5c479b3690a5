// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_WARNINGS_H
#define RUSTMANET_SCENARIO_WARNINGS_H

#include "rustmanet-scenario-data-meter.h"
#include "rustmanet-scenario-network.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/**
 * \return Sentences on why the run of \p network, with this \p data, may not measure what was
 * meant.
 *
 * None holds a figure that differs from run to run, so that a campaign can show each just once.
 */
std::vector<std::string> FindWarnings(const Network& network, const DataSummary& data);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_WARNINGS_H */
