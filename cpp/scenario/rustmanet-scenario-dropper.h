// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_DROPPER_H
#define RUSTMANET_SCENARIO_DROPPER_H

#include "ns3/packet-filter.h"
#include "ns3/packet.h"
#include "ns3/queue-disc.h"

#include <functional>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/**
 * \ingroup rustmanet
 * A filter that makes ns-3's default queue disc, FqCoDel, drop chosen packets.
 *
 * By then the MAC has acknowledged the packet and the routing protocol has forwarded it, so
 * neither of them learns of the drop.
 */
class Dropper : public PacketFilter
{
  public:
    /// \param shouldDrop Asked about each packet that the node sends.
    explicit Dropper(std::function<bool(const Packet&)> shouldDrop)
        : m_shouldDrop(std::move(shouldDrop))
    {
    }

    /// Filter the \p root queue disc of a device, or with QoS each of the four below it.
    void Install(Ptr<QueueDisc> root)
    {
        if (root->GetWakeMode() == QueueDisc::WAKE_ROOT)
        {
            root->AddPacketFilter(this);
            return;
        }
        for (size_t i = 0; i < root->GetNQueueDiscClasses(); i++)
        {
            Install(root->GetQueueDiscClass(i)->GetQueueDisc());
        }
    }

  private:
    bool CheckProtocol(Ptr<QueueDiscItem>) const override
    {
        return true;
    }

    int32_t DoClassify(Ptr<QueueDiscItem> item) const override
    {
        // The others go to the flow queue that they would have had with no filter.
        return m_shouldDrop(*item->GetPacket()) ? PF_NO_MATCH
                                                : static_cast<int32_t>(item->Hash() & INT32_MAX);
    }

    std::function<bool(const Packet&)> m_shouldDrop; //!< Chooses the packets.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_DROPPER_H */
