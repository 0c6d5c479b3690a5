// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_DATA_METER_H
#define RUSTMANET_SCENARIO_DATA_METER_H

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
};

/// What became of the data. A mean or a share of nothing is not a number.
struct DataSummary
{
    uint64_t sent{0};                       //!< Packets that the applications offered.
    uint64_t delivered{0};                  //!< Distinct packets that reached their sink.
    uint64_t connected{0};                  //!< Offered packets whose ends had a path.
    double deliveryRatio{0};                //!< The share that was delivered.
    double delayMeanMs{0};                  //!< The mean delay.
    double delayMedianMs{0};                //!< The median delay.
    double delayP95Ms{0};                   //!< The 95th percentile of the delay.
    double hops{0};                         //!< The mean number of hops.
    std::map<std::string, uint64_t> losses; //!< The other packets, by every cause's name.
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
    /// Watch \p network, and make its droppers drop.
    explicit DataMeter(Network& network);

    DataMeter(const DataMeter&) = delete;
    DataMeter& operator=(const DataMeter&) = delete;

    /// Mark and count \p packet, which \p source is about to send to \p sink.
    void NotifyOffered(Ptr<Packet> packet, uint32_t source, uint32_t sink);
    /// Count \p packet, which the sink's application got over \p hops hops.
    void NotifyDelivered(Ptr<const Packet> packet, uint32_t hops);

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
        int64_t sentNs;          //!< When it was offered.
        uint32_t source;         //!< Its first node.
        uint32_t sink;           //!< Its last node.
        bool delivered;          //!< Whether it arrived.
        std::vector<Part> parts; //!< The packet itself, and then any further fragments.

        /// \return The part at \p offset. A new one is at \p node.
        Part& GetPart(uint16_t offset, uint32_t node);
        /// \return Why the packet is lost.
        Loss GetCause() const;
    };

    class Watcher;

    /// \return The record of \p packet, or null if it is not data.
    Record* Find(const Packet& packet);
    /// Note that \p node got \p packet, the part at \p offset, from the air.
    void NotifyArrived(uint32_t node, const Packet& packet, uint16_t offset);
    /// Note the last thing that happened to \p packet, the part at \p offset, at \p node.
    void NotifyFate(uint32_t node, const Packet& packet, uint16_t offset, Loss fate);
    /// Note that the MAC of \p node dropped the frame with \p body.
    void NotifyMacDrop(uint32_t node, const Packet& body, Loss fate);
    /// Count \p packet as dropped by \p node, if it is another node's data. \return Whether so.
    bool DropIfForwarded(uint32_t node, const Packet& packet);

    Radios& m_radios;               //!< Knows which nodes are on and connected.
    std::vector<Record> m_records;  //!< The packets, in the order offered.
    std::vector<double> m_delaysMs; //!< The delay of each delivered packet.
    uint64_t m_hops{0};             //!< The hops of all delivered packets.
    uint64_t m_connected{0};        //!< Offered packets whose ends had a path.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_DATA_METER_H */
