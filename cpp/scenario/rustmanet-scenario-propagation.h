// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_PROPAGATION_H
#define RUSTMANET_SCENARIO_PROPAGATION_H

#include "rustmanet-scenario-settings.h"

#include "ns3/propagation-loss-model.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// The weakest frame that a radio decodes, in dBm. It is ns-3's default for preamble detection.
constexpr double RX_THRESHOLD_DBM = -82;
/// The power of every transmission, in dBm.
constexpr double TX_POWER_DBM = 16;

/// How signals weaken.
struct Propagation
{
    Ptr<PropagationLossModel> loss; //!< The model, with its streams fixed.
    double reach;                   //!< The distance past which a signal has no effect.
};

/**
 * \param settings Name the radio.
 * \param floorDbm The weakest signal that a receiver notices at all: by default, ns-3's.
 * \return Its propagation.
 */
Propagation MakePropagation(const Settings& settings, double floorDbm = -101);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_PROPAGATION_H */
