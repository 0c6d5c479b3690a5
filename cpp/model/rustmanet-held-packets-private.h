// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_HELD_PACKETS_PRIVATE_H
#define RUSTMANET_HELD_PACKETS_PRIVATE_H

#include "rustmanet-bridge/src/packets.rs.h"

#include "ns3/packet.h"

#include <functional>
#include <map>
#include <memory>
#include <optional>

namespace ns3
{
namespace rustmanet
{

constexpr uint32_t LOOPBACK = 0; //!< The interface through which a packet comes to wait.

/**
 * The data packets of either IP version that wait at one node, and their timer. Rust knows each by
 * a ticket, and says when it leaves.
 *
 * Its owner keeps the only shared pointer to it, and may drop that at any time, even from a trace.
 */
class HeldPackets : public std::enable_shared_from_this<HeldPackets>
{
  public:
    /// Makes a call into Rust, as Driver::Submit does.
    using Submit = std::function<void(const std::function<void(ffi::Engine&, uint64_t)>&)>;
    /// Sends a packet's payload with the header that it came with, or drops it, as Rust says.
    using Release = std::function<void(Ptr<Packet> payload, const ffi::Release& order)>;

    /// For the \p node with this id, whose protocol \p submit reaches.
    HeldPackets(uint32_t node, Submit submit);

    /**
     * Offer a packet to Rust.
     *
     * \param payload What follows its headers.
     * \param datagram What Rust needs to know of it.
     * \param stack How the protocol is installed, if the packet comes from the loopback interface.
     * Without that, it is one that the link layer gave up on.
     * \param release Is called once if the packet is taken, unless this object is gone by then.
     * \return Whether it is taken.
     */
    bool Offer(Ptr<const Packet> payload,
               ffi::Datagram datagram,
               std::optional<ffi::Stack> stack,
               Release release);

  private:
    /// The timer's handler.
    void Retry();
    /// Set the timer and release the packets as \p orders say.
    void Obey(const ffi::Orders& orders);

    uint32_t m_node;       //!< The id of the node.
    Submit m_submit;       //!< Reaches its protocol.
    uint64_t m_tickets{0}; //!< How many packets have been offered.
    /// The packets that wait, by ticket.
    std::map<uint64_t, std::pair<Ptr<Packet>, Release>> m_packets;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_HELD_PACKETS_PRIVATE_H */
