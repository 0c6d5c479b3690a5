// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_OSPF_HELPER_H
#define RUSTMANET_OSPF_HELPER_H

#include "rustmanet-driver-helper.h"

#include "ns3/ipv4-routing-helper.h"
#include "ns3/ipv6-routing-helper.h"

namespace ns3
{
namespace rustmanet
{

/**
 * \ingroup rustmanet
 * Installs OspfRoutingProtocol: OSPFv3 for IPv4.
 */
class OspfHelper : public Ipv4RoutingHelper, public DriverHelper
{
  public:
    OspfHelper();

    /// \param preset One of OSPF's, such as "ospf-slot", whose attributes Set can still change.
    explicit OspfHelper(const std::string& preset);

    // Inherited from Ipv4RoutingHelper
    OspfHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;
};

/**
 * \ingroup rustmanet
 * Installs Ospf6RoutingProtocol: OSPFv3 for IPv6.
 */
class Ospf6Helper : public Ipv6RoutingHelper, public DriverHelper
{
  public:
    Ospf6Helper();

    /// \param preset One of OSPF's, such as "ospf-slot", whose attributes Set can still change.
    explicit Ospf6Helper(const std::string& preset);

    // Inherited from Ipv6RoutingHelper
    Ospf6Helper* Copy() const override;
    Ptr<Ipv6RoutingProtocol> Create(Ptr<Node> node) const override;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_OSPF_HELPER_H */
