// SPDX-License-Identifier: MIT

#include "rustmanet-otc-protocol.h"

#include "rustmanet-bridge/src/otc.rs.h"
#include "rustmanet-ffi-private.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{

static LogComponent g_otcLog("RustmanetOtc", __FILE__); //!< Shows the protocol's log.
NS_OBJECT_ENSURE_REGISTERED(OtcProtocol);

namespace
{

std::vector<uint8_t>
GetBytes(const Packet& packet)
{
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), bytes.size());
    return bytes;
}

} // namespace

TypeId
OtcProtocol::GetTypeId()
{
    static TypeId tid =
        AddSettings(TypeId("ns3::rustmanet::OtcProtocol").SetParent<Object>(), "otc")
            .SetGroupName("Rustmanet")
            .AddConstructor<OtcProtocol>()
            .AddTraceSource("NeighborChange",
                            "A neighbour came, went or changed its distance.",
                            MakeTraceSourceAccessor(&OtcProtocol::m_neighborChange),
                            "ns3::rustmanet::OtcProtocol::NeighborChangeCallback");
    return tid;
}

OtcProtocol::OtcProtocol()
    : Driver("otc", g_otcLog)
{
}

void
OtcProtocol::NotifyNewAggregate()
{
    if (!m_node && (m_node = GetObject<Node>()))
    {
        Simulator::ScheduleWithContext(m_node->GetId(),
                                       Time(0),
                                       &OtcProtocol::StartOnNode,
                                       Ptr<OtcProtocol>(this));
    }
    Object::NotifyNewAggregate();
}

void
OtcProtocol::StartOnNode()
{
    if (m_node)
    {
        auto stack = IpStack::ForIpv4(m_node); // Refuses a node that has none.
        Start(m_node, std::move(stack), MakeTransport(m_node, false));
        WatchInterfaces();
    }
}

void
OtcProtocol::WatchInterfaces()
{
    m_watch = Simulator::Schedule(Seconds(1), &OtcProtocol::WatchInterfaces, this);
    UpdateInterfaces();
}

void
OtcProtocol::DoDispose()
{
    Stop();
    m_watch.Cancel();
    m_node = nullptr;
    m_receive.Nullify();
    Object::DoDispose();
}

void
OtcProtocol::Join()
{
    SetMember(true);
}

void
OtcProtocol::Leave()
{
    SetMember(false);
}

void
OtcProtocol::SetMember(bool isMember)
{
    m_isMember = isMember;
    Submit([isMember](ffi::Engine& engine, uint64_t now) {
        ffi::otc_set_member(engine, now, isMember);
    });
}

bool
OtcProtocol::IsMember() const
{
    return m_isMember;
}

Ipv4Address
OtcProtocol::GetAddress() const
{
    return Ipv4Address(GetEngine() ? ffi::otc_id(*GetEngine()) : 0);
}

std::vector<OtcNeighbor>
OtcProtocol::GetNeighbors() const
{
    std::vector<OtcNeighbor> neighbors;
    if (GetEngine())
    {
        for (const auto& [address, distance] : ffi::otc_neighbors(*GetEngine()))
        {
            neighbors.push_back({Ipv4Address(address), distance});
        }
    }
    return neighbors;
}

uint32_t
OtcProtocol::GetMaxPayloadSize() const
{
    return GetEngine() ? ffi::otc_max_payload(*GetEngine()) : 0;
}

bool
OtcProtocol::Flood(Ptr<const Packet> payload)
{
    if (!m_isMember || GetAddress().IsAny())
    {
        return false;
    }
    Submit([bytes = GetBytes(*payload)](ffi::Engine& engine, uint64_t now) {
        ffi::otc_flood(engine, now, AsSlice(bytes));
    });
    return true;
}

bool
OtcProtocol::Send(Ipv4Address neighbor, Ptr<const Packet> payload)
{
    auto all = GetNeighbors();
    if (std::none_of(all.begin(), all.end(), [&](auto one) { return one.address == neighbor; }))
    {
        return false;
    }
    Submit([neighbor, bytes = GetBytes(*payload)](ffi::Engine& engine, uint64_t now) {
        ffi::otc_send(engine, now, neighbor.Get(), AsSlice(bytes));
    });
    return true;
}

void
OtcProtocol::SetReceiveCallback(ReceiveCallback receive)
{
    m_receive = receive;
}

void
OtcProtocol::HandleEvent(ffi::Engine& engine)
{
    ffi::OtcEvent event = ffi::otc_take_event(engine);
    Ipv4Address address(event.address);
    if (!event.is_payload)
    {
        m_neighborChange(address, event.before, event.after);
    }
    else if (ReceiveCallback receive = m_receive; !receive.IsNull()) // It may replace itself.
    {
        receive(Create<Packet>(event.payload.data(), event.payload.size()),
                {address, event.flooded, event.hops});
    }
}

} // namespace rustmanet
} // namespace ns3
