// SPDX-License-Identifier: MIT

#include "rustmanet-transport.h"

#include "rustmanet-error.h"
#include "rustmanet-link-monitor-private.h"

#include "ns3/ip-l4-protocol.h"
#include "ns3/ipv4-end-point.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4.h"
#include "ns3/ipv6-end-point.h"
#include "ns3/ipv6-interface.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-route.h"
#include "ns3/socket.h"
#include "ns3/udp-l4-protocol.h"

#include <map>

namespace ns3
{
namespace rustmanet
{
namespace
{

/// \return The envelope of a packet that arrived with \p header on \p interface.
Envelope
Arrival(Ptr<Ipv4> ip, const Ipv4Header& header, Ptr<Ipv4Interface> interface, uint16_t port)
{
    uint32_t index = ip->GetInterfaceForDevice(interface->GetDevice());
    return {index, header.GetSource(), header.GetDestination(), port, header.GetTtl()};
}

/// \return The same in IPv6.
Envelope
Arrival(Ptr<Ipv6> ip, const Ipv6Header& header, Ptr<Ipv6Interface> interface, uint16_t port)
{
    uint32_t index = ip->GetInterfaceForDevice(interface->GetDevice());
    return {index, header.GetSource(), header.GetDestination(), port, header.GetHopLimit()};
}

/// \return A route straight out of the envelope's interface, or none if IP is to find one.
template <typename Route, typename IpAddress, typename Ip>
Ptr<Route>
DirectRoute(Ptr<Ip> ip, const Envelope& envelope)
{
    if (envelope.interface == Envelope::ROUTED)
    {
        return nullptr;
    }
    auto route = Create<Route>();
    route->SetSource(IpAddress::ConvertFrom(envelope.source));
    route->SetDestination(IpAddress::ConvertFrom(envelope.destination));
    route->SetGateway(IpAddress::GetAny());
    route->SetOutputDevice(ip->GetNetDevice(envelope.interface));
    return route;
}

void
SetTtl(Ptr<Packet> packet, uint8_t ttl)
{
    SocketIpTtlTag tag;
    tag.SetTtl(ttl);
    packet->AddPacketTag(tag);
}

void
SetHopLimit(Ptr<Packet> packet, uint8_t limit)
{
    SocketIpv6HopLimitTag tag;
    tag.SetHopLimit(limit);
    packet->AddPacketTag(tag);
}

[[noreturn]] void
RefuseTaken(Ptr<Node> node, const std::string& what, uint32_t number)
{
    Refuse("node " + std::to_string(node->GetId()) + ": " + what + " " + std::to_string(number) +
           " is taken: is the protocol installed twice?");
}

/// One open UDP port of Ipv4 or Ipv6.
template <typename Ip>
class UdpPort
{
    static constexpr bool IS_IPV6 = std::is_same_v<Ip, Ipv6>;
    /// The one type or the other, by the version of IP.
    template <typename Four, typename Six>
    using Either = std::conditional_t<IS_IPV6, Six, Four>;

  public:
    UdpPort(Ptr<Node> node, uint16_t port, const Transport::Receiver& receiver)
        : m_ip(node->GetObject<Ip>()),
          m_udp(node->GetObject<UdpL4Protocol>()),
          m_receiver(receiver)
    {
        if constexpr (IS_IPV6)
        {
            m_endPoint = m_udp->Allocate6(nullptr, port);
        }
        else
        {
            m_endPoint = m_udp->Allocate(nullptr, port);
        }
        if (!m_endPoint)
        {
            RefuseTaken(node, "UDP port", port);
        }
        m_endPoint->SetRxCallback(MakeCallback(&UdpPort::Receive, this));
        m_endPoint->SetDestroyCallback(MakeCallback(&UdpPort::ForgetEndPoint, this));
    }

    ~UdpPort()
    {
        if (m_endPoint)
        {
            m_udp->DeAllocate(m_endPoint);
        }
    }

    UdpPort(const UdpPort&) = delete;
    UdpPort& operator=(const UdpPort&) = delete;

    void Send(const Envelope& envelope, Ptr<Packet> payload)
    {
        using IpAddress = Either<Ipv4Address, Ipv6Address>;
        (IS_IPV6 ? SetHopLimit : SetTtl)(payload, envelope.ttl);
        m_udp->Send(payload,
                    IpAddress::ConvertFrom(envelope.source),
                    IpAddress::ConvertFrom(envelope.destination),
                    envelope.port,
                    envelope.port,
                    DirectRoute<Either<Ipv4Route, Ipv6Route>, IpAddress>(m_ip, envelope));
    }

