// SPDX-License-Identifier: MIT

#include "rustmanet-data-packets-private.h"
#include "rustmanet-error.h"
#include "rustmanet-ffi-private.h"
#include "rustmanet-ipv4-routing.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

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
    : payload(whole),
      header(ip)
{
    if (mayHaveHeader && ip.GetProtocol() == Ipv4Routing::DATA_HEADER_PROTOCOL)
    {
        DataHeader own;
        Ptr<Packet> rest = whole->Copy();
        rest->RemoveHeader(own);
        payload = rest;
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

ffi::Datagram
Describe(Ptr<const Packet> payload, const Ipv6Header& header)
{
    // IPv6 does not number its packets, so the simulator's number tells them apart.
    return {ToRust(header.GetSource()),
            ToRust(header.GetDestination()),
            header.GetNextHeader(),
            static_cast<uint16_t>(payload->GetUid()),
            0,
            header.GetHopLimit(),
            payload->GetSize(),
            {}};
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
    Ptr<Packet> whole = payload->Copy();
    whole->AddHeader(own);
    payload = whole;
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
