// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_WAITING_PACKETS_PRIVATE_H
#define RUSTMANET_WAITING_PACKETS_PRIVATE_H

#include "ns3/event-id.h"
#include "ns3/ipv4-header.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4.h"
#include "ns3/nstime.h"

#include <deque>
#include <functional>

namespace ns3
{
namespace rustmanet
{

/// The IPv4 packets of one node that wait for a route. The protocol says for how long they may.
class WaitingPackets
{
  public:
    /// Gives the route by which a packet is to leave now, or null.
    using Finder = std::function<Ptr<Ipv4Route>(const Ipv4Header& header)>;

    /// Look for routes with \p find, and send through \p ipv4.
    WaitingPackets(Ptr<Ipv4> ipv4, Finder find);
    ~WaitingPackets();

    WaitingPackets(const WaitingPackets&) = delete;
    WaitingPackets& operator=(const WaitingPackets&) = delete;

    /**
     * Send a packet as soon as there is a route. In a full queue it replaces the oldest.
     * \param payload What follows the IP header.
     * \param header The IP header, as it is to be sent.
     * \param least For how long it must wait.
     * \param most For how long it may wait at this node in all. IP then drops it for lack of a
     * route.
     */
    void Add(Ptr<const Packet> payload, const Ipv4Header& header, Time least, Time most);

  private:
    /// One packet.
    struct Entry
    {
        Ptr<Packet> payload; //!< What follows the header.
        Ipv4Header header;   //!< The header.
        Time earliest;       //!< When it may leave.
        Time since;          //!< When it first waited at this node.
        Time most;           //!< How long after that it leaves, with a route or without.
    };

    /// Send the first packet that has a route now, and drop those that are too old.
    void Retry();

    Ptr<Ipv4> m_ipv4;            //!< The node's IP layer.
    Finder m_find;               //!< The source of routes.
    std::deque<Entry> m_entries; //!< The packets, oldest first.
    EventId m_retry;             //!< The next call of Retry.
    Time m_nextBacklog;          //!< When the next packet that has waited for long may leave.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_WAITING_PACKETS_PRIVATE_H */
