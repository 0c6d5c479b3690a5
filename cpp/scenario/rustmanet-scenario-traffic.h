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

/**
 * \ingroup rustmanet
 * UDP flows at a constant rate, from the end of the warm-up to the duration.
 *
 * A flow between random nodes replaces an end that the waypoint file has off by a node that is on.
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
        Ptr<Socket> socket; //!< The source's socket.
    };

    /// \return A new socket on \p node.
    Ptr<Socket> MakeSocket(uint32_t node) const;
    /// Have \p node take data, unless it does already.
    void Listen(uint32_t node);
    /// Give \p flow ends that are there at \p time, if there are two such nodes.
    void ReplaceAbsentEnds(Flow& flow, double time);
    /// Schedule the packet \p number of the flow \p index, if it is due before the duration.
    void SchedulePacket(size_t index, uint32_t number);
    /// Send that packet, and schedule the next.
    void Send(size_t index, uint32_t number);
    /// Take the packets that wait at a sink's \p socket.
    void Receive(Ptr<Socket> socket);

    const Network& m_network;            //!< The nodes.
    const Settings& m_settings;          //!< The rate, size and times.
    DataMeter& m_meter;                  //!< Counts the packets.
    std::vector<Flow> m_flows;           //!< The flows.
    std::vector<bool> m_isSink;          //!< Whether each node takes data.
    Ptr<UniformRandomVariable> m_random; //!< Draws the flows.
    uint32_t m_firstTtl;                 //!< The TTL with which packets leave their source.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_TRAFFIC_H */
