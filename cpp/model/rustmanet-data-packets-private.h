// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_DATA_PACKETS_PRIVATE_H
#define RUSTMANET_DATA_PACKETS_PRIVATE_H

/**
 * \file
 * Data packets, between ns-3's form and the few fields on which Rust decides.
 */

#include "rustmanet-bridge/src/packets.rs.h"

#include "ns3/ipv4-header.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv6-header.h"
#include "ns3/packet.h"

namespace ns3
{
namespace rustmanet
{

/// An IPv4 data packet without the header that its routing protocol has put on it.
struct DataPacket
{
    /// The packet \p whole, which follows \p ip. If \p mayHaveHeader, take that header off.
    DataPacket(Ptr<const Packet> whole, const Ipv4Header& ip, bool mayHaveHeader);

    /// \return What Rust needs to know of it.
    ffi::Datagram Describe() const;
    /// Put on \p bytes as the protocol's header, unless there are none, to leave by \p route.
    void AddOwnHeader(const rust::Vec<uint8_t>& bytes, Ptr<Ipv4Route> route);

    Ptr<const Packet> payload;    //!< What follows the headers.
    Ipv4Header header;            //!< The IP header.
    rust::Vec<uint8_t> ownHeader; //!< The protocol's header, as the packet came with it.
};

/// \return What Rust needs to know of the IPv6 packet with \p header and \p payload.
ffi::Datagram Describe(Ptr<const Packet> payload, const Ipv6Header& header);

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_DATA_PACKETS_PRIVATE_H */
