// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-defaults.h"

#include "rustmanet-scenario-link-budget.h"
#include "rustmanet-scenario-text.h"

#include "ns3/double.h"
#include "ns3/rustmanet-error.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// What to use in place of some defaults.
struct Advice
{
    std::string type;      //!< Their class, or a parent of it.
    std::string attribute; //!< A part of their names.
    std::string instead;   //!< A scenario key, or nothing.
    /// Why they have no effect although an object keeps them, which no reading back can show.
    std::string bypass{};
};

constexpr const char* FIXED_POWER = "the scenario sets the signal's strength";
constexpr const char* LATER_WIFI = "only standards later than 802.11b use it";
constexpr const char* FIXED_RATES = "the scenario sets the bit rates";
constexpr const char* FILLED_CACHES = "the ARP caches are filled in advance";
constexpr const char* NO_TCP = "the data goes over UDP";
constexpr const char* AWAKE = "an ad hoc radio neither sleeps nor changes its channel";
constexpr const char* ATTRIBUTES = "the attributes of a [[protocol]], by their short names";
constexpr const char* FULL_POWER =
    "on this radio every frame within the range arrives at full power";
constexpr const char* RECEIVERS = "radio.range, or radio.model = \"log-distance\"";
constexpr const char* POWERS = "radio.range or radio.tx_power";

/// The first row that matches counts.
const Advice ADVICE[] = {
    {"ns3::WifiPhy", "TxPower", POWERS, FIXED_POWER},
    {"ns3::WifiPhy", "TxGain", POWERS, FIXED_POWER},
    {"ns3::WifiPhy", "PowerDensityLimit", POWERS, FIXED_POWER},
    {"ns3::WifiPhy", "RxGain", RECEIVERS, FULL_POWER},
    {"ns3::WifiPhy", "RxSensitivity", RECEIVERS, FULL_POWER},
    {"ns3::WifiPhy", "RxNoiseFigure", RECEIVERS, FULL_POWER},
    {"ns3::WifiPhy", "ShortPlcpPreamble", "", "only an access point turns it on"},
    {"ns3::WifiRemoteStationManager", "FragmentationThreshold", "a value from 256"},
    {"ns3::WifiMac", "CtsToSelf", "radio.standard", LATER_WIFI},
    {"ns3::WifiRemoteStationManager", "TxPower", POWERS, FIXED_POWER},
    {"ns3::WifiRemoteStationManager", "DataMode", "radio.data_rate", FIXED_RATES},
    {"ns3::WifiRemoteStationManager", "ControlMode", "radio.broadcast_rate", FIXED_RATES},
    {"ns3::WifiRemoteStationManager", "NonUnicastMode", "radio.broadcast_rate", FIXED_RATES},
    {"ns3::WifiRemoteStationManager", "ProtectionMode", "radio.standard", LATER_WIFI},
    {"ns3::WifiRemoteStationManager", "", "radio.data_rate"},
    {"ns3::WifiMac", "_MaxAm", "radio.standard", LATER_WIFI},
    {"ns3::WifiMac", "_BlockAck", "radio.standard", LATER_WIFI},
    {"ns3::WifiMac", "ShortSlot", "radio.standard", LATER_WIFI},
    {"ns3::WifiPhy", "SpatialStreams", "radio.standard", LATER_WIFI},
    {"ns3::WifiAckManager", "", "radio.standard", LATER_WIFI},
    {"ns3::TableBasedErrorRateModel", "", "radio.standard", LATER_WIFI},
    {"ns3::PreambleDetectionModel", "", "radio.range"},
    {"ns3::NakagamiPropagationLossModel", "", "radio.fading", "one m holds at all distances"},
    {"ns3::PropagationLossModel", "Exponent", "radio.path_loss_exponent"},
    {"ns3::PropagationLossModel", "HeightAboveZ", "radio.antenna_height"},
    {"ns3::PropagationLossModel", "", "radio.model and radio.range"},
    {"ns3::TcpSocket", "SegmentSize", "traffic.packet_size", "each flow sets its own"},
    {"ns3::TcpSocket", "", "traffic.transport = \"tcp\""},
    {"ns3::TcpL4Protocol", "", "traffic.transport = \"tcp\"", NO_TCP},
    {"ns3::WifiRadioEnergyModel", "TxCurrentA", "energy.initial, or radio.tx_power"},
    {"ns3::WifiRadioEnergyModel", "SleepCurrentA", "", AWAKE},
    {"ns3::WifiRadioEnergyModel", "SwitchingCurrentA", "", AWAKE},
    {"ns3::WifiRadioEnergyModel", "", "energy.initial"},
    {"ns3::BasicEnergySource", "", "energy.initial"},
    {"ns3::energy::BasicEnergySource", "", "energy.initial"},
    {"ns3::dsr::DsrRouting", "", ATTRIBUTES},
    {"ns3::ArpCache", "", "fill_arp = false", FILLED_CACHES},
    {"ns3::ArpL3Protocol", "", "fill_arp = false", FILLED_CACHES},
    {"ns3::MobilityModel", "", "mobility.model and the other keys of [mobility]"},
    {"ns3::PositionAllocator", "", "field.width and field.height, or mobility.trace"},
    {"ns3::Application", "", "traffic.packet_rate and the other keys of [traffic]"},
    {"ns3::RandomVariableStream", "Stream", "first_run", "the scenario fixes every stream"},
    {"ns3::QueueDisc", "", "the attributes of ns3::FqCoDelQueueDisc"},
    {"ns3::Ipv4RoutingProtocol", "", ATTRIBUTES},
};

