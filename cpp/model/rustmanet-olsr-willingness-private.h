// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_OLSR_WILLINGNESS_PRIVATE_H
#define RUSTMANET_OLSR_WILLINGNESS_PRIVATE_H

/**
 * \file
 * The Willingness attribute. It takes what that of the built-in OLSR takes, a name or an EnumValue,
 * and also any number from 0 to 7.
 */

#include "ns3/attribute.h"

namespace ns3
{
namespace rustmanet
{

/// \return The accessor of the Willingness attribute.
Ptr<const AttributeAccessor> MakeWillingnessAccessor();
/// \return The checker of the Willingness attribute.
Ptr<const AttributeChecker> MakeWillingnessChecker();

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_OLSR_WILLINGNESS_PRIVATE_H */
