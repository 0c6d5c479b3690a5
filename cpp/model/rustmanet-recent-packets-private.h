// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_RECENT_PACKETS_PRIVATE_H
#define RUSTMANET_RECENT_PACKETS_PRIVATE_H

#include "ns3/ipv4-header.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace ns3
{
namespace rustmanet
{

/// The last few IPv4 packets that a node has forwarded, by which it knows one that loops.
class RecentPackets
{
  public:
    /// Remember that the packet with \p header leaves for \p gateway.
    void Add(const Ipv4Header& header, Ipv4Address gateway)
    {
        m_packets[m_count++ % m_packets.size()] = {MakeName(header, gateway), header.GetTtl()};
    }

    /// Forget that the packet with \p header has left at its present TTL, for it did not arrive.
    void Remove(const Ipv4Header& header)
    {
        for (auto& [name, ttl] : m_packets)
        {
            // IP has lowered the TTL since, unless the packet came out of the waiting queue.
            if (name == MakeName(header, Ipv4Address(std::get<5>(name))) &&
                ttl <= header.GetTtl() + 1)
            {
                ttl = 0;
            }
        }
    }

    /// \return Whether the packet with \p header has left for \p gateway before, with a higher TTL.
    bool HasLooped(const Ipv4Header& header, Ipv4Address gateway) const
    {
        auto isEarlier = [name = MakeName(header, gateway), ttl = header.GetTtl()](auto& packet) {
            return packet.first == name && packet.second > ttl;
        };
        return std::any_of(m_packets.begin(), m_packets.end(), isEarlier);
    }

  private:
    /// The fields that tell packets and their fragments apart (RFC 791), and the next hop.
    using Name = std::tuple<uint32_t, uint32_t, uint8_t, uint16_t, uint16_t, uint32_t>;

    /// \return The name of the packet with \p header on its way to \p gateway.
    static Name MakeName(const Ipv4Header& header, Ipv4Address gateway)
    {
        return {header.GetSource().Get(),
                header.GetDestination().Get(),
                header.GetProtocol(),
                header.GetIdentification(),
                header.GetFragmentOffset(),
                gateway.Get()};
    }

    std::array<std::pair<Name, uint8_t>, 32> m_packets{}; //!< A ring of names, with their TTLs.
    size_t m_count{0};                                    //!< How many have entered it.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_RECENT_PACKETS_PRIVATE_H */
