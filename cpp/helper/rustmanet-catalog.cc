// SPDX-License-Identifier: MIT

#include "rustmanet-catalog.h"

#include "../model/rustmanet-ffi-private.h"

#include "ns3/rustmanet-error.h"
#include "ns3/rustmanet-ipv4-routing.h"
#include "ns3/rustmanet-ipv6-routing.h"

#include <algorithm>
#include <dlfcn.h>
#include <filesystem>
#include <sstream>

namespace ns3
{
namespace rustmanet
{
namespace
{

/// The class of every Rust protocol that has none of its own. Each has its own TypeId.
template <typename Routing>
class GenericRouting : public Routing
{
  public:
    /// Make the TypeId and the log component of \p protocol, with \p suffix to their names.
    /// \return The name of the former.
    static std::string AddType(const std::string& protocol, const std::string& suffix)
    {
        std::string camel;
        for (size_t i = 0; i < protocol.size(); i++)
        {
            bool isFirst = i == 0 || !std::isalnum(protocol[i - 1]);
            camel.append(std::isalnum(protocol[i]) ? 1 : 0,
                         isFirst ? std::toupper(protocol[i]) : protocol[i]);
        }
        camel += suffix;
        std::string name = "ns3::rustmanet::" + camel + "RoutingProtocol";
        if (TypeId taken; TypeId::LookupByNameFailSafe(name, &taken))
        {
            Refuse("the protocol " + protocol + " needs the type " + name +
                   ", which exists: rename it");
        }
        TypeId type = TypeId(name.c_str()).SetParent<Routing>().SetGroupName("Rustmanet");
        type.AddConstructor<GenericRouting>();
        Routing::AddSettings(type, protocol);
        GetTypes()[name] = {protocol, new LogComponent("Rustmanet" + camel, __FILE__)};
        return name;
    }

  private:
    void NotifyConstructionCompleted() override
    {
        const auto& [protocol, log] = GetTypes().at(this->GetInstanceTypeId().GetName());
        this->SetProtocol(protocol, *log);
    }

    /// \return The protocol and the log component of each TypeId. ns-3 keeps pointers to the
    /// latter.
    static std::map<std::string, std::pair<std::string, LogComponent*>>& GetTypes()
    {
        static auto types = new std::remove_reference_t<decltype(GetTypes())>;
        return *types;
    }
};

std::vector<std::string>
GetNames(const ProtocolFamily& family)
{
    std::vector<std::string> names{family.name};
    for (const auto& preset : family.presets)
    {
        names.push_back(preset.name);
    }
    return names;
}

const ProtocolFamily*
Find(const std::list<ProtocolFamily>& families, const std::string& name)
{
    auto found = std::find_if(families.begin(), families.end(), [&name](const auto& family) {
        auto names = GetNames(family);
        return std::count(names.begin(), names.end(), name) > 0;
    });
    return found == families.end() ? nullptr : &*found;
}

std::string
DescribeOrigin(const ProtocolFamily& family)
{
    return family.library.empty() ? "this program" : "the plug-in " + family.library;
}

void
CheckNames(const std::list<ProtocolFamily>& families, const ProtocolFamily& family)
{
    auto isPlain = [](unsigned char c) { return std::isalnum(c) || c == '-' || c == '_'; };
    for (const auto& name : GetNames(family))
    {
        std::string subject = DescribeOrigin(family) + " has a protocol named \"" + name + "\"";
        if (name.empty() || !std::all_of(name.begin(), name.end(), isPlain))
        {
            Refuse(subject + ": a name may have only letters, digits, '-' and '_'");
        }
        if (auto owner = Find(families, name))
        {
            Refuse(subject + ", but so has " + DescribeOrigin(*owner) + ": rename it");
        }
    }
}

ProtocolFamily
Convert(const ffi::ProtocolInfo& info)
{
    ProtocolFamily family;
    family.name = std::string(info.name);
    family.typeName = std::string(info.type_name);
    family.routes = info.routes;
    family.udpPorts = {info.udp_ports.begin(), info.udp_ports.end()};
    family.ipProtocol = info.ip_protocol;
    family.library = std::string(info.library);
    for (const auto& [name, summary, values] : info.presets)
    {
        Preset& preset = family.presets.emplace_back();
        preset = {std::string(name), std::string(summary), {}};
        for (const auto& value : values)
        {
            preset.attributes.emplace(value.name, value.value);
        }
    }
    family.readMessages = [name = family.name](uint16_t port, const std::vector<uint8_t>& bytes) {
        std::vector<Message> messages;
        for (const auto& message : ffi::read_messages(name, port, AsSlice(bytes)))
        {
            messages.push_back({std::string(message.name), message.size});
        }
        return messages;
    };
    family.assignStreams = [](Ptr<Object> instance, int64_t stream) {
        return dynamic_cast<Driver&>(*instance).AssignStreams(stream);
    };
    family.getRelays = [](Ptr<Object> it) { return dynamic_cast<Driver&>(*it).GetRelays(); };
    family.typeNameIpv6 = std::string(info.type_name_ipv6);
    for (const auto& name : info.attacks)
    {
        family.attacks[std::string(name)] = [kind = std::string(name)](const Attacker& attacker) {
            dynamic_cast<Driver&>(*attacker.routing).StartAttack(kind, attacker.victims);
        };
    }
    return family;
}

/// All that the functions of this file share.
struct Catalog
{
    Catalog()
    {
        AddRustProtocols();
    }

