#include "routing-protocol.h"

#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-route.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

namespace ns3
{
namespace starter_cpp_plugin
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

constexpr uint32_t RADIO = 1;    //!< The interface after the loopback.
constexpr uint8_t MAX_HOPS = 16; //!< A longer route counts as none.
constexpr size_t ENTRY_SIZE = 9; //!< A destination, its next hop and its hops.

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId tid = TypeId("ns3::starter_cpp_plugin::RoutingProtocol")
                            .SetParent<Ipv4RoutingProtocol>()
                            .AddConstructor<RoutingProtocol>()
                            .AddAttribute("UpdateInterval",
                                          "The longest time between two updates.",
                                          TimeValue(Seconds(1)),
                                          MakeTimeAccessor(&RoutingProtocol::m_interval),
                                          MakeTimeChecker(MilliSeconds(100), Seconds(60)));
    return tid;
}

int64_t
RoutingProtocol::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

void
RoutingProtocol::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_ipv4 = ipv4;
    // The node gets its address later, but before the simulation runs.
    uint32_t node = ipv4->GetObject<Node>()->GetId();
    Simulator::ScheduleWithContext(node, Time(0), &RoutingProtocol::Start, this);
}

void
RoutingProtocol::DoDispose()
{
    m_socket = nullptr;
    m_ipv4 = nullptr;
    Ipv4RoutingProtocol::DoDispose();
}

void
RoutingProtocol::Start()
{
    m_address = m_ipv4->GetAddress(RADIO, 0).GetLocal();
    m_socket = Socket::CreateSocket(m_ipv4->GetObject<Node>(), UdpSocketFactory::GetTypeId());
    m_socket->SetAllowBroadcast(true);
    m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    m_socket->BindToNetDevice(m_ipv4->GetNetDevice(RADIO));
    m_socket->SetRecvCallback(MakeCallback(&RoutingProtocol::Receive, this));
    Simulator::Schedule(m_interval * m_random->GetValue(), &RoutingProtocol::SendUpdate, this);
}

void
RoutingProtocol::SendUpdate()
{
    ComputeRoutes();
    auto entries = m_routes;
    entries[m_address] = {0, m_address};
    std::vector<uint8_t> bytes;
    for (const auto& [destination, route] : entries)
    {
        bytes.resize(bytes.size() + ENTRY_SIZE);
        uint8_t* entry = &bytes[bytes.size() - ENTRY_SIZE];
        destination.Serialize(entry);
        route.second.Serialize(entry + 4);
        entry[8] = route.first;
    }
    m_socket->SendTo(Create<Packet>(bytes.data(), bytes.size()),
                     0,
                     InetSocketAddress(Ipv4Address::GetBroadcast(), PORT));
    Time wait = m_interval * m_random->GetValue(0.75, 1);
    Simulator::Schedule(wait, &RoutingProtocol::SendUpdate, this);
}

void
RoutingProtocol::Receive(Ptr<Socket> socket)
{
    Address from;
    Ptr<Packet> packet = socket->RecvFrom(from);
    std::vector<uint8_t> bytes(packet->GetSize());
    packet->CopyData(bytes.data(), bytes.size());
    Neighbor& neighbor = m_neighbors[InetSocketAddress::ConvertFrom(from).GetIpv4()];
    neighbor = {{}, Now() + m_interval * 3};
    for (size_t at = 0; at + ENTRY_SIZE <= bytes.size(); at += ENTRY_SIZE)
    {
        Ipv4Address destination = Ipv4Address::Deserialize(&bytes[at]);
        // A route that leads through this node is of no use to it.
        if (bytes[at + 8] < MAX_HOPS && destination != m_address &&
            Ipv4Address::Deserialize(&bytes[at + 4]) != m_address)
        {
            neighbor.hops[destination] = bytes[at + 8];
        }
    }
    ComputeRoutes();
}

void
RoutingProtocol::ComputeRoutes()
{
    m_routes.clear();
    for (const auto& [gateway, neighbor] : m_neighbors)
    {
        if (neighbor.expiry <= Now())
        {
            continue;
        }
        for (const auto& [destination, hops] : neighbor.hops)
        {
            std::pair<uint8_t, Ipv4Address> offer(hops + 1, gateway);
            auto& best = m_routes.emplace(destination, offer).first->second;
            best = std::min(best, offer);
        }
    }
}

Ptr<Ipv4Route>
RoutingProtocol::FindRoute(Ipv4Address destination) const
{
    auto found = m_routes.find(destination);
    if (found == m_routes.end())
    {
        return nullptr;
    }
    auto route = Create<Ipv4Route>();
    route->SetSource(m_address);
    route->SetDestination(destination);
    route->SetGateway(found->second.second);
    route->SetOutputDevice(m_ipv4->GetNetDevice(RADIO));
    return route;
}

Ptr<Ipv4Route>
RoutingProtocol::RouteOutput(Ptr<Packet>,
                             const Ipv4Header& header,
                             Ptr<NetDevice>,
                             Socket::SocketErrno& sockerr)
{
    Ptr<Ipv4Route> route = FindRoute(header.GetDestination());
    sockerr = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return route;
}

bool
RoutingProtocol::RouteInput(Ptr<const Packet> p,
                            const Ipv4Header& header,
                            Ptr<const NetDevice> idev,
                            Given<UnicastForwardCallback> ucb,
                            Given<MulticastForwardCallback>,
                            Given<LocalDeliverCallback> lcb,
                            Given<ErrorCallback>)
{
    uint32_t interface = m_ipv4->GetInterfaceForDevice(idev);
    if (m_ipv4->IsDestinationAddress(header.GetDestination(), interface) && !lcb.IsNull())
    {
        lcb(p, header, interface);
        return true;
    }
    Ptr<Ipv4Route> route = FindRoute(header.GetDestination());
    if (route)
    {
        ucb(route, p, header);
    }
    return static_cast<bool>(route);
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit) const
{
    for (const auto& [destination, route] : m_routes)
    {
        *stream->GetStream() << destination << " by " << route.second << ", " << +route.first
                             << " hops\n";
    }
}

// Its one interface never changes.
void
RoutingProtocol::NotifyInterfaceUp(uint32_t)
{
}

void
RoutingProtocol::NotifyInterfaceDown(uint32_t)
{
}

void
RoutingProtocol::NotifyAddAddress(uint32_t, Ipv4InterfaceAddress)
{
}

void
RoutingProtocol::NotifyRemoveAddress(uint32_t, Ipv4InterfaceAddress)
{
}

void
Helper::Set(std::string name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

Helper*
Helper::Copy() const
{
    return new Helper(*this);
}

Ptr<Ipv4RoutingProtocol>
Helper::Create(Ptr<Node>) const
{
    return m_factory.Create<RoutingProtocol>();
}

} // namespace starter_cpp_plugin
} // namespace ns3
