// SPDX-License-Identifier: MIT

/**
 * \file
 * The attributes and traces of OSPF. Rust checks the ranges when the protocol starts.
 */

#include "rustmanet-ospf-routing-protocol.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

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
    return tid
        .AddAttribute("Variant",
                      "The behaviour on MANET interfaces: Mpr, Slot, Mdr or Full.",
                      StringValue("Mpr"),
                      Driver::MakeSettingAccessor("Variant"),
                      MakeStringChecker())
        .AddAttribute("RouterId",
                      "A dotted quad. 0.0.0.0: the last 32 bits of the first interface's address.",
                      StringValue("0.0.0.0"),
                      Driver::MakeSettingAccessor("RouterId"),
                      MakeStringChecker())
        .AddAttribute("HelloInterval",
                      "The longest time between two Hellos, in whole seconds.",
                      TimeValue(Seconds(2)),
                      Driver::MakeSettingAccessor("HelloInterval"),
                      MakeTimeChecker())
        .AddAttribute("RouterDeadInterval",
                      "The silence after which a neighbour is lost, in whole seconds.",
                      TimeValue(Seconds(6)),
                      Driver::MakeSettingAccessor("RouterDeadInterval"),
                      MakeTimeChecker())
        .AddAttribute("RxmtInterval",
                      "The wait before anything unanswered is sent again.",
                      TimeValue(Seconds(5)),
                      Driver::MakeSettingAccessor("RxmtInterval"),
                      MakeTimeChecker())
        .AddAttribute("AckInterval",
                      "The longest that an acknowledgment waits for others.",
                      TimeValue(MilliSeconds(1800)),
                      Driver::MakeSettingAccessor("AckInterval"),
                      MakeTimeChecker())
        .AddAttribute("InfTransDelay",
                      "What each transmission adds to an LSA's age, in whole seconds.",
                      TimeValue(Seconds(1)),
                      Driver::MakeSettingAccessor("InfTransDelay"),
                      MakeTimeChecker())
        .AddAttribute("MinLSInterval",
                      "The least time between two instances of an own LSA.",
                      TimeValue(Seconds(5)),
                      Driver::MakeSettingAccessor("MinLSInterval"),
                      MakeTimeChecker())
        .AddAttribute("MinLSArrival",
                      "The least time between two instances that are taken from flooding.",
                      TimeValue(Seconds(1)),
                      Driver::MakeSettingAccessor("MinLSArrival"),
                      MakeTimeChecker())
        .AddAttribute("MaxJitter",
                      "The largest random shift of Hellos, floods and timers.",
                      TimeValue(MilliSeconds(100)),
                      Driver::MakeSettingAccessor("MaxJitter"),
                      MakeTimeChecker())
        .AddAttribute("Willingness",
                      "The willingness to be an MPR, from 1 to 6.",
                      UintegerValue(3),
                      Driver::MakeSettingAccessor("Willingness"),
                      MakeUintegerChecker<uint32_t>())
        .AddAttribute("PathMpr",
                      "The rule for Path MPRs: Corrected or Rfc.",
                      StringValue("Corrected"),
                      Driver::MakeSettingAccessor("PathMpr"),
                      MakeStringChecker())
        .AddAttribute("AdjacencyPersistency",
                      "Whether Mpr keeps an adjacency that it no longer needs.",
                      BooleanValue(true),
                      Driver::MakeSettingAccessor("AdjacencyPersistency"),
                      MakeBooleanChecker())
        .AddAttribute("LinkCost",
                      "The cost of a MANET link: HopCount, Distance, Etx or Callback.",
                      StringValue("HopCount"),
                      Driver::MakeSettingAccessor("LinkCost"),
                      MakeStringChecker())
        .AddAttribute("SlotCost",
                      "How Slot ranks links: Uniform, or by link cost, Exact or Quantized.",
                      StringValue("Uniform"),
                      Driver::MakeSettingAccessor("SlotCost"),
                      MakeStringChecker())
        .AddAttribute("SummaryListOptimization",
                      "Whether an exchange omits what the neighbour has described (RFC 5243).",
                      BooleanValue(false),
                      Driver::MakeSettingAccessor("SummaryListOptimization"),
                      MakeBooleanChecker())
        .AddAttribute("LinkLayerFeedback",
                      "Whether a frame that the Wi-Fi MAC gives up on breaks the link.",
                      BooleanValue(false),
                      Driver::MakeSettingAccessor("LinkLayerFeedback"),
                      MakeBooleanChecker())
        .AddAttribute("AdjConnectivity",
                      "The adjacencies of Mdr: 1 connected, 2 biconnected, 0 all.",
                      UintegerValue(1),
                      Driver::MakeSettingAccessor("AdjConnectivity"),
                      MakeUintegerChecker<uint32_t>())
        .AddAttribute("LSAFullness",
                      "What Mdr advertises: 0 the backbone, 1 shortest paths, up to 4 all links.",
                      UintegerValue(1),
                      Driver::MakeSettingAccessor("LSAFullness"),
                      MakeUintegerChecker<uint32_t>())
        .AddAttribute("MDRConstraint",
                      "The most hops between neighbours that let a router not be an MDR.",
                      UintegerValue(3),
                      Driver::MakeSettingAccessor("MDRConstraint"),
                      MakeUintegerChecker<uint32_t>())
        .AddAttribute("BackupWaitInterval",
                      "How long a Backup MDR waits before it decides whether to flood.",
                      TimeValue(MilliSeconds(500)),
                      Driver::MakeSettingAccessor("BackupWaitInterval"),
                      MakeTimeChecker())
        .AddAttribute("2HopRefresh",
                      "One in so many Hellos of Mdr is full, and the others are differential.",
                      UintegerValue(1),
                      Driver::MakeSettingAccessor("2HopRefresh"),
                      MakeUintegerChecker<uint32_t>())
        .AddAttribute("Dialect",
                      "The encoding of packets: Rfc, or Nrl to work with NRL's ospf-mdr.",
                      StringValue("Rfc"),
                      Driver::MakeSettingAccessor("Dialect"),
                      MakeStringChecker())
        .AddAttribute("DistanceUnit",
                      "The metres that add 1 to a link's cost when LinkCost is Distance.",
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
    static TypeId tid = AddAttributes(
        AddJournalAttributes(TypeId("ns3::rustmanet::OspfRoutingProtocol").SetParent<Ipv4Routing>())
            .SetGroupName("Rustmanet")
            .AddConstructor<OspfRoutingProtocol>());
    return tid;
}

TypeId
Ospf6RoutingProtocol::GetTypeId()
{
    static TypeId tid =
        AddAttributes(AddJournalAttributes(
                          TypeId("ns3::rustmanet::Ospf6RoutingProtocol").SetParent<Ipv6Routing>())
                          .SetGroupName("Rustmanet")
                          .AddConstructor<Ospf6RoutingProtocol>());
    return tid;
}

} // namespace rustmanet
} // namespace ns3
