// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_DSR_PRIVATE_H
#define RUSTMANET_SCENARIO_DSR_PRIVATE_H

#include "ns3/rustmanet-catalog.h"

namespace ns3
{
namespace rustmanet
{

/// \return ns-3's DSR, as a protocol of the catalog.
ProtocolFamily DescribeDsr();

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_DSR_PRIVATE_H */
