// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_COMPAT_H
#define RUSTMANET_COMPAT_H

/**
 * \file
 * Everything that differs between the supported versions of ns-3. Features are detected, because
 * ns-3 does not install its version.h by default.
 */

#include "ns3/enum.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/olsr-repositories.h"

#include <type_traits>

namespace ns3
{
namespace rustmanet
{
namespace compat
{

/// The type of the fourth parameter of a member function. For use in decltype only.
template <typename C, typename A, typename B, typename D, typename Fourth, typename... Rest>
Fourth FourthParameter(bool (C::*)(A, B, D, Fourth, Rest...));

/// A callback parameter of RouteInput: by value up to ns-3.38, and by reference since.
template <typename T>
using RouteCallback = std::conditional_t<
    std::is_reference_v<decltype(FourthParameter(&Ipv4RoutingProtocol::RouteInput))>,
    const T&,
    T>;

/// What `EnumValue(0)` makes: one class for all enums up to ns-3.40, and a template since.
using IntEnumValue = decltype(EnumValue(0));

/// The value of the built-in OLSR's Willingness attribute.
using WillingnessValue = decltype(EnumValue(olsr::NeighborTuple().willingness));

} // namespace compat
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_COMPAT_H */
