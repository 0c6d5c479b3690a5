// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-data-meter.h"

#include "rustmanet-scenario-data-watcher-private.h"
#include "rustmanet-scenario-dropper.h"
#include "rustmanet-scenario-ip-private.h"

#include "ns3/llc-snap-header.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"

#include <algorithm>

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
                                      "other",
                                      "attack",
                                      "tcp"};
static_assert(std::size(LOSS_NAMES) == static_cast<size_t>(Loss::TCP) + 1);

/// Marks a data packet, and adds nothing to the bytes on the air. It is a byte tag, because a MAC
/// that joins fragments loses packet tags. The first numbers the packet; any others count hops.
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

/// \return The fragment offset in the IP header of \p packet.
uint16_t
ReadOffset(const Packet& packet)
{
    auto header = ReadIpHeader(packet);
    return header ? header->offset : 0;
}

} // namespace

DataMeter::DataMeter(Network& network)
    : m_network(network),
      m_radios(network.GetRadios()),
      m_isTcp(network.GetSettings().transport == "tcp"),
      m_isWrapped(network.GetProtocol().GetFamily().measureWrapping)
{
    auto droppers = ParseDroppers(network.GetSettings());
    for (uint32_t node = 0; node < network.GetNodes().GetN(); node++)
    {
        auto layer = network.GetNodes().Get(node)->GetObject<TrafficControlLayer>();
        Ptr<QueueDisc> queue = layer->GetRootQueueDiscOnDevice(m_radios.GetDevices().Get(node));
        Create<Watcher>(*this, node)->Connect(queue);
        if (std::count(droppers.begin(), droppers.end(), node) > 0)
        {
            auto drops = [this, node](const Packet& packet) {
                return DropIfForwarded(node, packet);
            };
            CreateObject<Dropper>(drops)->Install(queue);
        }
    }
    for (const auto& attack : ParseAttacks(network.GetSettings()))
    {
        InstallAttack(attack);
    }
    m_radios.WatchDrops([this](uint32_t node, Ptr<const Packet> packet, bool afterRetries) {
        NotifyMacDrop(node, *packet, afterRetries ? Loss::MAC_RETRIES : Loss::QUEUE);
    });
}

uint32_t
DataMeter::AddFlow(NodePair ends, double start)
{
    m_flows.push_back({{}, ends, start});
    return m_flows.size() - 1;
}

void
DataMeter::NotifyOffered(Ptr<Packet> packet, uint32_t source, uint32_t sink)
{
    if (m_pairs.count({source, sink}) == 0)
    {
        m_pairs[{source, sink}] = AddFlow({source, sink}, m_network.GetSettings().warmup);
    }
    NotifyOffered(packet, source, sink, m_pairs[{source, sink}]);
}

void
DataMeter::NotifyOffered(Ptr<Packet> packet, uint32_t source, uint32_t sink, uint32_t flow)
{
    DataTag tag;
    tag.number = m_records.size();
    packet->AddByteTag(tag);
    m_records.push_back({source, sink, {}});
    m_outcomes.push_back({Now().GetNanoSeconds(), -1, flow, packet->GetSize(), 0});
    m_connected += m_radios.AreConnected(source, sink);
    if (flow < m_isFollowed.size() && m_isFollowed[flow])
    {
        m_isFollowed[flow] = false;
        m_journeyOf[tag.number] = m_journeys.size();
        m_journeys.push_back({flow, NowInSeconds(), sink, {source}, false});
    }
    // A socket that finds no route fires no trace.
    SetFate(source, tag.number, 0, m_isTcp ? Loss::TCP : Loss::NO_ROUTE);
}

void
DataMeter::NotifyDelivered(Ptr<const Packet> packet, uint32_t hops)
{
    if (auto number = Find(*packet); number && m_outcomes[*number].arrivedNs < 0)
    {
        m_outcomes[*number].arrivedNs = Now().GetNanoSeconds();
        m_outcomes[*number].hops = hops;
        if (auto followed = m_journeyOf.find(*number); followed != m_journeyOf.end())
        {
            m_journeys[followed->second].isDelivered = true;
        }
    }
}

void
DataMeter::NotifyDelivered(Ptr<const Packet> packet)
{
    uint32_t tags = 0;
    for (auto all = packet->GetByteTagIterator(); all.HasNext();)
    {
        auto item = all.Next();
        tags += item.GetTypeId() == DataTag::GetTypeId() && item.GetStart() == 0;
    }
    NotifyDelivered(packet, tags - 1);
}

bool
DataMeter::CountsHops() const
{
    return m_isTcp || m_isWrapped || m_network.GetSettings().ip == 6;
}

void
DataMeter::FollowNextPackets(uint32_t flows)
{
    m_isFollowed.assign(flows, true);
}

const std::vector<Journey>&
DataMeter::GetJourneys() const
{
    return m_journeys;
}

