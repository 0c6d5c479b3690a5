// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-ip-private.h"
#include "rustmanet-scenario-messages.h"
#include "rustmanet-scenario-tcp-private.h"

#include "ns3/simulator.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// How long a source waits before it tries again, in seconds.
constexpr double RETRY_DELAY = 1;

Ptr<Socket>
MakeSocket(const Network& network, uint32_t node)
{
    auto socket = Socket::CreateSocket(network.GetNodes().Get(node), TcpSocketFactory::GetTypeId());
    socket->SetAttribute("SegmentSize", UintegerValue(network.GetSettings().packetSize));
    return socket;
}

void
ReadPackets(DataMeter* meter, uint32_t size, Ptr<Socket> socket)
{
    while (socket->GetRxAvailable() >= size)
    {
        meter->NotifyDelivered(socket->Recv(size, 0));
    }
}

void
Accept(DataMeter* meter, uint32_t size, Ptr<Socket> socket, const Address&)
{
    socket->SetRecvCallback(MakeBoundCallback(&ReadPackets, meter, size));
}

} // namespace

TcpSource::TcpSource(const Network& network, NodePair ends)
    : m_network(network),
      m_ends(ends)
{
}

void
TcpSource::Send(Ptr<Packet> packet)
{
    m_waiting.push_back(packet);
    m_socket ? Write(m_socket, 0) : Connect();
}

void
TcpSource::Connect()
{
    auto failed = MakeCallback(&TcpSource::NotifyFailed, this);
    m_socket = MakeSocket(m_network, m_ends.first);
    m_socket->SetConnectCallback(MakeCallback(&TcpSource::NotifyConnected, this), failed);
    m_socket->SetCloseCallbacks(failed, failed);
    m_socket->SetSendCallback(MakeCallback(&TcpSource::Write, this));
    if (m_socket->Connect(MakeSocketAddress(m_network.GetIpAddress(m_ends.second), DATA_PORT)) != 0)
    {
        NotifyFailed(m_socket); // There is no route.
    }
}

void
TcpSource::NotifyConnected(Ptr<Socket> socket)
{
    m_isConnected = true;
    Write(socket, 0);
}

void
TcpSource::NotifyFailed(Ptr<Socket> socket)
{
    m_isConnected = false;
    Simulator::Schedule(Seconds(RETRY_DELAY), [this, socket]() {
        if (m_socket == socket) // One failure may be told twice.
        {
            Connect();
        }
    });
}

void
TcpSource::Write(Ptr<Socket> socket, uint32_t)
{
    while (m_isConnected && socket == m_socket && !m_waiting.empty() &&
           socket->GetTxAvailable() >= m_waiting.front()->GetSize() &&
           socket->Send(m_waiting.front()) >= 0)
    {
        m_waiting.pop_front();
    }
}

void
ListenOnTcp(const Network& network, uint32_t node, DataMeter& meter)
{
    Ptr<Socket> socket = MakeSocket(network, node);
    socket->Bind(MakeSocketAddress(network.GetIpAddress(node), DATA_PORT));
    socket->Listen();
    socket->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                              MakeBoundCallback(&Accept, &meter, network.GetSettings().packetSize));
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
