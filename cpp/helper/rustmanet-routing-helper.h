// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_ROUTING_HELPER_H
#define RUSTMANET_ROUTING_HELPER_H

#include "rustmanet-driver-helper.h"

#include "ns3/ipv4-routing-helper.h"
#include "ns3/ipv6-routing-helper.h"

namespace ns3
{
namespace rustmanet
{

/**
 * \ingroup rustmanet
 * Installs any IPv4 routing protocol that `rustmanet protocols` lists: ours, or a plug-in's.
 */
class RoutingHelper : public Ipv4RoutingHelper, public DriverHelper
{
  public:
    /// \param name The name of a protocol or a preset, such as "ospf-slot".
    explicit RoutingHelper(const std::string& name);

    /// \copydoc DriverHelper::AssignStreams
    int64_t AssignStreams(NodeContainer nodes, int64_t stream);

    using DriverHelper::CreateInstance;

    // Inherited from Ipv4RoutingHelper
    RoutingHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

  private:
    const ProtocolFamily* m_family; //!< The protocol.
};

/**
 * \ingroup rustmanet
 * Installs on IPv6 any of those protocols that routes it.
 */
class Routing6Helper : public Ipv6RoutingHelper, public DriverHelper
{
  public:
    /// \param name The name of a protocol or a preset. One without IPv6 ends the program.
    explicit Routing6Helper(const std::string& name);

    using DriverHelper::CreateInstance;

    // Inherited from Ipv6RoutingHelper
    Routing6Helper* Copy() const override;
    Ptr<Ipv6RoutingProtocol> Create(Ptr<Node> node) const override;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_ROUTING_HELPER_H */
