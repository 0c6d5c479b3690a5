// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-link-budget.h"

#include "rustmanet-scenario-standards-private.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

constexpr double SPEED_OF_LIGHT = 299'792'458;

/// A loss that grows with a power of the distance.
struct Slope
{
    double firstMetreDb; //!< The loss at 1 m.
    double exponent;     //!< That power.

    double GetLossDb(double distance) const
    {
        return firstMetreDb + 10 * exponent * std::log10(distance);
    }

    double GetDistance(double lossDb) const
    {
        return std::pow(10, (lossDb - firstMetreDb) / (10 * exponent));
    }
};

/// \return The direct ray: free space for the first metre, and then the radio's exponent.
Slope
GetDirectRay(const Settings& settings)
{
    double wavelength = SPEED_OF_LIGHT / (GetStandard(settings).frequencyMhz * 1e6);
    return {20 * std::log10(4 * M_PI / wavelength),
            settings.radio == "log-distance" ? settings.pathLossExponent : 2};
}

/// \return Both rays of two-ray ground, between antennas at \p height. The greater loss holds.
Slope
GetBothRays(double height)
{
    return {-40 * std::log10(height), 4};
}

} // namespace

bool
HasLinkBudget(const Settings& settings)
{
    return settings.radio != "disk" && settings.radio != "lossy";
}

LinkBudget
GetLinkBudget(const Settings& settings)
{
    const Standard& standard = GetStandard(settings);
    double threshold =
        IsDraft(settings)
            ? RX_THRESHOLD_DBM
            : std::max(standard.data.modes.at(settings.dataRate).sensitivityDbm,
                       standard.broadcast.modes.at(settings.broadcastRate).sensitivityDbm);
    LinkBudget budget{standard.frequencyMhz, threshold, settings.txPower, settings.range};
    if (!HasLinkBudget(settings))
    {
        return budget;
    }
    Slope direct = GetDirectRay(settings);
    Slope both = settings.radio == "two-ray" ? GetBothRays(settings.antennaHeight) : direct;
    if (std::isnan(settings.txPower))
    {
        budget.txPowerDbm =
            threshold + std::max(direct.GetLossDb(budget.range), both.GetLossDb(budget.range));
    }
    else
    {
        double loss = settings.txPower - threshold;
        budget.range = std::min(direct.GetDistance(loss), both.GetDistance(loss));
    }
    return budget;
}

Horizon
GetHorizon(const Settings& settings, double marginDb)
{
    LinkBudget budget = GetLinkBudget(settings);
    if (settings.radio == "two-ray")
    {
        double loss = budget.txPowerDbm - budget.thresholdDbm - marginDb;
        return {GetDirectRay(settings).GetDistance(loss),
                GetBothRays(1).GetDistance(loss),
                settings.antennaHeight};
    }
    double exponent = GetDirectRay(settings).exponent;
    return {budget.range *
            (HasLinkBudget(settings) ? std::pow(10, -marginDb / (10 * exponent)) : 1)};
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
