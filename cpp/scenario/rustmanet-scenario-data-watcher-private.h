// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_DATA_WATCHER_PRIVATE_H
#define RUSTMANET_SCENARIO_DATA_WATCHER_PRIVATE_H

#include "rustmanet-scenario-data-meter.h"

#include "ns3/queue-disc.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// Turns one node's traces into news for the meter. The traces keep it alive.
class DataMeter::Watcher : public SimpleRefCount<Watcher>
{
  public:
    /// Report on \p node to \p meter.
    Watcher(DataMeter& meter, uint32_t node);

    /// Connect to the node's IP, its routing, its ARP, and the \p queue above its device.
    void Connect(Ptr<QueueDisc> queue);

  private:
    /// IP dropped a packet.
    template <typename IpxHeader, typename L3, typename Ip>
    void IpDrop(const IpxHeader& header,
                Ptr<const Packet> packet,
                typename L3::DropReason reason,
                Ptr<Ip>,
                uint32_t);
    /// Note the \p fate of \p payload, whose IP \p header is apart from it.
    void NotifyFate(const Header& header, const Packet& payload, Loss fate);
    /// The queue above the device has done what \p FATE says with a packet.
    template <Loss FATE>
    void NotifyQueued(Ptr<const QueueDiscItem> item);
    /// The protocol let go of a packet. Unless it is lost already, it came out of the MAC's queue.
    void Unsaved(Ptr<const Packet> packet);
    /// ARP dropped a packet.
    void ArpDrop(Ptr<const Packet> packet);

    DataMeter& m_meter; //!< Takes the news.
    uint32_t m_node;    //!< The node.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_DATA_WATCHER_PRIVATE_H */
