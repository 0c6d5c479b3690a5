// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-data-meter.h"

#include "rustmanet-scenario-dropper.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-queue-disc-item.h"
#include "ns3/ipv4-routing-helper.h"
#include "ns3/llc-snap-header.h"
#include "ns3/rustmanet-ipv4-routing.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// The names of the causes, in the order of Loss.
constexpr const char* LOSS_NAMES[] = {"no_route",
                                      "mac_retries",
                                      "queue",
                                      "ttl",
                                      "loop",
                                      "dropped_on_purpose",
                                      "node_down",
                                      "arp",
                                      "in_transit",
                                      "other"};
static_assert(std::size(LOSS_NAMES) == static_cast<size_t>(Loss::OTHER) + 1);

/// Numbers a data packet, and adds nothing to the bytes on the air. It is a byte tag, because a MAC
/// that joins fragments loses packet tags.
class DataTag : public Tag
{
  public:
    /// \return The object TypeId.
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::rustmanet::scenario::DataTag")
                                .SetParent<Tag>()
                                .SetGroupName("Rustmanet")
                                .AddConstructor<DataTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(number);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU32(number);
    }

    void Deserialize(TagBuffer buffer) override
    {
        number = buffer.ReadU32();
    }

    void Print(std::ostream& os) const override
    {
        os << "data packet " << number;
    }

    uint32_t number{0}; //!< The index of the packet's record.
};

/// \return The fragment offset in the IP header that follows \p skipped bytes of \p packet, if any.
std::optional<uint16_t>
ReadOffset(const Packet& packet, size_t skipped = 0)
{
    std::array<uint8_t, 16> bytes{};
    packet.CopyData(bytes.data(), bytes.size());
    const uint8_t* header = &bytes.at(skipped);
    if (header[0] >> 4 != 4)
    {
        return std::nullopt;
    }
    return ((header[6] & 0x1f) << 8 | header[7]) * 8; // RFC 791 §3.1
}

/// \return The quantile \p q of \p sorted values, interpolated between the two nearest.
double
Quantile(const std::vector<double>& sorted, double q)
{
    if (sorted.empty())
    {
        return NAN;
    }
    double rank = q * (sorted.size() - 1);
    double below = sorted[std::floor(rank)];
    return below + (rank - std::floor(rank)) * (sorted[std::ceil(rank)] - below);
}

} // namespace

/// Turns one node's traces into news for the meter. The traces keep it alive.
class DataMeter::Watcher : public SimpleRefCount<Watcher>
{
  public:
    /// Report on \p node to \p meter.
    Watcher(DataMeter& meter, uint32_t node)
        : m_meter(meter),
          m_node(node)
    {
    }

    /// Connect to the node's \p ipv4, its ARP, and the \p queue above its device.
    void Connect(Ptr<Ipv4L3Protocol> ipv4, Ptr<QueueDisc> queue, bool usesArp)
    {
        Ptr<Watcher> self(this);
        ipv4->TraceConnectWithoutContext("Rx", MakeCallback(&Watcher::IpRx, self));
        ipv4->TraceConnectWithoutContext("Tx", MakeCallback(&Watcher::IpTx, self));
        ipv4->TraceConnectWithoutContext("Drop", MakeCallback(&Watcher::IpDrop, self));
        queue->TraceConnectWithoutContext("Drop", MakeCallback(&Watcher::QueueDrop, self));
        if (auto routing = Ipv4RoutingHelper::GetRouting<Ipv4Routing>(ipv4->GetRoutingProtocol()))
        {
            routing->TraceConnectWithoutContext("Unsaved", MakeCallback(&Watcher::Unsaved, self));
        }
        if (usesArp)
        {
            auto drop = MakeCallback(&Watcher::ArpDrop, self);
            ipv4->GetObject<ArpL3Protocol>()->TraceConnectWithoutContext("Drop", drop);
            ipv4->GetInterface(WIFI_INTERFACE)
                ->GetArpCache()
                ->TraceConnectWithoutContext("Drop", drop);
        }
    }

  private:
    /// IP got a packet.
    void IpRx(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface)
    {
        if (interface == WIFI_INTERFACE)
        {
            m_meter.NotifyArrived(m_node, *packet, ReadOffset(*packet).value_or(0));
        }
    }

