// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-control-meter.h"

#include "ns3/simulator.h"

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
    : m_radios(network.GetRadios()),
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

    // IP sends the fragments of a datagram in order, with nothing between them.
    Datagram& datagram = m_partial[node];
    datagram.protocol = header.GetProtocol();
    datagram.payload.insert(datagram.payload.end(), bytes.begin() + headerSize, bytes.end());
    datagram.bytes += bytes.size();
    datagram.packets++;
    if (!header.IsLastFragment())
    {
        return;
    }
    if (IsControl(datagram))
    {
        m_summary.bytes += datagram.bytes;
        m_summary.packets += datagram.packets;
        for (const auto& [type, part] : Classify(datagram))
        {
            Volume& total = m_summary.byType[type];
            total.bytes += part.bytes;
            total.packets += part.packets;
            total.messages += part.messages;
        }
    }
    datagram = {};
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
