// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_IP_PRIVATE_H
#define RUSTMANET_SCENARIO_IP_PRIVATE_H

/**
 * \file
 * What the meters need of IP, in one form for both its versions.
 */

#include "ns3/address.h"
#include "ns3/node.h"
#include "ns3/packet.h"

#include <functional>
#include <optional>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

constexpr uint8_t TCP_PROTOCOL = 6; //!< IP's number for TCP.

/// What an IP header says. In IPv6, a fragment header is part of it.
struct IpHeader
{
    Address source;          //!< The first node.
    Address destination;     //!< The last.
    uint32_t size;           //!< Its bytes.
    uint8_t protocol;        //!< What follows it.
    uint8_t ttl;             //!< The hops that are left.
    uint32_t identification; //!< The datagram that a fragment is of.
    uint16_t offset;         //!< A fragment's place in that.
    bool isLast;             //!< Whether no fragment follows.
};

/// \return The IP header after \p skipped bytes of \p packet, if one is there.
std::optional<IpHeader> ReadIpHeader(const Packet& packet, size_t skipped = 0);

/// Told of a \p packet, with its IP header, on an \p interface.
using IpHandler = std::function<void(const Packet& packet, uint32_t interface)>;

/// Connect \p handler to the \p trace "Tx" or "Rx" of the IP layer that \p node has.
void WatchIp(Ptr<Node> node, const std::string& trace, const IpHandler& handler);

/// \return The socket address of \p port at \p address.
Address MakeSocketAddress(const Address& address, uint16_t port);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_IP_PRIVATE_H */
