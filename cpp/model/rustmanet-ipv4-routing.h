// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_IPV4_ROUTING_H
#define RUSTMANET_IPV4_ROUTING_H

#include "rustmanet-compat.h"
#include "rustmanet-driver.h"

#include "ns3/ipv4-routing-protocol.h"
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
struct DataPacket;
class HeldPackets;

/**
 * \ingroup rustmanet
 * Makes a Rust protocol an Ipv4RoutingProtocol, alone or inside an Ipv4ListRouting.
 *
 * The protocol starts in an event of its own, once the node has initialised its devices. Rust
 * decides on each data packet; this class holds those that wait.
 */
class Ipv4Routing : public Ipv4RoutingProtocol, public Driver
{
  public:
    /// The IP protocol of a data packet that has its routing protocol's header (RFC 3692).
    static constexpr uint8_t DATA_HEADER_PROTOCOL = 253;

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
    virtual std::unique_ptr<Transport> CreateTransport(Ptr<Node> node);

    /// \return The node's IP layer.
    Ptr<Ipv4> GetIpv4() const;

    /// Called when a packet for \p destination has come back, with \p gateway still its next hop,
    /// and the protocol has been told.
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
    /// \return The direct hop to \p destination, if that is an own address or subnet's broadcast.
    std::optional<NextHop> FindOwn(Ipv4Address destination) const;
    /// \return Whether packets for \p destination are the running protocol's to route.
    bool IsRouted(Ipv4Address destination) const;
    /// \return Whether the protocol is outside any routing list, and whether loopback forwards.
    ffi::Stack GetStack() const;
    /// \return The route to \p destination that \p way stands for, or one that needs no protocol.
    Ptr<Ipv4Route> MakeRoute(Ipv4Address destination, const ffi::Way& way) const;
    /// \return The direct hop out of the first working interface that has an address which
    /// \p matches.
    template <typename Predicate>
    std::optional<NextHop> FindAttached(Predicate matches) const;
    /// \return The route to \p destination over \p hop.
    Ptr<Ipv4Route> MakeRoute(Ipv4Address destination, const NextHop& hop) const;
    /// Offer \p packet as HeldPackets::Offer does with \p stack. \return Whether it is taken.
    bool Hold(const DataPacket& packet, std::optional<ffi::Stack> stack);

    Ptr<Ipv4> m_ipv4; //!< The node's IP layer.
    /// The packets that wait. Late callbacks watch it expire.
    std::shared_ptr<HeldPackets> m_held;
    /// The packets, with their IP headers, that are not routed again.
    TracedCallback<Ptr<const Packet>> m_unsavedTrace;
    std::unique_ptr<Transport>
        m_unwrapper;          //!< Takes the protocol's header off, if it may have one.
    uint32_t m_arpWatched{0}; //!< The interfaces that WatchArp has seen.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_IPV4_ROUTING_H */
