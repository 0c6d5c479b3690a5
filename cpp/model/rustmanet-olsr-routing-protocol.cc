// SPDX-License-Identifier: MIT

#include "rustmanet-olsr-routing-protocol.h"

#include "rustmanet-bridge/src/olsr.rs.h"
#include "rustmanet-ffi-private.h"
#include "rustmanet-olsr-willingness-private.h"

#include "ns3/ipv4-routing-table-entry.h"

#include <utility>

namespace ns3
{
namespace rustmanet
{

static LogComponent g_olsrLog("RustmanetOlsr", __FILE__); //!< Shows the protocol's log.
NS_OBJECT_ENSURE_REGISTERED(OlsrRoutingProtocol);

namespace
{

/// Fire \p trace with the messages of a packet that the built-in header classes can read.
template <typename Trace>
void
TracePacket(const Trace& trace, const Envelope& envelope, const uint8_t* bytes, size_t size)
{
    if (trace.IsEmpty() || envelope.port != OlsrRoutingProtocol::OLSR_PORT_NUMBER)
    {
        return;
    }
    // Those classes assert on bad bytes and on unknown types, so Rust picks the messages.
    olsr::MessageList messages;
    for (size_t offset : ffi::olsr_standard_messages({bytes, size}))
    {
        Packet(bytes + offset, size - offset).PeekHeader(messages.emplace_back());
    }
    if (!messages.empty())
    {
        olsr::PacketHeader header;
        Packet(bytes, size).PeekHeader(header);
        trace(header, messages);
    }
}

} // namespace

TypeId
OlsrRoutingProtocol::GetTypeId()
{
    static TypeId tid =
        AddSettings(TypeId("ns3::rustmanet::OlsrRoutingProtocol").SetParent<Ipv4Routing>(),
                    "olsr",
                    {{"Willingness", Create<WillingnessChecker>()}})
            .SetGroupName("Rustmanet")
            .AddConstructor<OlsrRoutingProtocol>()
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

OlsrRoutingProtocol::OlsrRoutingProtocol()
    : Ipv4Routing("olsr", g_olsrLog)
{
}

void
OlsrRoutingProtocol::DoDispose()
{
    m_associatedTable = nullptr;
    m_areSetsStale = true;
    Ipv4Routing::DoDispose();
}

void
OlsrRoutingProtocol::SetMainInterface(uint32_t interface)
{
    Submit([interface](ffi::Engine& engine, uint64_t now) {
        ffi::olsr_set_main_interface(engine, now, interface);
    });
}

void
OlsrRoutingProtocol::AddHostNetworkAssociation(Ipv4Address networkAddr, Ipv4Mask netmask)
{
    Submit([network = ToRust(ToPrefix(networkAddr, netmask))](ffi::Engine& engine, uint64_t now) {
        ffi::olsr_add_association(engine, now, network);
    });
}

void
OlsrRoutingProtocol::RemoveHostNetworkAssociation(Ipv4Address networkAddr, Ipv4Mask netmask)
{
    Submit([network = ToRust(ToPrefix(networkAddr, netmask))](ffi::Engine& engine, uint64_t now) {
        ffi::olsr_remove_association(engine, now, network);
    });
}

void
OlsrRoutingProtocol::SetRoutingTableAssociation(Ptr<Ipv4StaticRouting> routingTable)
{
    for (const auto& [network, mask] : std::exchange(m_associated, {}))
    {
        RemoveHostNetworkAssociation(network, mask);
    }
    m_associatedTable = routingTable;
    for (uint32_t i = 0; routingTable && i < routingTable->GetNRoutes(); i++)
    {
        Ipv4RoutingTableEntry route = routingTable->GetRoute(i);
        if (IsExcluded(route.GetInterface()))
        {
            m_associated.emplace_back(route.GetDestNetwork(), route.GetDestNetworkMask());
            AddHostNetworkAssociation(route.GetDestNetwork(), route.GetDestNetworkMask());
        }
    }
}

Ptr<const Ipv4StaticRouting>
OlsrRoutingProtocol::GetRoutingTableAssociation() const
{
    return m_associatedTable;
}

void
OlsrRoutingProtocol::ImposeMprSet(const olsr::MprSet& mprs)
{
    std::vector<uint32_t> addresses;
    for (const auto& mpr : mprs)
    {
        addresses.push_back(mpr.Get());
    }
    Submit([addresses](ffi::Engine& engine, uint64_t now) {
        ffi::olsr_impose_mprs(engine, now, AsSlice(addresses));
    });
}

void
OlsrRoutingProtocol::LiftImposedMprSet()
{
    Submit([](ffi::Engine& engine, uint64_t now) { ffi::olsr_lift_mprs(engine, now); });
}

std::vector<olsr::RoutingTableEntry>
OlsrRoutingProtocol::GetRoutingTableEntries() const
{
    std::vector<olsr::RoutingTableEntry> entries;
    for (const auto& [destination, nextHop, cost] : GetRoutes())
    {
        if (destination.length == 32)
        {
            auto& entry = entries.emplace_back();
            entry.destAddr = Ipv4Address::ConvertFrom(destination.address);
            entry.nextAddr = Ipv4Address::ConvertFrom(nextHop.gateway);
            entry.interface = nextHop.interface;
            entry.distance = cost;
        }
    }
    return entries;
}

olsr::MprSet
OlsrRoutingProtocol::GetMprSet() const
{
    auto mprs = GetEngine() ? *GetRelays() : std::vector<Ipv4Address>();
    return {mprs.begin(), mprs.end()};
}

const OlsrRoutingProtocol::Sets&
OlsrRoutingProtocol::GetSets() const
{
    if (!std::exchange(m_areSetsStale, false))
    {
        return m_sets;
    }
    m_sets = {};
    ffi::OlsrSets sets = GetEngine() ? ffi::olsr_sets(*GetEngine()) : ffi::OlsrSets();
    for (const auto& [address, expiry] : sets.selectors)
    {
        m_sets.selectors.push_back({Ipv4Address(address), NanoSeconds(expiry)});
    }
    for (const auto& [address, symmetric, willingness] : sets.neighbors)
    {
        using Tuple = olsr::NeighborTuple;
        m_sets.neighbors.push_back({Ipv4Address(address),
                                    symmetric ? Tuple::STATUS_SYM : Tuple::STATUS_NOT_SYM,
                                    static_cast<decltype(Tuple::willingness)>(willingness)});
    }
    for (const auto& [neighbor, twoHop, expiry] : sets.two_hops)
    {
        m_sets.twoHops.push_back({Ipv4Address(neighbor), Ipv4Address(twoHop), NanoSeconds(expiry)});
    }
    for (const auto& [destination, last, sequence, expiry] : sets.topology)
    {
        m_sets.topology.push_back(
            {Ipv4Address(destination), Ipv4Address(last), sequence, NanoSeconds(expiry)});
    }
    return m_sets;
}

const olsr::MprSelectorSet&
OlsrRoutingProtocol::GetMprSelectors() const
{
    return GetSets().selectors;
}

const olsr::NeighborSet&
OlsrRoutingProtocol::GetNeighbors() const
{
    return GetSets().neighbors;
}

const olsr::TwoHopNeighborSet&
OlsrRoutingProtocol::GetTwoHopNeighbors() const
{
    return GetSets().twoHops;
}

const olsr::TopologySet&
OlsrRoutingProtocol::GetTopologySet() const
{
    return GetSets().topology;
}

void
OlsrRoutingProtocol::NotifyTx(const Envelope& envelope, const uint8_t* bytes, size_t size)
{
    m_areSetsStale = true;
    TracePacket(m_txPacketTrace, envelope, bytes, size);
}

void
OlsrRoutingProtocol::NotifyRx(const Envelope& envelope, const uint8_t* bytes, size_t size)
{
    if (!m_rxPacketTrace.IsEmpty() && !IsExcluded(envelope.interface))
    {
        TracePacket(m_rxPacketTrace, envelope, bytes, size);
    }
}

void
OlsrRoutingProtocol::NotifyInputHandled()
{
    m_areSetsStale = true;
    if (!m_routingTableChanged.IsEmpty() && HaveRoutesChanged())
    {
        m_routingTableChanged(GetRoutingTableEntries().size());
    }
}

} // namespace rustmanet
} // namespace ns3
