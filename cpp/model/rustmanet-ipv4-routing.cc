// SPDX-License-Identifier: MIT

#include "rustmanet-ipv4-routing.h"

#include "rustmanet-data-packets-private.h"
#include "rustmanet-ffi-private.h"
#include "rustmanet-held-packets-private.h"
#include "rustmanet-link-monitor-private.h"

#include "ns3/ipv4-route.h"
#include "ns3/simulator.h"

namespace ns3
{
namespace rustmanet
{

NS_OBJECT_ENSURE_REGISTERED(Ipv4Routing);

TypeId
Ipv4Routing::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::rustmanet::Ipv4Routing")
            .SetParent<Ipv4RoutingProtocol>()
            .SetGroupName("Rustmanet")
            .AddTraceSource(
                "Unsaved",
                "A packet that the link layer gave up on or gave back is not routed again.",
                MakeTraceSourceAccessor(&Ipv4Routing::m_unsavedTrace),
                "ns3::Packet::TracedCallback");
    return tid;
}

void
Ipv4Routing::SetIpv4(Ptr<Ipv4> ipv4)
{
    NS_ASSERT_MSG(!m_ipv4, "The protocol is already installed");
    m_ipv4 = ipv4;
    Simulator::ScheduleWithContext(ipv4->GetObject<Node>()->GetId(),
                                   Time(0),
                                   &Ipv4Routing::StartRouting,
                                   Ptr<Ipv4Routing>(this));
}

std::unique_ptr<Transport>
Ipv4Routing::CreateTransport(Ptr<Node> node)
{
    return MakeTransport(node, false);
}

Ptr<Ipv4>
Ipv4Routing::GetIpv4() const
{
    return m_ipv4;
}

void
Ipv4Routing::StartRouting()
{
    if (!m_ipv4)
    {
        return;
    }
    auto node = m_ipv4->GetObject<Node>();
    m_held = std::make_shared<HeldPackets>(node->GetId(), [this](auto& input) { Submit(input); });
    WatchArp();
    Start(node, IpStack::ForIpv4(node), CreateTransport(node));
    if (GetEngine() && GetEngine()->needs().data)
    {
        auto unwrap = [this](Ptr<const Packet> whole, Ipv4Header& header) {
            DataPacket packet(whole, header, true);
            ffi::Datagram datagram = packet.Describe();
            Submit([&](ffi::Engine& it, uint64_t now) { ffi::report_arrival(it, now, datagram); });
            header = packet.header;
            return packet.payload->Copy();
        };
        m_unwrapper = Transport::Unwrapping(node, DATA_HEADER_PROTOCOL, unwrap);
    }
}

void
Ipv4Routing::DoDispose()
{
    Stop();
    m_held.reset();
    m_unwrapper.reset();
    m_ipv4 = nullptr;
    Ipv4RoutingProtocol::DoDispose();
}

template <typename Predicate>
std::optional<NextHop>
Ipv4Routing::FindAttached(Predicate matches) const
{
    for (uint32_t interface = 0; interface < m_ipv4->GetNInterfaces(); interface++)
    {
        for (uint32_t i = 0; m_ipv4->IsUp(interface) && i < m_ipv4->GetNAddresses(interface); i++)
        {
            if (matches(interface, m_ipv4->GetAddress(interface, i)))
            {
                return NextHop{interface, Ipv4Address::GetAny()};
            }
        }
    }
    return std::nullopt;
}

std::optional<NextHop>
Ipv4Routing::FindOwn(Ipv4Address destination) const
{
    return FindAttached([destination](uint32_t, const Ipv4InterfaceAddress& own) {
        return destination == own.GetLocal() || destination == own.GetBroadcast();
    });
}

bool
Ipv4Routing::IsRouted(Ipv4Address destination) const
{
    return GetEngine() && !destination.IsMulticast() && !FindOwn(destination);
}

ffi::Stack
Ipv4Routing::GetStack() const
{
    return {PeekPointer(m_ipv4->GetRoutingProtocol()) == this, m_ipv4->IsForwarding(LOOPBACK)};
}

Ptr<Ipv4Route>
Ipv4Routing::MakeRoute(Ipv4Address destination, const ffi::Way& way) const
{
    if (way.kind != ffi::WayKind::None)
    {
        return MakeRoute(destination, NextHop{way.hop.interface, FromRust(way.hop.gateway)});
    }
    // In a list, static routing serves the node's own addresses and its attached networks.
    if (!m_ipv4 || !GetStack().is_alone || destination.IsMulticast())
    {
        return nullptr;
    }
    auto isAttached = [this, destination](uint32_t interface, const Ipv4InterfaceAddress& own) {
        return IsExcluded(interface) && own.GetMask().IsMatch(destination, own.GetLocal());
    };
    auto hop = FindOwn(destination);
    hop = hop ? hop : FindAttached(isAttached);
    return hop ? MakeRoute(destination, *hop) : nullptr;
}

Ptr<Ipv4Route>
Ipv4Routing::MakeRoute(Ipv4Address destination, const NextHop& hop) const
{
    auto route = Create<Ipv4Route>();
    route->SetDestination(destination);
    route->SetSource(m_ipv4->GetAddress(hop.interface, 0).GetLocal());
    route->SetGateway(Ipv4Address::ConvertFrom(hop.gateway));
    route->SetOutputDevice(m_ipv4->GetNetDevice(hop.interface));
    return route;
}

Ptr<Ipv4Route>
Ipv4Routing::RouteOutput(Ptr<Packet>,
                         const Ipv4Header& header,
                         Ptr<NetDevice> oif,
                         Socket::SocketErrno& sockerr)
{
    Ipv4Address destination = header.GetDestination();
    ffi::Way way{};
    if (IsRouted(destination))
    {
        Query([&](auto& engine) { way = ffi::route_own(engine, ToRust(destination), GetStack()); });
    }
    Ptr<Ipv4Route> route = MakeRoute(destination, way);
    if (!route || (oif && route->GetOutputDevice() != oif))
    {
        sockerr = Socket::ERROR_NOROUTETOHOST;
        return nullptr;
    }
    if (way.kind == ffi::WayKind::Defer)
    {
        // The packet has no headers yet. It comes back to RouteInput with them.
        route->SetOutputDevice(m_ipv4->GetNetDevice(LOOPBACK));
    }
    sockerr = Socket::ERROR_NOTERROR;
    return route;
}

bool
Ipv4Routing::RouteInput(Ptr<const Packet> p,
                        const Ipv4Header& header,
                        Ptr<const NetDevice> idev,
                        compat::RouteCallback<UnicastForwardCallback> ucb,
                        compat::RouteCallback<MulticastForwardCallback>,
                        compat::RouteCallback<LocalDeliverCallback> lcb,
                        compat::RouteCallback<ErrorCallback> ecb)
{
    Prefetch();
    if (!m_ipv4)
    {
        return false;
    }
    uint32_t interface = m_ipv4->GetInterfaceForDevice(idev);
    if (m_ipv4->IsDestinationAddress(header.GetDestination(), interface))
    {
        // A list that has delivered a multicast packet itself passes no callback.
        if (!lcb.IsNull())
        {
            lcb(p, header, interface);
        }
        return !lcb.IsNull();
    }
    Ipv4Address destination = header.GetDestination();
    bool isRouted = IsRouted(destination);
    DataPacket packet(p, header, m_unwrapper != nullptr);
    if (interface == LOOPBACK && isRouted && Hold(packet, GetStack()))
    {
        return true;
    }
    ffi::Way way{};
    way.kind = m_ipv4->IsForwarding(interface) ? ffi::WayKind::None : ffi::WayKind::Drop;
    ffi::Datagram datagram = packet.Describe();
    if (isRouted && way.kind != ffi::WayKind::Drop)
    {
        Submit([&](ffi::Engine& engine, uint64_t now) {
            way = ffi::route_relayed(engine, now, datagram, GetStack());
        });
    }
    if (way.has_looped)
    {
        NotifyLoop(destination, Ipv4Address::ConvertFrom(FromRust(way.looped_by)));
    }
    if (way.kind == ffi::WayKind::Drop)
    {
        ecb(p, header, Socket::ERROR_NOROUTETOHOST);
        return true;
    }
    if (way.kind == ffi::WayKind::Defer)
    {
        way.hop.interface = LOOPBACK;
    }
    // A trace sink may have disposed of the protocol.
    Ptr<Ipv4Route> route = m_ipv4 ? MakeRoute(destination, way) : nullptr;
    if (route)
    {
        packet.AddOwnHeader(datagram.header, route);
        ucb(route, packet.payload, packet.header);
    }
    return static_cast<bool>(route);
}

void
Ipv4Routing::NotifyLoop(Ipv4Address, Ipv4Address)
{
}

void
Ipv4Routing::NotifyUndelivered(Ptr<Packet> packet)
{
    Ptr<Packet> payload = packet->Copy();
    Ipv4Header header;
    payload->RemoveHeader(header);
    if (GetEngine() && !Hold({payload, header, m_unwrapper != nullptr}, std::nullopt))
    {
        m_unsavedTrace(packet);
    }
}

bool
Ipv4Routing::Hold(const DataPacket& packet, std::optional<ffi::Stack> stack)
{
    auto release = [this, header = packet.header](Ptr<Packet> payload, const ffi::Release& order) {
        bool isSent = order.way.kind == ffi::WayKind::Send;
        Ptr<Ipv4Route> route = isSent ? MakeRoute(header.GetDestination(), order.way) : nullptr;
        DataPacket leaving(payload, header, false);
        leaving.AddOwnHeader(order.packet.datagram.header, route);
        Ptr<Ipv4>(m_ipv4)->SendWithHeader(leaving.payload->Copy(), leaving.header, route);
    };
    return m_held->Offer(packet.payload, packet.Describe(), stack, release);
}

void
Ipv4Routing::WatchArp()
{
    while (m_held && m_arpWatched < m_ipv4->GetNInterfaces())
    {
        uint32_t interface = m_arpWatched++;
        std::weak_ptr<void> running = m_held;
        MonitorArpFailures(GetArpCache(m_ipv4, interface),
                           [this, running, interface](Ptr<Packet> packet) {
                               if (!running.expired() && Reroutes(interface))
                               {
                                   HandleArpFailure(interface, packet);
                               }
                           });
    }
}

void
Ipv4Routing::HandleArpFailure(uint32_t interface, Ptr<Packet> packet)
{
    // ARP does not say whom it gave up on.
    Ptr<ArpCache> cache = GetArpCache(m_ipv4, interface);
    for (const auto& route : GetRoutes())
    {
        auto neighbor = Ipv4Address::ConvertFrom(route.nextHop.gateway);
        if (ForgetArpFailure(cache, neighbor))
        {
            ReportLinkFailure(interface, neighbor);
        }
    }
    NotifyUndelivered(packet);
}

void
Ipv4Routing::NotifyInterfaceUp(uint32_t interface)
{
    WatchArp();
    UpdateInterface(interface);
}

void
Ipv4Routing::NotifyInterfaceDown(uint32_t interface)
{
    UpdateInterface(interface);
}

void
Ipv4Routing::NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress)
{
    UpdateInterface(interface);
}

void
Ipv4Routing::NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress)
{
    UpdateInterface(interface);
}

void
Ipv4Routing::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    PrintRoutes(*stream->GetStream(), unit);
}

} // namespace rustmanet
} // namespace ns3
