// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_IP_STACK_H
#define RUSTMANET_IP_STACK_H

#include "ns3/address.h"
#include "ns3/net-device.h"
#include "ns3/ptr.h"

#include <memory>
#include <vector>

namespace ns3
{
namespace rustmanet
{

/// An Ipv4Address or an Ipv6Address, with a prefix length.
struct Prefix
{
    Address address; //!< The address, which may have host bits.
    uint8_t length;  //!< The number of network bits.
};

/// \return \p address with the length of \p mask. A mask with a gap ends the program.
Prefix ToPrefix(Ipv4Address address, Ipv4Mask mask);

/**
 * \ingroup rustmanet
 * A node's IPv4 or IPv6 interfaces, seen in the same way for both versions.
 */
class IpStack
{
  public:
    virtual ~IpStack() = default;

    /// \return The view of the IPv4 stack of \p node.
    static std::unique_ptr<IpStack> ForIpv4(Ptr<Node> node);
    /// \return The view of the IPv6 stack of \p node.
    static std::unique_ptr<IpStack> ForIpv6(Ptr<Node> node);

    /// \return The number of interfaces, loopback included.
    virtual uint32_t GetNInterfaces() const = 0;
    /// \return The device of \p interface.
    virtual Ptr<NetDevice> GetDevice(uint32_t interface) const = 0;
    /// \return The metric of \p interface.
    virtual uint16_t GetMetric(uint32_t interface) const = 0;
    /// \return The addresses of \p interface, or none while it is down.
    virtual std::vector<Prefix> GetAddresses(uint32_t interface) const = 0;
    /// \return The IP addresses that the neighbour cache of \p interface has for \p mac.
    virtual std::vector<Address> FindNeighbor(uint32_t interface, const Address& mac) const = 0;

    /// \return Whether it is IPv6.
    virtual bool IsIpv6() const
    {
        return false;
    }
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_IP_STACK_H */
