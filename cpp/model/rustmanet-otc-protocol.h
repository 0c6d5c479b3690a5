// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_OTC_PROTOCOL_H
#define RUSTMANET_OTC_PROTOCOL_H

#include "rustmanet-driver.h"

#include "ns3/event-id.h"
#include "ns3/ipv4-address.h"
#include "ns3/object.h"
#include "ns3/traced-callback.h"

namespace ns3
{
namespace rustmanet
{

/// The other end of an overlay link.
struct OtcNeighbor
{
    Ipv4Address address; //!< Its identifier.
    uint32_t distance;   //!< The underlay hops to it.
};

/// How a payload came.
struct OtcArrival
{
    Ipv4Address origin; //!< The member whose application sent it.
    bool flooded;       //!< Whether it is for all members.
    uint32_t hops;      //!< The underlay hops that it made.
};

/**
 * \ingroup rustmanet
 * Overlay Topology Control: an overlay of nearby members, over any IPv4 routing protocol.
 *
 * OtcHelper aggregates one to each node. On a node that is no member, it only relays the members'
 * requests. Payloads travel as bytes, without their tags, and may be lost.
 */
class OtcProtocol : public Object, public Driver
{
  public:
    static constexpr uint16_t OTC_PORT_NUMBER = 6990; //!< The UDP port of all messages.

    /// Takes a payload.
    using ReceiveCallback = Callback<void, Ptr<Packet>, const OtcArrival&>;

    /**
     * The signature of the NeighborChange trace.
     * \param neighbor The other member.
     * \param before Its distance until now, or 0 if it was no neighbour.
     * \param after Its distance from now on, or 0 if it is no neighbour.
     */
    using NeighborChangeCallback = void (*)(Ipv4Address neighbor, uint32_t before, uint32_t after);

    /// \return The object TypeId.
    static TypeId GetTypeId();

    OtcProtocol();

    /// Become a member of the overlay.
    void Join();
    /// Leave the overlay, and go back to relaying.
    void Leave();
    /// \return Whether the node has joined.
    bool IsMember() const;
    /// \return The node's identifier, or 0.0.0.0 until the protocol runs on some interface.
    Ipv4Address GetAddress() const;
    /// \return The overlay neighbours, nearest first.
    std::vector<OtcNeighbor> GetNeighbors() const;

    /// \return The largest payload, which the smallest MTU sets. 0 while there is no identifier.
    uint32_t GetMaxPayloadSize() const;

    /**
     * Send a payload to all other members. One that is too large ends the program.
     * \param payload The bytes.
     * \return False if nothing was sent, for the node is no member or has no identifier.
     */
    bool Flood(Ptr<const Packet> payload);

    /**
     * Send a payload to one overlay neighbour. One that is too large ends the program.
     * \param neighbor Its identifier.
     * \param payload The bytes.
     * \return False if nothing was sent, for that is no neighbour now.
     */
    bool Send(Ipv4Address neighbor, Ptr<const Packet> payload);

    /// Hand each payload that arrives to \p receive, once. It may call any function of this class.
    void SetReceiveCallback(ReceiveCallback receive);

  protected:
    void NotifyNewAggregate() override;
    void DoDispose() override;
    void HandleEvent(ffi::Engine& engine) override;

  private:
    /// Start the state machine, unless the object has been disposed of.
    void StartOnNode();
    /// Look at the interfaces now and then: IP reports changes to its routing protocol alone.
    void WatchInterfaces();
    /// Join or leave, as \p isMember says.
    void SetMember(bool isMember);

    Ptr<Node> m_node;          //!< The node, from aggregation until disposal.
    bool m_isMember{false};    //!< Whether the node has joined, or will when it starts.
    EventId m_watch;           //!< The next look at the interfaces.
    ReceiveCallback m_receive; //!< The application's handler.
    TracedCallback<Ipv4Address, uint32_t, uint32_t> m_neighborChange; //!< The trace.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_OTC_PROTOCOL_H */
