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
#include "ns3/packet.h"

namespace ns3
{
namespace rustmanet
{

/// A data packet without the header that its routing protocol has put on it.
struct DataPacket
{
    /// Take a copy of \p whole, which follows \p ip. If \p mayHaveHeader, take that header off.
    DataPacket(Ptr<const Packet> whole, const Ipv4Header& ip, bool mayHaveHeader);

    /// \return What Rust needs to know of it.
    ffi::Datagram Describe() const;
    /// \return The same, for a packet that \p node is to hold under \p ticket.
    ffi::Held DescribeForHolding(uint32_t node, uint64_t ticket);
    /// Note on the packet for how long and how often \p node has \p held it.
    void NoteVisit(uint32_t node, const ffi::Held& held);
    /// Put on \p bytes as the protocol's header, unless there are none, to leave by \p route.
    void AddOwnHeader(const rust::Vec<uint8_t>& bytes, Ptr<Ipv4Route> route);

    Ptr<Packet> payload;          //!< What follows the headers.
    Ipv4Header header;            //!< The IP header.
    rust::Vec<uint8_t> ownHeader; //!< The protocol's header, as the packet came with it.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_DATA_PACKETS_PRIVATE_H */
