// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_STANDARDS_PRIVATE_H
#define RUSTMANET_SCENARIO_STANDARDS_PRIVATE_H

#include "rustmanet-scenario-settings.h"

#include "ns3/wifi-standards.h"

#include <map>
#include <string>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// One bit rate.
struct Mode
{
    std::string name;      //!< ns-3's name for it.
    double sensitivityDbm; //!< The weakest frame that a receiver has to decode at this rate.
};

/// The bit rates that one kind of frame may have.
struct Rates
{
    double usual;                 //!< The default, in Mb/s.
    std::map<double, Mode> modes; //!< Each, by its Mb/s.
};

/// What a scenario needs to know of a Wi-Fi standard.
struct Standard
{
    WifiStandard id;     //!< ns-3's name for it.
    double frequencyMhz; //!< The middle of the channel that ns-3 chooses for it.
    Rates data;          //!< Those of unicast frames.
    Rates broadcast;     //!< Those of other frames.
};

/// \return The standard of \p settings, whose flags have been checked. The ideal radio has the
/// frequency and the threshold of 802.11b.
const Standard& GetStandard(const Settings& settings);

/// Refuse a bit rate of \p settings that their standard lacks, and what the ideal radio cannot do.
void CheckStandard(const Settings& settings);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_STANDARDS_PRIVATE_H */