/// \return Whether \p type is the class called \p name, or a subclass of it.
bool
IsA(TypeId type, const std::string& name)
{
    return type.GetName() == name || (type.HasParent() && IsA(type.GetParent(), name));
}

/// \return The advice on \p attribute of \p type, which may be empty.
Advice
FindAdvice(TypeId type, const std::string& attribute)
{
    for (const auto& advice : ADVICE)
    {
        if (IsA(type, advice.type) && attribute.find(advice.attribute) != attribute.npos)
        {
            return advice;
        }
    }
    return {};
}

[[noreturn]] void
RefuseDefault(TypeId type, const std::string& attribute, const std::string& cause)
{
    std::string instead = FindAdvice(type, attribute).instead;
    Refuse(type.GetName() + "::" + attribute + " would have no effect, because " + cause +
           (instead.empty() ? ". No scenario key sets it" : ". Use " + instead));
}

std::vector<Ptr<Object>>* g_collected = nullptr; //!< Takes new objects while a check collects.

/// An attribute that stores nothing. ns-3 sets it on each new object, and so hands that over.
class Collector : public AttributeAccessor
{
  public:
    /// Give \p type such an attribute, unless it has one.
    static void AddTo(TypeId type)
    {
        static std::set<TypeId> done;
        if (done.insert(type).second)
        {
            type.AddAttribute("RustmanetCollector" + std::to_string(type.GetUid()),
                              "Lets a scenario check its defaults.",
                              TypeId::ATTR_CONSTRUCT,
                              EmptyAttributeValue(),
                              Create<Collector>(),
                              MakeEmptyAttributeChecker());
        }
    }

    bool Set(ObjectBase* base, const AttributeValue&) const override
    {
        if (auto object = dynamic_cast<Object*>(base); object && g_collected)
        {
            g_collected->emplace_back(object);
        }
        return true;
    }

    bool Get(const ObjectBase*, AttributeValue&) const override
    {
        return false;
    }

    bool HasGetter() const override
    {
        return false;
    }

    bool HasSetter() const override
    {
        return true;
    }
};

