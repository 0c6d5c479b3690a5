// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-protocols.h"

#include "rustmanet-scenario-messages.h"
#include "rustmanet-scenario-text.h"

#include "ns3/rustmanet-error.h"
#include "ns3/rustmanet-olsr-routing-protocol.h"
#include "ns3/string.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// A protocol whose feedback goes through the ARP cache has no such attribute, but a Network can
/// withhold that cache.
const std::string FEEDBACK = "LinkLayerFeedback";

void
CheckIntervals(const AttributeMap& attributes, const ProtocolFamily& family)
{
    for (const auto& [name, value] : attributes)
    {
        if (!family.shortestInterval.IsZero() && name.find("Interval") != name.npos &&
            Time(value) < family.shortestInterval)
        {
            Refuse("the attribute " + name + " of " + family.name + " must be at least " +
                   FormatNumber(family.shortestInterval.GetMicroSeconds() / 1e6) + "s, not " +
                   value);
        }
    }
}

/// Take FEEDBACK out of \p attributes. \return Its value.
std::string
TakeFeedback(std::string& attributes, const Settings& settings)
{
    std::string value = "true";
    std::string others;
    for (auto item : Split(attributes, ';'))
    {
        if (item.rfind(FEEDBACK + "=", 0) == 0)
        {
            value = item.substr(FEEDBACK.size() + 1);
            continue;
        }
        others.append(others.empty() ? "" : ";").append(item);
    }
    if (value != "true" && value != "false")
    {
        Refuse("the attribute " + FEEDBACK + " must be true or false, not " + Quote(value));
    }
    if (value == "false" && !settings.fillArp)
    {
        Refuse(settings.protocol + " can do without " + FEEDBACK + " only if fillArp is true");
    }
    attributes = others;
    return value;
}

void
CheckAttack(const std::string& kind, const std::string& protocol, const ProtocolFamily& family)
{
    std::vector<std::string> kinds{GREY_HOLE};
    for (const auto& attack : family.attacks)
    {
        kinds.push_back(attack.first);
    }
    if (std::count(kinds.begin(), kinds.end(), kind) == 0)
    {
        Refuse("attacks: the kind must be one of " + Join(kinds) + " with " + protocol + ", not " +
               Quote(kind) +
               (kind == BLACK_HOLE ? ", since it has no lie that attracts traffic. A greyhole with "
                                     "a share of 1 drops all that comes its way"
                                   : ""));
    }
}

/// Refuse what \p family cannot do of \p settings.
void
CheckAbilities(const Settings& settings, const ProtocolFamily& family)
{
    if (std::count(family.udpPorts.begin(), family.udpPorts.end(), DATA_PORT) > 0)
    {
        Refuse(family.name + " uses the UDP port of the scenario's data: choose another");
    }
    if (settings.nodes > family.maxNodes)
    {
        Refuse(family.name + " can serve at most " + std::to_string(family.maxNodes) +
               " nodes, not " + std::to_string(settings.nodes));
    }
    for (const auto& attack : ParseAttacks(settings))
    {
        CheckAttack(attack.kind, settings.protocol, family);
    }
}

/// \return The name, default and help of each attribute of \p family that text can set.
Json
DescribeSettings(const ProtocolFamily& family)
{
    TypeId type = family.GetTypeId();
    AttributeMap defaults = GetAttributes(ObjectFactory(family.typeName).Create());
    Json settings = Json::Array();
    auto add = [&settings](const auto& name, const auto& value, const std::string& help) {
        settings.Add(Json::Object().Add("name", name).Add("default", value).Add("help", help));
    };
    for (; type.HasParent(); type = type.GetParent())
    {
        for (size_t i = 0; i < type.GetAttributeN(); i++)
        {
            if (auto info = type.GetAttribute(i); defaults.count(info.name) > 0)
            {
                add(info.name, defaults[info.name], info.help);
            }
        }
    }
    if (family.feedback == Feedback::ARP_CACHE)
    {
        add(FEEDBACK,
            "true",
            "Whether the scenario lets it hear of frames that the MAC gives up on.");
    }
    return settings;
}

} // namespace

std::vector<std::string>
Protocol::GetFamilyNames()
{
    std::vector<std::string> names;
    for (const auto& family : GetProtocolFamilies())
    {
        if (family.routes)
        {
            names.push_back(family.name);
        }
    }
    return names;
}

