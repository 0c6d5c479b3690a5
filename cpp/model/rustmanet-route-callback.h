// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_ROUTE_CALLBACK_H
#define RUSTMANET_ROUTE_CALLBACK_H

/**
 * \file
 * The part of rustmanet-compat.h that a plug-in in C++ needs. The rest is slow to compile.
 */

#include "ns3/ipv4-routing-protocol.h"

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

} // namespace compat
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_ROUTE_CALLBACK_H */
