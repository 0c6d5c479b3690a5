// SPDX-License-Identifier: MIT

#include "rustmanet-olsr-helper.h"

#include "rustmanet-bridge/src/olsr.rs.h"

#include "ns3/rustmanet-olsr-routing-protocol.h"
#include "ns3/string.h"

namespace ns3
{
namespace rustmanet
{

OlsrHelper::OlsrHelper()
    : DriverHelper(OlsrRoutingProtocol::GetTypeId())
{
}

OlsrHelper
OlsrHelper::Plus()
{
    OlsrHelper helper;
    for (auto& [name, value] : ffi::olsr_plus())
    {
        helper.Set(name.c_str(), StringValue(value.c_str()));
    }
    return helper;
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
