// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_IPV6_ROUTING_H
#define RUSTMANET_IPV6_ROUTING_H

#include "rustmanet-compat.h"
#include "rustmanet-driver.h"

#include "ns3/ipv6-routing-protocol.h"
#include "ns3/traced-callback.h"

namespace ns3
{
namespace rustmanet
{

namespace ffi
{
struct Stack;
struct Way;
} // namespace ffi
class HeldPackets;

/**
 * \ingroup rustmanet
 * Makes a Rust protocol an Ipv6RoutingProtocol, alone or inside an Ipv6ListRouting.
 *
 * It makes its node a router: forwarding goes on for every interface, and ICMPv6 redirects go off,
 * because on a radio the sender of a packet need not hear the next hop. Rust decides on each data
 * packet; this class holds those that wait.
 */
class Ipv6Routing : public Ipv6RoutingProtocol, public Driver
{
  public:
    /// \return The object TypeId.
    static TypeId GetTypeId();

    // Inherited from Ipv6RoutingProtocol
    Ptr<Ipv6Route> RouteOutput(Ptr<Packet> p,
                               const Ipv6Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& sockerr) override;
    bool RouteInput(Ptr<const Packet> p,
                    const Ipv6Header& header,
                    Ptr<const NetDevice> idev,
                    compat::RouteCallback<UnicastForwardCallback> ucb,
                    compat::RouteCallback<MulticastForwardCallback> mcb,
                    compat::RouteCallback<LocalDeliverCallback> lcb,
                    compat::RouteCallback<ErrorCallback> ecb) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv6InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv6InterfaceAddress address) override;
    void NotifyAddRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address) override;
    void NotifyRemoveRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address) override;
    void SetIpv6(Ptr<Ipv6> ipv6) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  protected:
    using Driver::Driver;

    /// \return The transport of the protocol's packets on \p node.
    virtual std::unique_ptr<Transport> CreateTransport(Ptr<Node> node);

    /// \return The node's IP layer.
    Ptr<Ipv6> GetIpv6() const;

    void NotifyUndelivered(Ptr<Packet> packet) override;
    void DoDispose() override;

  private:
    /// Start the protocol, unless it was disposed of.
    void StartRouting();
    /// Hear of the neighbours that neighbour discovery gives up on.
    void WatchDiscovery();
    /// \return Whether packets for \p destination are the running protocol's to route.
    bool IsRouted(Ipv6Address destination) const;
    /// \return Whether the protocol is outside any routing list, and whether loopback forwards.
    ffi::Stack GetStack() const;
    /// \return The route to \p destination that needs no protocol, if any. \p oif may be null.
    Ptr<Ipv6Route> FindDirectRoute(Ipv6Address destination, Ptr<NetDevice> oif) const;
    /// \return The route to \p destination that \p way stands for, or null.
    Ptr<Ipv6Route> MakeRoute(Ipv6Address destination, const ffi::Way& way) const;
    /// \return The route to \p destination through \p hop.
    Ptr<Ipv6Route> MakeRoute(Ipv6Address destination, const NextHop& hop) const;
    /// \return An address of the scope of \p destination, from \p interface if that has one.
    Ipv6Address SelectSource(Ipv6Address destination, uint32_t interface) const;
    /// Offer \p payload with \p header as HeldPackets::Offer does with \p stack.
    /// \return Whether it is taken.
    bool Hold(Ptr<const Packet> payload, const Ipv6Header& header, std::optional<ffi::Stack> stack);

    Ptr<Ipv6> m_ipv6; //!< The node's IP layer.
    /// The packets that wait. Late callbacks watch it expire.
    std::shared_ptr<HeldPackets> m_held;
    /// The packets, with their IP headers, that are not routed again.
    TracedCallback<Ptr<const Packet>> m_unsavedTrace;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_IPV6_ROUTING_H */