std::optional<uint32_t>
DataMeter::Find(const Packet& packet)
{
    DataTag tag;
    return packet.FindFirstMatchingByteTag(tag) ? std::optional(tag.number) : std::nullopt;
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
DataMeter::NotifyArrived(uint32_t node, const Packet& packet)
{
    DataTag tag;
    if (!packet.FindFirstMatchingByteTag(tag))
    {
        return;
    }
    Record& record = m_records[tag.number];
    // None of these fires a trace: ns-3's protocols as they discard a packet that returns to its
    // source, TCP as it holds one for those before it, and DSR as it gives one up.
    Loss fate = node == record.source                ? Loss::LOOP
                : m_isTcp && node == record.sink     ? Loss::TCP
                : m_isWrapped && node != record.sink ? Loss::NO_ROUTE
                                                     : Loss::OTHER;
    uint16_t offset = ReadOffset(packet);
    record.GetPart(offset, node) = {offset, node, fate};
    if (CountsHops())
    {
        packet.AddByteTag(tag);
    }
    if (auto followed = m_journeyOf.find(tag.number); followed != m_journeyOf.end() && offset == 0)
    {
        auto& journey = m_journeys[followed->second];
        if (journey.nodes.back() != journey.sink && journey.nodes.back() != node)
        {
            journey.nodes.push_back(node);
        }
    }
}

void
DataMeter::NotifyFate(uint32_t node, const Packet& packet, Loss fate)
{
    if (auto number = Find(packet))
    {
        SetFate(node, *number, ReadOffset(packet), fate);
    }
}

void
DataMeter::SetFate(uint32_t node, uint32_t number, uint16_t offset, Loss fate)
{
    Record& record = m_records[number];
    if (auto rogue = m_rogues.find(node); rogue != m_rogues.end() &&
                                          rogue->second <= NowInSeconds() &&
                                          fate == Loss::NO_ROUTE && node != record.source)
    {
        fate = Loss::ATTACK; // Its protocol has refused the packet.
    }
    if (auto followed = m_journeyOf.find(number); followed != m_journeyOf.end() && m_isTcp &&
                                                  node == record.source && fate == Loss::IN_TRANSIT)
    {
        auto& nodes = m_journeys[followed->second].nodes;
        nodes.resize(nodes.back() == record.sink ? nodes.size() : 1); // TCP sends it again.
    }
    // The queue reports a dropper's work as a drop of its own.
    if (Part& part = record.GetPart(offset, node);
        part.holder == node && part.fate != Loss::DROPPED_ON_PURPOSE)
    {
        bool isCutOff = !m_radios.IsOn(node) || !m_radios.IsOn(record.sink);
        part.fate = isCutOff ? Loss::NODE_DOWN : fate;
    }
}

void
DataMeter::NotifyMacDrop(uint32_t node, const Packet& body, Loss fate)
{
    auto number = Find(body);
    if (!number)
    {
        return;
    }
    if (auto header = ReadIpHeader(body, LLC_SNAP_HEADER_LENGTH))
    {
        return SetFate(node, *number, header->offset, fate);
    }
    // Only the first of the MAC's own fragments has the IP header. The MAC sends in order.
    auto isNext = [node](const Part& part) {
        return part.holder == node && part.fate == Loss::IN_TRANSIT;
    };
    const auto& parts = m_records[*number].parts;
    auto part = std::find_if(parts.begin(), parts.end(), isNext);
    SetFate(node, *number, part != parts.end() ? part->offset : 0, fate);
}

bool
DataMeter::DropIfForwarded(uint32_t node, const Packet& packet)
{
    auto number = Find(packet);
    if (!number || m_records[*number].source == node)
    {
        return false;
    }
    for (const Part& part : m_records[*number].parts)
    {
        SetFate(node, *number, part.offset, Loss::DROPPED_ON_PURPOSE);
    }
    return true;
}

DataSummary
DataMeter::Summarize() const
{
    const Settings& settings = m_network.GetSettings();
    DataSummary summary =
        SummarizeOutcomes(m_outcomes, m_flows, {settings.warmup, settings.duration});
    summary.connected = m_connected;
    for (size_t cause = 0; cause < std::size(LOSS_NAMES); cause++)
    {
        if (Loss loss{static_cast<uint8_t>(cause)};
            (loss != Loss::ATTACK || !settings.attacks.empty()) && (loss != Loss::TCP || m_isTcp))
        {
            summary.losses[LOSS_NAMES[cause]] = 0;
        }
    }
    for (size_t number = 0; number < m_records.size(); number++)
    {
        if (m_outcomes[number].arrivedNs < 0)
        {
            summary.losses[LOSS_NAMES[static_cast<size_t>(m_records[number].GetCause())]]++;
        }
    }
    return summary;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
