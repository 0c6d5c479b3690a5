// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_LIES_PRIVATE_H
#define RUSTMANET_SCENARIO_LIES_PRIVATE_H

/**
 * \file
 * The black holes of ns-3's own protocols. These have no seam for it, so their packets are forged
 * from outside.
 */

#include "ns3/rustmanet-catalog.h"

namespace ns3
{
namespace rustmanet
{

/// Make an \p attacker with ns-3's OLSR list every node as its neighbour, as ours would.
void LieInOlsr(const Attacker& attacker);

/// Make an \p attacker with ns-3's AODV answer every request with a fresh route of one hop.
void LieInAodv(const Attacker& attacker);

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_LIES_PRIVATE_H */
