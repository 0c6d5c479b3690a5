// SPDX-License-Identifier: MIT

#include "rustmanet-otc-protocol.h"

#include "rustmanet-bridge/src/otc.rs.h"
#include "rustmanet-ffi-private.h"

#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{

NS_LOG_COMPONENT_DEFINE("RustmanetOtc");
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
        AddJournalAttributes(TypeId("ns3::rustmanet::OtcProtocol").SetParent<Object>())
            .SetGroupName("Rustmanet")
            .AddConstructor<OtcProtocol>()
            .AddAttribute("K",
                          "How many nearest members a member keeps as candidates.",
                          UintegerValue(8),
                          MakeSettingAccessor("K"),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute(
                "Alpha",
                "A link is pruned if a detour is at most this many times as long: 1 to 2.",
                DoubleValue(1.5),
                MakeSettingAccessor("Alpha"),
                MakeDoubleChecker<double>())
            .AddAttribute("HelloInterval",
                          "The longest time between two Hellos. A Hello counts for three.",
                          TimeValue(Seconds(2)),
                          MakeSettingAccessor("HelloInterval"),
                          MakeTimeChecker())
            .AddAttribute("AdvertiseInterval",
                          "The longest time between two advertisements. A link expires after five.",
                          TimeValue(Seconds(5)),
                          MakeSettingAccessor("AdvertiseInterval"),
                          MakeTimeChecker())
            .AddAttribute(
                "RingInterval",
                "The longest time between two requests while a member has too few candidates.",
                TimeValue(Seconds(1)),
                MakeSettingAccessor("RingInterval"),
                MakeTimeChecker())
            .AddAttribute("MaxRingInterval",
                          "The time between two such requests up to which the search backs off.",
                          TimeValue(Seconds(32)),
                          MakeSettingAccessor("MaxRingInterval"),
                          MakeTimeChecker())
            .AddAttribute("RequestInterval",
                          "The longest time between two requests for members nearer than the K-th.",
                          TimeValue(Seconds(10)),
                          MakeSettingAccessor("RequestInterval"),
                          MakeTimeChecker())
            .AddAttribute("TieInterval",
                          "How often such a request also reaches members just as far as the K-th.",
                          TimeValue(Seconds(60)),
                          MakeSettingAccessor("TieInterval"),
                          MakeTimeChecker())
            .AddAttribute("MaxJitter",
                          "The longest delay of a relayed request, a reply or a forwarded flood.",
                          TimeValue(MilliSeconds(20)),
                          MakeSettingAccessor("MaxJitter"),
                          MakeTimeChecker())
            .AddAttribute("DuplicateHoldTime",
                          "How long a flood or a request is remembered.",
                          TimeValue(Seconds(60)),
                          MakeSettingAccessor("DuplicateHoldTime"),
                          MakeTimeChecker())
            .AddTraceSource("NeighborChange",
                            "A neighbour came, went or changed its distance.",
                            MakeTraceSourceAccessor(&OtcProtocol::m_neighborChange),
                            "ns3::rustmanet::OtcProtocol::NeighborChangeCallback");
    return tid;
}

OtcProtocol::OtcProtocol()
    : Driver("otc", g_log)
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
        Start(m_node, std::move(stack), Transport::Udp(m_node, {OTC_PORT_NUMBER}));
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
