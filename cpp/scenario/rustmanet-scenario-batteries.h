// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_BATTERIES_H
#define RUSTMANET_SCENARIO_BATTERIES_H

#include "rustmanet-scenario-radios.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// What the radios have drawn from their batteries.
struct EnergySummary
{
    std::vector<double> usedJ;  //!< By each node.
    std::vector<double> deaths; //!< When batteries ran empty, in order.
};

/**
 * \ingroup rustmanet
 * A BasicEnergySource on each node, from which its radio draws the currents of ns-3's
 * WifiRadioEnergyModel. A radio that is off draws none, and one whose battery is empty goes off.
 */
class Batteries
{
  public:
    /// Give each of \p radios a battery with the charge of resolved \p settings.
    Batteries(const Settings& settings, Radios& radios);
    ~Batteries();

    /// \return The figures from the start until now.
    EnergySummary Summarize() const;

  private:
    class Battery;

    std::vector<std::unique_ptr<Battery>> m_batteries; //!< By node.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_BATTERIES_H */
