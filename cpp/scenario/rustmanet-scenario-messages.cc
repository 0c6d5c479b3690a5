// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-messages.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

constexpr uint8_t ICMP = 1;
constexpr uint8_t UDP = 17;
constexpr uint8_t OSPF = 89;

constexpr uint16_t DSDV_PORT = 269;
constexpr uint16_t AODV_PORT = 654;
constexpr uint16_t OLSR_PORT = 698;
constexpr uint16_t OLSR_SIGNATURE_PORT = 6980;
constexpr uint16_t OTC_PORT = 6990;

constexpr size_t UDP_HEADER_SIZE = 8;

/// \return The big-endian number of \p size bytes at \p offset. Bytes past the end read as 0.
uint32_t
ReadNumber(const std::vector<uint8_t>& bytes, size_t offset, size_t size)
{
    uint32_t number = 0;
    for (size_t i = offset; i < offset + size; i++)
    {
        number = number << 8 | (i < bytes.size() ? bytes[i] : 0);
    }
    return number;
}

uint16_t
ReadDestinationPort(const std::vector<uint8_t>& udp)
{
    return ReadNumber(udp, 2, 2);
}

/// \return The name of \p type among \p names, which begin with that of type 1.
const char*
Name(uint32_t type, std::initializer_list<const char*> names)
{
    return type >= 1 && type <= names.size() ? names.begin()[type - 1] : "other";
}

VolumeByType
AsOneType(const Datagram& datagram, const std::string& type)
{
    return {{type, {datagram.bytes, datagram.packets, 1}}};
}

/// RFC 3626 §3.3.
VolumeByType
ClassifyOlsr(const Datagram& datagram)
{
    constexpr size_t PACKET_HEADER_SIZE = 4;
    constexpr size_t MESSAGE_HEADER_SIZE = 12;
    const auto& udp = datagram.payload;
    bool isSignature = ReadDestinationPort(udp) == OLSR_SIGNATURE_PORT;
    VolumeByType parts = {{"headers", {datagram.bytes, datagram.packets, 0}}};
    for (size_t offset = UDP_HEADER_SIZE + PACKET_HEADER_SIZE; offset < udp.size();)
    {
        size_t size = std::max<size_t>(ReadNumber(udp, offset + 2, 2), MESSAGE_HEADER_SIZE);
        size = std::min(size, udp.size() - offset);
        Volume& part =
            parts[isSignature ? "signature" : Name(udp[offset], {"hello", "tc", "mid", "hna"})];
        part = {part.bytes + size, datagram.packets, part.messages + 1};
        parts["headers"].bytes -= size;
        offset += size;
    }
    return parts;
}

/// RFC 3561 §5. A Hello is a reply whose destination is its originator.
const char*
NameAodv(const std::vector<uint8_t>& udp)
{
    constexpr uint32_t REPLY = 2;
    uint32_t type = ReadNumber(udp, UDP_HEADER_SIZE, 1);
    bool isHello = type == REPLY && ReadNumber(udp, UDP_HEADER_SIZE + 4, 4) ==
                                        ReadNumber(udp, UDP_HEADER_SIZE + 12, 4);
    return isHello ? "hello" : Name(type, {"rreq", "rrep", "rerr", "rrep_ack"});
}

/// RFC 5340 §A.3.1.
const char*
NameOspf(const std::vector<uint8_t>& packet)
{
    return Name(ReadNumber(packet, 1, 1),
                {"hello", "database_description", "ls_request", "ls_update", "ls_ack"});
}

/// docs/otc.md. The prefix tells these from the messages of the routing protocol below.
std::string
NameOtc(const std::vector<uint8_t>& udp)
{
    return std::string("otc_") +
           Name(ReadNumber(udp, UDP_HEADER_SIZE, 1) & 0xf,
                {"hello", "request", "reply", "advertise", "delete", "flood", "direct"});
}

} // namespace

bool
IsControl(const Datagram& datagram)
{
    bool isData = datagram.protocol == UDP && ReadDestinationPort(datagram.payload) == DATA_PORT;
    return !isData && datagram.protocol != ICMP;
}

VolumeByType
Classify(const Datagram& datagram)
{
    if (datagram.protocol != UDP)
    {
        return AsOneType(datagram,
                         datagram.protocol == OSPF ? NameOspf(datagram.payload) : "other");
    }
    switch (uint16_t port = ReadDestinationPort(datagram.payload))
    {
    case OLSR_PORT:
    case OLSR_SIGNATURE_PORT:
        return ClassifyOlsr(datagram);
    case AODV_PORT:
        return AsOneType(datagram, NameAodv(datagram.payload));
    case OTC_PORT:
        return AsOneType(datagram, NameOtc(datagram.payload));
    case DSDV_PORT:
        return AsOneType(datagram, "update");
    default:
        return AsOneType(datagram, "udp_" + std::to_string(port));
    }
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
