// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_TRAFFIC_H
#define RUSTMANET_SCENARIO_TRAFFIC_H

#include "rustmanet-scenario-data-meter.h"
#include "rustmanet-scenario-network.h"

#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

class TcpSource;

/**
 * \ingroup rustmanet
 * Flows that offer packets at a constant rate, over UDP or TCP, from their starts to the duration.
 *
 * A flow between random nodes draws an end again if it is an attacker, or the waypoint file has it
 * off.
 */
class Traffic
{
  public:
    /// Start the flows of the settings of \p network, and report their packets to \p meter.
    Traffic(const Network& network, DataMeter& meter);

    Traffic(const Traffic&) = delete;
    Traffic& operator=(const Traffic&) = delete;

  private:
    /// One flow.
    struct Flow
    {
        NodePair ends;      //!< The source and the sink.
        double phase;       //!< When it begins, as a share of the time between its packets.
        Ptr<Socket> socket; //!< The source's socket, for UDP.
        uint32_t number;    //!< The meter's number for it.
        TcpSource* tcp;     //!< The source, for TCP.
    };

    /// \return The ends of the flow of this \p index, given those that the settings have \p named.
    NodePair ChooseEnds(size_t index, const std::vector<NodePair>& named);
    /// Give \p flow a new source, for its present ends.
    void MakeSource(Flow& flow);
    /// \return A new UDP socket on \p node.
    Ptr<Socket> MakeSocket(uint32_t node) const;
    /// Have \p node take data, unless it does already.
    void Listen(uint32_t node);
    /// Give \p flow honest ends that are there at \p time, if there are two such nodes.
    void ReplaceAbsentEnds(Flow& flow, double time);
    /// Schedule the packet \p number of the flow \p index, if it is due before the duration.
    void SchedulePacket(size_t index, uint32_t number);
    /// Send that packet, and schedule the next.
    void Send(size_t index, uint32_t number);
    /// Take the packets that wait at a sink's \p socket.
    void Receive(Ptr<Socket> socket);

    const Network& m_network;                 //!< The nodes.
    const Settings& m_settings;               //!< The rate, size and times.
    DataMeter& m_meter;                       //!< Counts the packets.
    std::vector<Flow> m_flows;                //!< The flows.
    std::vector<bool> m_isSink;               //!< Whether each node takes data.
    std::vector<bool> m_isAttacker;           //!< Whether each node is one.
    Ptr<UniformRandomVariable> m_substitutes; //!< Draws ends in place of these.
    Ptr<UniformRandomVariable> m_random;      //!< Draws the flows.
    uint32_t m_firstTtl;                      //!< The TTL with which packets leave their source.
    std::vector<std::shared_ptr<TcpSource>> m_sources; //!< All that TCP has had.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_TRAFFIC_H */
