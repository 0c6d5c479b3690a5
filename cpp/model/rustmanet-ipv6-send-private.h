// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_IPV6_SEND_PRIVATE_H
#define RUSTMANET_IPV6_SEND_PRIVATE_H

#include "ns3/ipv6-header.h"
#include "ns3/ipv6-route.h"
#include "ns3/ipv6.h"
#include "ns3/packet.h"

namespace ns3
{
namespace rustmanet
{

/**
 * Do for IPv6 what Ipv4::SendWithHeader does: send a packet whose header is already made.
 *
 * \param ipv6 The node's IP layer.
 * \param payload What follows the header. It is fragmented if it is the node's own and too long.
 * \param header The header, which stays as it is.
 * \param route The way out. If it is null, IP drops the packet for lack of a route.
 */
void SendWithHeader(Ptr<Ipv6> ipv6,
                    Ptr<Packet> payload,
                    const Ipv6Header& header,
                    Ptr<Ipv6Route> route);

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_IPV6_SEND_PRIVATE_H */
