// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-link-budget.h"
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

/// 802.11b asks for less than this, but it is what ns-3's receivers reach.
Rates
ListDsssRates()
{
    return {11,
            {{1, {"DsssRate1Mbps", RX_THRESHOLD_DBM}},
             {2, {"DsssRate2Mbps", RX_THRESHOLD_DBM}},
             {5.5, {"DsssRate5_5Mbps", RX_THRESHOLD_DBM}},
             {11, {"DsssRate11Mbps", RX_THRESHOLD_DBM}}}};
}

/// The rates of OFDM on 20 MHz, with the minimum input sensitivity of IEEE 802.11.
const std::map<double, double>
    OFDM{{6, -82}, {9, -81}, {12, -79}, {18, -77}, {24, -74}, {36, -70}, {48, -66}, {54, -65}};

/// That sensitivity for each MCS on 20 MHz. Twice the width has twice the noise, which costs 3 dB.
constexpr double MCS_SENSITIVITY_DBM[] = {-82, -79, -77, -74, -70, -66, -65, -64, -59, -57};

Rates
ListOfdmRates(const std::string& prefix, double usual)
{
    Rates rates{usual, {}};
    for (const auto& [rate, sensitivity] : OFDM)
    {
        rates.modes[rate] = {prefix + "Rate" + FormatNumber(rate) + "Mbps", sensitivity};
    }
    return rates;
}

Rates
ListHalfWidthRates()
{
    Rates rates{6, {}};
    for (const auto& [rate, sensitivity] : OFDM)
    {
        std::string number = rate == 9 ? "4_5" : FormatNumber(rate / 2);
        rates.modes[rate / 2] = {"OfdmRate" + number + "MbpsBW10MHz", sensitivity - 3};
    }
    return rates;
}

Rates
ListMcsRates(const std::string& prefix, const std::vector<double>& all, double extraNoiseDb)
{
    Rates rates{all.back(), {}};
    for (size_t mcs = 0; mcs < all.size(); mcs++)
    {
        rates.modes[all[mcs]] = {prefix + "Mcs" + std::to_string(mcs),
                                 MCS_SENSITIVITY_DBM[mcs] + extraNoiseDb};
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

void
CheckIdeal(const Settings& settings)
{
    if (settings.dataRate < 0.001 || settings.dataRate > 100'000)
    {
        Refuse("dataRate must be from 0.001 to 100000, not " + FormatNumber(settings.dataRate));
    }
    if (settings.broadcastRate != settings.dataRate)
    {
        Refuse("the standard ideal has one bit rate: give dataRate, and leave broadcastRate out");
    }
    for (auto [name, isGiven] : {std::pair("pcap", !settings.pcap.empty()),
                                 std::pair("netanim", !settings.netanim.empty()),
                                 std::pair("initialEnergy", !std::isnan(settings.initialEnergy))})
    {
        if (isGiven)
        {
            Refuse(std::string(name) + " needs a Wi-Fi radio, and the standard ideal has none");
        }
    }
}

} // namespace

const Standard&
GetStandard(const Settings& settings)
{
    static const std::vector<double> ht{6.5, 13, 19.5, 26, 39, 52, 58.5, 65};
    static const std::vector<double> vht{29.3, 58.5, 87.8, 117, 175.5, 234, 263.3, 292.5, 351, 390};
    static const std::map<std::string, Standard> standards{
        {"802.11b", {WIFI_STANDARD_80211b, 2412, ListDsssRates(), ListDsssRates()}},
        {"802.11a",
         {WIFI_STANDARD_80211a, 5180, ListOfdmRates("Ofdm", 54), ListOfdmRates("Ofdm", 6)}},
        {"802.11g",
         {WIFI_STANDARD_80211g, 2412, ListOfdmRates("ErpOfdm", 54), ListOfdmRates("ErpOfdm", 6)}},
        {"802.11n",
         {compat::WIFI_80211N, 2412, ListMcsRates("Ht", ht, 0), ListOfdmRates("ErpOfdm", 6)}},
        {"802.11ac",
         {WIFI_STANDARD_80211ac, 5210, ListMcsRates("Vht", vht, 6), ListOfdmRates("Ofdm", 6)}},
        {"802.11p", {WIFI_STANDARD_80211p, 5860, ListHalfWidthRates(), ListHalfWidthRates()}}};
    return standards.at(IsDraft(settings) ? "802.11b" : settings.standard);
}

void
CheckStandard(const Settings& settings)
{
    if (IsDraft(settings))
    {
        return CheckIdeal(settings);
    }
    const Standard& standard = GetStandard(settings);
    CheckRate("dataRate", settings.dataRate, standard.data, settings.standard);
    CheckRate("broadcastRate", settings.broadcastRate, standard.broadcast, settings.standard);
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
