// SPDX-License-Identifier: MIT

#include "rustmanet-driver-helper.h"

#include "ns3/rustmanet-driver.h"
#include "ns3/rustmanet-error.h"
#include "ns3/string.h"

#include <cstring>

namespace ns3
{
namespace rustmanet
{
namespace
{

std::string
ListAttributes(TypeId type)
{
    std::string names;
    for (; type != Object::GetTypeId(); type = type.GetParent())
    {
        for (size_t i = 0; i < type.GetAttributeN(); i++)
        {
            names += (names.empty() ? "" : ", ") + type.GetAttribute(i).name;
        }
    }
    return names;
}

} // namespace

DriverHelper::DriverHelper(TypeId type)
{
    m_factory.SetTypeId(type);
}

DriverHelper::DriverHelper(const std::string& name)
    : DriverHelper(FindProtocolFamily(name).GetTypeId())
{
    Adopt(FindProtocolFamily(name), name);
}

DriverHelper::DriverHelper(TypeId type, const std::string& protocol, const std::string& preset)
    : DriverHelper(type)
{
    const ProtocolFamily& family = FindProtocolFamily(protocol);
    if (!Adopt(family, preset))
    {
        std::string names;
        for (const auto& known : family.presets)
        {
            names += (names.empty() ? "" : ", ") + known.name;
        }
        Refuse("a preset of " + protocol + " must be one of " + names + ", not \"" + preset + "\"");
    }
}

bool
DriverHelper::Adopt(const ProtocolFamily& family, const std::string& name)
{
    for (const auto& preset : family.presets)
    {
        if (preset.name == name)
        {
            for (const auto& [attribute, value] : preset.attributes)
            {
                Set(attribute, StringValue(value));
            }
            m_chosen.clear();
            return true;
        }
    }
    return false;
}

void
DriverHelper::Set(std::string name, const AttributeValue& value)
{
    TypeId type = m_factory.GetTypeId();
    TypeId::AttributeInformation info;
    if (!type.LookupAttributeByName(name, &info))
    {
        Refuse(type.GetName() + " has no attribute " + name + "; it has " + ListAttributes(type));
    }
    if (!info.checker->CreateValidValue(value))
    {
        Refuse("attribute " + name + " must be a " + info.checker->GetValueTypeName() + " (" +
               info.checker->GetUnderlyingTypeInformation() + "): " + info.help);
    }
    m_factory.Set(name, value);
    m_values[name] = value.Copy();
    m_chosen.insert(name);
}

void
DriverHelper::ExcludeInterface(Ptr<Node> node, uint32_t interface)
{
    m_exclusions[node->GetId()].insert(interface);
}

int64_t
DriverHelper::AssignStreams(NodeContainer nodes, int64_t stream)
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); node++)
    {
        if (auto instance = (*node)->GetObject<Object>(m_factory.GetTypeId()))
        {
            used += dynamic_cast<Driver&>(*instance).AssignStreams(stream + used);
        }
    }
    return used;
}

Ptr<Object>
DriverHelper::CreateInstance() const
{
    Ptr<Object> instance = m_factory.Create();
    if (auto driver = dynamic_cast<Driver*>(PeekPointer(instance)))
    {
        std::set<std::string> chosen = m_chosen;
        TypeId type = m_factory.GetTypeId();
        const char* variable = std::getenv("NS_ATTRIBUTE_DEFAULT");
        for (size_t i = 0; i < type.GetAttributeN(); i++)
        {
            // Config::SetDefault has replaced the one value and left the other.
            if (auto info = type.GetAttribute(i);
                info.initialValue != info.originalInitialValue ||
                (variable && std::strstr(variable, (type.GetAttributeFullName(i) + "=").c_str())))
            {
                chosen.insert(info.name);
            }
        }
        if (!chosen.empty())
        {
            driver->FollowSettings(chosen);
        }
    }
    return instance;
}

Ptr<Object>
DriverHelper::CreateOn(Ptr<Node> node) const
{
    if (node->GetObject<Object>(m_factory.GetTypeId()))
    {
        Refuse("node " + std::to_string(node->GetId()) + " already has " +
               m_factory.GetTypeId().GetName());
    }
    Ptr<Object> instance = CreateInstance();
    if (auto excluded = m_exclusions.find(node->GetId()); excluded != m_exclusions.end())
    {
        dynamic_cast<Driver&>(*instance).SetInterfaceExclusions(excluded->second);
    }
    node->AggregateObject(instance);
    return instance;
}

} // namespace rustmanet
} // namespace ns3
