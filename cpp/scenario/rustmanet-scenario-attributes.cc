// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-attributes.h"

#include "rustmanet-scenario-text.h"

#include "ns3/config.h"
#include "ns3/nstime.h"
#include "ns3/rustmanet-error.h"
#include "ns3/string.h"
#include "ns3/tcp-cubic.h"

#include <algorithm>
#include <set>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// A unit that may follow a number, with its size.
using Units = std::map<std::string, double>;

/// \return The value of \p text, if it is a number of type T and one of \p units.
template <typename T>
std::optional<double>
ParseQuantity(const std::string& text, const Units& units)
{
    size_t end = text.find_last_of("0123456789.") + 1;
    auto number = ParseNumber<T>(std::string_view(text).substr(0, end));
    auto unit = units.find(text.substr(end));
    if (!number || unit == units.end())
    {
        return std::nullopt;
    }
    return *number * unit->second;
}

bool
IsTime(const std::string& text)
{
    static const Units units{{"", 1},
                             {"ns", 1e-9},
                             {"us", 1e-6},
                             {"ms", 1e-3},
                             {"s", 1},
                             {"min", 60},
                             {"h", 3600},
                             {"d", 86400}};
    auto seconds = ParseQuantity<double>(text.substr(text.rfind('+', 0) == 0 ? 1 : 0), units);
    return seconds && *seconds >= 0 && *seconds <= 1e9;
}

/// \return A name such as "Time", for the values that \p checker takes.
std::string
GetKind(const AttributeChecker& checker)
{
    std::string name = checker.GetValueTypeName();
    size_t start = name.rfind("ns3::", 0) == 0 ? 5 : 0;
    return name.substr(start, name.find("Value") - start);
}

bool
IsSupported(const TypeId::AttributeInformation& attribute)
{
    static const std::set<std::string> kinds{"Boolean",
                                             "Double",
                                             "Enum",
                                             "Integer",
                                             "QueueSize",
                                             "String",
                                             "Time",
                                             "TypeId",
                                             "Uinteger"};
    return kinds.count(GetKind(*attribute.checker)) > 0 &&
           (attribute.flags & TypeId::ATTR_CONSTRUCT) != 0 &&
           attribute.supportLevel == TypeId::SupportLevel::SUPPORTED;
}

/// \return The classes that can stand in for the default of \p attribute, whose value is a class.
std::vector<std::string>
ListAlternatives(const TypeId::AttributeInformation& attribute)
{
    TypeId initial = DynamicCast<const TypeIdValue>(attribute.initialValue)->Get();
    // In ns-3.37, TcpCubic names a socket as its parent.
    TypeId base = initial == TcpCubic::GetTypeId() ? TcpCongestionOps::GetTypeId() : initial;
    while (base.HasParent() && base.GetParent() != Object::GetTypeId())
    {
        base = base.GetParent();
    }
    std::vector<std::string> names;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); i++)
    {
        TypeId type = TypeId::GetRegistered(i);
        if (type == initial || (type.HasConstructor() && type.IsChildOf(base)))
        {
            names.push_back(type.GetName());
        }
    }
    std::sort(names.begin(), names.end());
    return names;
}

/// \return Whether ns-3 can be asked to read \p text for \p checker.
bool
IsWellFormed(const std::string& text, const AttributeChecker& checker)
{
    std::string kind = GetKind(checker);
    if (kind == "Enum")
    {
        std::string list = checker.GetUnderlyingTypeInformation();
        auto names = Split(list, '|');
        return std::count(names.begin(), names.end(), text) > 0;
    }
    return kind == "String" || kind == "Boolean" || (kind == "Time" && IsTime(text)) ||
           (kind == "Double" && ParseNumber<double>(text)) ||
           (kind == "Integer" && ParseNumber<int64_t>(text)) ||
           (kind == "Uinteger" && ParseNumber<uint64_t>(text)) ||
           (kind == "QueueSize" && ParseQuantity<uint32_t>(text, {{"p", 1}, {"B", 1}}));
}

/// \return The values that \p checker takes, in words.
std::string
Describe(const AttributeChecker& checker)
{
    std::string kind = GetKind(checker);
    std::string detail = checker.GetUnderlyingTypeInformation();
    std::map<std::string, std::string> words{{"Boolean", "true or false"},
                                             {"Double", "a number (" + detail + ")"},
                                             {"Enum", "one of " + detail},
                                             {"QueueSize", "a size such as 100p or 1500B"},
                                             {"Time", "a time such as 2s or 500ms"}};
    return words.count(kind) > 0 ? words[kind] : "a whole number (" + detail + ")";
}