    /// Add those that Rust has come to know since the last call.
    void AddRustProtocols()
    {
        for (auto all = ffi::list_protocols(); rustProtocols < all.size(); rustProtocols++)
        {
            ProtocolFamily family = Convert(all[rustProtocols]);
            CheckNames(families, family);
            if (family.typeName.empty())
            {
                family.typeName = GenericRouting<Ipv4Routing>::AddType(family.name, "");
            }
            if (all[rustProtocols].ipv6 && family.typeNameIpv6.empty())
            {
                family.typeNameIpv6 = GenericRouting<Ipv6Routing>::AddType(family.name, "Ipv6");
            }
            families.push_back(std::move(family));
        }
    }

    std::list<ProtocolFamily> families;        //!< The protocols.
    size_t rustProtocols{0};                   //!< How many of them are in Rust.
    std::set<std::filesystem::path> libraries; //!< The plug-ins.
    std::string loading;                       //!< The one that is being loaded, if any.
};

Catalog&
GetCatalog()
{
    static Catalog catalog;
    return catalog;
}

/// Types and log components must exist before a script sets defaults or enables logs.
const bool g_isLoaded = [] {
    GetCatalog();
    const char* variable = std::getenv("RUSTMANET_PLUGINS");
    std::istringstream paths(variable ? variable : "");
    for (std::string path; std::getline(paths, path, ':');)
    {
        if (!path.empty())
        {
            LoadPlugin(path);
        }
    }
    return true;
}();

} // namespace

TypeId
ProtocolFamily::GetTypeId() const
{
    return TypeId::LookupByName(typeName);
}

bool
RegisterProtocol(ProtocolFamily (*describe)())
{
    Catalog& catalog = GetCatalog();
    ProtocolFamily family = describe();
    // Loading a plug-in may also start the libraries that it needs, with their protocols.
    Dl_info place;
    std::error_code ignored;
    if (dladdr(reinterpret_cast<void*>(describe), &place) != 0 &&
        std::filesystem::equivalent(place.dli_fname, catalog.loading, ignored))
    {
        family.library = catalog.loading;
    }
    CheckNames(catalog.families, family);
    catalog.families.push_back(std::move(family));
    return true;
}

void
LoadPlugin(const std::string& path)
{
    Catalog& catalog = GetCatalog();
    std::error_code ignored;
    if (!catalog.libraries.insert(std::filesystem::weakly_canonical(path, ignored)).second)
    {
        return;
    }
    catalog.loading = path;
    try
    {
        ffi::load_plugin({reinterpret_cast<const uint8_t*>(path.data()), path.size()},
                         RUSTMANET_NS3_VERSION);
    }
    catch (const rust::Error& error)
    {
        Refuse(error.what());
    }
    catalog.loading.clear();
    catalog.AddRustProtocols();
    auto isOfIt = [&path](const ProtocolFamily& family) { return family.library == path; };
    if (std::none_of(catalog.families.begin(), catalog.families.end(), isOfIt))
    {
        Refuse("the plug-in " + path +
               " has no protocol: it needs export! in Rust, or RUSTMANET_REGISTER_PROTOCOL in C++");
    }
}

const std::list<ProtocolFamily>&
GetProtocolFamilies()
{
    return GetCatalog().families;
}

const ProtocolFamily&
FindProtocolFamily(const std::string& name)
{
    if (auto family = Find(GetProtocolFamilies(), name))
    {
        return *family;
    }
    std::string names;
    for (const auto& family : GetProtocolFamilies())
    {
        for (size_t i = 0; family.routes && i < family.presets.size(); i++)
        {
            names += (names.empty() ? "" : ", ") + family.presets[i].name;
        }
    }
    Refuse("protocol must be one of " + names + ", not \"" + name + "\"");
}

} // namespace rustmanet
} // namespace ns3
