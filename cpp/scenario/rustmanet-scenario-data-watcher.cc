// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-data-watcher-private.h"
#include "rustmanet-scenario-ip-private.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-queue-disc-item.h"
#include "ns3/ipv4-routing-helper.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-queue-disc-item.h"
#include "ns3/rustmanet-ipv4-routing.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

DataMeter::Watcher::Watcher(DataMeter& meter, uint32_t node)
    : m_meter(meter),
      m_node(node)
{
}

void
DataMeter::Watcher::Connect(Ptr<QueueDisc> queue)
{
    const Network& network = m_meter.m_network;
    const Settings& settings = network.GetSettings();
    Ptr<Node> node = network.GetNodes().Get(m_node);
    Ptr<Watcher> self(this);
    WatchIp(node, "Rx", [self](const Packet& packet, uint32_t interface) {
        if (interface == WIFI_INTERFACE)
        {
            self->m_meter.NotifyArrived(self->m_node, packet);
        }
    });
    // Neighbour discovery has no trace for its drops, so a packet is its loss until it is queued.
    Loss sent = settings.ip == 6 && !settings.fillArp ? Loss::ARP : Loss::IN_TRANSIT;
    if (sent == Loss::ARP)
    {
        queue->TraceConnectWithoutContext(
            "Enqueue",
            MakeCallback(&Watcher::NotifyQueued<Loss::IN_TRANSIT>, self));
    }
    // AODV and DSDV send to the loopback the packets that must wait for a route.
    WatchIp(node, "Tx", [self, sent](const Packet& packet, uint32_t interface) {
        self->m_meter.NotifyFate(self->m_node,
                                 packet,
                                 interface == WIFI_INTERFACE ? sent : Loss::NO_ROUTE);
    });
    queue->TraceConnectWithoutContext("Drop",
                                      MakeCallback(&Watcher::NotifyQueued<Loss::QUEUE>, self));
    auto unsaved = MakeCallback(&Watcher::Unsaved, self);
    if (settings.ip == 6)
    {
        node->GetObject<Ipv6>()->TraceConnectWithoutContext(
            "Drop",
            MakeCallback(&Watcher::IpDrop<Ipv6Header, Ipv6L3Protocol, Ipv6>, self));
        network.GetRoutingInstance(m_node)->TraceConnectWithoutContext("Unsaved", unsaved);
        return;
    }
    Ptr<Ipv4L3Protocol> ipv4 = network.GetIpv4(m_node);
    ipv4->TraceConnectWithoutContext(
        "Drop",
        MakeCallback(&Watcher::IpDrop<Ipv4Header, Ipv4L3Protocol, Ipv4>, self));
    if (auto routing = Ipv4RoutingHelper::GetRouting<Ipv4Routing>(ipv4->GetRoutingProtocol()))
    {
        routing->TraceConnectWithoutContext("Unsaved", unsaved);
    }
    if (!settings.fillArp)
    {
        auto drop = MakeCallback(&Watcher::ArpDrop, self);
        ipv4->GetObject<ArpL3Protocol>()->TraceConnectWithoutContext("Drop", drop);
        ipv4->GetInterface(WIFI_INTERFACE)->GetArpCache()->TraceConnectWithoutContext("Drop", drop);
    }
}

template <typename IpxHeader, typename L3, typename Ip>
void
DataMeter::Watcher::IpDrop(const IpxHeader& header,
                           Ptr<const Packet> packet,
                           typename L3::DropReason reason,
                           Ptr<Ip>,
                           uint32_t)
{
    switch (reason)
    {
    case L3::DROP_FRAGMENT_TIMEOUT:
        return; // The fragments that have waited in vain are not the cause.
    case L3::DROP_TTL_EXPIRED:
        return NotifyFate(header, *packet, Loss::TTL);
    case L3::DROP_NO_ROUTE:
    case L3::DROP_ROUTE_ERROR:
        return NotifyFate(header, *packet, Loss::NO_ROUTE);
    case L3::DROP_INTERFACE_DOWN:
        return NotifyFate(header, *packet, Loss::NODE_DOWN);
    default:
        return NotifyFate(header, *packet, Loss::OTHER);
    }
}

void
DataMeter::Watcher::NotifyFate(const Header& header, const Packet& payload, Loss fate)
{
    Ptr<Packet> whole = payload.Copy();
    whole->AddHeader(header);
    m_meter.NotifyFate(m_node, *whole, fate);
}

template <Loss FATE>
void
DataMeter::Watcher::NotifyQueued(Ptr<const QueueDiscItem> item)
{
    if (auto ipv4 = DynamicCast<const Ipv4QueueDiscItem>(item))
    {
        NotifyFate(ipv4->GetHeader(), *item->GetPacket(), FATE);
    }
    else if (auto ipv6 = DynamicCast<const Ipv6QueueDiscItem>(item))
    {
        NotifyFate(ipv6->GetHeader(), *item->GetPacket(), FATE);
    }
}

void
DataMeter::Watcher::Unsaved(Ptr<const Packet> packet)
{
    auto number = Find(*packet);
    auto header = ReadIpHeader(*packet);
    if (number && header &&
        m_meter.m_records[*number].GetPart(header->offset, m_node).fate == Loss::IN_TRANSIT)
    {
        m_meter.SetFate(m_node, *number, header->offset, Loss::QUEUE);
    }
}

void
DataMeter::Watcher::ArpDrop(Ptr<const Packet> packet)
{
    m_meter.NotifyFate(m_node, *packet, Loss::ARP);
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
