// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-control-meter.h"

#include "rustmanet-scenario-ip-private.h"

#include "ns3/icmpv4-l4-protocol.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/rustmanet-ipv4-routing.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// \return Whether \p datagram is the scenario's data, TCP's answer to that, or ICMP.
bool
IsIgnored(const Datagram& datagram)
{
    const auto& bytes = datagram.payload;
    bool isOfTcpFlow =
        datagram.protocol == TCP_PROTOCOL && bytes.size() >= 4 &&
        ((bytes[0] << 8 | bytes[1]) == DATA_PORT || (bytes[2] << 8 | bytes[3]) == DATA_PORT);
    return isOfTcpFlow || GetPort(datagram) == DATA_PORT ||
           datagram.protocol == Icmpv4L4Protocol::PROT_NUMBER ||
           datagram.protocol == Icmpv6L4Protocol::PROT_NUMBER;
}

} // namespace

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
      m_timeline(from.GetSeconds(), until.GetSeconds()),
      m_bytesByStep(m_timeline.GetN()),
      m_partial(network.GetNodes().GetN())
{
    for (uint32_t node = 0; node < m_partial.size(); node++)
    {
        auto count = [this, node](const Packet& packet, uint32_t interface) {
            Time now = Now();
            if (interface == WIFI_INTERFACE && m_from <= now && now < m_until &&
                m_radios.IsOn(node))
            {
                Count(node, packet);
            }
        };
        WatchIp(network.GetNodes().Get(node), "Tx", count);
    }
}

void
ControlMeter::Count(uint32_t node, const Packet& packet)
{
    IpHeader header = ReadIpHeader(packet).value();
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), bytes.size());

    Name name{header.source, header.destination, header.protocol, header.identification};
    bool isFirst = header.offset == 0;
    bool isWhole = isFirst && header.isLast;
    if (!isWhole &&
        (m_network.FindNode(header.source) != node || (!isFirst && m_partial[node].packets == 0)))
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
    datagram = isFirst ? Datagram{header.protocol, {}, 0, 0} : std::move(datagram);
    datagram.payload.insert(datagram.payload.end(), bytes.begin() + header.size, bytes.end());
    datagram.bytes += bytes.size();
    datagram.packets++;
    if (header.isLast)
    {
        auto type = CountWhole(node, std::exchange(datagram, {}));
        if (type && !isWhole && header.ttl > 1)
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
    if (IsIgnored(datagram))
    {
        return std::nullopt;
    }
    if (const auto& own = m_network.GetProtocol().GetFamily();
        own.measureWrapping && IsOf(datagram, own))
    {
        if (auto bytes = own.measureWrapping(datagram.payload))
        {
            Add(*bytes, 0, {{"data_header", {*bytes, 1, 1}}});
            return std::nullopt;
        }
    }
    for (const auto& family : GetProtocolFamilies())
    {
        if (IsOf(datagram, family) &&
            (&family == &m_network.GetProtocol().GetFamily() ||
             (!family.routes &&
              m_network.GetNodes().Get(node)->GetObject<Object>(family.GetTypeId()))))
        {
            VolumeByType parts = Classify(datagram, family);
            Add(datagram.bytes, datagram.packets, parts);
            return parts.begin()->first;
        }
    }
    if (datagram.protocol == Ipv4Routing::DATA_HEADER_PROTOCOL && datagram.payload.size() >= 2 &&
        DynamicCast<Ipv4Routing>(m_network.GetRoutingInstance(node)))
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
    m_bytesByStep[m_timeline.Find(NowInSeconds())] += bytes;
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
    for (size_t step = 0; step < m_bytesByStep.size(); step++)
    {
        summary.timelineKbps.push_back(m_bytesByStep[step] * 8 / 1e3 / m_timeline.GetLength(step));
    }
    return summary;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
