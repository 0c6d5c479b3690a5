// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_OLSR_ROUTING_PROTOCOL_H
#define RUSTMANET_OLSR_ROUTING_PROTOCOL_H

#include "rustmanet-ipv4-routing.h"

#include "ns3/olsr-routing-protocol.h"
#include "ns3/traced-callback.h"

namespace ns3
{
namespace rustmanet
{

/**
 * \ingroup rustmanet
 * OLSR (RFC 3626).
 *
 * Its attributes, traces and accessors include those of ns3::olsr::RoutingProtocol, with the same
 * types. The sets that the accessors give are copies, brought up to date by the next call.
 */
class OlsrRoutingProtocol : public Ipv4Routing
{
  public:
    static constexpr uint16_t OLSR_PORT_NUMBER = 698; //!< RFC 3626 §3.1

    /// \return The object TypeId.
    static TypeId GetTypeId();

    OlsrRoutingProtocol();

    /// Take the main address from \p interface, rather than from the first one that runs OLSR.
    void SetMainInterface(uint32_t interface);

    /// Announce in HNA messages that this node is a gateway to a network.
    void AddHostNetworkAssociation(Ipv4Address networkAddr, Ipv4Mask netmask);
    /// Stop announcing a network.
    void RemoveHostNetworkAssociation(Ipv4Address networkAddr, Ipv4Mask netmask);
    /// Announce the routes that \p routingTable now has through excluded interfaces, in place of
    /// those of the table that was given before.
    void SetRoutingTableAssociation(Ptr<Ipv4StaticRouting> routingTable);
    /// \return The table last given to SetRoutingTableAssociation.
    Ptr<const Ipv4StaticRouting> GetRoutingTableAssociation() const;

    /// Use \p mprs as the MPR set, in place of the node's own choice.
    void ImposeMprSet(const olsr::MprSet& mprs);
    /// Let the node choose its MPRs again.
    void LiftImposedMprSet();

    /// \return The routes to hosts. GetRoutes also gives those to networks.
    std::vector<olsr::RoutingTableEntry> GetRoutingTableEntries() const;
    /// \return The neighbours that this node has chosen as MPRs.
    olsr::MprSet GetMprSet() const;
    /// \return The neighbours that have chosen this node as an MPR.
    const olsr::MprSelectorSet& GetMprSelectors() const;
    /// \return The neighbour set.
    const olsr::NeighborSet& GetNeighbors() const;
    /// \return The 2-hop neighbour set.
    const olsr::TwoHopNeighborSet& GetTwoHopNeighbors() const;
    /// \return The topology set.
    const olsr::TopologySet& GetTopologySet() const;

  protected:
    void NotifyTx(const Envelope& envelope, const uint8_t* bytes, size_t size) override;
    void NotifyRx(const Envelope& envelope, const uint8_t* bytes, size_t size) override;
    void NotifyInputHandled() override;
    void DoDispose() override;

  private:
    /// The signature of the Rx and Tx traces.
    using PacketTrace = TracedCallback<const olsr::PacketHeader&, const olsr::MessageList&>;

    /// Copies of the protocol's sets, in the types of the built-in OLSR.
    struct Sets
    {
        olsr::MprSelectorSet selectors;  //!< The MPR selector set.
        olsr::NeighborSet neighbors;     //!< The neighbour set.
        olsr::TwoHopNeighborSet twoHops; //!< The 2-hop neighbour set.
        olsr::TopologySet topology;      //!< The topology set.
    };

    /// \return The sets, copied anew if there has been an input since the last call.
    const Sets& GetSets() const;

    Ptr<Ipv4StaticRouting> m_associatedTable;                   //!< The source of m_associated.
    std::vector<std::pair<Ipv4Address, Ipv4Mask>> m_associated; //!< The networks taken from it.
    mutable Sets m_sets;                                        //!< What the accessors refer to.
    mutable bool m_areSetsStale{true}; //!< Whether m_sets has to be copied anew.

    PacketTrace m_rxPacketTrace;                    //!< The Rx trace.
    PacketTrace m_txPacketTrace;                    //!< The Tx trace.
    TracedCallback<uint32_t> m_routingTableChanged; //!< The RoutingTableChanged trace.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_OLSR_ROUTING_PROTOCOL_H */
