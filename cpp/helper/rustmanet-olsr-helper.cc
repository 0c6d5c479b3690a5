// SPDX-License-Identifier: MIT

#include "rustmanet-olsr-helper.h"

#include "ns3/rustmanet-olsr-routing-protocol.h"

namespace ns3
{
namespace rustmanet
{

OlsrHelper::OlsrHelper()
    : DriverHelper(OlsrRoutingProtocol::GetTypeId())
{
}

OlsrHelper::OlsrHelper(const std::string& preset)
    : DriverHelper(preset)
{
}

OlsrHelper
OlsrHelper::Plus()
{
    return OlsrHelper("olsr-plus");
}

OlsrHelper*
OlsrHelper::Copy() const
{
    return new OlsrHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
OlsrHelper::Create(Ptr<Node> node) const
{
    return DynamicCast<Ipv4RoutingProtocol>(CreateOn(node));
}

} // namespace rustmanet
} // namespace ns3
