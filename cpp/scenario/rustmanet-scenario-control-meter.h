// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_CONTROL_METER_H
#define RUSTMANET_SCENARIO_CONTROL_METER_H

#include "rustmanet-scenario-data-summary.h"
#include "rustmanet-scenario-messages.h"
#include "rustmanet-scenario-network.h"

#include <set>
#include <tuple>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// The control traffic in a span of time, over all nodes and hops.
struct ControlSummary
{
    uint64_t bytes{0};   //!< Bytes at IP.
    uint64_t packets{0}; //!< IP packets.
    double kbps{0};      //!< Kilobits a second.
    double pps{0};       //!< Packets a second.
    VolumeByType byType; //!< The same bytes by type of message.
    /// What else was sent that is neither data nor ICMP, as "UDP port 5" or "IP protocol 6".
    std::set<std::string> others;
    std::vector<double> timelineKbps; //!< For each step of the Timeline of the span.
};

/**
 * \ingroup rustmanet
 * Counts what the routing protocol, and any overlay of ours, hand to the radios that are on.
 */
class ControlMeter
{
  public:
    /// Count in \p network from the end of its warm-up to its duration.
    explicit ControlMeter(Network& network);
    /// Count in \p network between the times \p from and \p until.
    ControlMeter(Network& network, Time from, Time until);

    ControlMeter(const ControlMeter&) = delete;
    ControlMeter& operator=(const ControlMeter&) = delete;

    /// \return The totals so far, with rates over the whole span.
    ControlSummary Summarize() const;

  private:
    /// Count an IP \p packet of \p node, which may be a fragment.
    void Count(uint32_t node, const Packet& packet);
    /// Count a whole \p datagram that \p node has sent. \return A type in it, if it is control.
    std::optional<std::string> CountWhole(uint32_t node, const Datagram& datagram);
    /// Add \p bytes, \p packets and their \p parts to the totals.
    void Add(uint64_t bytes, uint64_t packets, const VolumeByType& parts);

    /// The source, destination, protocol and identification of a datagram.
    using Name = std::tuple<Address, Address, uint8_t, uint32_t>;

    const Network& m_network;            //!< Knows the nodes' protocols.
    const Radios& m_radios;              //!< Knows which nodes are on.
    Time m_from;                         //!< When counting begins.
    Time m_until;                        //!< When it ends.
    Timeline m_timeline;                 //!< The same span.
    std::vector<uint64_t> m_bytesByStep; //!< The bytes in each of its steps.
    std::vector<Datagram> m_partial;     //!< The fragments so far of each node's last datagram.
    std::map<Name, std::string> m_split; //!< The type of each control datagram in fragments.
    ControlSummary m_summary;            //!< The totals.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_CONTROL_METER_H */