  private:
    void Receive(Ptr<Packet> packet,
                 Either<Ipv4Header, Ipv6Header> header,
                 uint16_t,
                 Ptr<Either<Ipv4Interface, Ipv6Interface>> interface)
    {
        m_receiver(Arrival(m_ip, header, interface, m_endPoint->GetLocalPort()), packet);
    }

    void ForgetEndPoint()
    {
        m_endPoint = nullptr;
    }

    Ptr<Ip> m_ip;             //!< The node's IP layer.
    Ptr<UdpL4Protocol> m_udp; //!< The node's UDP layer.
    Either<Ipv4EndPoint, Ipv6EndPoint>*
        m_endPoint;                        //!< Owned by m_udp, which may be disposed of first.
    const Transport::Receiver& m_receiver; //!< That of the transport which owns this port.
};

/// Any number of UDP ports.
template <typename Ip>
class UdpTransport : public Transport
{
  public:
    UdpTransport(Ptr<Node> node, const std::vector<uint16_t>& ports)
        : m_node(node)
    {
        for (uint16_t port : ports)
        {
            Open(port);
        }
    }

    void Send(const Envelope& envelope, Ptr<Packet> payload) override
    {
        Open(envelope.port).Send(envelope, payload);
    }

  private:
    UdpPort<Ip>& Open(uint16_t port)
    {
        return m_ports.try_emplace(port, m_node, port, m_receiver).first->second;
    }

    Ptr<Node> m_node;                        //!< The node.
    std::map<uint16_t, UdpPort<Ip>> m_ports; //!< The open ports.
};

/// Takes the packets of one protocol number from IP.
class RawListener : public IpL4Protocol
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::rustmanet::RawListener")
                                .SetParent<IpL4Protocol>()
                                .SetGroupName("Rustmanet");
        return tid;
    }

    RawListener(uint8_t protocol, const Transport::Receiver* receiver, Transport::Unwrap unwrap)
        : m_protocol(protocol),
          m_receiver(receiver),
          m_unwrap(std::move(unwrap))
    {
    }

    /// Drop all packets from now on.
    void Close()
    {
        m_receiver = nullptr;
    }

    /// \return Whether Close was called.
    bool IsClosed() const
    {
        return !m_receiver;
    }

    int GetProtocolNumber() const override
    {
        return m_protocol;
    }

    RxStatus Receive(Ptr<Packet> p, const Ipv4Header& header, Ptr<Ipv4Interface> in) override
    {
        Ptr<Ipv4> ip = in->GetDevice()->GetNode()->GetObject<Ipv4>();
        if (m_receiver && m_unwrap)
        {
            Ipv4Header inner = header;
            Ptr<Packet> payload = m_unwrap(p, inner);
            Ptr<IpL4Protocol> next = ip->GetProtocol(inner.GetProtocol());
            return next ? next->Receive(payload, inner, in) : RX_OK;
        }
        return Deliver(Arrival(ip, header, in, 0), p);
    }

    RxStatus Receive(Ptr<Packet> p, const Ipv6Header& header, Ptr<Ipv6Interface> in) override
    {
        return Deliver(Arrival(in->GetDevice()->GetNode()->GetObject<Ipv6>(), header, in, 0), p);
    }

    // The transports send for themselves, so the listener has no down targets.
    void SetDownTarget(DownTargetCallback) override
    {
    }

    void SetDownTarget6(DownTargetCallback6) override
    {
    }

    DownTargetCallback GetDownTarget() const override
    {
        return {};
    }

    DownTargetCallback6 GetDownTarget6() const override
    {
        return {};
    }

  private:
    RxStatus Deliver(const Envelope& envelope, Ptr<const Packet> packet)
    {
        if (!m_receiver)
        {
            return RX_ENDPOINT_CLOSED;
        }
        (*m_receiver)(envelope, packet);
        return RX_OK;
    }