/// \return The attributes of \p type and its parents that text can set, by name.
std::map<std::string, TypeId::AttributeInformation>
ListAttributes(TypeId type)
{
    std::map<std::string, TypeId::AttributeInformation> attributes;
    for (; type.HasParent(); type = type.GetParent())
    {
        for (size_t i = 0; i < type.GetAttributeN(); i++)
        {
            if (auto attribute = type.GetAttribute(i); IsSupported(attribute))
            {
                attributes.emplace(attribute.name, attribute);
            }
        }
    }
    return attributes;
}

/// ns-3's own lookup would end the program for an attribute that it has made obsolete.
bool
HasAttribute(TypeId type, const std::string& name)
{
    for (size_t i = 0; i < type.GetAttributeN(); i++)
    {
        if (type.GetAttribute(i).name == name)
        {
            return true;
        }
    }
    return type.HasParent() && HasAttribute(type.GetParent(), name);
}

void
CheckAttribute(TypeId type, const std::string& name, const std::string& value)
{
    auto attributes = ListAttributes(type);
    if (attributes.count(name) == 0)
    {
        if (HasAttribute(type, name))
        {
            Refuse("cannot set the attribute " + name + " of " + type.GetName() +
                   ": a scenario takes only plain values that ns-3 reads as it makes an object");
        }
        std::vector<std::string> names;
        for (const auto& attribute : attributes)
        {
            names.push_back(attribute.first);
        }
        Refuse("cannot set the attribute " + Quote(name) + " of " + type.GetName() +
               ", which has " + (names.empty() ? "none" : Join(names)));
    }
    const AttributeChecker& checker = *attributes[name].checker;
    if (GetKind(checker) == "TypeId")
    {
        auto names = ListAlternatives(attributes[name]);
        if (std::count(names.begin(), names.end(), value) == 0)
        {
            Refuse("the attribute " + name + " must be one of " + Join(names) + ", not " +
                   Quote(value));
        }
    }
    else if (!IsWellFormed(value, checker) || !checker.CreateValidValue(StringValue(value)))
    {
        Refuse("the attribute " + name + " must be " + Describe(checker) + ", not " + Quote(value));
    }
}

void
SetDefault(const std::string& fullName, const std::string& value)
{
    size_t split = fullName.rfind("::");
    std::string typeName = fullName.substr(0, split);
    TypeId type;
    if (!TypeId::LookupByNameFailSafe(typeName, &type))
    {
        Refuse("attributes: ns-3 has no class " + Quote(typeName));
    }
    CheckAttribute(type, fullName.substr(split + 2), value);
    if (!Config::SetDefaultFailSafe(fullName, StringValue(value)))
    {
        Refuse("attributes: name " + fullName + " by the parent class that declares it");
    }
}

} // namespace

AttributeMap
ReadAttributes(const std::string& text, TypeId type)
{
    AttributeMap attributes;
    std::set<std::string> given;
    for (auto item : Split(text, ';'))
    {
        size_t split = item.find('=');
        if (split == item.npos)
        {
            Refuse("attributes: " + Quote(item) + " is not Name=Value");
        }
        std::string name(item.substr(0, split));
        std::string value(item.substr(split + 1));
        if (!given.insert(name).second)
        {
            Refuse("the attribute " + name + " is given twice");
        }
        if (name.find("::") != name.npos)
        {
            SetDefault(name, value);
            continue;
        }
        CheckAttribute(type, name, value);
        attributes[name] = value;
    }
    return attributes;
}

AttributeMap
GetAttributes(Ptr<const Object> object)
{
    AttributeMap values;
    for (const auto& [name, attribute] : ListAttributes(object->GetInstanceTypeId()))
    {
        Ptr<AttributeValue> value = attribute.checker->Create();
        if (object->GetAttributeFailSafe(name, *value))
        {
            auto time = DynamicCast<TimeValue>(value);
            values[name] = time ? FormatNumber(time->Get().GetNanoSeconds() / 1e9) + "s"
                                : value->SerializeToString(attribute.checker);
        }
    }
    return values;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
