// SPDX-License-Identifier: MIT

#include "rustmanet-routing-helper.h"

#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv6-routing-protocol.h"
#include "ns3/rustmanet-error.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

/// \return The protocol of \p type that \p routing is or lists, or null.
Ptr<Ipv4RoutingProtocol>
FindInstance(Ptr<Ipv4RoutingProtocol> routing, TypeId type)
{
    auto list = DynamicCast<Ipv4ListRouting>(routing);
    for (uint32_t i = 0; list && i < list->GetNRoutingProtocols(); i++)
    {
        int16_t priority = 0;
        if (auto found = FindInstance(list->GetRoutingProtocol(i, priority), type))
        {
            return found;
        }
    }
    return routing && routing->GetInstanceTypeId() == type ? routing : nullptr;
}

TypeId
FindIpv6Type(const std::string& name)
{
    if (const std::string& type = FindProtocolFamily(name).typeNameIpv6; !type.empty())
    {
        return TypeId::LookupByName(type);
    }
    std::string names;
    for (const auto& family : GetProtocolFamilies())
    {
        for (size_t i = 0; !family.typeNameIpv6.empty() && i < family.presets.size(); i++)
        {
            names += (names.empty() ? "" : ", ") + family.presets[i].name;
        }
    }
    Refuse(name + " routes only IPv4. With ip=6 the protocol must be one of " + names);
}

} // namespace

RoutingHelper::RoutingHelper(const std::string& name)
    : DriverHelper(name),
      m_family(&FindProtocolFamily(name))
{
    if (!m_family->routes)
    {
        Refuse(name + " is no routing protocol: it runs beside one");
    }
}

int64_t
RoutingHelper::AssignStreams(NodeContainer nodes, int64_t stream)
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); node++)
    {
        auto ipv4 = (*node)->GetObject<Ipv4>();
        auto routing = ipv4 ? ipv4->GetRoutingProtocol() : nullptr;
        if (auto instance = FindInstance(routing, m_family->GetTypeId()))
        {
            used += m_family->assignStreams(instance, stream + used);
        }
    }
    return used;
}

RoutingHelper*
RoutingHelper::Copy() const
{
    return new RoutingHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
RoutingHelper::Create(Ptr<Node> node) const
{
    if (!m_family->create)
    {
        return DynamicCast<Ipv4RoutingProtocol>(CreateOn(node));
    }
    if (!m_exclusions.empty())
    {
        Refuse(m_family->name + " is a protocol in C++: exclude interfaces with its own helper");
    }
    return m_family->create(node, m_values);
}

Routing6Helper::Routing6Helper(const std::string& name)
    : DriverHelper(FindIpv6Type(name))
{
    Adopt(FindProtocolFamily(name), name);
}

Routing6Helper*
Routing6Helper::Copy() const
{
    return new Routing6Helper(*this);
}

Ptr<Ipv6RoutingProtocol>
Routing6Helper::Create(Ptr<Node> node) const
{
    return DynamicCast<Ipv6RoutingProtocol>(CreateOn(node));
}

} // namespace rustmanet
} // namespace ns3