    uint8_t m_protocol;                    //!< The protocol number.
    const Transport::Receiver* m_receiver; //!< The transport's, while that exists.
    Transport::Unwrap m_unwrap;            //!< If set, packets go on to the protocol inside them.
};

/// One protocol number of Ipv4 or Ipv6.
template <typename Ip>
class RawTransport : public Transport
{
  public:
    RawTransport(Ptr<Node> node, uint8_t protocol, uint8_t tos, Unwrap unwrap = {})
        : m_ip(node->GetObject<Ip>()),
          m_listener(CreateObject<RawListener>(protocol, &m_receiver, unwrap)),
          m_tos(tos)
    {
        // That of a stopped protocol has stayed, or IP would answer each Hello with an error.
        auto earlier = DynamicCast<RawListener>(m_ip->GetProtocol(protocol));
        if (earlier && earlier->IsClosed())
        {
            m_ip->Remove(earlier);
        }
        if (m_ip->GetProtocol(protocol))
        {
            RefuseTaken(node, "IP protocol", protocol);
        }
        m_ip->Insert(m_listener);
    }

    ~RawTransport() override
    {
        m_listener->Close();
    }

    void Send(const Envelope& envelope, Ptr<Packet> payload) override;

  private:
    Ptr<Ip> m_ip;                //!< The node's IP layer.
    Ptr<RawListener> m_listener; //!< Shared with m_ip.
    uint8_t m_tos;               //!< The type of service or traffic class.
};

template <>
void
RawTransport<Ipv4>::Send(const Envelope& envelope, Ptr<Packet> payload)
{
    if (envelope.interface != Envelope::ROUTED)
    {
        ForgetArpFailure(GetArpCache(m_ip, envelope.interface),
                         Ipv4Address::ConvertFrom(envelope.destination));
    }
    SetTtl(payload, envelope.ttl);
    SocketIpTosTag tos;
    tos.SetTos(m_tos);
    payload->AddPacketTag(tos);
    m_ip->Send(payload,
               Ipv4Address::ConvertFrom(envelope.source),
               Ipv4Address::ConvertFrom(envelope.destination),
               m_listener->GetProtocolNumber(),
               DirectRoute<Ipv4Route, Ipv4Address>(m_ip, envelope));
}

template <>
void
RawTransport<Ipv6>::Send(const Envelope& envelope, Ptr<Packet> payload)
{
    SetHopLimit(payload, envelope.ttl);
    SocketIpv6TclassTag trafficClass;
    trafficClass.SetTclass(m_tos);
    payload->AddPacketTag(trafficClass);
    m_ip->Send(payload,
               Ipv6Address::ConvertFrom(envelope.source),
               Ipv6Address::ConvertFrom(envelope.destination),
               m_listener->GetProtocolNumber(),
               DirectRoute<Ipv6Route, Ipv6Address>(m_ip, envelope));
}

} // namespace

std::unique_ptr<Transport>
Transport::Udp(Ptr<Node> node, const std::vector<uint16_t>& ports)
{
    return std::make_unique<UdpTransport<Ipv4>>(node, ports);
}

std::unique_ptr<Transport>
Transport::UdpIpv6(Ptr<Node> node,
                   const std::vector<uint16_t>& ports,
                   const std::vector<Ipv6Address>& groups)
{
    for (const auto& group : groups)
    {
        node->GetObject<Ipv6L3Protocol>()->AddMulticastAddress(group);
    }
    return std::make_unique<UdpTransport<Ipv6>>(node, ports);
}

std::unique_ptr<Transport>
Transport::RawIpv4(Ptr<Node> node, uint8_t protocol, uint8_t tos)
{
    return std::make_unique<RawTransport<Ipv4>>(node, protocol, tos);
}

std::unique_ptr<Transport>
Transport::Unwrapping(Ptr<Node> node, uint8_t protocol, Unwrap unwrap)
{
    return std::make_unique<RawTransport<Ipv4>>(node, protocol, 0, unwrap);
}

std::unique_ptr<Transport>
Transport::RawIpv6(Ptr<Node> node, uint8_t protocol, uint8_t trafficClass, Ipv6Address group)
{
    node->GetObject<Ipv6L3Protocol>()->AddMulticastAddress(group);
    return std::make_unique<RawTransport<Ipv6>>(node, protocol, trafficClass);
}

void
Transport::SetReceiver(Receiver receiver)
{
    m_receiver = std::move(receiver);
}

} // namespace rustmanet
} // namespace ns3
