// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_TCP_PRIVATE_H
#define RUSTMANET_SCENARIO_TCP_PRIVATE_H

#include "rustmanet-scenario-data-meter.h"

#include "ns3/socket.h"

#include <deque>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/**
 * Writes a flow's packets into a TCP connection, as fast as TCP takes them.
 *
 * When the connection cannot be made, or breaks, it makes another and goes on with the packets that
 * TCP had not taken yet.
 */
class TcpSource
{
  public:
    /// Send between these \p ends of \p network, from the first packet on.
    TcpSource(const Network& network, NodePair ends);

    /// Send \p packet after all earlier ones.
    void Send(Ptr<Packet> packet);

  private:
    /// Begin a connection.
    void Connect();
    /// The connection is made.
    void NotifyConnected(Ptr<Socket> socket);
    /// It has failed, or broken.
    void NotifyFailed(Ptr<Socket> socket);
    /// Give TCP what it has room for.
    void Write(Ptr<Socket> socket, uint32_t room);

    const Network& m_network;          //!< The nodes.
    NodePair m_ends;                   //!< The source and the sink.
    Ptr<Socket> m_socket;              //!< The latest connection, or the attempt at one.
    bool m_isConnected{false};         //!< Whether that is made.
    std::deque<Ptr<Packet>> m_waiting; //!< What TCP has not taken.
};

/// Have \p node of \p network accept connections, and report each whole packet to \p meter.
void ListenOnTcp(const Network& network, uint32_t node, DataMeter& meter);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_TCP_PRIVATE_H */
