// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_OSPF_ROUTING_PROTOCOL_H
#define RUSTMANET_OSPF_ROUTING_PROTOCOL_H

#include "rustmanet-ipv4-routing.h"
#include "rustmanet-ipv6-routing.h"
#include "rustmanet-ospf-types.h"

#include "ns3/traced-callback.h"

namespace ns3
{
namespace rustmanet
{

/**
 * \ingroup rustmanet
 * OSPFv3 (RFC 5340) with MANET interfaces: all that its two IP versions share.
 *
 * \tparam Routing Ipv4Routing or Ipv6Routing.
 */
template <typename Routing>
class OspfRouter : public Routing
{
  public:
    static constexpr uint8_t PROT_NUMBER = 89; //!< The IP protocol number.

    /// Gives the cost of sending from a node to its neighbour, which is null if it is not
    /// simulated.
    using LinkCostCallback = Callback<uint32_t, Ptr<Node>, Ptr<Node>>;

    /// Use \p interface as \p type. A shared wire must have a type, or be excluded, before it is
    /// up.
    void SetInterfaceType(uint32_t interface, OspfInterfaceType type);

    /**
     * Take the costs of MANET links from \p callback, which sets LinkCost to Callback.
     *
     * It is called whenever a neighbour's Hello arrives. Costs are brought into 1 to 65,534.
     */
    void SetLinkCostCallback(LinkCostCallback callback);

    /// \return The Router ID, or 0.0.0.0 before the protocol has started on an interface.
    Ipv4Address GetRouterId() const;
    /// \return Whether this is a Synch router (RFC 5449 §5.6).
    bool IsSynchRouter() const;
    /// \return The neighbours, by interface and Router ID.
    std::vector<OspfNeighbor> GetNeighbors() const;
    /// \return The headers of the LSAs in the database, by type, originator and Link State ID.
    std::vector<OspfLsa> GetDatabase() const;
    /// Print the database with the LSAs' contents to \p stream, with the time in \p unit.
    void PrintDatabase(Ptr<OutputStreamWrapper> stream, Time::Unit unit = Time::S) const;

  protected:
    OspfRouter();

    /// \return \p tid with OSPF's attributes and trace sources.
    static TypeId AddAttributes(TypeId tid);

    /// Advertise \p prefix at \p cost.
    void Attach(const Prefix& prefix, uint16_t cost);
    /// Stop advertising \p prefix.
    void Detach(const Prefix& prefix);

    void HandleEvent(ffi::Engine& engine) override;
    void NotifyStarting() override;
    void NotifyTx(const Envelope& envelope, const uint8_t* bytes, size_t size) override;
    void NotifyRx(const Envelope& envelope, const uint8_t* bytes, size_t size) override;
    void NotifyInputHandled() override;
    void DoDispose() override;

  private:
    /// \return The node whose Router ID is \p routerId, or null.
    Ptr<Node> FindNode(Ipv4Address routerId);
    /// \return The cost of the link to \p neighbor, by distance or by the user's callback.
    uint32_t GetLinkCost(Ipv4Address neighbor);

    std::map<uint32_t, OspfInterfaceType> m_types; //!< The types that were set, by interface.
    LinkCostCallback m_linkCost;                   //!< The user's source of costs.
    bool m_isCostDistance{false};                  //!< Whether LinkCost is Distance.
    double m_distanceUnit;                         //!< The metres that add 1 to a cost.
    std::map<Ipv4Address, uint32_t> m_nodeIds;     //!< What FindNode has found.

    TracedCallback<Ptr<const Packet>, uint32_t> m_txTrace; //!< The Tx trace.
    TracedCallback<Ptr<const Packet>, uint32_t> m_rxTrace; //!< The Rx trace.
    /// The NeighborChanged trace.
    TracedCallback<uint32_t, Ipv4Address, OspfNeighborState, OspfNeighborState> m_neighborTrace;
    TracedCallback<uint32_t, Ipv4Address> m_formedTrace;     //!< The AdjacencyFormed trace.
    TracedCallback<uint32_t, Ipv4Address, Time> m_lostTrace; //!< The AdjacencyLost trace.
    TracedCallback<const OspfLsa&> m_originatedTrace;        //!< The LsaOriginated trace.
    TracedCallback<const OspfLsa&> m_installedTrace;         //!< The LsaInstalled trace.
    /// The LsaRetransmitted trace.
    TracedCallback<const OspfLsa&, Ipv4Address> m_retransmittedTrace;
    TracedCallback<uint32_t> m_tableTrace; //!< The RoutingTableChanged trace.
};

/**
 * \ingroup rustmanet
 * OSPFv3 for IPv4, carried in IPv4 (RFC 5838, RFC 7949).
 */
class OspfRoutingProtocol : public OspfRouter<Ipv4Routing>
{
  public:
    /// \return The object TypeId.
    static TypeId GetTypeId();

    /// Advertise a \p network with \p mask that this node reaches without OSPF, at \p cost.
    void AttachPrefix(Ipv4Address network, Ipv4Mask mask, uint16_t cost = 1);
    /// Stop advertising the attached \p network with \p mask.
    void DetachPrefix(Ipv4Address network, Ipv4Mask mask);
};

/**
 * \ingroup rustmanet
 * OSPFv3 for IPv6.
 */
class Ospf6RoutingProtocol : public OspfRouter<Ipv6Routing>
{
  public:
    /// \return The object TypeId.
    static TypeId GetTypeId();

    /// Advertise a \p network with \p prefix that this node reaches without OSPF, at \p cost.
    void AttachPrefix(Ipv6Address network, Ipv6Prefix prefix, uint16_t cost = 1);
    /// Stop advertising the attached \p network with \p prefix.
    void DetachPrefix(Ipv6Address network, Ipv6Prefix prefix);
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_OSPF_ROUTING_PROTOCOL_H */
