// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-control-meter.h"

#include "ns3/icmpv4-l4-protocol.h"
#include "ns3/rustmanet-ipv4-routing.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

ControlMeter::ControlMeter(Network& network)
    : ControlMeter(network,
                   Seconds(network.GetSettings().warmup),
                   Seconds(network.GetSettings().duration))
{
}

ControlMeter::ControlMeter(Network& network, Time from, Time until)
    : m_network(network),
      m_radios(network.GetRadios()),
      m_from(from),
      m_until(until),
      m_partial(network.GetNodes().GetN())
{
    for (uint32_t node = 0; node < m_partial.size(); node++)
    {
        network.GetIpv4(node)->TraceConnectWithoutContext(
            "Tx",
            MakeBoundCallback(&ControlMeter::NotifyTx, this, node));
    }
}

void
ControlMeter::NotifyTx(ControlMeter* meter,
                       uint32_t node,
                       Ptr<const Packet> packet,
                       Ptr<Ipv4>,
                       uint32_t interface)
{
    Time now = Now();
    if (interface == WIFI_INTERFACE && meter->m_from <= now && now < meter->m_until &&
        meter->m_radios.IsOn(node))
    {
        meter->Count(node, *packet);
    }
}

void
ControlMeter::Count(uint32_t node, const Packet& packet)
{
    Ipv4Header header;
    uint32_t headerSize = packet.PeekHeader(header);
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), bytes.size());

    Name name{header.GetSource(),
              header.GetDestination(),
              header.GetProtocol(),
              header.GetIdentification()};
    bool isFirst = header.GetFragmentOffset() == 0;
    bool isWhole = isFirst && header.IsLastFragment();
    if (!isWhole && (header.GetSource() != Network::GetAddress(node) ||
                     (!isFirst && m_partial[node].packets == 0)))
    {
        // A relay may have only some fragments, and only the first says what they are.
        if (auto split = m_split.find(name); split != m_split.end())
        {
            Add(bytes.size(), 1, {{split->second, {bytes.size(), 1, isFirst}}});
        }
        return;
    }
    // At their source, the fragments of a datagram leave in order, with nothing between them.
    Datagram& datagram = m_partial[node];
    datagram = isFirst ? Datagram{header.GetProtocol(), {}, 0, 0} : std::move(datagram);
    datagram.payload.insert(datagram.payload.end(), bytes.begin() + headerSize, bytes.end());
    datagram.bytes += bytes.size();
    datagram.packets++;
    if (header.IsLastFragment())
    {
        auto type = CountWhole(node, std::exchange(datagram, {}));
        if (type && !isWhole && header.GetTtl() > 1)
        {
            m_split[name] = *type;
        }
        else if (!isWhole)
        {
            m_split.erase(name); // Identifications come round again.
        }
    }
}

std::optional<std::string>
ControlMeter::CountWhole(uint32_t node, const Datagram& datagram)
{
    uint16_t port = GetPort(datagram);
    if (port == DATA_PORT || datagram.protocol == Icmpv4L4Protocol::PROT_NUMBER)
    {
        return std::nullopt;
    }
    for (const auto& family : GetProtocolFamilies())
    {
        if (IsOf(datagram, family) &&
            (&family == &m_network.GetProtocol().GetFamily() ||
             (!family.routes && m_network.GetIpv4(node)->GetObject<Object>(family.GetTypeId()))))
        {
            VolumeByType parts = Classify(datagram, family);
            Add(datagram.bytes, datagram.packets, parts);
            return parts.begin()->first;
        }
    }
    if (datagram.protocol == Ipv4Routing::DATA_HEADER_PROTOCOL && datagram.payload.size() >= 2 &&
        DynamicCast<Ipv4Routing>(m_network.GetRouting(node)))
    {
        uint64_t bytes = 2 + datagram.payload[1];
        Add(bytes, 0, {{"data_header", {bytes, 1, 1}}});
        // A routed packet of a protocol gets that header too.
        const auto& all = datagram.payload;
        auto inner = all.begin() + std::min<size_t>(bytes, all.size());
        return CountWhole(node, {all[0], {inner, all.end()}, datagram.bytes - bytes, 1});
    }
    m_summary.others.insert(port == 0 ? "IP protocol " + std::to_string(datagram.protocol)
                                      : "UDP port " + std::to_string(port));
    return std::nullopt;
}

void
ControlMeter::Add(uint64_t bytes, uint64_t packets, const VolumeByType& parts)
{
    m_summary.bytes += bytes;
    m_summary.packets += packets;
    for (const auto& [type, part] : parts)
    {
        Volume& total = m_summary.byType[type];
        total.bytes += part.bytes;
        total.packets += part.packets;
        total.messages += part.messages;
    }
}

ControlSummary
ControlMeter::Summarize() const
{
    ControlSummary summary = m_summary;
    double seconds = (m_until - m_from).GetSeconds();
    summary.kbps = summary.bytes * 8 / 1e3 / seconds;
    summary.pps = summary.packets / seconds;
    return summary;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
