// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_DATA_METER_H
#define RUSTMANET_SCENARIO_DATA_METER_H

#include "rustmanet-scenario-data-summary.h"
#include "rustmanet-scenario-network.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// Why a packet was not delivered. docs/measurement.md defines each cause.
enum class Loss : uint8_t
{
    NO_ROUTE,
    MAC_RETRIES,
    QUEUE,
    TTL,
    LOOP,
    DROPPED_ON_PURPOSE,
    NODE_DOWN,
    ARP,
    IN_TRANSIT,
    OTHER,
    ATTACK,
    TCP,
};

/// The way that one packet took.
struct Journey
{
    uint32_t flow;               //!< Its flow.
    double time;                 //!< When it was offered.
    uint32_t sink;               //!< The node that it was for.
    std::vector<uint32_t> nodes; //!< Those that got it, from its source on.
    bool isDelivered;            //!< Whether the sink's application did.
};

/**
 * \ingroup rustmanet
 * Follows each data packet from the application to its end.
 *
 * A packet has one holder, the node that got it last, and one fate, which is the last thing that
 * happened to it there. So each counts once, even where a protocol drops it without a trace, or a
 * MAC gives up on a frame that did arrive. IP fragments are followed one by one.
 */
class DataMeter
{
  public:
    /// Watch \p network, and make its droppers and attackers drop.
    explicit DataMeter(Network& network);

    DataMeter(const DataMeter&) = delete;
    DataMeter& operator=(const DataMeter&) = delete;

    /// Announce a flow between these \p ends that begins at \p start. \return Its number.
    uint32_t AddFlow(NodePair ends, double start);
    /// Mark and count \p packet of \p flow, which \p source is about to send to \p sink.
    void NotifyOffered(Ptr<Packet> packet, uint32_t source, uint32_t sink, uint32_t flow);
    /// The same, with one flow for all such packets between those two nodes.
    void NotifyOffered(Ptr<Packet> packet, uint32_t source, uint32_t sink);
    /// Count \p packet, which the sink's application got over \p hops hops.
    void NotifyDelivered(Ptr<const Packet> packet, uint32_t hops);
    /// The same for a meter that CountsHops.
    void NotifyDelivered(Ptr<const Packet> packet);
    /// \return Whether the meter counts the hops, since no TTL of IPv4 tells them to the sink.
    bool CountsHops() const;

    /// Note the way of the next packet of each of the first \p flows flows.
    void FollowNextPackets(uint32_t flows);
    /// \return Those ways.
    const std::vector<Journey>& GetJourneys() const;

    /// \return The figures so far.
    DataSummary Summarize() const;

  private:
    /// Where a packet is, or one IP fragment of it.
    struct Part
    {
        uint16_t offset; //!< Its place in the packet.
        uint32_t holder; //!< The node that got it last.
        Loss fate;       //!< Why it is lost, if nothing more happens to it.
    };

    /// One offered packet.
    struct Record
    {
        uint32_t source;         //!< Its first node.
        uint32_t sink;           //!< Its last node.
        std::vector<Part> parts; //!< The packet itself, and then any further fragments.

        /// \return The part at \p offset. A new one is at \p node.
        Part& GetPart(uint16_t offset, uint32_t node);
        /// \return Why the packet is lost.
        Loss GetCause() const;
    };

    class Watcher;

    /// \return The number of \p packet, if it is data.
    static std::optional<uint32_t> Find(const Packet& packet);
    /// Note that \p node got \p packet, with its IP header, from the air.
    void NotifyArrived(uint32_t node, const Packet& packet);
    /// Note the last thing that happened to \p packet, with its IP header, at \p node.
    void NotifyFate(uint32_t node, const Packet& packet, Loss fate);
    /// The same for the part at \p offset of the packet with this \p number.
    void SetFate(uint32_t node, uint32_t number, uint16_t offset, Loss fate);
    /// Note that the MAC of \p node dropped the frame with \p body.
    void NotifyMacDrop(uint32_t node, const Packet& body, Loss fate);
    /// Count \p packet as dropped by \p node, if it is another node's data. \return Whether so.
    bool DropIfForwarded(uint32_t node, const Packet& packet);
    /// Have the node of \p attack drop its share of the others' data as it arrives.
    void InstallAttack(const Attack& attack);
    /// \return Whether \p packet, with its IP header, is of a flow and not for \p node.
    bool IsPassing(uint32_t node, const Packet& packet) const;

    const Network& m_network;               //!< The nodes.
    Radios& m_radios;                       //!< Knows which nodes are on and connected.
    bool m_isTcp;                           //!< Whether TCP carries the data.
    bool m_isWrapped;                       //!< Whether the protocol wraps it, as DSR does.
    std::vector<Record> m_records;          //!< The packets, in the order offered.
    std::vector<DataOutcome> m_outcomes;    //!< Their figures, in the same order.
    std::vector<FlowSummary> m_flows;       //!< The flows.
    std::map<NodePair, uint32_t> m_pairs;   //!< Those that were not announced.
    std::map<uint32_t, double> m_rogues;    //!< When each node begins an attack of a plug-in's own.
    std::vector<bool> m_isFollowed;         //!< Whether each flow's next packet is.
    std::vector<Journey> m_journeys;        //!< The packets that were.
    std::map<uint32_t, size_t> m_journeyOf; //!< Their places there, by their numbers.
    uint64_t m_connected{0};                //!< Offered packets whose ends had a path.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_DATA_METER_H */
