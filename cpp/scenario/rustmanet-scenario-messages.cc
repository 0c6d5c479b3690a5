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

constexpr uint8_t UDP = 17;
constexpr size_t UDP_HEADER_SIZE = 8;

const ProtocolFamily*
FindAnySender(const Datagram& datagram)
{
    const auto& all = GetProtocolFamilies();
    auto found = std::find_if(all.begin(), all.end(), [&datagram](const auto& family) {
        return IsOf(datagram, family);
    });
    return found == all.end() ? nullptr : &*found;
}

} // namespace

uint16_t
GetPort(const Datagram& datagram)
{
    const auto& udp = datagram.payload;
    return datagram.protocol == UDP && udp.size() >= UDP_HEADER_SIZE ? udp[2] << 8 | udp[3] : 0;
}

bool
IsOf(const Datagram& datagram, const ProtocolFamily& family)
{
    return std::count(family.udpPorts.begin(), family.udpPorts.end(), GetPort(datagram)) > 0 ||
           (family.ipProtocol != 0 && family.ipProtocol == datagram.protocol);
}

bool
IsControl(const Datagram& datagram)
{
    return FindAnySender(datagram) != nullptr;
}

VolumeByType
Classify(const Datagram& datagram, const ProtocolFamily& family)
{
    uint16_t port = GetPort(datagram);
    std::vector<uint8_t> payload(datagram.payload.begin() + (port == 0 ? 0 : UDP_HEADER_SIZE),
                                 datagram.payload.end());
    VolumeByType parts;
    uint64_t left = datagram.bytes;
    for (const auto& [type, size] : family.readMessages ? family.readMessages(port, payload)
                                                        : std::vector<Message>{{"control"}})
    {
        uint64_t bytes = size == 0 ? left : std::min<uint64_t>(size, left);
        Volume& part = parts[type];
        part = {part.bytes + bytes, datagram.packets, part.messages + 1};
        left -= bytes;
    }
    if (left > 0)
    {
        parts["headers"].bytes += left;
        parts["headers"].packets = datagram.packets;
    }
    return parts;
}

VolumeByType
Classify(const Datagram& datagram)
{
    if (auto family = FindAnySender(datagram))
    {
        return Classify(datagram, *family);
    }
    uint16_t port = GetPort(datagram);
    return {{port == 0 ? "other" : "udp_" + std::to_string(port),
             {datagram.bytes, datagram.packets, 1}}};
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
