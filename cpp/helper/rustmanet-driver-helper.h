// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_DRIVER_HELPER_H
#define RUSTMANET_DRIVER_HELPER_H

#include "rustmanet-catalog.h"

#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <map>
#include <set>

namespace ns3
{
namespace rustmanet
{

/**
 * \ingroup rustmanet
 * What the helpers of all protocols share.
 */
class DriverHelper
{
  public:
    /**
     * Set an attribute of the instances that are created from now on.
     * \param name The name of the attribute.
     * \param value Its value.
     */
    void Set(std::string name, const AttributeValue& value);

    /**
     * Keep the protocol off one interface. Call this before the protocol is installed.
     * \param node The node.
     * \param interface The index of its IP interface.
     */
    void ExcludeInterface(Ptr<Node> node, uint32_t interface);

    /**
     * Fix the random streams of the instances that are installed on some nodes.
     * \param nodes The nodes. Those without the protocol are passed over.
     * \param stream The first stream to use.
     * \return The number of streams used.
     */
    int64_t AssignStreams(NodeContainer nodes, int64_t stream);

  protected:
    /// \param type A class that derives from Object and from Driver.
    explicit DriverHelper(TypeId type);

    /// \param name The name of a protocol or of a preset, whose attributes Set can still change.
    explicit DriverHelper(const std::string& name);

    /**
     * \param type A class that runs \p protocol.
     * \param protocol The name of a protocol.
     * \param preset The name of one of its presets. Any other ends the program.
     */
    DriverHelper(TypeId type, const std::string& protocol, const std::string& preset);

    /// \return A new instance that is on no node.
    Ptr<Object> CreateInstance() const;
    /// \return A new instance, aggregated to \p node.
    Ptr<Object> CreateOn(Ptr<Node> node) const;

  private:
    friend class RoutingHelper;
    friend class Routing6Helper;

    /// Start from the preset of \p family with this \p name. \return Whether there is one.
    bool Adopt(const ProtocolFamily& family, const std::string& name);

    ObjectFactory m_factory;                             //!< Makes the instances.
    std::map<uint32_t, std::set<uint32_t>> m_exclusions; //!< Interfaces, by node id.
    AttributeValues m_values;                            //!< What the factory has been given.
    std::set<std::string> m_chosen;                      //!< The attributes that the user has set.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_DRIVER_HELPER_H */
