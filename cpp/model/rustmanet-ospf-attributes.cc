// SPDX-License-Identifier: MIT

/**
 * \file
 * The types of OSPF, with their traces. All attributes but one are the Rust protocol's settings.
 */

#include "rustmanet-ospf-routing-protocol.h"

#include "ns3/double.h"

namespace ns3
{
namespace rustmanet
{

NS_OBJECT_ENSURE_REGISTERED(OspfRoutingProtocol);
NS_OBJECT_ENSURE_REGISTERED(Ospf6RoutingProtocol);

template <typename Routing>
TypeId
OspfRouter<Routing>::AddAttributes(TypeId tid)
{
    return Driver::AddSettings(tid, "ospf")
        .SetGroupName("Rustmanet")
        .AddAttribute(
            "DistanceUnit",
            "The metres that add 1 to a link's cost when LinkCost is Distance. [from 0.001]",
            DoubleValue(1),
            MakeDoubleAccessor(&OspfRouter::m_distanceUnit),
            MakeDoubleChecker<double>(1e-3))
        .AddTraceSource("Tx",
                        "An OSPF packet is sent.",
                        MakeTraceSourceAccessor(&OspfRouter::m_txTrace),
                        "ns3::rustmanet::OspfTracedCallback::TxRx")
        .AddTraceSource("Rx",
                        "An OSPF packet was received.",
                        MakeTraceSourceAccessor(&OspfRouter::m_rxTrace),
                        "ns3::rustmanet::OspfTracedCallback::TxRx")
        .AddTraceSource("NeighborChanged",
                        "A neighbour has changed state.",
                        MakeTraceSourceAccessor(&OspfRouter::m_neighborTrace),
                        "ns3::rustmanet::OspfTracedCallback::NeighborChanged")
        .AddTraceSource("AdjacencyFormed",
                        "A neighbour has reached the state Full.",
                        MakeTraceSourceAccessor(&OspfRouter::m_formedTrace),
                        "ns3::rustmanet::OspfTracedCallback::AdjacencyFormed")
        .AddTraceSource("AdjacencyLost",
                        "A neighbour has left the state Full.",
                        MakeTraceSourceAccessor(&OspfRouter::m_lostTrace),
                        "ns3::rustmanet::OspfTracedCallback::AdjacencyLost")
        .AddTraceSource("LsaOriginated",
                        "The router has issued or flushed one of its own LSAs.",
                        MakeTraceSourceAccessor(&OspfRouter::m_originatedTrace),
                        "ns3::rustmanet::OspfTracedCallback::Lsa")
        .AddTraceSource("LsaInstalled",
                        "A received LSA has entered the database.",
                        MakeTraceSourceAccessor(&OspfRouter::m_installedTrace),
                        "ns3::rustmanet::OspfTracedCallback::Lsa")
        .AddTraceSource("LsaRetransmitted",
                        "An LSA is sent to a neighbour that has not acknowledged it.",
                        MakeTraceSourceAccessor(&OspfRouter::m_retransmittedTrace),
                        "ns3::rustmanet::OspfTracedCallback::LsaRetransmitted")
        .AddTraceSource("RoutingTableChanged",
                        "The routing table has changed. Gives the number of routes.",
                        MakeTraceSourceAccessor(&OspfRouter::m_tableTrace),
                        "ns3::rustmanet::OspfTracedCallback::TableChanged");
}

TypeId
OspfRoutingProtocol::GetTypeId()
{
    static TypeId tid = AddAttributes(TypeId("ns3::rustmanet::OspfRoutingProtocol")
                                          .SetParent<Ipv4Routing>()
                                          .AddConstructor<OspfRoutingProtocol>());
    return tid;
}

TypeId
Ospf6RoutingProtocol::GetTypeId()
{
    static TypeId tid = AddAttributes(TypeId("ns3::rustmanet::Ospf6RoutingProtocol")
                                          .SetParent<Ipv6Routing>()
                                          .AddConstructor<Ospf6RoutingProtocol>());
    return tid;
}

} // namespace rustmanet
} // namespace ns3
