// SPDX-License-Identifier: MIT

#include "rustmanet-compat.h"
#include "rustmanet-held-packets-private.h"

#include "ns3/simulator.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

/// What a node notes on a packet that it holds. It adds nothing to the bytes on the air.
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

HeldPackets::HeldPackets(uint32_t node, Submit submit)
    : m_node(node),
      m_submit(std::move(submit))
{
}

bool
HeldPackets::Offer(Ptr<const Packet> payload,
                   ffi::Datagram datagram,
                   std::optional<ffi::Stack> stack,
                   Release release)
{
    uint64_t ticket = m_tickets++;
    ffi::Held held{ticket, std::move(datagram), static_cast<uint64_t>(Now().GetNanoSeconds()), 0};
    if (VisitTag tag; payload->PeekPacketTag(tag) && tag.node == m_node)
    {
        std::tie(held.since, held.visits) = std::tie(tag.sinceNs, tag.visits);
    }
    auto running = weak_from_this();
    Submit submit = m_submit;
    ffi::Orders orders{};
    submit([&](ffi::Engine& engine, uint64_t now) {
        orders = stack ? ffi::hold_deferred(engine, now, std::move(held), *stack)
                       : ffi::hold_undelivered(engine, now, std::move(held));
    });
    if (orders.is_taken && !running.expired())
    {
        m_packets.try_emplace(ticket, payload->Copy(), std::move(release));
        Obey(orders);
    }
    return orders.is_taken || running.expired();
}

void
HeldPackets::Retry()
{
    auto running = weak_from_this();
    Submit submit = m_submit;
    ffi::Orders orders{};
    submit([&](ffi::Engine& engine, uint64_t now) { orders = ffi::retry_held(engine, now); });
    if (!running.expired())
    {
        Obey(orders);
    }
}

void
HeldPackets::Obey(const ffi::Orders& orders)
{
    auto running = weak_from_this();
    if (orders.must_retry)
    {
        Simulator::Schedule(NanoSeconds(orders.retry_in), [this, running]() {
            if (!running.expired())
            {
                Retry();
            }
        });
    }
    // Sending fires traces, whose sinks may dispose of the protocol.
    for (size_t i = 0; i < orders.released.size() && !running.expired(); i++)
    {
        const ffi::Held& held = orders.released[i].packet;
        auto [payload, release] = std::move(m_packets.extract(held.ticket).mapped());
        VisitTag tag;
        payload->RemovePacketTag(tag);
        std::tie(tag.node, tag.sinceNs, tag.visits) = std::tie(m_node, held.since, held.visits);
        if (held.visits > 0)
        {
            payload->AddPacketTag(tag);
        }
        release(payload, orders.released[i]);
    }
}

} // namespace rustmanet
} // namespace ns3
