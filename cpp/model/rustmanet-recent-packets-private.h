// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_RECENT_PACKETS_PRIVATE_H
#define RUSTMANET_RECENT_PACKETS_PRIVATE_H

#include "ns3/ipv4-header.h"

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
    /// Remember the packet with \p header. \return Whether it has passed before, with a higher TTL.
    bool HasLooped(const Ipv4Header& header)
    {
        Name name{header.GetSource().Get(),
                  header.GetDestination().Get(),
                  header.GetProtocol(),
                  header.GetIdentification(),
                  header.GetFragmentOffset()};
        bool hasLooped = false;
        for (const auto& [other, ttl] : m_packets)
        {
            hasLooped |= other == name && ttl > header.GetTtl();
        }
        m_packets[m_count++ % m_packets.size()] = {name, header.GetTtl()};
        return hasLooped;
    }

  private:
    /// The fields that tell packets and their fragments apart (RFC 791).
    using Name = std::tuple<uint32_t, uint32_t, uint8_t, uint16_t, uint16_t>;

    std::array<std::pair<Name, uint8_t>, 32> m_packets{}; //!< A ring of names, with their TTLs.
    size_t m_count{0};                                    //!< How many have entered it.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_RECENT_PACKETS_PRIVATE_H */