    /// IP sent a packet. AODV and DSDV send to the loopback those that must wait for a route.
    void IpTx(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface)
    {
        m_meter.NotifyFate(m_node,
                           *packet,
                           ReadOffset(*packet).value_or(0),
                           interface == WIFI_INTERFACE ? Loss::IN_TRANSIT : Loss::NO_ROUTE);
    }

    /// IP dropped a packet.
    void IpDrop(const Ipv4Header& header,
                Ptr<const Packet> packet,
                Ipv4L3Protocol::DropReason reason,
                Ptr<Ipv4>,
                uint32_t)
    {
        // The fragments that have waited in vain are not the cause.
        if (reason != Ipv4L3Protocol::DROP_FRAGMENT_TIMEOUT)
        {
            m_meter.NotifyFate(m_node, *packet, header.GetFragmentOffset(), ToLoss(reason));
        }
    }

    /// The queue above the device dropped a packet.
    void QueueDrop(Ptr<const QueueDiscItem> item)
    {
        if (auto ip = DynamicCast<const Ipv4QueueDiscItem>(item))
        {
            uint16_t offset = ip->GetHeader().GetFragmentOffset();
            m_meter.NotifyFate(m_node, *ip->GetPacket(), offset, Loss::QUEUE);
        }
    }

    /// The protocol let go of a packet. Unless it is lost already, it came out of the MAC's queue.
    void Unsaved(Ptr<const Packet> packet)
    {
        uint16_t offset = ReadOffset(*packet).value_or(0);
        Record* record = m_meter.Find(*packet);
        if (record && record->GetPart(offset, m_node).fate == Loss::IN_TRANSIT)
        {
            m_meter.NotifyFate(m_node, *packet, offset, Loss::QUEUE);
        }
    }

    /// ARP dropped a packet.
    void ArpDrop(Ptr<const Packet> packet)
    {
        m_meter.NotifyFate(m_node, *packet, ReadOffset(*packet).value_or(0), Loss::ARP);
    }

    /// \return The cause that IP's \p reason stands for.
    static Loss ToLoss(Ipv4L3Protocol::DropReason reason)
    {
        switch (reason)
        {
        case Ipv4L3Protocol::DROP_TTL_EXPIRED:
            return Loss::TTL;
        case Ipv4L3Protocol::DROP_NO_ROUTE:
        case Ipv4L3Protocol::DROP_ROUTE_ERROR:
            return Loss::NO_ROUTE;
        case Ipv4L3Protocol::DROP_INTERFACE_DOWN:
            return Loss::NODE_DOWN;
        default:
            return Loss::OTHER;
        }
    }

    DataMeter& m_meter; //!< Takes the news.
    uint32_t m_node;    //!< The node.
};

DataMeter::DataMeter(Network& network)
    : m_radios(network.GetRadios())
{
    auto droppers = ParseDroppers(network.GetSettings());
    for (uint32_t node = 0; node < network.GetNodes().GetN(); node++)
    {
        Ptr<Ipv4L3Protocol> ipv4 = network.GetIpv4(node);
        Ptr<QueueDisc> queue = ipv4->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(
            m_radios.GetDevices().Get(node));
        Create<Watcher>(*this, node)->Connect(ipv4, queue, !network.GetSettings().fillArp);
        if (std::count(droppers.begin(), droppers.end(), node) > 0)
        {
            auto drops = [this, node](const Packet& packet) {
                return DropIfForwarded(node, packet);
            };
            CreateObject<Dropper>(drops)->Install(queue);
        }
    }
    m_radios.WatchDrops([this](uint32_t node, Ptr<const Packet> packet, bool afterRetries) {
        NotifyMacDrop(node, *packet, afterRetries ? Loss::MAC_RETRIES : Loss::QUEUE);
    });
}

void
DataMeter::NotifyOffered(Ptr<Packet> packet, uint32_t source, uint32_t sink)
{
    DataTag tag;
    tag.number = m_records.size();
    packet->AddByteTag(tag);
    m_records.push_back({Now().GetNanoSeconds(), source, sink, false, {}});
    m_connected += m_radios.AreConnected(source, sink);
    // A socket that finds no route fires no trace.
    NotifyFate(source, *packet, 0, Loss::NO_ROUTE);
}

