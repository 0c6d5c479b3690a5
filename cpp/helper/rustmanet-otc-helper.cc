// SPDX-License-Identifier: MIT

#include "rustmanet-otc-helper.h"

#include "ns3/ipv4.h"
#include "ns3/rustmanet-otc-protocol.h"
#include "ns3/simulator.h"

namespace ns3
{
namespace rustmanet
{

OtcHelper::OtcHelper()
    : DriverHelper(OtcProtocol::GetTypeId())
{
}

void
OtcHelper::Set(std::string name, const AttributeValue& value)
{
    DriverHelper::Set(name, value);
    m_values[name] = value.Copy();
}

void
OtcHelper::ExcludeInterface(Ptr<Node> node, uint32_t interface)
{
    DriverHelper::ExcludeInterface(node, interface);
    m_excluded.emplace(node->GetId(), interface);
}

void
OtcHelper::SetRelays(NodeContainer nodes)
{
    m_relays = nodes;
}

void
OtcHelper::Install(NodeContainer members) const
{
    for (auto node = members.Begin(); node != members.End(); node++)
    {
        if ((*node)->GetObject<OtcProtocol>())
        {
            Update(*node);
        }
        else
        {
            CreateOn(*node);
        }
        (*node)->GetObject<OtcProtocol>()->Join();
    }
    InstallRelays();
    Simulator::ScheduleNow([helper = *this]() { helper.InstallRelays(); });
}

void
OtcHelper::Update(Ptr<Node> node) const
{
    auto otc = node->GetObject<OtcProtocol>();
    TypeId type = OtcProtocol::GetTypeId();
    for (size_t i = 0; i < type.GetAttributeN(); i++)
    {
        auto attribute = type.GetAttribute(i);
        auto given = m_values.find(attribute.name);
        otc->SetAttribute(attribute.name,
                          given != m_values.end() ? *given->second : *attribute.initialValue);
    }
    auto excluded = otc->GetInterfaceExclusions();
    for (auto [entry, end] = m_excluded.equal_range(node->GetId()); entry != end; entry++)
    {
        excluded.insert(entry->second);
    }
    otc->SetInterfaceExclusions(excluded);
}

void
OtcHelper::InstallRelays() const
{
    NodeContainer relays = m_relays ? *m_relays : NodeContainer::GetGlobal();
    for (auto node = relays.Begin(); node != relays.End(); node++)
    {
        if ((*node)->GetObject<Ipv4>() && !(*node)->GetObject<OtcProtocol>())
        {
            CreateOn(*node);
        }
    }
}

} // namespace rustmanet
} // namespace ns3
