// SPDX-License-Identifier: MIT

/**
 * \file
 * The attributes and traces of OLSR. Rust checks the ranges when the protocol starts.
 */

#include "rustmanet-olsr-routing-protocol.h"
#include "rustmanet-olsr-willingness-private.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3
{
namespace rustmanet
{

NS_OBJECT_ENSURE_REGISTERED(OlsrRoutingProtocol);

TypeId
OlsrRoutingProtocol::GetTypeId()
{
    static TypeId tid =
        AddJournalAttributes(TypeId("ns3::rustmanet::OlsrRoutingProtocol").SetParent<Ipv4Routing>())
            .SetGroupName("Rustmanet")
            .AddConstructor<OlsrRoutingProtocol>()
            .AddAttribute("HelloInterval",
                          "The longest time between two Hellos.",
                          TimeValue(Seconds(2)),
                          MakeSettingAccessor("HelloInterval"),
                          MakeTimeChecker())
            .AddAttribute(
                "TcInterval",
                "The longest time between two TCs. Zero: 30 s, or less to suit TopHoldTime.",
                TimeValue(Seconds(5)),
                MakeSettingAccessor("TcInterval"),
                MakeTimeChecker())
            .AddAttribute("MidInterval",
                          "The longest time between two MID messages.",
                          TimeValue(Seconds(5)),
                          MakeSettingAccessor("MidInterval"),
                          MakeTimeChecker())
            .AddAttribute("HnaInterval",
                          "The longest time between two HNA messages.",
                          TimeValue(Seconds(5)),
                          MakeSettingAccessor("HnaInterval"),
                          MakeTimeChecker())
            .AddAttribute("Willingness",
                          "The node's willingness to relay for others.",
                          StringValue("default"),
                          MakeWillingnessAccessor(),
                          MakeWillingnessChecker())
            .AddAttribute("TcMinInterval",
                          "How soon after a TC a change may trigger the next. Zero: HelloInterval.",
                          TimeValue(Seconds(0)),
                          MakeSettingAccessor("TcMinInterval"),
                          MakeTimeChecker())
            .AddAttribute("HoldFactor",
                          "For how many of its intervals a message is valid, by default.",
                          DoubleValue(3),
                          MakeSettingAccessor("HoldFactor"),
                          MakeDoubleChecker<double>())
            .AddAttribute("NeighbHoldTime",
                          "The validity of a Hello. Zero: HoldFactor intervals.",
                          TimeValue(Seconds(0)),
                          MakeSettingAccessor("NeighbHoldTime"),
                          MakeTimeChecker())
            .AddAttribute("TopHoldTime",
                          "The validity of a TC. Zero: HoldFactor intervals.",
                          TimeValue(Seconds(0)),
                          MakeSettingAccessor("TopHoldTime"),
                          MakeTimeChecker())
            .AddAttribute("MidHoldTime",
                          "The validity of a MID message. Zero: HoldFactor intervals.",
                          TimeValue(Seconds(0)),
                          MakeSettingAccessor("MidHoldTime"),
                          MakeTimeChecker())
            .AddAttribute("HnaHoldTime",
                          "The validity of an HNA message. Zero: HoldFactor intervals.",
                          TimeValue(Seconds(0)),
                          MakeSettingAccessor("HnaHoldTime"),
                          MakeTimeChecker())
            .AddAttribute(
                "DupHoldTime",
                "For how long a message is known as a duplicate. Zero: 30 seconds or more.",
                TimeValue(Seconds(0)),
                MakeSettingAccessor("DupHoldTime"),
                MakeTimeChecker())
            .AddAttribute("MaxJitter",
                          "The largest jitter. Zero: a quarter of HelloInterval.",
                          TimeValue(Seconds(0)),
                          MakeSettingAccessor("MaxJitter"),
                          MakeTimeChecker())
            .AddAttribute("LinkLayerFeedback",
                          "Whether a frame that the Wi-Fi MAC gives up on breaks the link.",
                          BooleanValue(false),
                          MakeSettingAccessor("LinkLayerFeedback"),
                          MakeBooleanChecker())
            .AddAttribute("Reroute",
                          "Whether a packet that the Wi-Fi MAC gives up on is routed again.",
                          BooleanValue(false),
                          MakeSettingAccessor("Reroute"),
                          MakeBooleanChecker())
            .AddAttribute("RouteWaitTime",
                          "For how long a packet may wait for a route.",
                          TimeValue(Seconds(0)),
                          MakeSettingAccessor("RouteWaitTime"),
                          MakeTimeChecker())
            .AddAttribute("LoopDelay",
                          "For how long a packet that loops is held, if it has no other way.",
                          TimeValue(Seconds(0)),
                          MakeSettingAccessor("LoopDelay"),
                          MakeTimeChecker())
            .AddAttribute("LoopAvoidTime",
                          "For how long the neighbour to which a looping packet was sent is no "
                          "relay to that destination.",
                          TimeValue(Seconds(0)),
                          MakeSettingAccessor("LoopAvoidTime"),
                          MakeTimeChecker())
            .AddAttribute("LinkProbing",
                          "Whether Hellos ask if a failed link is really gone, and one that is not "
                          "is spared its next failures.",
                          BooleanValue(false),
                          MakeSettingAccessor("LinkProbing"),
                          MakeBooleanChecker())
            .AddAttribute("QuickJoin",
                          "Whether a link to a node beyond two hops is set up at once, and the "
                          "TCs that each end holds cross it.",
                          BooleanValue(false),
                          MakeSettingAccessor("QuickJoin"),
                          MakeBooleanChecker())
            .AddAttribute("LocalRepair",
                          "Whether a broken link triggers a Hello, and a TC only if it must.",
                          BooleanValue(false),
                          MakeSettingAccessor("LocalRepair"),
                          MakeBooleanChecker())
            .AddAttribute("LinkHysteresis",
                          "Whether a link must prove its quality before it is used.",
                          BooleanValue(false),
                          MakeSettingAccessor("LinkHysteresis"),
                          MakeBooleanChecker())
            .AddAttribute("HystThresholdHigh",
                          "The quality above which a link is established.",
                          DoubleValue(0.8),
                          MakeSettingAccessor("HystThresholdHigh"),
                          MakeDoubleChecker<double>())
            .AddAttribute("HystThresholdLow",
                          "The quality below which a link is lost.",
                          DoubleValue(0.3),
                          MakeSettingAccessor("HystThresholdLow"),
                          MakeDoubleChecker<double>())
            .AddAttribute("HystScaling",
                          "The weight of the latest packet in a link's quality.",
                          DoubleValue(0.5),
                          MakeSettingAccessor("HystScaling"),
                          MakeDoubleChecker<double>())
            .AddAttribute(
                "TcRedundancy",
                "What a TC lists: 0, the MPR selectors; 1, the MPRs too; 2, all neighbours.",
                UintegerValue(0),
                MakeSettingAccessor("TcRedundancy"),
                MakeUintegerChecker<uint32_t>())
            .AddAttribute("MprCoverage",
                          "By how many MPRs each 2-hop neighbour is covered, where it can be.",
                          UintegerValue(1),
                          MakeSettingAccessor("MprCoverage"),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("MprSelection",
                          "How MPRs are chosen: Rfc or Cooperative.",
                          StringValue("Rfc"),
                          MakeSettingAccessor("MprSelection"),
                          MakeStringChecker())
            .AddAttribute("Signatures",
                          "Whether neighbours compare and repair their topology sets.",
                          BooleanValue(false),
                          MakeSettingAccessor("Signatures"),
                          MakeBooleanChecker())
            .AddAttribute("SignatureInterval",
                          "The longest time between two info signatures.",
                          TimeValue(Seconds(10)),
                          MakeSettingAccessor("SignatureInterval"),
                          MakeTimeChecker())
            .AddAttribute("SignatureMinAge",
                          "Younger records are left to the flood that carries them.",
                          TimeValue(Seconds(2)),
                          MakeSettingAccessor("SignatureMinAge"),
                          MakeTimeChecker())
            .AddAttribute("SignatureMaxAge",
                          "Older records are not repaired. Zero: no limit.",
                          TimeValue(Seconds(0)),
                          MakeSettingAccessor("SignatureMaxAge"),
                          MakeTimeChecker())
            .AddAttribute("InfoLength",
                          "The most prefixes in an info signature.",
                          UintegerValue(1),
                          MakeSettingAccessor("InfoLength"),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("DbxLength",
                          "The most prefixes in a dbx signature.",
                          UintegerValue(16),
                          MakeSettingAccessor("DbxLength"),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("RepairSize",
                          "Up to this many records under a prefix are sent, not split further.",
                          UintegerValue(16),
                          MakeSettingAccessor("RepairSize"),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("ExchangeInterval",
                          "The mean time between the exchanges that a node may start.",
                          TimeValue(Seconds(10)),
                          MakeSettingAccessor("ExchangeInterval"),
                          MakeTimeChecker())
            .AddAttribute("SpreadRepairs",
                          "Whether repaired records travel on in TC-D messages.",
                          BooleanValue(true),
                          MakeSettingAccessor("SpreadRepairs"),
                          MakeBooleanChecker())
            .AddAttribute("ReliableTcs",
                          "Whether a node names each new TC, for neighbours that missed it to ask.",
                          BooleanValue(false),
                          MakeSettingAccessor("ReliableTcs"),
                          MakeBooleanChecker())
            .AddTraceSource("Rx",
                            "An OLSR packet was received.",
                            MakeTraceSourceAccessor(&OlsrRoutingProtocol::m_rxPacketTrace),
                            "ns3::olsr::RoutingProtocol::PacketTxRxTracedCallback")
            .AddTraceSource("Tx",
                            "An OLSR packet is sent.",
                            MakeTraceSourceAccessor(&OlsrRoutingProtocol::m_txPacketTrace),
                            "ns3::olsr::RoutingProtocol::PacketTxRxTracedCallback")
            .AddTraceSource("RoutingTableChanged",
                            "The routing table has changed. Gives the number of routes to hosts.",
                            MakeTraceSourceAccessor(&OlsrRoutingProtocol::m_routingTableChanged),
                            "ns3::olsr::RoutingProtocol::TableChangeTracedCallback");
    return tid;
}

} // namespace rustmanet
} // namespace ns3
