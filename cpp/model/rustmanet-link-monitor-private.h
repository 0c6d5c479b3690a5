// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_LINK_MONITOR_PRIVATE_H
#define RUSTMANET_LINK_MONITOR_PRIVATE_H

#include "ns3/address.h"
#include "ns3/net-device.h"

#include <functional>

namespace ns3
{
namespace rustmanet
{

/// \return Whether neighbours on \p device need not hear each other. A wire is known by its type.
bool IsWireless(Ptr<NetDevice> device);

/**
 * Report each neighbour to which the Wi-Fi MAC of \p device gives up sending a frame. Other devices
 * report nothing.
 *
 * \param device Any device.
 * \param report Takes the neighbour's MAC address, in an event of its own and so outside the MAC.
 */
void MonitorLinkFailures(Ptr<NetDevice> device, std::function<void(const Address&)> report);

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_LINK_MONITOR_PRIVATE_H */
