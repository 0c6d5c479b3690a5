// SPDX-License-Identifier: MIT

#include "rustmanet-ospf-routing-protocol.h"

#include "rustmanet-bridge/src/ospf.rs.h"
#include "rustmanet-error.h"
#include "rustmanet-ffi-private.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>
#include <array>

namespace ns3
{
namespace rustmanet
{

static LogComponent g_ospfLog("RustmanetOspf", __FILE__); //!< Shows the protocol's log.
NS_OBJECT_ENSURE_REGISTERED(OspfRoutingProtocol);
NS_OBJECT_ENSURE_REGISTERED(Ospf6RoutingProtocol);

namespace
{

OspfLsa
ToLsa(const ffi::OspfLsa& lsa)
{
    return {lsa.interface == UINT32_MAX ? std::nullopt : std::optional(lsa.interface),
            lsa.ls_type,
            lsa.link_state_id,
            Ipv4Address(lsa.advertising_router),
            lsa.sequence,
            lsa.age,
            lsa.checksum,
            lsa.length};
}

double
MeasureDistance(Ptr<Node> from, Ptr<Node> to)
{
    auto here = from->GetObject<MobilityModel>();
    auto there = to ? to->GetObject<MobilityModel>() : nullptr;
    if (!here || !there)
    {
        Refuse("ospf on node " + std::to_string(from->GetId()) +
               ": LinkCost is Distance, so the node and its neighbours need a MobilityModel");
    }
    return here->GetDistanceFrom(there);
}

} // namespace

std::ostream&
operator<<(std::ostream& os, OspfNeighborState state)
{
    constexpr std::array names{"Down", "Init", "2-Way", "ExStart", "Exchange", "Loading", "Full"};
    return os << names.at(static_cast<size_t>(state));
}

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

template <typename Routing>
OspfRouter<Routing>::OspfRouter()
    : Routing("ospf", g_ospfLog)
{
}

template <typename Routing>
void
OspfRouter<Routing>::DoDispose()
{
    m_linkCost.Nullify();
    Routing::DoDispose();
}

template <typename Routing>
void
OspfRouter<Routing>::NotifyStarting()
{
    StringValue linkCost;
    this->GetAttribute("LinkCost", linkCost);
    m_isCostDistance = linkCost.Get() == "Distance";
    if (linkCost.Get() == "Callback" && m_linkCost.IsNull())
    {
        Refuse("ospf: attribute LinkCost is Callback, but SetLinkCostCallback was not called");
    }
    for (const auto& [interface, type] : m_types)
    {
        SetInterfaceType(interface, type);
    }
}

template <typename Routing>
void
OspfRouter<Routing>::SetInterfaceType(uint32_t interface, OspfInterfaceType type)
{
    if (!this->GetEngine())
    {
        m_types[interface] = type;
        return;
    }
    this->Submit([interface, type](ffi::Engine& engine, uint64_t now) {
        auto kind = static_cast<ffi::OspfInterfaceType>(type);
        ffi::ospf_set_interface_type(engine, now, interface, kind);
    });
}

template <typename Routing>
void
OspfRouter<Routing>::SetLinkCostCallback(LinkCostCallback callback)
{
    if (callback.IsNull())
    {
        Refuse("ospf: the callback for link costs is null");
    }
    m_linkCost = callback;
    this->SetAttribute("LinkCost", StringValue("Callback"));
}

template <typename Routing>
void
OspfRouter<Routing>::Attach(const Prefix& prefix, uint16_t cost)
{
    this->Submit([prefix, cost](ffi::Engine& engine, uint64_t now) {
        ffi::ospf_attach(engine, now, ToRust(prefix), cost);
    });
}

template <typename Routing>
void
OspfRouter<Routing>::Detach(const Prefix& prefix)
{
    this->Submit([prefix](ffi::Engine& engine, uint64_t now) {
        ffi::ospf_detach(engine, now, ToRust(prefix));
    });
}

template <typename Routing>
Ipv4Address
OspfRouter<Routing>::GetRouterId() const
{
    return Ipv4Address(this->GetEngine() ? ffi::ospf_router_id(*this->GetEngine()) : 0);
}

template <typename Routing>
bool
OspfRouter<Routing>::IsSynchRouter() const
{
    return this->GetEngine() && ffi::ospf_is_synch_router(*this->GetEngine());
}

template <typename Routing>
std::vector<OspfNeighbor>
OspfRouter<Routing>::GetNeighbors() const
{
    std::vector<OspfNeighbor> neighbors;
    if (const ffi::Engine* engine = this->GetEngine())
    {
        for (const auto& neighbor : ffi::ospf_neighbors(*engine))
        {
            neighbors.push_back({neighbor.interface,
                                 Ipv4Address(neighbor.router),
                                 FromRust(neighbor.address),
                                 static_cast<OspfNeighborState>(neighbor.state),
                                 neighbor.cost,
                                 neighbor.flooding_mpr,
                                 neighbor.path_mpr});
        }
    }
    return neighbors;
}

template <typename Routing>
std::vector<OspfLsa>
OspfRouter<Routing>::GetDatabase() const
{
    std::vector<OspfLsa> lsas;
    if (const ffi::Engine* engine = this->GetEngine())
    {
        for (const auto& lsa : ffi::ospf_database(*engine, Now().GetNanoSeconds()))
        {
            lsas.push_back(ToLsa(lsa));
        }
    }
    return lsas;
}

template <typename Routing>
void
OspfRouter<Routing>::PrintDatabase(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostream& os = *stream->GetStream();
    os << "Router: " << GetRouterId() << ", Time: " << Now().As(unit)
       << ", rustmanet ospf database\n";
    if (const ffi::Engine* engine = this->GetEngine())
    {
        os << ffi::ospf_database_text(*engine, Now().GetNanoSeconds());
    }
    os << std::endl;
}

template <typename Routing>
void
OspfRouter<Routing>::HandleEvent(ffi::Engine& engine)
{
    using Kind = ffi::OspfEventKind;
    ffi::OspfEvent event = ffi::ospf_take_event(engine);
    Ipv4Address neighbor(event.neighbor);
    auto state = static_cast<OspfNeighborState>(event.to);
    switch (event.kind)
    {
    case Kind::NeighborChanged:
        m_neighborTrace(event.interface, neighbor, OspfNeighborState{event.from}, state);
        if (state == OspfNeighborState::FULL)
        {
            m_formedTrace(event.interface, neighbor);
        }
        break;
    case Kind::AdjacencyLost:
        m_lostTrace(event.interface, neighbor, NanoSeconds(event.lifetime));
        break;
    case Kind::LsaOriginated:
        m_originatedTrace(ToLsa(event.lsa));
        break;
    case Kind::LsaInstalled:
        m_installedTrace(ToLsa(event.lsa));
        break;
    case Kind::LsaRetransmitted:
        m_retransmittedTrace(ToLsa(event.lsa), neighbor);
        break;
    case Kind::CostWanted:
        this->Submit([event, cost = GetLinkCost(neighbor)](ffi::Engine& asker, uint64_t now) {
            ffi::ospf_set_link_cost(asker, now, event.interface, event.neighbor, cost);
        });
        break;
    case Kind::Untraced:
        break;
    }
}

template <typename Routing>
uint32_t
OspfRouter<Routing>::GetLinkCost(Ipv4Address neighbor)
{
    Ptr<Node> node = this->template GetObject<Node>();
    if (!m_isCostDistance)
    {
        return m_linkCost(node, FindNode(neighbor));
    }
    double units = MeasureDistance(node, FindNode(neighbor)) / m_distanceUnit;
    return static_cast<uint32_t>(std::min<double>(UINT16_MAX, units)) + 1;
}

template <typename Routing>
Ptr<Node>
OspfRouter<Routing>::FindNode(Ipv4Address routerId)
{
    if (auto known = m_nodeIds.find(routerId); known != m_nodeIds.end())
    {
        return NodeList::GetNode(known->second);
    }
    for (auto node = NodeList::Begin(); node != NodeList::End(); node++)
    {
        auto router = DynamicCast<OspfRouter>((*node)->GetObject<Routing>());
        if (router && router->GetRouterId() == routerId)
        {
            m_nodeIds[routerId] = (*node)->GetId();
            return *node;
        }
    }
    return nullptr;
}

template <typename Routing>
void
OspfRouter<Routing>::NotifyTx(const Envelope& envelope, const uint8_t* bytes, size_t size)
{
    if (!m_txTrace.IsEmpty())
    {
        m_txTrace(Create<Packet>(bytes, size), envelope.interface);
    }
}

template <typename Routing>
void
OspfRouter<Routing>::NotifyRx(const Envelope& envelope, const uint8_t* bytes, size_t size)
{
    if (!m_rxTrace.IsEmpty())
    {
        m_rxTrace(Create<Packet>(bytes, size), envelope.interface);
    }
}

template <typename Routing>
void
OspfRouter<Routing>::NotifyInputHandled()
{
    if (!m_tableTrace.IsEmpty() && this->HaveRoutesChanged())
    {
        m_tableTrace(this->GetRoutes().size());
    }
}

template class OspfRouter<Ipv4Routing>;
template class OspfRouter<Ipv6Routing>;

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

void
OspfRoutingProtocol::AttachPrefix(Ipv4Address network, Ipv4Mask mask, uint16_t cost)
{
    Attach(ToPrefix(network, mask), cost);
}

void
OspfRoutingProtocol::DetachPrefix(Ipv4Address network, Ipv4Mask mask)
{
    Detach(ToPrefix(network, mask));
}

void
Ospf6RoutingProtocol::AttachPrefix(Ipv6Address network, Ipv6Prefix prefix, uint16_t cost)
{
    Attach({network, prefix.GetPrefixLength()}, cost);
}

void
Ospf6RoutingProtocol::DetachPrefix(Ipv6Address network, Ipv6Prefix prefix)
{
    Detach({network, prefix.GetPrefixLength()});
}

} // namespace rustmanet
} // namespace ns3
