// SPDX-License-Identifier: MIT

#include "rustmanet-ipv4-routing.h"

#include "rustmanet-ffi-private.h"
#include "rustmanet-link-monitor-private.h"
#include "rustmanet-recent-packets-private.h"
#include "rustmanet-waiting-packets-private.h"

#include "ns3/ipv4-route.h"
#include "ns3/simulator.h"

namespace ns3
{
namespace rustmanet
{

namespace
{

constexpr uint32_t LOOPBACK = 0; //!< The index of the loopback interface.

} // namespace

NS_OBJECT_ENSURE_REGISTERED(Ipv4Routing);

TypeId
Ipv4Routing::GetTypeId()
{
    static TypeId tid = TypeId("ns3::rustmanet::Ipv4Routing")
                            .SetParent<Ipv4RoutingProtocol>()
                            .SetGroupName("Rustmanet");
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

Ptr<Ipv4>
Ipv4Routing::GetIpv4() const
{
    return m_ipv4;
}

void
Ipv4Routing::StartRouting()
{
    if (m_ipv4)
    {
        auto node = m_ipv4->GetObject<Node>();
        auto find = [this](const Ipv4Header& header) {
            Ptr<Ipv4Route> route = FindRoute(header.GetDestination());
            if (route)
            {
                m_recentPackets->Add(header, route->GetGateway());
            }
            return route;
        };
        m_waitingPackets = std::make_shared<WaitingPackets>(m_ipv4, find);
        m_recentPackets = std::make_shared<RecentPackets>();
        WatchArp();
        Start(node, IpStack::ForIpv4(node), CreateTransport(node));
    }
}

void
Ipv4Routing::DoDispose()
{
    Stop();
    m_waitingPackets.reset();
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

Ptr<Ipv4Route>
Ipv4Routing::FindRoute(Ipv4Address destination) const
{
    // In a list, static routing serves the node's own addresses and its attached networks.
    bool isAlone = IsAlone();
    auto hop = FindOwn(destination);
    if ((hop && !isAlone) || destination.IsMulticast())
    {
        return nullptr;
    }
    if (!hop)
    {
        hop = FindNextHop(destination);
    }
    if (!hop && isAlone)
    {
        hop =
            FindAttached([this, destination](uint32_t interface, const Ipv4InterfaceAddress& own) {
                return IsExcluded(interface) && own.GetMask().IsMatch(destination, own.GetLocal());
            });
    }
    return hop ? MakeRoute(destination, *hop) : nullptr;
}

Ptr<Ipv4Route>
Ipv4Routing::FindFreshRoute(const Ipv4Header& header)
{
    Ipv4Address destination = header.GetDestination();
    auto loops = [this, &header](Ptr<Ipv4Route> route) {
        return route && m_recentPackets->HasLooped(header, route->GetGateway());
    };
    Ptr<Ipv4Route> route = FindRoute(destination);
    if (loops(route))
    {
        NotifyLoop(destination, route->GetGateway());
        // A trace sink may have disposed of the protocol.
        route = m_ipv4 ? FindRoute(destination) : nullptr;
    }
    if (!route || loops(route))
    {
        return nullptr;
    }
    m_recentPackets->Add(header, route->GetGateway());
    return route;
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

bool
Ipv4Routing::IsAlone() const
{
    return PeekPointer(m_ipv4->GetRoutingProtocol()) == this;
}

std::optional<NextHop>
Ipv4Routing::FindWaitingPlace(Ipv4Address destination) const
{
    if (!m_ipv4 || GetRescue().wait.IsZero() || destination.IsMulticast() ||
        destination.IsBroadcast() || FindOwn(destination) || !m_ipv4->IsForwarding(LOOPBACK))
    {
        return std::nullopt;
    }
    // In a list, what is outside the radio's subnet may belong to the next protocol.
    return FindAttached([this, destination](uint32_t interface, const Ipv4InterfaceAddress& own) {
        return interface != LOOPBACK && !IsExcluded(interface) &&
               (IsAlone() || own.GetMask().IsMatch(destination, own.GetLocal())) &&
               IsWireless(m_ipv4->GetNetDevice(interface));
    });
}

Ptr<Ipv4Route>
Ipv4Routing::RouteOutput(Ptr<Packet>,
                         const Ipv4Header& header,
                         Ptr<NetDevice> oif,
                         Socket::SocketErrno& sockerr)
{
    Ipv4Address destination = header.GetDestination();
    Ptr<Ipv4Route> route = m_ipv4 ? FindRoute(destination) : nullptr;
    auto place = route ? std::nullopt : FindWaitingPlace(destination);
    route = place ? MakeRoute(destination, *place) : route;
    if (!route || (oif && route->GetOutputDevice() != oif))
    {
        sockerr = Socket::ERROR_NOROUTETOHOST;
        return nullptr;
    }
    if (place)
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
    Rescue rescue = GetRescue();
    if (interface == LOOPBACK && FindWaitingPlace(destination))
    {
        // A packet that is sent here although it has a route is one that loops.
        Time least = FindRoute(destination) ? rescue.loopDelay : Time();
        m_waitingPackets->Add(p, header, least, rescue.wait);
        return true;
    }
    if (!m_ipv4->IsForwarding(interface))
    {
        ecb(p, header, Socket::ERROR_NOROUTETOHOST);
        return true;
    }
    Ptr<Ipv4Route> route = rescue.watchLoops ? FindFreshRoute(header) : FindRoute(destination);
    if (!route && m_ipv4)
    {
        // A packet that loops and may not wait goes round again.
        route = FindWaitingPlace(destination)
                    ? MakeRoute(destination, {LOOPBACK, Ipv4Address::GetAny()})
                    : FindRoute(destination);
    }
    if (route)
    {
        ucb(route, p, header);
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
    Ipv4Header header;
    packet->RemoveHeader(header);
    if (m_recentPackets)
    {
        m_recentPackets->Remove(header);
    }
    if (Rescue rescue = GetRescue(); rescue.reroute && header.GetTtl() > 1)
    {
        m_waitingPackets->Add(packet, header, Time(), rescue.wait);
    }
}

void
Ipv4Routing::WatchArp()
{
    while (m_waitingPackets && m_arpWatched < m_ipv4->GetNInterfaces())
    {
        uint32_t interface = m_arpWatched++;
        std::weak_ptr<WaitingPackets> running = m_waitingPackets;
        MonitorArpFailures(GetArpCache(m_ipv4, interface),
                           [this, running, interface](Ptr<Packet> packet) {
                               if (!running.expired() && GetRescue().reroute &&
                                   !IsExcluded(interface))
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
            Submit([interface, neighbor](ffi::Engine& engine, uint64_t now) {
                engine.handle_link_failure(now, interface, ToRust(neighbor));
            });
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
