// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_LINK_MONITOR_PRIVATE_H
#define RUSTMANET_LINK_MONITOR_PRIVATE_H

#include "ns3/address.h"
#include "ns3/arp-cache.h"
#include "ns3/net-device.h"
#include "ns3/packet.h"

#include <functional>

namespace ns3
{
namespace rustmanet
{

/// \return Whether neighbours on \p device need not hear each other. A wire is known by its type.
bool IsWireless(Ptr<NetDevice> device);

/// Takes a neighbour's MAC address, and the whole IPv4 packet that did not reach it, or null.
using LinkFailureReport = std::function<void(const Address& neighbor, Ptr<Packet> packet)>;

/**
 * Report each frame that the Wi-Fi MAC of \p device gives up sending. Other devices report nothing.
 *
 * \param device Any device.
 * \param report Is called in an event of its own, and so outside the MAC.
 */
void MonitorLinkFailures(Ptr<NetDevice> device, LinkFailureReport report);

/**
 * Report each IPv4 packet that waited in vain for an ARP reply.
 *
 * \param cache An interface's cache, or null.
 * \param report Is called in an event of its own, and so outside ARP.
 */
void MonitorArpFailures(Ptr<ArpCache> cache, std::function<void(Ptr<Packet>)> report);

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_LINK_MONITOR_PRIVATE_H */
