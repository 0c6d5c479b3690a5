// SPDX-License-Identifier: MIT

#include "rustmanet-ipv6-routing.h"

#include "rustmanet-data-packets-private.h"
#include "rustmanet-error.h"
#include "rustmanet-ffi-private.h"
#include "rustmanet-held-packets-private.h"
#include "rustmanet-ipv6-send-private.h"
#include "rustmanet-link-monitor-private.h"

#include "ns3/boolean.h"
#include "ns3/ipv6-route.h"
#include "ns3/simulator.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

bool
IsLinkScoped(Ipv6Address address)
{
    return address.IsLinkLocal() || address.IsLinkLocalMulticast();
}

} // namespace

NS_OBJECT_ENSURE_REGISTERED(Ipv6Routing);

TypeId
Ipv6Routing::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::rustmanet::Ipv6Routing")
            .SetParent<Ipv6RoutingProtocol>()
            .SetGroupName("Rustmanet")
            .AddTraceSource(
                "Unsaved",
                "A packet that the link layer gave up on or gave back is not routed again.",
                MakeTraceSourceAccessor(&Ipv6Routing::m_unsavedTrace),
                "ns3::Packet::TracedCallback");
    return tid;
}

void
Ipv6Routing::SetIpv6(Ptr<Ipv6> ipv6)
{
    NS_ASSERT_MSG(!m_ipv6, "The protocol is already installed");
    m_ipv6 = ipv6;
    ipv6->SetAttribute("IpForward", BooleanValue(true));
    ipv6->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
    // A router has to accept packets for any of its addresses, whichever interface they come in on.
    ipv6->SetAttribute("StrongEndSystemModel", BooleanValue(false));
    Simulator::ScheduleWithContext(ipv6->GetObject<Node>()->GetId(),
                                   Time(0),
                                   &Ipv6Routing::StartRouting,
                                   Ptr<Ipv6Routing>(this));
}

std::unique_ptr<Transport>
Ipv6Routing::CreateTransport(Ptr<Node> node)
{
    return MakeTransport(node, true);
}

Ptr<Ipv6>
Ipv6Routing::GetIpv6() const
{
    return m_ipv6;
}

void
Ipv6Routing::StartRouting()
{
    if (!m_ipv6)
    {
        return;
    }
    auto node = m_ipv6->GetObject<Node>();
    m_held = std::make_shared<HeldPackets>(node->GetId(), [this](auto& input) { Submit(input); });
    WatchDiscovery();
    Start(node, IpStack::ForIpv6(node), CreateTransport(node));
    if (GetEngine() && GetEngine()->needs().data)
    {
        Refuse(GetInstanceTypeId().GetName() + " asks for each data packet, which needs IPv4");
    }
}

void
Ipv6Routing::DoDispose()
{
    Stop();
    m_held.reset();
    m_ipv6 = nullptr;
    Ipv6RoutingProtocol::DoDispose();
}

bool
Ipv6Routing::IsRouted(Ipv6Address destination) const
{
    return GetEngine() && !destination.IsLinkLocal() && !destination.IsMulticast() &&
           m_ipv6->GetInterfaceForAddress(destination) < 0;
}

ffi::Stack
Ipv6Routing::GetStack() const
{
    return {PeekPointer(m_ipv6->GetRoutingProtocol()) == this, m_ipv6->IsForwarding(LOOPBACK)};
}

Ptr<Ipv6Route>
Ipv6Routing::FindDirectRoute(Ipv6Address destination, Ptr<NetDevice> oif) const
{
    int32_t direct = m_ipv6->GetInterfaceForAddress(destination);
    if (direct < 0 && oif && (destination.IsLinkLocal() || destination.IsMulticast()))
    {
        // Neighbour discovery needs these, even where no static routing is installed.
        direct = m_ipv6->GetInterfaceForDevice(oif);
    }
    NextHop hop{static_cast<uint32_t>(direct), Ipv6Address::GetAny()};
    return direct >= 0 ? MakeRoute(destination, hop) : nullptr;
}

Ipv6Address
Ipv6Routing::SelectSource(Ipv6Address destination, uint32_t interface) const
{
    uint32_t count = m_ipv6->GetNInterfaces();
    for (uint32_t step = 0; step < count; step++)
    {
        uint32_t candidate = (interface + step) % count;
        for (uint32_t i = 0; i < m_ipv6->GetNAddresses(candidate); i++)
        {
            Ipv6Address own = m_ipv6->GetAddress(candidate, i).GetAddress();
            if (own.IsLinkLocal() == IsLinkScoped(destination) &&
                own.IsLocalhost() == destination.IsLocalhost())
            {
                return own;
            }
        }
    }
    return m_ipv6->GetNAddresses(interface) > 0 ? m_ipv6->GetAddress(interface, 0).GetAddress()
                                                : Ipv6Address::GetAny();
}

Ptr<Ipv6Route>
Ipv6Routing::MakeRoute(Ipv6Address destination, const NextHop& hop) const
{
    auto route = Create<Ipv6Route>();
    route->SetDestination(destination);
    route->SetSource(SelectSource(destination, hop.interface));
    route->SetGateway(Ipv6Address::ConvertFrom(hop.gateway));
    route->SetOutputDevice(m_ipv6->GetNetDevice(hop.interface));
    return route;
}

