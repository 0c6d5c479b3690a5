// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-standards-private.h"
#include "rustmanet-scenario-text.h"

#include "ns3/rustmanet-compat.h"
#include "ns3/rustmanet-error.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

Rates
ListDsssRates()
{
    return {11,
            {{1, "DsssRate1Mbps"},
             {2, "DsssRate2Mbps"},
             {5.5, "DsssRate5_5Mbps"},
             {11, "DsssRate11Mbps"}}};
}

Rates
ListErpRates()
{
    Rates rates{6, {}};
    for (int rate : {6, 9, 12, 18, 24, 36, 48, 54})
    {
        rates.modes[rate] = "ErpOfdmRate" + std::to_string(rate) + "Mbps";
    }
    return rates;
}

Rates
ListHtRates()
{
    Rates rates{65, {}};
    for (double rate : {6.5, 13.0, 19.5, 26.0, 39.0, 52.0, 58.5, 65.0})
    {
        rates.modes.emplace(rate, "HtMcs" + std::to_string(rates.modes.size()));
    }
    return rates;
}

void
CheckRate(const std::string& flag, double rate, const Rates& rates, const std::string& standard)
{
    if (rates.modes.count(rate) == 0)
    {
        std::vector<std::string> valid;
        for (const auto& mode : rates.modes)
        {
            valid.push_back(FormatNumber(mode.first));
        }
        Refuse(flag + " must be one of " + Join(valid) + ", not " + Quote(FormatNumber(rate)) +
               ", on " + standard);
    }
}

} // namespace

const Standard&
GetStandard(const Settings& settings)
{
    static const std::map<std::string, Standard> standards{
        {"802.11b", {WIFI_STANDARD_80211b, ListDsssRates(), ListDsssRates()}},
        {"802.11n", {compat::WIFI_80211N, ListHtRates(), ListErpRates()}}};
    return standards.at(settings.standard);
}

void
CheckRates(const Settings& settings)
{
    const Standard& standard = GetStandard(settings);
    CheckRate("dataRate", settings.dataRate, standard.data, settings.standard);
    CheckRate("broadcastRate", settings.broadcastRate, standard.broadcast, settings.standard);
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
