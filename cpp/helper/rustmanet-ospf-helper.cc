// SPDX-License-Identifier: MIT

#include "rustmanet-ospf-helper.h"

#include "ns3/rustmanet-ospf-routing-protocol.h"

namespace ns3
{
namespace rustmanet
{

OspfHelper::OspfHelper()
    : DriverHelper(OspfRoutingProtocol::GetTypeId())
{
}

OspfHelper::OspfHelper(const std::string& preset)
    : DriverHelper(OspfRoutingProtocol::GetTypeId(), "ospf", preset)
{
}

OspfHelper*
OspfHelper::Copy() const
{
    return new OspfHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
OspfHelper::Create(Ptr<Node> node) const
{
    return DynamicCast<Ipv4RoutingProtocol>(CreateOn(node));
}

Ospf6Helper::Ospf6Helper()
    : DriverHelper(Ospf6RoutingProtocol::GetTypeId())
{
}

Ospf6Helper::Ospf6Helper(const std::string& preset)
    : DriverHelper(Ospf6RoutingProtocol::GetTypeId(), "ospf", preset)
{
}

Ospf6Helper*
Ospf6Helper::Copy() const
{
    return new Ospf6Helper(*this);
}

Ptr<Ipv6RoutingProtocol>
Ospf6Helper::Create(Ptr<Node> node) const
{
    return DynamicCast<Ipv6RoutingProtocol>(CreateOn(node));
}

} // namespace rustmanet
} // namespace ns3
