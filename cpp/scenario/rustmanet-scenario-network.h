// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_NETWORK_H
#define RUSTMANET_SCENARIO_NETWORK_H

#include "rustmanet-scenario-batteries.h"
#include "rustmanet-scenario-defaults.h"
#include "rustmanet-scenario-presence.h"
#include "rustmanet-scenario-protocols.h"
#include "rustmanet-scenario-radios.h"
#include "rustmanet-scenario-settings.h"

#include "ns3/ipv4-l3-protocol.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// The index of each node's wireless IP interface.
constexpr uint32_t WIFI_INTERFACE = 1;

/// Our protocols' counters, by name.
using Counters = std::map<std::string, int64_t>;

/**
 * \ingroup rustmanet
 * The nodes of one run, with their motion, radios, batteries, IP, routing, faults and recordings.
 *
 * A script makes a Network, adds applications and meters, calls Run and reads the results. The
 * destructor calls Simulator::Destroy, so that another Network may follow. Only one may exist at
 * a time, and it makes the simulation's first nodes, so a node's number is its id.
 */
class Network
{
  public:
    /**
     * \param settings The scenario. A bad setting or file ends the program.
     * \param trajectories Each node's motion, instead of the nodes and mobility of \p settings.
     */
    explicit Network(const Settings& settings, std::vector<Trajectory> trajectories = {});
    ~Network();

    Network(const Network&) = delete;
    Network& operator=(const Network&) = delete;

    /// End the program if the constructor would. \return The resolved \p settings.
    static Settings Check(const Settings& settings);

    /// \return The address of \p node: 10.0.0.1 for node 0, and upwards.
    static Ipv4Address GetAddress(uint32_t node);
    /// \return That, or in IPv6 fd00::1 for node 0, and upwards.
    Address GetIpAddress(uint32_t node) const;
    /// \return The node that has \p address, if any.
    std::optional<uint32_t> FindNode(const Address& address) const;

    /// End the program if a default among the attributes is overwritten, or its class has no
    /// object.
    void CheckDefaults();

    /// Simulate until DRAIN_TIME after the duration, or until Simulator::Stop.
    void Run();

    /// \return The resolved settings.
    const Settings& GetSettings() const;
    /// \return The routing protocol's description.
    const Protocol& GetProtocol() const;
    /// \return The nodes.
    const NodeContainer& GetNodes() const;
    /// \return When the waypoint file has nodes off.
    const Presence& GetPresence() const;
    /// \return The radios.
    Radios& GetRadios();
    /// \return The batteries, or null if there are none.
    const Batteries* GetBatteries() const;
    /// \return The IPv4 layer of \p node. In a network of IPv6 this ends the program.
    Ptr<Ipv4L3Protocol> GetIpv4(uint32_t node) const;
    /// \return The routing protocol of that layer.
    Ptr<Ipv4RoutingProtocol> GetRouting(uint32_t node) const;
    /// \return The routing protocol of \p node, in either version of IP.
    Ptr<Object> GetRoutingInstance(uint32_t node) const;

    /// \return The MPRs of \p node now, if the protocol has such.
    std::optional<std::vector<uint32_t>> GetRelays(uint32_t node) const;
    /// \return The nodes that are adjacent to \p node now, if the protocol has such.
    std::optional<std::vector<uint32_t>> GetAdjacencies(uint32_t node) const;
    /// \return The protocol's counters now, summed over nodes. ns-3's protocols have none.
    Counters SumCounters() const;
    /// \return The number of nodes that are some node's MPR now, if the protocol is an OLSR.
    std::optional<uint32_t> CountTcSenders() const;

  private:
    /// Install IPv4 and the routing protocol, and give each node its address.
    void InstallIpv4();
    /// Give all nodes one ARP cache that knows everybody, for good.
    void ShareFullArpCache();
    /// Install IPv6 and the routing protocol, and give each node its address.
    void InstallIpv6();
    /// Make each node's neighbour cache know everybody, for good.
    void FillNeighborCaches();
    /// Fix the streams of the nodes' routing protocols.
    void AssignRoutingStreams();
    /// \return The nodes that have \p addresses, if there is such a list.
    std::optional<std::vector<uint32_t>> FindNodes(
        const std::optional<std::vector<Address>>& addresses) const;
    /// Have the protocol of each attacker misbehave when its time comes.
    void ScheduleAttacks();
    /// Switch radios off and on as the settings and the waypoint file say.
    void ScheduleOutages();
    /// Give the nodes the MPRs of the settings' file, if any.
    void ImposeMprFile();

    Settings m_settings;                  //!< The resolved settings.
    DefaultsCheck m_defaults;             //!< Sees the objects that the members below make.
    Protocol m_protocol;                  //!< The routing protocol.
    Presence m_presence;                  //!< When the nodes are there.
    NodeContainer m_nodes;                //!< The nodes.
    Radios m_radios;                      //!< Their devices.
    std::optional<Batteries> m_batteries; //!< What these draw on, if anything.
    std::vector<Ptr<Object>> m_leaders;   //!< The models that draw their motion as they go.
    std::map<Address, uint32_t> m_owners; //!< The node of each IP address.
    std::shared_ptr<void> m_recordings;   //!< Ends and checks the run's files when released.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_NETWORK_H */
