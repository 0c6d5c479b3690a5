// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-traffic.h"

#include "rustmanet-scenario-ip-private.h"
#include "rustmanet-scenario-messages.h"
#include "rustmanet-scenario-tcp-private.h"

#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

NodePair
DrawPair(UniformRandomVariable& random, uint32_t nodes)
{
    uint32_t source = random.GetInteger(0, nodes - 1);
    return {source, (source + random.GetInteger(1, nodes - 1)) % nodes};
}

uint32_t
GetDefaultTtl(Ptr<Ipv4L3Protocol> ipv4)
{
    UintegerValue ttl;
    ipv4->GetAttribute("DefaultTtl", ttl);
    return ttl.Get();
}

} // namespace

Traffic::Traffic(const Network& network, DataMeter& meter)
    : m_network(network),
      m_settings(network.GetSettings()),
      m_meter(meter),
      m_isSink(m_settings.nodes),
      m_isAttacker(m_settings.nodes),
      m_substitutes(CreateObject<UniformRandomVariable>()),
      m_random(CreateObject<UniformRandomVariable>()),
      m_firstTtl(meter.CountsHops() ? 0 : GetDefaultTtl(network.GetIpv4(0)))
{
    m_random->SetStream(TRAFFIC_STREAM);
    m_substitutes->SetStream(TRAFFIC_STREAM + 1);
    for (const auto& attack : ParseAttacks(m_settings))
    {
        m_isAttacker[attack.node] = true;
    }
    auto named = ParseFlowPairs(m_settings);
    for (size_t index = 0; index < m_settings.flows; index++)
    {
        NodePair ends = ChooseEnds(index, named);
        uint32_t number = meter.AddFlow(ends, GetFlowStart(m_settings, index));
        MakeSource(
            m_flows.emplace_back(Flow{ends, m_random->GetValue(0, 1), nullptr, number, nullptr}));
        SchedulePacket(index, 0);
        Listen(ends.second);
    }
}

NodePair
Traffic::ChooseEnds(size_t index, const std::vector<NodePair>& named)
{
    if (!named.empty())
    {
        return named[index];
    }
    // With a stream of their own, the flows of honest nodes stay as they are without attackers.
    NodePair ends = DrawPair(*m_random, m_settings.nodes);
    for (auto [end, other] :
         {std::pair(&ends.first, &ends.second), std::pair(&ends.second, &ends.first)})
    {
        while (m_isAttacker[*end] || *end == *other)
        {
            *end = m_substitutes->GetInteger(0, m_settings.nodes - 1);
        }
    }
    return ends;
}

void
Traffic::MakeSource(Flow& flow)
{
    if (m_settings.transport == "tcp")
    {
        flow.tcp = m_sources.emplace_back(std::make_shared<TcpSource>(m_network, flow.ends)).get();
        return;
    }
    if (flow.socket)
    {
        flow.socket->Close();
    }
    flow.socket = MakeSocket(flow.ends.first);
    if (uint8_t ttl = flow.socket->GetIpTtl(); ttl > 0)
    {
        m_firstTtl = ttl; // A socket's own TTL comes before IP's.
    }
}

Ptr<Socket>
Traffic::MakeSocket(uint32_t node) const
{
    return Socket::CreateSocket(m_network.GetNodes().Get(node), UdpSocketFactory::GetTypeId());
}

void
Traffic::Listen(uint32_t node)
{
    if (m_isSink[node])
    {
        return;
    }
    m_isSink[node] = true;
    if (m_settings.transport == "tcp")
    {
        return ListenOnTcp(m_network, node, m_meter);
    }
    Ptr<Socket> sink = MakeSocket(node);
    Address any =
        m_settings.ip == 6 ? Address(Ipv6Address::GetAny()) : Address(Ipv4Address::GetAny());
    sink->Bind(MakeSocketAddress(any, DATA_PORT));
    sink->SetIpRecvTtl(true);
    sink->SetRecvCallback(MakeCallback(&Traffic::Receive, this));
}

void
Traffic::ReplaceAbsentEnds(Flow& flow, double time)
{
    auto isPresent = [&](uint32_t node) { return m_network.GetPresence().IsPresent(node, time); };
    auto& ends = flow.ends;
    size_t needed = !isPresent(ends.first) + !isPresent(ends.second);
    std::vector<uint32_t> others;
    for (uint32_t node = 0; needed > 0 && node < m_settings.nodes; node++)
    {
        if (node != ends.first && node != ends.second && isPresent(node) && !m_isAttacker[node])
        {
            others.push_back(node);
        }
    }
    if (others.size() < needed)
    {
        return;
    }
    auto draw = [&] {
        std::swap(others[m_random->GetInteger(0, others.size() - 1)], others.back());
        uint32_t node = others.back();
        others.pop_back();
        return node;
    };
    bool hasNewSource = !isPresent(ends.first);
    if (hasNewSource)
    {
        ends.first = draw();
    }
    if (!isPresent(ends.second))
    {
        ends.second = draw();
        Listen(ends.second);
    }
    if (hasNewSource || (needed > 0 && flow.tcp))
    {
        MakeSource(flow);
    }
}

void
Traffic::SchedulePacket(size_t index, uint32_t number)
{
    Flow& flow = m_flows[index];
    double interval = m_settings.flows / m_settings.packetRate;
    double due = GetFlowStart(m_settings, index) + (flow.phase + number) * interval;
    if (due < m_settings.duration)
    {
        if (m_settings.flowPairs.empty())
        {
            ReplaceAbsentEnds(flow, due);
        }
        Simulator::ScheduleWithContext(flow.ends.first,
                                       Seconds(due) - Now(),
                                       &Traffic::Send,
                                       this,
                                       index,
                                       number);
    }
}

void
Traffic::Send(size_t index, uint32_t number)
{
    const Flow& flow = m_flows[index];
    auto packet = Create<Packet>(m_settings.packetSize);
    m_meter.NotifyOffered(packet, flow.ends.first, flow.ends.second, flow.number);
    if (flow.tcp)
    {
        flow.tcp->Send(packet);
    }
    else
    {
        Address sink = m_network.GetIpAddress(flow.ends.second);
        flow.socket->SendTo(packet, 0, MakeSocketAddress(sink, DATA_PORT));
    }
    SchedulePacket(index, number + 1);
}

void
Traffic::Receive(Ptr<Socket> socket)
{
    while (Ptr<Packet> packet = socket->Recv())
    {
        SocketIpTtlTag ttl;
        packet->PeekPacketTag(ttl);
        m_meter.CountsHops() ? m_meter.NotifyDelivered(packet)
                             : m_meter.NotifyDelivered(packet, m_firstTtl - ttl.GetTtl() + 1);
    }
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
