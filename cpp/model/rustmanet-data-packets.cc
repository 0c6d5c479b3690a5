// SPDX-License-Identifier: MIT

#include "rustmanet-data-packets-private.h"
#include "rustmanet-error.h"
#include "rustmanet-ffi-private.h"
#include "rustmanet-ipv4-routing.h"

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

/// A routing protocol's header on a data packet, between IP's and the next.
class DataHeader : public Header
{
  public:
    /// \return The object TypeId.
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::rustmanet::DataHeader")
                                .SetParent<Header>()
                                .SetGroupName("Rustmanet")
                                .AddConstructor<DataHeader>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return 2 + bytes.size();
    }

    void Serialize(Buffer::Iterator start) const override
    {
        start.WriteU8(next);
        start.WriteU8(bytes.size());
        start.Write(bytes.data(), bytes.size());
    }

    uint32_t Deserialize(Buffer::Iterator start) override
    {
        next = start.ReadU8();
        std::generate_n(std::back_inserter(bytes), start.ReadU8(), [&] { return start.ReadU8(); });
        return GetSerializedSize();
    }

    void Print(std::ostream& os) const override
    {
        os << bytes.size() << " bytes before protocol " << +next;
    }

    uint8_t next{0};          //!< The IP protocol of what follows.
    rust::Vec<uint8_t> bytes; //!< The routing protocol's own.
};

} // namespace

DataPacket::DataPacket(Ptr<const Packet> whole, const Ipv4Header& ip, bool mayHaveHeader)
    : payload(whole->Copy()),
      header(ip)
{
    if (mayHaveHeader && ip.GetProtocol() == Ipv4Routing::DATA_HEADER_PROTOCOL)
    {
        DataHeader own;
        payload->RemoveHeader(own);
        ownHeader = own.bytes;
        header.SetProtocol(own.next);
        header.SetPayloadSize(payload->GetSize());
    }
}

ffi::Datagram
DataPacket::Describe() const
{
    return {ToRust(header.GetSource()),
            ToRust(header.GetDestination()),
            header.GetProtocol(),
            header.GetIdentification(),
            header.GetFragmentOffset(),
            header.GetTtl(),
            payload->GetSize(),
            ownHeader};
}

ffi::Held
DataPacket::DescribeForHolding(uint32_t node, uint64_t ticket)
{
    if (VisitTag tag; payload->PeekPacketTag(tag) && tag.node == node)
    {
        return {ticket, Describe(), tag.sinceNs, tag.visits};
    }
    return {ticket, Describe(), static_cast<uint64_t>(Now().GetNanoSeconds()), 0};
}

void
DataPacket::NoteVisit(uint32_t node, const ffi::Held& held)
{
    VisitTag tag;
    payload->RemovePacketTag(tag);
    std::tie(tag.node, tag.sinceNs, tag.visits) = std::tie(node, held.since, held.visits);
    if (held.visits > 0)
    {
        payload->AddPacketTag(tag);
    }
}

void
DataPacket::AddOwnHeader(const rust::Vec<uint8_t>& bytes, Ptr<Ipv4Route> route)
{
    if (bytes.empty() || !route)
    {
        return;
    }
    DataHeader own;
    own.next = header.GetProtocol();
    own.bytes = bytes;
    payload->AddHeader(own);
    header.SetProtocol(Ipv4Routing::DATA_HEADER_PROTOCOL);
    header.SetPayloadSize(payload->GetSize());
    uint32_t size = header.GetSerializedSize() + payload->GetSize();
    uint32_t mtu = route->GetOutputDevice()->GetMtu();
    if (size > mtu || !header.IsLastFragment() || header.GetFragmentOffset() > 0)
    {
        Refuse("a data packet with its routing protocol's header cannot be fragmented, but has " +
               std::to_string(size) + " bytes for an MTU of " + std::to_string(mtu) +
               ": send smaller packets");
    }
}

} // namespace rustmanet
} // namespace ns3