Protocol::Protocol(const Settings& settings)
    : m_family(FindProtocolFamily(settings.protocol)),
      m_helper(settings.protocol)
{
    if (settings.ip == 6)
    {
        m_helper6.emplace(settings.protocol);
    }
    CheckAbilities(settings, m_family);
    std::string attributes = settings.attributes;
    bool isThroughArp = m_family.feedback == Feedback::ARP_CACHE;
    std::string feedback = isThroughArp ? TakeFeedback(attributes, settings) : "";
    for (const auto& [name, value] : ReadAttributes(attributes, m_family.GetTypeId()))
    {
        m_helper6 ? m_helper6->Set(name, StringValue(value))
                  : m_helper.Set(name, StringValue(value));
    }
    Ptr<Object> sample = m_helper6 ? m_helper6->CreateInstance() : m_helper.CreateInstance();
    m_effective = GetAttributes(sample);
    CheckIntervals(m_effective, m_family);
    if (isThroughArp)
    {
        m_effective[FEEDBACK] = feedback;
    }
    auto chosen = m_effective.find(m_family.feedbackSwitch);
    m_hasFeedback = chosen != m_effective.end() ? chosen->second == "true"
                                                : m_family.feedback == Feedback::ALWAYS;
    if (auto driver = dynamic_cast<const Driver*>(PeekPointer(sample)))
    {
        if (std::string problem = driver->CheckSettings(); !problem.empty())
        {
            Refuse(problem);
        }
        m_hasFeedback = driver->UsesLinkLayerFeedback();
    }
}

std::unique_ptr<Ipv4RoutingHelper>
Protocol::MakeHelper() const
{
    return std::unique_ptr<Ipv4RoutingHelper>(m_helper.Copy());
}

std::unique_ptr<Ipv6RoutingHelper>
Protocol::MakeIpv6Helper() const
{
    return std::unique_ptr<Ipv6RoutingHelper>(m_helper6 ? m_helper6->Copy() : nullptr);
}

int64_t
Protocol::AssignStreams(Ptr<Object> instance, int64_t stream) const
{
    return m_family.assignStreams(instance, stream);
}

const ProtocolFamily&
Protocol::GetFamily() const
{
    return m_family;
}

const AttributeMap&
Protocol::GetEffectiveAttributes() const
{
    return m_effective;
}

bool
Protocol::UsesLinkLayerFeedback() const
{
    return m_hasFeedback;
}

Json
DescribeProtocols()
{
    Json all = Json::Array();
    for (const auto& family : GetProtocolFamilies())
    {
        std::vector<std::string> attacks;
        for (const auto& attack : family.attacks)
        {
            attacks.push_back(attack.first);
        }
        Json presets = Json::Array();
        for (const auto& [name, summary, attributes] : family.presets)
        {
            presets.Add(Json::Object()
                            .Add("name", name)
                            .Add("summary", summary)
                            .Add("attributes", attributes));
        }
        all.Add(Json::Object()
                    .Add("name", family.name)
                    .Add("class", family.typeName)
                    .Add("routes", family.routes)
                    .Add("plugin", !family.library.empty())
                    .Add("ipv6", !family.typeNameIpv6.empty())
                    .Add("attacks", attacks)
                    .Add("presets", presets)
                    .Add("settings", DescribeSettings(family)));
    }
    return all;
}

std::optional<std::vector<Ipv4Address>>
GetMprs(Ptr<Ipv4RoutingProtocol> instance)
{
    for (const auto& family : GetProtocolFamilies())
    {
        if (family.getRelays && instance->GetInstanceTypeId().GetName() == family.typeName)
        {
            return family.getRelays(instance);
        }
    }
    return std::nullopt;
}

bool
CanImposeMprs(const std::string& protocol)
{
    return FindProtocolFamily(protocol).GetTypeId() == OlsrRoutingProtocol::GetTypeId();
}

void
ImposeMprs(Ptr<Ipv4RoutingProtocol> instance, const std::vector<Ipv4Address>& mprs)
{
    DynamicCast<OlsrRoutingProtocol>(instance)->ImposeMprSet(
        std::set<Ipv4Address>(mprs.begin(), mprs.end()));
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
