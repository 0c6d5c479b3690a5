// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_PROTOCOLS_H
#define RUSTMANET_SCENARIO_PROTOCOLS_H

#include "rustmanet-scenario-attributes.h"
#include "rustmanet-scenario-settings.h"

#include "ns3/ipv4-routing-helper.h"
#include "ns3/ipv4-routing-protocol.h"

#include <memory>
#include <optional>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

struct Family;

/**
 * \ingroup rustmanet
 * The routing protocol that the settings choose: a family, with checked attributes.
 */
class Protocol
{
  public:
    /// \return The names of the families.
    static std::vector<std::string> GetFamilyNames();

    /// An unknown family or a bad attribute in \p settings ends the program.
    explicit Protocol(const Settings& settings);

    /// \return A helper that installs the protocol.
    std::unique_ptr<Ipv4RoutingHelper> MakeHelper() const;
    /// Fix the streams of \p instance from \p stream on. \return The number used.
    int64_t AssignStreams(Ptr<Ipv4RoutingProtocol> instance, int64_t stream) const;

    /// \return The effective value of each attribute.
    const AttributeMap& GetEffectiveAttributes() const;
    /// \return Whether the protocol hears of the frames that the MAC gives up on.
    bool UsesLinkLayerFeedback() const;

  private:
    const Family& m_family;   //!< The row of the table of families.
    AttributeMap m_given;     //!< The attributes that the user set.
    AttributeMap m_effective; //!< All attributes.
};

/// \return The MPRs of \p instance, if it is our OLSR or ns-3's.
std::optional<std::vector<Ipv4Address>> GetMprs(Ptr<Ipv4RoutingProtocol> instance);

/// Make \p instance, which is our OLSR, keep \p mprs as its MPRs.
void ImposeMprs(Ptr<Ipv4RoutingProtocol> instance, const std::vector<Ipv4Address>& mprs);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_PROTOCOLS_H */