/// \return Whether \p object has the default value of \p attribute, or cannot be asked.
bool
HasKept(const Object& object, const TypeId::AttributeInformation& attribute)
{
    Ptr<AttributeValue> value = attribute.checker->Create();
    if (!attribute.accessor->HasGetter() || !attribute.accessor->Get(&object, *value))
    {
        return true;
    }
    // A power is given in dBm, but may be stored in watts.
    auto wanted = DynamicCast<const DoubleValue>(attribute.initialValue);
    if (auto number = DynamicCast<DoubleValue>(value); number && wanted)
    {
        return std::abs(number->Get() - wanted->Get()) <= 1e-9 * (1 + std::abs(wanted->Get()));
    }
    // ns-3 rounds this one down to an even size.
    if (auto size = DynamicCast<UintegerValue>(value); attribute.name == "FragmentationThreshold")
    {
        return size->Get() / 2 ==
               DynamicCast<const UintegerValue>(attribute.initialValue)->Get() / 2;
    }
    return value->SerializeToString(attribute.checker) ==
           attribute.initialValue->SerializeToString(attribute.checker);
}

} // namespace

DefaultsCheck::DefaultsCheck(const Settings& settings)
    : m_defaults(List(settings))
{
    for (const auto& [type, attribute] : m_defaults)
    {
        std::string bypass = FindAdvice(type, attribute).bypass;
        bool isLifted = (bypass == FILLED_CACHES && !settings.fillArp) ||
                        (bypass == NO_TCP && settings.transport == "tcp") ||
                        (bypass == LATER_WIFI && settings.standard != "802.11b") ||
                        (bypass == FULL_POWER && HasLinkBudget(settings));
        if (!bypass.empty() && !isLifted)
        {
            RefuseDefault(type, attribute, bypass);
        }
        Collector::AddTo(type);
    }
    g_collected = &m_objects;
}

DefaultsCheck::~DefaultsCheck()
{
    g_collected = nullptr;
}

bool
DefaultsCheck::IsNeeded(const Settings& settings)
{
    return !List(settings).empty();
}

std::vector<DefaultsCheck::Default>
DefaultsCheck::List(const Settings& settings)
{
    std::vector<Default> defaults;
    for (auto item : Split(settings.attributes, ';'))
    {
        std::string name(item.substr(0, item.find('=')));
        size_t split = name.rfind("::");
        if (TypeId type;
            split != name.npos && TypeId::LookupByNameFailSafe(name.substr(0, split), &type))
        {
            defaults.emplace_back(type, name.substr(split + 2));
        }
    }
    return defaults;
}

std::vector<Ptr<Object>>
DefaultsCheck::Find(TypeId type) const
{
    std::vector<Ptr<Object>> found;
    std::copy_if(m_objects.begin(),
                 m_objects.end(),
                 std::back_inserter(found),
                 [type](auto& object) { return IsA(object->GetInstanceTypeId(), type.GetName()); });
    return found;
}

void
DefaultsCheck::RefuseUnused() const
{
    for (const auto& [type, attribute] : m_defaults)
    {
        // The settings are checked without their captures, which change no result. FqCoDel makes
        // its queues when packets come, and sets all their attributes but one.
        bool comesLater = type.GetName() == "ns3::PcapFileWrapper" ||
                          (type.GetName() == "ns3::CoDelQueueDisc" && attribute == "MinBytes");
        if (Find(type).empty() && !comesLater)
        {
            RefuseDefault(type, attribute, "this run makes no such object");
        }
    }
}

void
DefaultsCheck::RefuseOverwritten()
{
    for (const auto& [type, name] : m_defaults)
    {
        TypeId::AttributeInformation attribute;
        type.LookupAttributeByName(name, &attribute);
        auto objects = Find(type);
        auto hasKept = [&attribute](auto& object) { return HasKept(*object, attribute); };
        if (!objects.empty() && std::none_of(objects.begin(), objects.end(), hasKept))
        {
            RefuseDefault(type, name, "the scenario or ns-3 puts another value in its place");
        }
    }
    g_collected = nullptr;
    m_defaults.clear();
    m_objects.clear();
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
