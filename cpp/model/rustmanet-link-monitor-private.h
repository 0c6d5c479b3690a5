// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_LINK_MONITOR_PRIVATE_H
#define RUSTMANET_LINK_MONITOR_PRIVATE_H

#include "ns3/address.h"
#include "ns3/arp-cache.h"
#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/net-device.h"
#include "ns3/packet.h"

#include <functional>
#include <optional>
#include <vector>

namespace ns3
{
namespace rustmanet
{

/// \return Whether neighbours on \p device need not hear each other. A wire is known by its type.
bool IsWireless(Ptr<NetDevice> device);

/**
 * The trace source through which a device that is no Wi-Fi gives link-layer feedback. It fires in
 * an event of its own for each frame to one neighbour: with the packet, its protocol number, the
 * neighbour's address, the tries in vain, and whether one succeeded.
 */
constexpr const char* FRAME_OUTCOME = "FrameOutcome";

/// Takes a neighbour's address, and the whole IP packets that have not reached it.
using LinkFailureReport =
    std::function<void(const Address& neighbor, const std::vector<Ptr<Packet>>& packets)>;

/// What a link monitor asks of its user, and tells it. Reports come in events of their own, and so
/// outside the MAC.
struct LinkListener
{
    /// Says whether packets that are queued for a failed neighbour are to be taken out of the MAC
    /// and reported too.
    std::function<bool()> takesBack;
    LinkFailureReport reportFailure;   //!< Takes each failure.
    std::function<bool()> wantsFrames; //!< Says whether the next is to be called.
    /// Takes the outcome of each frame: its receiver, the tries in vain, and whether one succeeded.
    std::function<void(const Address& neighbor, uint32_t unanswered, bool isAcked)> reportFrame;
};

/**
 * Report the MAC address of each neighbour that stops answering the Wi-Fi MAC of \p device.
 *
 * That is when as many tries in a row as the MAC allows one frame have gone unanswered, whichever
 * frames they carried. A frame that is dropped with no try, as from a full queue, counts for
 * nothing. Other devices report only through FRAME_OUTCOME.
 *
 * \param device Any device.
 * \param isIpv6 The version of the packets to report. Those of the other are left alone.
 * \param listener Takes the news.
 */
void MonitorLinkFailures(Ptr<NetDevice> device, bool isIpv6, LinkListener listener);

/// Say on standard error if MonitorLinkFailures cannot work on \p device: once for each kind.
void WarnIfNoFeedback(Ptr<NetDevice> device);

/**
 * Report each IPv4 packet that waited in vain for an ARP reply.
 *
 * \param cache An interface's cache, or null.
 * \param report Is called in an event of its own, and so outside ARP.
 */
void MonitorArpFailures(Ptr<ArpCache> cache, std::function<void(Ptr<Packet>)> report);

/// \return The ARP cache of \p interface, or null if it needs none.
Ptr<ArpCache> GetArpCache(Ptr<Ipv4> ipv4, uint32_t interface);

/**
 * Let ARP ask again for a neighbour that it has given up on. ns-3 would drop every packet for that
 * neighbour for 100 seconds.
 *
 * \param cache An interface's cache, or null.
 * \param neighbor Any address.
 * \return Whether ARP had given up on it.
 */
bool ForgetArpFailure(Ptr<ArpCache> cache, Ipv4Address neighbor);

/// Gives the neighbour to which a packet for a destination goes on an interface, if it matters.
using NeighborFinder = std::function<std::optional<Ipv6Address>(uint32_t, Ipv6Address)>;

/**
 * Report the IPv6 address of each neighbour that neighbour discovery gives up on, with the packets
 * that have waited for it.
 *
 * \param ipv6 A node's IP layer.
 * \param find Is asked about each unicast packet. Only the neighbours that it gives are watched.
 * \param report Takes the interface first. It is called in an event of its own.
 */
void MonitorDiscoveryFailures(
    Ptr<Ipv6> ipv6,
    NeighborFinder find,
    std::function<void(uint32_t, Ipv6Address, const std::vector<Ptr<Packet>>&)> report);

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_LINK_MONITOR_PRIVATE_H */
