// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_PROPAGATION_H
#define RUSTMANET_SCENARIO_PROPAGATION_H

#include "rustmanet-scenario-link-budget.h"
#include "rustmanet-scenario-settings.h"

#include "ns3/propagation-loss-model.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// The power of a transmission, in dBm, on the radios whose loss the scenario fits to the range.
constexpr double TX_POWER_DBM = 16;

/// How signals weaken.
struct Propagation
{
    Ptr<PropagationLossModel> loss;  //!< The model, with its streams fixed.
    double reach;                    //!< The distance past which a signal has no effect.
    double txPowerDbm{TX_POWER_DBM}; //!< What to send with.
    Horizon horizon{reach};          //!< The reach, for given heights.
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