Ptr<Ipv6Route>
Ipv6Routing::MakeRoute(Ipv6Address destination, const ffi::Way& way) const
{
    if (way.kind == ffi::WayKind::Send)
    {
        return MakeRoute(destination, NextHop{way.hop.interface, FromRust(way.hop.gateway)});
    }
    if (way.kind != ffi::WayKind::Defer)
    {
        return nullptr;
    }
    // It keeps the source address of the interface for which it waits.
    auto route = MakeRoute(destination, NextHop{way.hop.interface, Ipv6Address::GetAny()});
    route->SetOutputDevice(m_ipv6->GetNetDevice(LOOPBACK));
    return route;
}

Ptr<Ipv6Route>
Ipv6Routing::RouteOutput(Ptr<Packet>,
                         const Ipv6Header& header,
                         Ptr<NetDevice> oif,
                         Socket::SocketErrno& sockerr)
{
    Ipv6Address destination = header.GetDestination();
    Ptr<Ipv6Route> route;
    if (IsRouted(destination))
    {
        ffi::Way way{};
        Query([&](auto& engine) { way = ffi::route_own(engine, ToRust(destination), GetStack()); });
        bool fits = !oif || oif == m_ipv6->GetNetDevice(way.hop.interface);
        route = fits ? MakeRoute(destination, way) : nullptr;
    }
    else if (m_ipv6)
    {
        route = FindDirectRoute(destination, oif);
    }
    sockerr = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return route;
}

bool
Ipv6Routing::RouteInput(Ptr<const Packet> p,
                        const Ipv6Header& header,
                        Ptr<const NetDevice> idev,
                        compat::RouteCallback<UnicastForwardCallback> ucb,
                        compat::RouteCallback<MulticastForwardCallback>,
                        compat::RouteCallback<LocalDeliverCallback>,
                        compat::RouteCallback<ErrorCallback> ecb)
{
    // Ipv6L3Protocol has already delivered what is for this node.
    Ipv6Address destination = header.GetDestination();
    if (!m_ipv6 || destination.IsMulticast())
    {
        return false;
    }
    uint32_t interface = m_ipv6->GetInterfaceForDevice(idev);
    bool forwards = m_ipv6->IsForwarding(interface);
    Ptr<Ipv6Route> route;
    if (forwards && IsRouted(destination))
    {
        if (interface == LOOPBACK && Hold(p, header, GetStack()))
        {
            return true;
        }
        ffi::Way way{};
        ffi::Datagram datagram = Describe(p, header);
        Submit([&](ffi::Engine& engine, uint64_t now) {
            way = ffi::route_relayed(engine, now, datagram, GetStack());
        });
        // A trace sink may have disposed of the protocol.
        route = m_ipv6 ? MakeRoute(destination, way) : nullptr;
    }
    else if (forwards)
    {
        route = FindDirectRoute(destination, nullptr);
    }
    if (route)
    {
        ucb(idev, route, p, header);
    }
    else if (!ecb.IsNull())
    {
        ecb(p, header, Socket::ERROR_NOROUTETOHOST);
    }
    return static_cast<bool>(route);
}

void
Ipv6Routing::NotifyUndelivered(Ptr<Packet> packet)
{
    Ptr<Packet> payload = packet->Copy();
    Ipv6Header header;
    payload->RemoveHeader(header);
    if (GetEngine() && !Hold(payload, header, std::nullopt))
    {
        m_unsavedTrace(packet);
    }
}

bool
Ipv6Routing::Hold(Ptr<const Packet> payload,
                  const Ipv6Header& header,
                  std::optional<ffi::Stack> stack)
{
    auto release = [this, header](Ptr<Packet> leaving, const ffi::Release& order) {
        SendWithHeader(m_ipv6, leaving, header, MakeRoute(header.GetDestination(), order.way));
    };
    return m_held->Offer(payload, Describe(payload, header), stack, release);
}

void
Ipv6Routing::WatchDiscovery()
{
    std::weak_ptr<void> running = m_held;
    auto find = [this, running](uint32_t interface, Ipv6Address to) -> std::optional<Ipv6Address> {
        if (running.expired() || interface == LOOPBACK || !Reroutes(interface))
        {
            return std::nullopt;
        }
        auto hop = to.IsLinkLocal() ? NextHop{interface, to} : FindNextHop(to);
        if (!hop || hop->interface != interface)
        {
            return std::nullopt;
        }
        auto gateway = Ipv6Address::ConvertFrom(hop->gateway);
        return gateway.IsAny() ? to : gateway;
    };
    auto report = [this, running](uint32_t interface, Ipv6Address neighbor, const auto& packets) {
        if (!running.expired() && Reroutes(interface))
        {
            ReportLinkFailure(interface, neighbor);
            for (size_t i = 0; i < packets.size() && !running.expired(); i++)
            {
                NotifyUndelivered(packets[i]);
            }
        }
    };
    MonitorDiscoveryFailures(m_ipv6, find, report);
}

void
Ipv6Routing::NotifyInterfaceUp(uint32_t interface)
{
    UpdateInterface(interface);
}

void
Ipv6Routing::NotifyInterfaceDown(uint32_t interface)
{
    UpdateInterface(interface);
}

void
Ipv6Routing::NotifyAddAddress(uint32_t interface, Ipv6InterfaceAddress)
{
    UpdateInterface(interface);
}

void
Ipv6Routing::NotifyRemoveAddress(uint32_t interface, Ipv6InterfaceAddress)
{
    UpdateInterface(interface);
}

void
Ipv6Routing::NotifyAddRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address)
{
}

void
Ipv6Routing::NotifyRemoveRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address)
{
}

void
Ipv6Routing::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    PrintRoutes(*stream->GetStream(), unit);
}

} // namespace rustmanet
} // namespace ns3
