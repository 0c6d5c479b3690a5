// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_OSPF_TEST_NETWORK_H
#define RUSTMANET_OSPF_TEST_NETWORK_H

#include "rustmanet-ip-test-network.h"

namespace ns3
{
namespace rustmanet
{

/// Long enough to lose a neighbour, choose anew, originate and retransmit a few times, in seconds.
constexpr double SETTLE = 40;

/// A sink of the traces Tx and Rx that counts the packets which are Hellos, or those which are not.
inline void
CountPackets(uint64_t* count, bool hellos, Ptr<const Packet> packet, uint32_t)
{
    uint8_t versionAndType[2];
    packet->CopyData(versionAndType, 2);
    *count += (versionAndType[1] == 1) == hellos ? 1 : 0;
}

/// An IpTestNetwork that runs OSPF.
template <typename Version>
class OspfTestNetwork : public IpTestNetwork<Version>
{
  public:
    /// \copydoc IpTestNetwork::IpTestNetwork
    OspfTestNetwork(const std::vector<Vector>& positions,
                    typename Version::Helper routing,
                    bool isListed = false)
        : IpTestNetwork<Version>(positions, routing, isListed)
    {
    }

    /// \return The OSPF of node \p i.
    Ptr<typename Version::Router> GetRouter(uint32_t i) const
    {
        return this->Get(i)->template GetObject<typename Version::Router>();
    }

    /// \return The first way in which databases differ or routes are not the shortest, if any.
    std::string FindFault() const
    {
        for (uint32_t a = 0; a < this->GetNodes().GetN(); a++)
        {
            for (uint32_t b = 0; b < a; b++)
            {
                if (this->IsLinked(a, b) && GetInstances(a) != GetInstances(b))
                {
                    return "nodes " + std::to_string(a) + " and " + std::to_string(b) +
                           " have different databases";
                }
            }
        }
        return this->FindRouteFault();
    }

  private:
    /// \return The originator, sequence number and checksum of each LSA of area scope at node \p i.
    std::vector<std::tuple<uint32_t, int32_t, uint16_t>> GetInstances(uint32_t i) const
    {
        std::vector<std::tuple<uint32_t, int32_t, uint16_t>> instances;
        for (const auto& lsa : GetRouter(i)->GetDatabase())
        {
            if (!lsa.interface)
            {
                instances.emplace_back(lsa.advertisingRouter.Get(), lsa.sequence, lsa.checksum);
            }
        }
        return instances;
    }
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_OSPF_TEST_NETWORK_H */
