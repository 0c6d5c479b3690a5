// SPDX-License-Identifier: MIT

#include "rustmanet-compat.h"
#include "rustmanet-link-monitor-private.h"

#include "ns3/icmpv6-header.h"
#include "ns3/ipv6-interface.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ndisc-cache.h"
#include "ns3/simulator.h"

#include <map>

namespace ns3
{
namespace rustmanet
{
namespace
{

using Packets = std::vector<Ptr<Packet>>; //!< IPv6 packets, with their headers.

/// \return Whether \p packet, which starts with \p header, is the error "address unreachable".
bool
IsAddressUnreachable(Ptr<const Packet> packet, const Ipv6Header& header)
{
    constexpr uint32_t TYPE = 40; // The type follows the IPv6 header, and the code follows that.
    uint8_t bytes[TYPE + 2];
    return header.GetNextHeader() == Ipv6Header::IPV6_ICMPV6 &&
           packet->CopyData(bytes, sizeof(bytes)) == sizeof(bytes) &&
           bytes[TYPE] == Icmpv6Header::ICMPV6_ERROR_DESTINATION_UNREACHABLE &&
           bytes[TYPE + 1] == Icmpv6Header::ICMPV6_ADDR_UNREACHABLE;
}

/**
 * Follows the neighbour discovery of one node by what IPv6 sends. The trace keeps it alive.
 *
 * ns-3's neighbour cache has no trace. When it gives up, it sends its own node the error "address
 * unreachable" and deletes the entry with the packets in it. So this keeps copies of those.
 */
class DiscoveryMonitor : public SimpleRefCount<DiscoveryMonitor>
{
  public:
    /// Takes an interface, a neighbour and its packets.
    using Report = std::function<void(uint32_t, Ipv6Address, const Packets&)>;

    /// Takes the arguments of MonitorDiscoveryFailures.
    DiscoveryMonitor(NeighborFinder find, Report report)
        : m_find(std::move(find)),
          m_report(std::move(report))
    {
    }

    /// \p ipv6 is about to hand \p packet to \p interface.
    void NotifyTx(Ptr<const Packet> packet, Ptr<Ipv6> ipv6, uint32_t interface)
    {
        Ipv6Header header;
        packet->PeekHeader(header);
        Ipv6Address destination = header.GetDestination();
        if (destination.IsMulticast())
        {
            return;
        }
        if (ipv6->GetInterfaceForAddress(destination) >= 0)
        {
            if (IsAddressUnreachable(packet, header))
            {
                FindFailures(ipv6);
            }
        }
        else if (auto neighbor = m_find(interface, destination))
        {
            Remember(packet, GetCache(ipv6, interface), {interface, *neighbor});
        }
    }

  private:
    using Neighbor = std::pair<uint32_t, Ipv6Address>; //!< An interface, and an address on it.

    /// \return The cache of \p interface, or null if it needs none.
    static Ptr<NdiscCache> GetCache(Ptr<Ipv6> ipv6, uint32_t interface)
    {
        return DynamicCast<Ipv6L3Protocol>(ipv6)->GetInterface(interface)->GetNdiscCache();
    }

    /// Keep \p packet if \p cache will, for lack of the MAC address of \p neighbor.
    void Remember(Ptr<const Packet> packet, Ptr<NdiscCache> cache, const Neighbor& neighbor)
    {
        NdiscCache::Entry* entry = cache ? cache->Lookup(neighbor.second) : nullptr;
        bool isAsking = entry && entry->IsIncomplete();
        if (!isAsking)
        {
            m_waiting.erase(neighbor);
        }
        if (isAsking || (cache && !entry))
        {
            Packets& packets = m_waiting[neighbor];
            if (!packets.empty() && packets.size() >= cache->GetUnresQlen())
            {
                packets.erase(packets.begin());
            }
            packets.push_back(packet->Copy());
        }
    }

    /// The error does not name the neighbour. It is the one whose entry is about to go.
    void FindFailures(Ptr<Ipv6> ipv6)
    {
        for (const auto& waiting : m_waiting)
        {
            Ptr<NdiscCache> cache = GetCache(ipv6, waiting.first.first);
            NdiscCache::Entry* entry = cache->Lookup(waiting.first.second);
            if (entry && entry->IsIncomplete())
            {
                Simulator::ScheduleNow(&DiscoveryMonitor::Judge,
                                       Ptr<DiscoveryMonitor>(this),
                                       cache,
                                       waiting.first);
            }
        }
    }

    /// Report \p neighbor if \p cache has given up on it.
    void Judge(Ptr<NdiscCache> cache, Neighbor neighbor)
    {
        if (!cache->Lookup(neighbor.second) && m_waiting.count(neighbor) > 0)
        {
            m_report(neighbor.first, neighbor.second, m_waiting.extract(neighbor).mapped());
        }
    }

    NeighborFinder m_find;                 //!< Knows the routes.
    Report m_report;                       //!< Takes the news.
    std::map<Neighbor, Packets> m_waiting; //!< What each was sent while it had not answered.
};

} // namespace

void
MonitorDiscoveryFailures(Ptr<Ipv6> ipv6, NeighborFinder find, DiscoveryMonitor::Report report)
{
    auto monitor = Create<DiscoveryMonitor>(find, report);
    ipv6->TraceConnectWithoutContext("Tx", MakeCallback(&DiscoveryMonitor::NotifyTx, monitor));
}

} // namespace rustmanet
} // namespace ns3