void
DataMeter::NotifyDelivered(Ptr<const Packet> packet, uint32_t hops)
{
    if (Record* record = Find(*packet); record && !record->delivered)
    {
        record->delivered = true;
        m_delaysMs.push_back((Now().GetNanoSeconds() - record->sentNs) / 1e6);
        m_hops += hops;
    }
}

DataMeter::Record*
DataMeter::Find(const Packet& packet)
{
    DataTag tag;
    return packet.FindFirstMatchingByteTag(tag) ? &m_records.at(tag.number) : nullptr;
}

DataMeter::Part&
DataMeter::Record::GetPart(uint16_t offset, uint32_t node)
{
    auto isIt = [offset](const Part& part) { return part.offset == offset; };
    auto part = std::find_if(parts.begin(), parts.end(), isIt);
    return part != parts.end() ? *part : parts.emplace_back(Part{offset, node, Loss::OTHER});
}

Loss
DataMeter::Record::GetCause() const
{
    // A fragment that was lost counts before one on its way, and that before one that has arrived.
    auto rank = [](Loss fate) {
        return fate == Loss::OTHER ? 2 : fate == Loss::IN_TRANSIT ? 1 : 0;
    };
    auto byRank = [rank](const Part& a, const Part& b) { return rank(a.fate) < rank(b.fate); };
    return std::min_element(parts.begin(), parts.end(), byRank)->fate;
}

void
DataMeter::NotifyArrived(uint32_t node, const Packet& packet, uint16_t offset)
{
    if (Record* record = Find(packet))
    {
        // ns-3's protocols discard a packet that returns to its source, and fire no trace.
        Loss fate = node == record->source ? Loss::LOOP : Loss::OTHER;
        record->GetPart(offset, node) = {offset, node, fate};
    }
}

void
DataMeter::NotifyFate(uint32_t node, const Packet& packet, uint16_t offset, Loss fate)
{
    Record* record = Find(packet);
    Part* part = record ? &record->GetPart(offset, node) : nullptr;
    // The queue reports a dropper's work as a drop of its own.
    if (part && part->holder == node && part->fate != Loss::DROPPED_ON_PURPOSE)
    {
        bool isCutOff = !m_radios.IsOn(node) || !m_radios.IsOn(record->sink);
        part->fate = isCutOff ? Loss::NODE_DOWN : fate;
    }
}

void
DataMeter::NotifyMacDrop(uint32_t node, const Packet& body, Loss fate)
{
    if (auto offset = ReadOffset(body, LLC_SNAP_HEADER_LENGTH))
    {
        NotifyFate(node, body, *offset, fate);
    }
    else if (Record* record = Find(body))
    {
        // Only the first of the MAC's own fragments has the IP header. The MAC sends in order.
        auto isNext = [node](const Part& part) {
            return part.holder == node && part.fate == Loss::IN_TRANSIT;
        };
        auto part = std::find_if(record->parts.begin(), record->parts.end(), isNext);
        NotifyFate(node, body, part != record->parts.end() ? part->offset : 0, fate);
    }
}

bool
DataMeter::DropIfForwarded(uint32_t node, const Packet& packet)
{
    Record* record = Find(packet);
    if (!record || record->source == node)
    {
        return false;
    }
    for (const Part& part : record->parts)
    {
        NotifyFate(node, packet, part.offset, Loss::DROPPED_ON_PURPOSE);
    }
    return true;
}

DataSummary
DataMeter::Summarize() const
{
    DataSummary summary;
    summary.sent = m_records.size();
    summary.delivered = m_delaysMs.size();
    summary.connected = m_connected;
    summary.deliveryRatio = static_cast<double>(summary.delivered) / summary.sent;
    summary.hops = static_cast<double>(m_hops) / summary.delivered;

    auto delays = m_delaysMs;
    std::sort(delays.begin(), delays.end());
    summary.delayMeanMs = std::accumulate(delays.begin(), delays.end(), 0.0) / delays.size();
    summary.delayMedianMs = Quantile(delays, 0.5);
    summary.delayP95Ms = Quantile(delays, 0.95);

    for (const char* name : LOSS_NAMES)
    {
        summary.losses[name] = 0;
    }
    for (const auto& record : m_records)
    {
        if (!record.delivered)
        {
            summary.losses[LOSS_NAMES[static_cast<size_t>(record.GetCause())]]++;
        }
    }
    return summary;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
