// SPDX-License-Identifier: MIT

/**
 * \file
 * A network's IP: its stacks, addresses and neighbour caches.
 */

#include "rustmanet-scenario-network.h"

#include "ns3/arp-cache.h"
#include "ns3/boolean.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-interface.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-routing-protocol.h"
#include "ns3/ndisc-cache.h"
#include "ns3/rustmanet-error.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

Ipv4Address
Network::GetAddress(uint32_t node)
{
    return Ipv4Address(0x0a000001 + node);
}

Address
Network::GetIpAddress(uint32_t node) const
{
    if (m_settings.ip == 4)
    {
        return GetAddress(node);
    }
    uint8_t bytes[16]{0xfd};
    bytes[14] = (node + 1) >> 8;
    bytes[15] = (node + 1) & 0xff;
    return Ipv6Address(bytes);
}

std::optional<uint32_t>
Network::FindNode(const Address& address) const
{
    auto owner = m_owners.find(address);
    return owner != m_owners.end() ? std::optional(owner->second) : std::nullopt;
}

std::optional<std::vector<uint32_t>>
Network::FindNodes(const std::optional<std::vector<Address>>& addresses) const
{
    if (!addresses)
    {
        return std::nullopt;
    }
    std::vector<uint32_t> nodes;
    for (const auto& address : *addresses)
    {
        if (auto node = FindNode(address))
        {
            nodes.push_back(*node);
        }
    }
    return nodes;
}

Ptr<Ipv4L3Protocol>
Network::GetIpv4(uint32_t node) const
{
    if (m_settings.ip != 4)
    {
        Refuse("this program needs ip=4");
    }
    return m_nodes.Get(node)->GetObject<Ipv4L3Protocol>();
}

Ptr<Ipv4RoutingProtocol>
Network::GetRouting(uint32_t node) const
{
    return GetIpv4(node)->GetRoutingProtocol();
}

Ptr<Object>
Network::GetRoutingInstance(uint32_t node) const
{
    if (m_settings.ip == 4)
    {
        return GetRouting(node);
    }
    return m_nodes.Get(node)->GetObject<Ipv6>()->GetRoutingProtocol();
}

void
Network::AssignRoutingStreams()
{
    int64_t stream = ROUTING_STREAM;
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        stream += m_protocol.AssignStreams(GetRoutingInstance(node), stream);
    }
}

void
Network::InstallIpv4()
{
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(*m_protocol.MakeHelper());
    internet.Install(m_nodes);
    internet.AssignStreams(m_nodes, IP_STREAM);
    AssignRoutingStreams();
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        m_owners[GetAddress(node)] = node;
    }
    // A protocol like AODV turns the MAC's failures into neighbours with the ARP cache that the
    // interface has when it gets its address. If that cache stays empty, it has no feedback.
    bool withholdsCache = m_protocol.GetFamily().feedback == Feedback::ARP_CACHE &&
                          !m_protocol.UsesLinkLayerFeedback();
    if (m_settings.fillArp && !withholdsCache)
    {
        ShareFullArpCache();
    }
    Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(m_radios.GetDevices());
    if (m_settings.fillArp && withholdsCache)
    {
        ShareFullArpCache();
    }
}

void
Network::ShareFullArpCache()
{
    // NeighborCacheHelper would need memory for every pair of nodes. AODV also passes over the
    // entries that it makes, and so would lose its link-layer feedback.
    auto cache = CreateObject<ArpCache>();
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        Ptr<NetDevice> device = m_radios.GetDevices().Get(node);
        ArpCache::Entry* entry = cache->Add(GetAddress(node));
        entry->SetMacAddress(device->GetAddress());
        entry->MarkPermanent();
        Ptr<Ipv4L3Protocol> ipv4 = GetIpv4(node);
        if (ipv4->GetInterfaceForDevice(device) < 0)
        {
            ipv4->AddInterface(device);
        }
        ipv4->GetInterface(WIFI_INTERFACE)->SetArpCache(cache);
    }
}

void
Network::InstallIpv6()
{
    InternetStackHelper internet;
    internet.SetIpv4StackInstall(false);
    internet.SetRoutingHelper(*m_protocol.MakeIpv6Helper());
    internet.Install(m_nodes);
    internet.AssignStreams(m_nodes, IP_STREAM);
    AssignRoutingStreams();
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        // The addresses are known to be unique, as in IPv4.
        m_nodes.Get(node)->GetObject<Icmpv6L4Protocol>()->SetAttribute("DAD", BooleanValue(false));
    }
    Ipv6AddressHelper().AssignWithoutAddress(m_radios.GetDevices());
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        auto ipv6 = m_nodes.Get(node)->GetObject<Ipv6>();
        Ipv6Address global = Ipv6Address::ConvertFrom(GetIpAddress(node));
        m_owners[ipv6->GetAddress(WIFI_INTERFACE, 0).GetAddress()] = m_owners[global] = node;
        ipv6->AddAddress(WIFI_INTERFACE, {global, Ipv6Prefix(64)});
    }
    if (m_settings.fillArp)
    {
        FillNeighborCaches();
    }
}

void
Network::FillNeighborCaches()
{
    // Unlike an ARP cache, this one cannot be shared.
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        auto ipv6 = m_nodes.Get(node)->GetObject<Ipv6L3Protocol>();
        Ptr<NdiscCache> cache = ipv6->GetInterface(WIFI_INTERFACE)->GetNdiscCache();
        for (const auto& [address, owner] : m_owners)
        {
            NdiscCache::Entry* entry = cache->Add(Ipv6Address::ConvertFrom(address));
            entry->SetMacAddress(m_radios.GetDevices().Get(owner)->GetAddress());
            entry->MarkPermanent();
        }
    }
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
