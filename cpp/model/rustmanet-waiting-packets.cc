// SPDX-License-Identifier: MIT

#include "rustmanet-waiting-packets-private.h"

#include "ns3/node.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3
{
namespace rustmanet
{
namespace
{

constexpr size_t CAPACITY = 64; //!< The most packets that wait.

/// The time between two tries. A try after every input would recompute the routes far more often.
constexpr int64_t RETRY_MS = 20;

/// The time between two packets of a backlog. Any faster, and they swamp the path that has opened.
constexpr int64_t BACKLOG_GAP_MS = 100;

/// A packet that has waited for this long is backlog.
constexpr int64_t BACKLOG_AGE_MS = 500;

/// How often one node takes one packet, so that none lives for ever.
constexpr uint8_t MAX_VISITS = 32;

/// What a node knows of a packet that comes back from its MAC. No other node heeds it.
class VisitTag : public Tag
{
  public:
    /// \return The object TypeId.
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::rustmanet::VisitTag")
                                .SetParent<Tag>()
                                .SetGroupName("Rustmanet")
                                .AddConstructor<VisitTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(node) + sizeof(sinceNs) + sizeof(visits);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU32(node);
        buffer.WriteU64(sinceNs);
        buffer.WriteU8(visits);
    }

    void Deserialize(TagBuffer buffer) override
    {
        node = buffer.ReadU32();
        sinceNs = buffer.ReadU64();
        visits = buffer.ReadU8();
    }

    void Print(std::ostream& os) const override
    {
        os << "taken " << +visits << " times by node " << node;
    }

    uint32_t node{UINT32_MAX}; //!< The node at which it waited last.
    uint64_t sinceNs{0};       //!< When it first waited there.
    uint8_t visits{0};         //!< How often it has.
};

} // namespace

WaitingPackets::WaitingPackets(Ptr<Ipv4> ipv4, Finder find)
    : m_ipv4(ipv4),
      m_find(std::move(find))
{
}

WaitingPackets::~WaitingPackets()
{
    if (!m_entries.empty())
    {
        m_retry.Cancel();
    }
}

void
WaitingPackets::Add(Ptr<const Packet> payload, const Ipv4Header& header, Time least, Time most)
{
    Ptr<Packet> copy = payload->Copy();
    VisitTag tag;
    copy->RemovePacketTag(tag);
    if (uint32_t node = m_ipv4->GetObject<Node>()->GetId(); tag.node != node)
    {
        tag = {};
        tag.node = node;
        tag.sinceNs = Now().GetNanoSeconds();
    }
    if (tag.visits++ == MAX_VISITS)
    {
        m_ipv4->SendWithHeader(copy, header, nullptr);
        return;
    }
    copy->AddPacketTag(tag);
    if (m_entries.empty())
    {
        m_retry = Simulator::ScheduleNow(&WaitingPackets::Retry, this);
    }
    m_entries.push_back({copy, header, Now() + least, NanoSeconds(tag.sinceNs), most});
    if (m_entries.size() > CAPACITY)
    {
        Entry oldest = m_entries.front();
        m_entries.pop_front();
        m_ipv4->SendWithHeader(oldest.payload, oldest.header, nullptr);
    }
}

void
WaitingPackets::Retry()
{
    std::vector<std::pair<Entry, Ptr<Ipv4Route>>> leaving;
    Ptr<Ipv4Route> route;
    for (const auto& entry : std::exchange(m_entries, {}))
    {
        // One packet is sent at a time: a burst collides with itself further on, and breaks links.
        Time waited = Now() - entry.since;
        bool isBacklog = waited > MilliSeconds(BACKLOG_AGE_MS) && waited < entry.most;
        bool isTried = !route && entry.earliest <= Now() && (!isBacklog || m_nextBacklog <= Now());
        route = isTried ? m_find(entry.header) : route;
        if (isTried && route && isBacklog)
        {
            m_nextBacklog = Now() + MilliSeconds(BACKLOG_GAP_MS);
        }
        if (isTried && (route || waited >= entry.most))
        {
            leaving.emplace_back(entry, route);
        }
        else
        {
            m_entries.push_back(entry);
        }
    }
    if (!m_entries.empty())
    {
        m_retry = Simulator::Schedule(MilliSeconds(RETRY_MS), &WaitingPackets::Retry, this);
    }
    // Sending fires traces, whose sinks may destroy this object.
    Ptr<Ipv4> ipv4 = m_ipv4;
    for (const auto& [entry, route] : leaving)
    {
        ipv4->SendWithHeader(entry.payload, entry.header, route);
    }
}

} // namespace rustmanet
} // namespace ns3
