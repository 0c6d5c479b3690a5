// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_OSPF_TYPES_H
#define RUSTMANET_OSPF_TYPES_H

/**
 * \file
 * What OSPF's accessors and traces give. A Router ID is an Ipv4Address, in IPv6 too.
 */

#include "ns3/address.h"
#include "ns3/ipv4-address.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <optional>
#include <ostream>

namespace ns3
{
namespace rustmanet
{

/// How OSPF uses an interface.
enum class OspfInterfaceType
{
    MANET,          //!< By the rules of the variant. The default for a radio.
    POINT_TO_POINT, //!< Standard OSPF with one neighbour. The default for a link with two ends.
    STUB,           //!< Its prefixes are advertised, but no packet is sent or taken.
};

/// The states of a neighbour (RFC 2328 §10.1), in order.
enum class OspfNeighborState
{
    DOWN,     //!< Not heard lately.
    INIT,     //!< Heard, but it does not hear this router.
    TWO_WAY,  //!< The link works both ways.
    EX_START, //!< Settling who is master.
    EXCHANGE, //!< Describing the databases.
    LOADING,  //!< Requesting what is missing.
    FULL,     //!< The databases are synchronised.
};

/// Print the RFC's name for \p state to \p os. \return \p os.
std::ostream& operator<<(std::ostream& os, OspfNeighborState state);

/// One neighbour on one interface.
struct OspfNeighbor
{
    uint32_t interface;      //!< The interface.
    Ipv4Address routerId;    //!< The neighbour.
    Address address;         //!< Its Ipv4Address, or its link-local Ipv6Address.
    OspfNeighborState state; //!< Its state.
    uint16_t cost;           //!< The cost of sending to it.
    bool isFloodingMpr;      //!< Whether this router chose it as a Flooding MPR.
    bool isPathMpr;          //!< Whether this router chose it as a Path MPR.
};

/// The header of an LSA.
struct OspfLsa
{
    std::optional<uint32_t> interface; //!< The link that it stays on, if its scope is one link.
    uint16_t type;                     //!< The LS type, such as 0x2001 for a Router-LSA.
    uint32_t linkStateId;              //!< The Link State ID.
    Ipv4Address advertisingRouter;     //!< The originator.
    int32_t sequence;                  //!< The LS sequence number.
    uint16_t age;                      //!< The age in seconds.
    uint16_t checksum;                 //!< The LS checksum.
    uint16_t length;                   //!< The size in bytes.
};

/// The signatures of OSPF's trace sources.
struct OspfTracedCallback
{
    /// Tx and Rx, with the IP payload.
    using TxRx = void (*)(Ptr<const Packet> packet, uint32_t interface);
    /// NeighborChanged.
    using NeighborChanged = void (*)(uint32_t interface,
                                     Ipv4Address neighbor,
                                     OspfNeighborState from,
                                     OspfNeighborState to);
    /// AdjacencyFormed.
    using AdjacencyFormed = void (*)(uint32_t interface, Ipv4Address neighbor);
    /// AdjacencyLost, with the time that it spent in the state Full.
    using AdjacencyLost = void (*)(uint32_t interface, Ipv4Address neighbor, Time lifetime);
    /// LsaOriginated and LsaInstalled.
    using Lsa = void (*)(const OspfLsa& lsa);
    /// LsaRetransmitted.
    using LsaRetransmitted = void (*)(const OspfLsa& lsa, Ipv4Address neighbor);
    /// RoutingTableChanged, with the number of routes.
    using TableChanged = void (*)(uint32_t size);
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_OSPF_TYPES_H */
