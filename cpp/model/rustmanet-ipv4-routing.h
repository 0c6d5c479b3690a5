// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_IPV4_ROUTING_H
#define RUSTMANET_IPV4_ROUTING_H

#include "rustmanet-compat.h"
#include "rustmanet-driver.h"

#include "ns3/ipv4-routing-protocol.h"

namespace ns3
{
namespace rustmanet
{

class RecentPackets;
class WaitingPackets;

/**
 * \ingroup rustmanet
 * Makes a Rust protocol an Ipv4RoutingProtocol, alone or inside an Ipv4ListRouting.
 *
 * The protocol starts in an event of its own, once the node has initialised its devices.
 */
class Ipv4Routing : public Ipv4RoutingProtocol, public Driver
{
  public:
    /// \return The object TypeId.
    static TypeId GetTypeId();

    // Inherited from Ipv4RoutingProtocol
    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> p,
                               const Ipv4Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& sockerr) override;
    bool RouteInput(Ptr<const Packet> p,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    compat::RouteCallback<UnicastForwardCallback> ucb,
                    compat::RouteCallback<MulticastForwardCallback> mcb,
                    compat::RouteCallback<LocalDeliverCallback> lcb,
                    compat::RouteCallback<ErrorCallback> ecb) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  protected:
    using Driver::Driver;

    /// \return The transport of the protocol's packets on \p node.
    virtual std::unique_ptr<Transport> CreateTransport(Ptr<Node> node) = 0;

    /// \return The node's IP layer.
    Ptr<Ipv4> GetIpv4() const;

    /// Called when a packet for \p destination has come back, and \p gateway is still its next hop.
    virtual void NotifyLoop(Ipv4Address destination, Ipv4Address gateway);

    void NotifyUndelivered(Ptr<Packet> packet) override;
    void DoDispose() override;

  private:
    /// Start the protocol, unless it was disposed of.
    void StartRouting();
    /// Hear of ARP's failures on the interfaces that are new since the last call.
    void WatchArp();
    /// Take \p packet, which ARP dropped, and report the neighbours on \p interface that it lacks.
    void HandleArpFailure(uint32_t interface, Ptr<Packet> packet);
    /// \return Whether the protocol is outside any routing list.
    bool IsAlone() const;
    /// \return The direct hop to \p destination, if that is an own address or subnet's broadcast.
    std::optional<NextHop> FindOwn(Ipv4Address destination) const;
    /// \return The route to \p destination, or null.
    Ptr<Ipv4Route> FindRoute(Ipv4Address destination) const;
    /// \return The same for the packet with \p header, which is remembered as having left by it.
    /// Null also if the packet has left that way before, and the protocol knows no other.
    Ptr<Ipv4Route> FindFreshRoute(const Ipv4Header& header);
    /// \return The direct hop out of the first working interface that has an address which
    /// \p matches.
    template <typename Predicate>
    std::optional<NextHop> FindAttached(Predicate matches) const;
    /// \return The route to \p destination over \p hop.
    Ptr<Ipv4Route> MakeRoute(Ipv4Address destination, const NextHop& hop) const;
    /// \return The radio for which a packet to \p destination may wait, if it has no route.
    std::optional<NextHop> FindWaitingPlace(Ipv4Address destination) const;

    Ptr<Ipv4> m_ipv4;                                 //!< The node's IP layer.
    std::shared_ptr<WaitingPackets> m_waitingPackets; //!< Those that wait for a route.
    std::shared_ptr<RecentPackets> m_recentPackets;   //!< Those that were forwarded last.
    uint32_t m_arpWatched{0};                         //!< The interfaces that WatchArp has seen.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_IPV4_ROUTING_H */
