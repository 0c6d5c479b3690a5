// SPDX-License-Identifier: MIT

#include "rustmanet-ipv6-routing.h"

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
    static TypeId tid = TypeId("ns3::rustmanet::Ipv6Routing")
                            .SetParent<Ipv6RoutingProtocol>()
                            .SetGroupName("Rustmanet");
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
    if (m_ipv6)
    {
        auto node = m_ipv6->GetObject<Node>();
        Start(node, IpStack::ForIpv6(node), CreateTransport(node));
    }
}

void
Ipv6Routing::DoDispose()
{
    Stop();
    m_ipv6 = nullptr;
    Ipv6RoutingProtocol::DoDispose();
}

std::optional<NextHop>
Ipv6Routing::FindHop(Ipv6Address destination, Ptr<NetDevice> oif) const
{
    int32_t direct = m_ipv6->GetInterfaceForAddress(destination);
    if (direct < 0 && (destination.IsLinkLocal() || destination.IsMulticast()))
    {
        // Neighbour discovery needs these, even where no static routing is installed.
        if (!oif)
        {
            return std::nullopt;
        }
        direct = m_ipv6->GetInterfaceForDevice(oif);
    }
    if (direct >= 0)
    {
        return NextHop{static_cast<uint32_t>(direct), Ipv6Address::GetAny()};
    }
    auto hop = FindNextHop(destination);
    return hop && (!oif || oif == m_ipv6->GetNetDevice(hop->interface)) ? hop : std::nullopt;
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
Ipv6Routing::RouteOutput(Ptr<Packet>,
                         const Ipv6Header& header,
                         Ptr<NetDevice> oif,
                         Socket::SocketErrno& sockerr)
{
    auto hop = m_ipv6 ? FindHop(header.GetDestination(), oif) : std::nullopt;
    sockerr = hop ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return hop ? MakeRoute(header.GetDestination(), *hop) : nullptr;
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
    auto hop = FindHop(destination, nullptr);
    if (hop && m_ipv6->IsForwarding(m_ipv6->GetInterfaceForDevice(idev)))
    {
        ucb(idev, MakeRoute(destination, *hop), p, header);
        return true;
    }
    if (!ecb.IsNull())
    {
        ecb(p, header, Socket::ERROR_NOROUTETOHOST);
    }
    return false;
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
