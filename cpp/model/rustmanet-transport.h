// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_TRANSPORT_H
#define RUSTMANET_TRANSPORT_H

#include "ns3/address.h"
#include "ns3/ipv4-header.h"
#include "ns3/ipv6-address.h"
#include "ns3/node.h"
#include "ns3/packet.h"

#include <functional>
#include <memory>
#include <vector>

namespace ns3
{
namespace rustmanet
{

/// What IP knows of a protocol's packet.
struct Envelope
{
    /// The interface of a packet that the node's routing is to carry.
    static constexpr uint32_t ROUTED = UINT32_MAX;

    uint32_t interface;  //!< The interface on which it arrives or leaves, or ROUTED.
    Address source;      //!< An Ipv4Address or an Ipv6Address.
    Address destination; //!< An address of the same version.
    uint16_t port;       //!< The UDP port at both ends, or 0 on raw IP.
    uint8_t ttl;         //!< The TTL or hop limit.
};

/**
 * \ingroup rustmanet
 * Carries a protocol's packets. Destroying it closes the port.
 *
 * It attaches below the sockets, which ignore the TTL of a broadcast and cannot send straight to
 * a neighbour to which there is no route yet.
 */
class Transport
{
  public:
    /// Takes a packet that arrived.
    using Receiver = std::function<void(const Envelope&, Ptr<const Packet>)>;

    /// Takes a header off a payload, and mends the IP header. Gives what is left.
    using Unwrap = std::function<Ptr<Packet>(Ptr<const Packet>, Ipv4Header&)>;

    virtual ~Transport() = default;

    /// \return A transport on UDP over IPv4. It listens on \p ports, and on any that it sends from.
    static std::unique_ptr<Transport> Udp(Ptr<Node> node, const std::vector<uint16_t>& ports);
    /// \return The same over IPv6, which has to join the multicast \p groups.
    static std::unique_ptr<Transport> UdpIpv6(Ptr<Node> node,
                                              const std::vector<uint16_t>& ports,
                                              const std::vector<Ipv6Address>& groups);
    /// \return A transport on IPv4 \p protocol of \p node, whose packets have the byte \p tos.
    static std::unique_ptr<Transport> RawIpv4(Ptr<Node> node, uint8_t protocol, uint8_t tos);
    /// \return The same for IPv6, which also has to join the multicast \p group.
    static std::unique_ptr<Transport> RawIpv6(Ptr<Node> node,
                                              uint8_t protocol,
                                              uint8_t trafficClass,
                                              Ipv6Address group);
    /// \return One that hands the packets of IPv4 \p protocol on, once \p unwrap has had them.
    static std::unique_ptr<Transport> Unwrapping(Ptr<Node> node, uint8_t protocol, Unwrap unwrap);

    /// Send \p payload as \p envelope says.
    virtual void Send(const Envelope& envelope, Ptr<Packet> payload) = 0;

    /// Hand the packets that arrive to \p receiver.
    void SetReceiver(Receiver receiver);

  protected:
    Receiver m_receiver; //!< Takes the packets that arrive.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_TRANSPORT_H */
