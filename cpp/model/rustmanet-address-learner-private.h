// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_ADDRESS_LEARNER_PRIVATE_H
#define RUSTMANET_ADDRESS_LEARNER_PRIVATE_H

#include "rustmanet-transport.h"

#include "ns3/net-device.h"
#include "ns3/nstime.h"

#include <optional>
#include <set>

namespace ns3
{
namespace rustmanet
{

/**
 * Fills the caches of ARP and of IPv6's neighbour discovery from a protocol's broadcasts.
 *
 * No router forwards those, so the frame's sender owns the packet's source address. IP does not
 * pass the frame's sender on, so this listens to the device as well, right after IP has.
 */
class AddressLearner : public std::enable_shared_from_this<AddressLearner>
{
  public:
    /// Listen to \p device for IP of one version, unless that is done already.
    void Watch(Ptr<NetDevice> device, bool isIpv6);
    /// Take note that the frame at hand holds a packet of the protocol, in \p envelope.
    void NotifyHeard(const Envelope& envelope);

  private:
    /// IP has finished with a frame from \p mac, which came to \p device.
    void NotifyFrame(Ptr<NetDevice> device, const Address& mac);

    std::set<uint32_t> m_devices;    //!< The indices of those that it listens to.
    std::optional<Envelope> m_heard; //!< The packet in the frame at hand.
    Time m_heardAt;                  //!< When that came.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_ADDRESS_LEARNER_PRIVATE_H */
