// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_PROTOCOLS_H
#define RUSTMANET_SCENARIO_PROTOCOLS_H

#include "rustmanet-scenario-attributes.h"
#include "rustmanet-scenario-json.h"
#include "rustmanet-scenario-settings.h"

#include "ns3/rustmanet-routing-helper.h"

#include <memory>
#include <optional>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/**
 * \ingroup rustmanet
 * The routing protocol that the settings choose: a family or a preset, with checked attributes.
 */
class Protocol
{
  public:
    /// \return The names of the families.
    static std::vector<std::string> GetFamilyNames();

    /// An unknown family, a bad attribute, or \p settings that it cannot serve end the program.
    explicit Protocol(const Settings& settings);

    /// \return A helper that installs the protocol.
    std::unique_ptr<Ipv4RoutingHelper> MakeHelper() const;
    /// \return The same for IPv6, if the settings ask for that.
    std::unique_ptr<Ipv6RoutingHelper> MakeIpv6Helper() const;
    /// Fix the streams of \p instance from \p stream on. \return The number used.
    int64_t AssignStreams(Ptr<Object> instance, int64_t stream) const;

    /// \return What the catalog says of it.
    const ProtocolFamily& GetFamily() const;
    /// \return The effective value of each attribute.
    const AttributeMap& GetEffectiveAttributes() const;
    /// \return Whether the protocol hears of the frames that the MAC gives up on.
    bool UsesLinkLayerFeedback() const;

  private:
    const ProtocolFamily& m_family;          //!< What the catalog says of it.
    RoutingHelper m_helper;                  //!< Has the attributes of the preset and of the user.
    std::optional<Routing6Helper> m_helper6; //!< The same for IPv6.
    AttributeMap m_effective;                //!< All attributes.
    bool m_hasFeedback;                      //!< Whether it hears of the MAC's failures.
};

/// \return Every protocol with its presets and settings: see docs/scenario-program.md.
Json DescribeProtocols();

/// \return The MPRs of \p instance, if its protocol has such.
std::optional<std::vector<Ipv4Address>> GetMprs(Ptr<Ipv4RoutingProtocol> instance);

/// \return Whether \p protocol is our OLSR, or one of its presets.
bool CanImposeMprs(const std::string& protocol);
/// Make \p instance, which is our OLSR, keep \p mprs as its MPRs.
void ImposeMprs(Ptr<Ipv4RoutingProtocol> instance, const std::vector<Ipv4Address>& mprs);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_PROTOCOLS_H */
