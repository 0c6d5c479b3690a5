// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-protocols.h"

#include "rustmanet-scenario-text.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/olsr-helper.h"
#include "ns3/olsr-routing-protocol.h"
#include "ns3/rustmanet-driver.h"
#include "ns3/rustmanet-error.h"
#include "ns3/rustmanet-olsr-helper.h"
#include "ns3/rustmanet-olsr-routing-protocol.h"
#include "ns3/rustmanet-ospf-helper.h"
#include "ns3/rustmanet-ospf-routing-protocol.h"
#include "ns3/string.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// A routing protocol that scenarios can run.
struct Family
{
    std::string name; //!< The value of the flag.
    TypeId type;      //!< The routing class.
    /// Makes its helper, with some attributes set.
    std::unique_ptr<Ipv4RoutingHelper> (*makeHelper)(const AttributeMap& attributes);
    /// Fixes the streams of an instance.
    int64_t (*assignStreams)(Ptr<Ipv4RoutingProtocol> instance, int64_t stream);
};

namespace
{

constexpr const char* AODV = "ns3-aodv";

template <typename Helper, typename Routing>
Family
MakeFamily(const std::string& name)
{
    auto makeHelper = [](const AttributeMap& attributes) -> std::unique_ptr<Ipv4RoutingHelper> {
        auto helper = std::make_unique<Helper>();
        for (const auto& [attribute, value] : attributes)
        {
            helper->Set(attribute, StringValue(value));
        }
        return helper;
    };
    auto assignStreams = [](Ptr<Ipv4RoutingProtocol> instance, int64_t stream) {
        return DynamicCast<Routing>(instance)->AssignStreams(stream);
    };
    return {name, Routing::GetTypeId(), makeHelper, assignStreams};
}

const std::vector<Family>&
GetFamilies()
{
    static const std::vector<Family> families{
        MakeFamily<rustmanet::OlsrHelper, OlsrRoutingProtocol>("olsr"),
        MakeFamily<OspfHelper, OspfRoutingProtocol>("ospf"),
        MakeFamily<ns3::OlsrHelper, ns3::olsr::RoutingProtocol>("ns3-olsr"),
        MakeFamily<AodvHelper, aodv::RoutingProtocol>(AODV),
        MakeFamily<DsdvHelper, dsdv::RoutingProtocol>("ns3-dsdv"),
    };
    return families;
}

const Family&
FindFamily(const std::string& name)
{
    for (const auto& family : GetFamilies())
    {
        if (family.name == name)
        {
            return family;
        }
    }
    Refuse("protocol must be one of " + Join(Protocol::GetFamilyNames()) + ", not " + Quote(name));
}

/// ns-3's protocols check no timer: they spin at 0, and its OLSR aborts below 1/16 s.
void
CheckBuiltInIntervals(const AttributeMap& attributes, const std::string& family)
{
    Time shortest = family == "ns3-olsr" ? MicroSeconds(62'500) : MilliSeconds(1);
    for (const auto& [name, value] : attributes)
    {
        if (name.find("Interval") != name.npos && Time(value) < shortest)
        {
            Refuse("the attribute " + name + " of " + family + " must be at least " +
                   FormatNumber(shortest.GetMicroSeconds() / 1e6) + "s, not " + value);
        }
    }
}

/**
 * ns-3's AODV has no attribute for its link-layer feedback, but a Network can withhold it.
 * \return The attributes of \p settings, less the one that asks AODV for that.
 */
std::string
GetRealAttributes(const Settings& settings)
{
    std::string attributes;
    for (auto item : Split(settings.attributes, ';'))
    {
        if (settings.protocol != AODV || item.rfind("LinkLayerFeedback=", 0) != 0)
        {
            attributes.append(attributes.empty() ? "" : ";").append(item);
        }
    }
    return attributes;
}

/// \return The value that \p settings give to AODV's LinkLayerFeedback.
std::string
GetAodvFeedback(const Settings& settings)
{
    std::string value = "true";
    for (auto item : Split(settings.attributes, ';'))
    {
        if (item.rfind("LinkLayerFeedback=", 0) == 0)
        {
            value = item.substr(item.find('=') + 1);
        }
    }
    if (value != "true" && value != "false")
    {
        Refuse("the attribute LinkLayerFeedback must be true or false, not " + Quote(value));
    }
    if (value == "false" && !settings.fillArp)
    {
        Refuse("ns3-aodv can do without LinkLayerFeedback only if fillArp is true");
    }
    return value;
}

} // namespace

std::vector<std::string>
Protocol::GetFamilyNames()
{
    std::vector<std::string> names;
    for (const auto& family : GetFamilies())
    {
        names.push_back(family.name);
    }
    return names;
}

Protocol::Protocol(const Settings& settings)
    : m_family(FindFamily(settings.protocol)),
      m_given(ReadAttributes(GetRealAttributes(settings), m_family.type))
{
    ObjectFactory factory;
    factory.SetTypeId(m_family.type);
    for (const auto& [name, value] : m_given)
    {
        factory.Set(name, StringValue(value));
    }
    Ptr<Object> sample = factory.Create();
    m_effective = GetAttributes(sample);
    if (m_family.name == AODV)
    {
        m_effective["LinkLayerFeedback"] = GetAodvFeedback(settings);
    }
    auto driver = dynamic_cast<const Driver*>(PeekPointer(sample));
    if (!driver)
    {
        CheckBuiltInIntervals(m_effective, m_family.name);
    }
    else if (std::string problem = driver->CheckSettings(); !problem.empty())
    {
        Refuse(problem);
    }
}

std::unique_ptr<Ipv4RoutingHelper>
Protocol::MakeHelper() const
{
    return m_family.makeHelper(m_given);
}

int64_t
Protocol::AssignStreams(Ptr<Ipv4RoutingProtocol> instance, int64_t stream) const
{
    return m_family.assignStreams(instance, stream);
}

const AttributeMap&
Protocol::GetEffectiveAttributes() const
{
    return m_effective;
}

bool
Protocol::UsesLinkLayerFeedback() const
{
    auto option = m_effective.find("LinkLayerFeedback");
    return option != m_effective.end() && option->second == "true";
}

std::optional<std::vector<Ipv4Address>>
GetMprs(Ptr<Ipv4RoutingProtocol> instance)
{
    auto toVector = [](const auto& set) {
        return std::vector<Ipv4Address>(set.begin(), set.end());
    };
    if (auto ours = DynamicCast<OlsrRoutingProtocol>(instance))
    {
        return toVector(ours->GetMprSet());
    }
    if (auto builtIn = DynamicCast<ns3::olsr::RoutingProtocol>(instance))
    {
        return toVector(builtIn->GetMprSet());
    }
    return std::nullopt;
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
