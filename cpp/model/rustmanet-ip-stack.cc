// SPDX-License-Identifier: MIT

#include "rustmanet-ip-stack.h"

#include "rustmanet-error.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6-interface.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ndisc-cache.h"
#include "ns3/node.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

Prefix
ToPrefix(const Ipv4InterfaceAddress& address)
{
    return {address.GetLocal(), static_cast<uint8_t>(address.GetMask().GetPrefixLength())};
}

Prefix
ToPrefix(const Ipv6InterfaceAddress& address)
{
    return {address.GetAddress(), address.GetPrefix().GetPrefixLength()};
}

/// The view of an Ipv4L3Protocol or an Ipv6L3Protocol.
template <typename L3>
class L3Stack : public IpStack
{
  public:
    explicit L3Stack(Ptr<Node> node)
        : m_ip(node->GetObject<L3>())
    {
        if (!m_ip)
        {
            Refuse("node " + std::to_string(node->GetId()) + " has no " +
                   L3::GetTypeId().GetName() + ": install the Internet stack first");
        }
    }

    uint32_t GetNInterfaces() const override
    {
        return m_ip->GetNInterfaces();
    }

    Ptr<NetDevice> GetDevice(uint32_t interface) const override
    {
        return m_ip->GetNetDevice(interface);
    }

    uint16_t GetMetric(uint32_t interface) const override
    {
        return m_ip->GetMetric(interface);
    }

    std::vector<Prefix> GetAddresses(uint32_t interface) const override
    {
        std::vector<Prefix> addresses;
        for (uint32_t i = 0; m_ip->IsUp(interface) && i < m_ip->GetNAddresses(interface); i++)
        {
            addresses.push_back(ToPrefix(m_ip->GetAddress(interface, i)));
        }
        return addresses;
    }

    std::vector<Address> FindNeighbor(uint32_t interface, const Address& mac) const override
    {
        std::vector<Address> addresses;
        auto link = m_ip->GetInterface(interface);
        if constexpr (std::is_same_v<L3, Ipv4L3Protocol>)
        {
            for (const auto* entry : link->GetArpCache()->LookupInverse(mac))
            {
                addresses.push_back(entry->GetIpv4Address());
            }
        }
        else
        {
            for (const auto* entry : link->GetNdiscCache()->LookupInverse(mac))
            {
                addresses.push_back(entry->GetIpv6Address());
            }
        }
        return addresses;
    }

    bool IsIpv6() const override
    {
        return std::is_same_v<L3, Ipv6L3Protocol>;
    }

  private:
    Ptr<L3> m_ip; //!< The node's IP layer.
};

} // namespace

Prefix
ToPrefix(Ipv4Address address, Ipv4Mask mask)
{
    if ((mask.GetInverse() & (mask.GetInverse() + 1)) != 0)
    {
        Refuse("the netmask of a network must be a run of ones and then of zeros");
    }
    return {address, static_cast<uint8_t>(mask.GetPrefixLength())};
}

std::unique_ptr<IpStack>
IpStack::ForIpv4(Ptr<Node> node)
{
    return std::make_unique<L3Stack<Ipv4L3Protocol>>(node);
}

std::unique_ptr<IpStack>
IpStack::ForIpv6(Ptr<Node> node)
{
    return std::make_unique<L3Stack<Ipv6L3Protocol>>(node);
}

} // namespace rustmanet
} // namespace ns3
