// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_CATALOG_H
#define RUSTMANET_CATALOG_H

/**
 * \file
 * The protocols that can be run by name: ours, and those of plug-ins in Rust or C++.
 */

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/node.h"
#include "ns3/nstime.h"

#include <functional>
#include <list>
#include <map>
#include <optional>

namespace ns3
{
namespace rustmanet
{

/// Values of attributes, by name.
using AttributeValues = std::map<std::string, Ptr<const AttributeValue>>;

/// A name by which users run a protocol.
struct Preset
{
    std::string name;                              //!< Letters, digits, '-' and '_'.
    std::string summary;                           //!< What it is, in one line.
    std::map<std::string, std::string> attributes; //!< Those that differ from the defaults.
};

/// A message in a protocol's packet.
struct Message
{
    std::string type; //!< Its name in the results.
    size_t size{0};   //!< Its bytes. 0 stands for the whole packet with the headers of IP and UDP.
};

/// How a protocol in C++ hears of the frames that the Wi-Fi MAC gives up on.
enum class Feedback
{
    NONE,      //!< It does not, unless it has an attribute LinkLayerFeedback that is true.
    ALWAYS,    //!< It listens to the MAC.
    ARP_CACHE, //!< As AODV: it finds the neighbour in the ARP cache that its interface began with.
};

/// The attack in which a node claims a short way to every other, and drops what it attracts.
constexpr const char* BLACK_HOLE = "blackhole";

/// A node that is to misbehave.
struct Attacker
{
    Ptr<Node> node;               //!< The node.
    Ptr<Object> routing;          //!< Its instance of the protocol.
    std::vector<Address> victims; //!< The IP addresses of all other nodes.
};

/**
 * \ingroup rustmanet
 * A protocol with its presets: all that a scenario knows of it.
 */
struct ProtocolFamily
{
    std::string name;                  //!< The protocol's own name.
    std::string typeName;              //!< The name of its TypeId.
    std::vector<Preset> presets;       //!< The names by which it can be run.
    bool routes{true};                 //!< Whether it is an Ipv4RoutingProtocol.
    std::vector<uint16_t> udpPorts;    //!< What it sends to these ports is control traffic.
    uint8_t ipProtocol{0};             //!< So is what it sends with this protocol number, unless 0.
    Feedback feedback{Feedback::NONE}; //!< Its link-layer feedback.
    Time shortestInterval; //!< A scenario refuses less for an attribute named like "HelloInterval".
    std::string library;   //!< The plug-in that it comes from, if any.

    /// Names the messages in a payload for a port. Without it, the type of all is "control".
    std::function<std::vector<Message>(uint16_t, const std::vector<uint8_t>&)> readMessages;
    /// Makes an instance in C++ for a node. A protocol in Rust has none.
    std::function<Ptr<Ipv4RoutingProtocol>(Ptr<Node>, const AttributeValues&)> create;
    /// Fixes the streams of an instance, and gives the number used.
    std::function<int64_t(Ptr<Object>, int64_t)> assignStreams;
    /// Gives the MPRs of an instance, if it has such.
    std::function<std::optional<std::vector<Ipv4Address>>(Ptr<Object>)> getRelays;

    /// The name of its TypeId for IPv6, if it routes that.
    std::string typeNameIpv6{};
    /// What begins each kind of attack that it knows: BLACK_HOLE, and any of its own.
    std::map<std::string, std::function<void(const Attacker&)>> attacks{};
    /// The attribute that turns its link-layer feedback on, if it has one.
    std::string feedbackSwitch{"LinkLayerFeedback"};
    /// For a protocol that wraps data in packets of its own, as DSR does: the bytes that it has put
    /// before the data in a payload, or nothing if the payload holds no data.
    std::function<std::optional<size_t>(const std::vector<uint8_t>&)> measureWrapping{};
    /// The most nodes that it can serve.
    uint32_t maxNodes{UINT32_MAX};

    /// \return Its TypeId.
    TypeId GetTypeId() const;
};

/**
 * Describe an ordinary ns-3 routing protocol. Add its ports and its feedback to the result.
 *
 * \tparam Helper Its Ipv4RoutingHelper, which has `Set(name, value)`.
 * \tparam Routing Its Ipv4RoutingProtocol, which has `AssignStreams(stream)`.
 * \param name What users call it.
 * \param summary What it is, in one line.
 * \return The description.
 */
template <typename Helper, typename Routing>
ProtocolFamily
DescribeProtocol(const std::string& name, const std::string& summary)
{
    ProtocolFamily family;
    family.name = name;
    family.typeName = Routing::GetTypeId().GetName();
    family.presets = {{name, summary, {}}};
    family.create = [](Ptr<Node> node, const AttributeValues& values) {
        Helper helper;
        for (const auto& [attribute, value] : values)
        {
            helper.Set(attribute, *value);
        }
        return helper.Create(node);
    };
    family.assignStreams = [](Ptr<Object> instance, int64_t stream) {
        return DynamicCast<Routing>(instance)->AssignStreams(stream);
    };
    return family;
}

/// Add what \p describe gives to the catalog. A bad or taken name ends the program. \return True.
bool RegisterProtocol(ProtocolFamily (*describe)());

/// Register the ProtocolFamily that the function \p describe returns, as the program is loaded.
#define RUSTMANET_REGISTER_PROTOCOL(describe)                                                      \
    static const bool g_isRegistered##describe = ::ns3::rustmanet::RegisterProtocol(&describe)

/**
 * Add the protocols of a plug-in. Those that the variable RUSTMANET_PLUGINS lists, with colons
 * between them, are loaded before `main` begins. A plug-in that cannot be loaded ends the program.
 *
 * \param path Its shared library.
 */
void LoadPlugin(const std::string& path);

/// \return All protocols, in the order of their registration.
const std::list<ProtocolFamily>& GetProtocolFamilies();

/// \return The protocol or the owner of the preset of this \p name. No such name ends the program.
const ProtocolFamily& FindProtocolFamily(const std::string& name);

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_CATALOG_H */
