// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-ip-private.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv4.h"
#include "ns3/ipv6.h"

#include <array>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

constexpr uint8_t FRAGMENT_HEADER = 44;

uint32_t
Read16(const uint8_t* bytes)
{
    return bytes[0] << 8 | bytes[1];
}

/// RFC 791 §3.1
IpHeader
ReadIpv4(const uint8_t* bytes)
{
    return {Ipv4Address::Deserialize(bytes + 12),
            Ipv4Address::Deserialize(bytes + 16),
            (bytes[0] & 0xfU) * 4,
            bytes[9],
            bytes[8],
            Read16(bytes + 4),
            static_cast<uint16_t>((Read16(bytes + 6) & 0x1fff) * 8),
            (bytes[6] & 0x20) == 0};
}

/// RFC 8200 §3, §4.5
IpHeader
ReadIpv6(const uint8_t* bytes)
{
    IpHeader header{Ipv6Address::Deserialize(bytes + 8),
                    Ipv6Address::Deserialize(bytes + 24),
                    40,
                    bytes[6],
                    bytes[7],
                    0,
                    0,
                    true};
    if (header.protocol == FRAGMENT_HEADER)
    {
        const uint8_t* fragment = bytes + header.size;
        header.size += 8;
        header.protocol = fragment[0];
        header.identification = Read16(fragment + 4) << 16 | Read16(fragment + 6);
        header.offset = Read16(fragment + 2) & 0xfff8;
        header.isLast = (fragment[3] & 1) == 0;
    }
    return header;
}

/// A trace's sink, which the trace keeps alive.
struct Sink : SimpleRefCount<Sink>
{
    template <typename Ip>
    void Notify(Ptr<const Packet> packet, Ptr<Ip>, uint32_t interface)
    {
        handler(*packet, interface);
    }

    IpHandler handler; //!< Takes the news.
};

} // namespace

std::optional<IpHeader>
ReadIpHeader(const Packet& packet, size_t skipped)
{
    std::array<uint8_t, 64> bytes{};
    packet.CopyData(bytes.data(), bytes.size());
    switch (const uint8_t* header = &bytes.at(skipped); header[0] >> 4)
    {
    case 4:
        return ReadIpv4(header);
    case 6:
        return ReadIpv6(header);
    default:
        return std::nullopt;
    }
}

void
WatchIp(Ptr<Node> node, const std::string& trace, const IpHandler& handler)
{
    auto sink = Create<Sink>();
    sink->handler = handler;
    if (auto ipv4 = node->GetObject<Ipv4>())
    {
        ipv4->TraceConnectWithoutContext(trace, MakeCallback(&Sink::Notify<Ipv4>, sink));
        return;
    }
    node->GetObject<Ipv6>()->TraceConnectWithoutContext(trace,
                                                        MakeCallback(&Sink::Notify<Ipv6>, sink));
}

Address
MakeSocketAddress(const Address& address, uint16_t port)
{
    if (Ipv4Address::IsMatchingType(address))
    {
        return InetSocketAddress(Ipv4Address::ConvertFrom(address), port);
    }
    return Inet6SocketAddress(Ipv6Address::ConvertFrom(address), port);
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
