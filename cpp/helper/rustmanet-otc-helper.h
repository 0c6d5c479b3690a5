// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_OTC_HELPER_H
#define RUSTMANET_OTC_HELPER_H

#include "rustmanet-driver-helper.h"

#include <optional>

namespace ns3
{
namespace rustmanet
{

/**
 * \ingroup rustmanet
 * Installs OtcProtocol: as a member on the nodes that the user names, and as a relay on the others.
 *
 * Members find each other by requests that travel several hops, and most routing protocols forward
 * no broadcasts. A relay sends nothing of its own. Give AssignStreams the relays too.
 */
class OtcHelper : public DriverHelper
{
  public:
    OtcHelper();

    /// As DriverHelper::Set. It also holds for a relay that Install makes a member.
    void Set(std::string name, const AttributeValue& value);
    /// As DriverHelper::ExcludeInterface. It also holds for a relay that Install makes a member.
    void ExcludeInterface(Ptr<Node> node, uint32_t interface);

    /// Put relays on \p nodes alone, rather than on every node that has IPv4. Call before Install.
    void SetRelays(NodeContainer nodes);

    /**
     * Make nodes members, with this helper's attributes, and give relays to the other nodes.
     *
     * It may be called again, for more members, and in mid-run. Nodes that get their IPv4 stack
     * after this call but before the simulation goes on become relays too.
     *
     * \param members The nodes.
     */
    void Install(NodeContainer members) const;

  private:
    /// Give the instance that \p node already has the settings of this helper.
    void Update(Ptr<Node> node) const;
    /// Give an instance to each relay that has none yet.
    void InstallRelays() const;

    std::optional<NodeContainer> m_relays;                     //!< The user's choice of relays.
    std::map<std::string, Ptr<const AttributeValue>> m_values; //!< What Set was given.
    std::multimap<uint32_t, uint32_t> m_excluded;              //!< What ExcludeInterface was given.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_OTC_HELPER_H */
