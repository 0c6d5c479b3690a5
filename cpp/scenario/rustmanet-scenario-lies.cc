// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-ip-private.h"
#include "rustmanet-scenario-lies-private.h"

#include "ns3/aodv-packet.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/olsr-header.h"
#include "ns3/simulator.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

#include <set>

namespace ns3
{
namespace rustmanet
{

namespace
{

/// Rewrites the Hellos and TCs of one node as they leave UDP.
class OlsrForger : public SimpleRefCount<OlsrForger>
{
  public:
    /// For \p attacker, whose packets then go on to \p next.
    OlsrForger(const Attacker& attacker, IpL4Protocol::DownTargetCallback next)
        : m_port(FindProtocolFamily("ns3-olsr").udpPorts[0]),
          m_next(next)
    {
        for (const auto& victim : attacker.victims)
        {
            m_victims.push_back(Ipv4Address::ConvertFrom(victim));
        }
    }

    /// UDP's way down.
    void Send(Ptr<Packet> packet,
              Ipv4Address from,
              Ipv4Address to,
              uint8_t protocol,
              Ptr<Ipv4Route> route)
    {
        if (UdpHeader udp; packet->PeekHeader(udp) > 0 && udp.GetDestinationPort() == m_port)
        {
            packet->RemoveHeader(udp);
            Rewrite(*packet, from);
            UdpHeader anew; // The old one remembers its length.
            anew.SetSourcePort(m_port);
            anew.SetDestinationPort(m_port);
            if (Node::ChecksumEnabled())
            {
                anew.EnableChecksums();
                anew.InitializeChecksum(from, to, protocol);
            }
            packet->AddHeader(anew);
        }
        m_next(packet, from, to, protocol, route);
    }

  private:
    using Hello = olsr::MessageHeader::Hello; //!< A Hello's body.

    /// Forge those messages in \p packet that come from \p self.
    void Rewrite(Packet& packet, Ipv4Address self) const
    {
        olsr::PacketHeader header;
        packet.RemoveHeader(header);
        std::vector<olsr::MessageHeader> messages;
        while (packet.GetSize() > 0)
        {
            packet.RemoveHeader(messages.emplace_back());
        }
        for (auto message = messages.rbegin(); message != messages.rend(); ++message)
        {
            if (message->GetMessageType() == olsr::MessageHeader::HELLO_MESSAGE)
            {
                Forge(message->GetHello());
            }
            else if (message->GetMessageType() == olsr::MessageHeader::TC_MESSAGE &&
                     message->GetOriginatorAddress() == self)
            {
                message->GetTc().neighborAddresses = m_victims;
            }
            packet.AddHeader(*message);
        }
        header.SetPacketLength(header.GetSerializedSize() + packet.GetSize());
        packet.AddHeader(header);
    }

    /// RFC 3626 §6.1.1. The true MPRs stay, since they have to spread the lie.
    void Forge(Hello& hello) const
    {
        constexpr uint8_t SYMMETRIC_LINK = 2;
        constexpr uint8_t SYMMETRIC_NEIGHBOR = 1 << 2;
        constexpr uint8_t MPR_NEIGHBOR = 2 << 2;
        constexpr uint8_t WILL_ALWAYS = 7;
        std::set<Ipv4Address> mprs;
        for (const auto& [code, addresses] : hello.linkMessages)
        {
            if ((code & MPR_NEIGHBOR) != 0)
            {
                mprs.insert(addresses.begin(), addresses.end());
            }
        }
        hello.willingness = static_cast<decltype(hello.willingness)>(WILL_ALWAYS);
        hello.linkMessages = {{SYMMETRIC_NEIGHBOR | SYMMETRIC_LINK, {}},
                              {MPR_NEIGHBOR | SYMMETRIC_LINK, {}}};
        for (Ipv4Address victim : m_victims)
        {
            hello.linkMessages[mprs.count(victim)].neighborInterfaceAddresses.push_back(victim);
        }
    }

    uint16_t m_port;                         //!< OLSR's.
    IpL4Protocol::DownTargetCallback m_next; //!< IP.
    std::vector<Ipv4Address> m_victims;      //!< All other nodes.
};

/// \return The route request that \p packet, with its \p ip header, is, if it is one.
std::optional<aodv::RreqHeader>
ReadRequest(const Packet& packet, const scenario::IpHeader& ip)
{
    if (ip.protocol != UdpL4Protocol::PROT_NUMBER || ip.offset != 0)
    {
        return std::nullopt;
    }
    Ptr<Packet> rest = packet.CreateFragment(ip.size, packet.GetSize() - ip.size);
    UdpHeader udp;
    rest->RemoveHeader(udp);
    aodv::TypeHeader type;
    if (udp.GetDestinationPort() != aodv::RoutingProtocol::AODV_PORT ||
        rest->RemoveHeader(type) == 0 || type.Get() != aodv::AODVTYPE_RREQ)
    {
        return std::nullopt;
    }
    aodv::RreqHeader request;
    rest->RemoveHeader(request);
    return request;
}

/// Answer \p request, which \p neighbor has sent to \p interface of \p ipv4.
void
ForgeReply(Ptr<Ipv4> ipv4, uint32_t interface, Ipv4Address neighbor, aodv::RreqHeader request)
{
    // RFC 3561 §6.7: the reply with the highest sequence number wins.
    constexpr uint32_t LEAD = 1000;
    auto packet = Create<Packet>();
    packet->AddHeader(aodv::RrepHeader(0,
                                       1,
                                       request.GetDst(),
                                       request.GetDstSeqno() + LEAD,
                                       request.GetOrigin(),
                                       Seconds(10)));
    packet->AddHeader(aodv::TypeHeader(aodv::AODVTYPE_RREP));
    auto route = Create<Ipv4Route>();
    route->SetSource(ipv4->GetAddress(interface, 0).GetLocal());
    route->SetDestination(neighbor);
    route->SetGateway(neighbor);
    route->SetOutputDevice(ipv4->GetNetDevice(interface));
    // ns-3's AODV passes a reply on only while its TTL lasts.
    SocketIpTtlTag ttl;
    ttl.SetTtl(UINT8_MAX);
    packet->AddPacketTag(ttl);
    uint16_t port = aodv::RoutingProtocol::AODV_PORT;
    ipv4->GetObject<UdpL4Protocol>()->Send(packet, route->GetSource(), neighbor, port, port, route);
}

} // namespace

void
LieInOlsr(const Attacker& attacker)
{
    auto udp = attacker.node->GetObject<UdpL4Protocol>();
    udp->SetDownTarget(
        MakeCallback(&OlsrForger::Send, Create<OlsrForger>(attacker, udp->GetDownTarget())));
}

void
LieInAodv(const Attacker& attacker)
{
    Ipv4* ipv4 = PeekPointer(attacker.node->GetObject<Ipv4>());
    using Flood = std::pair<Ipv4Address, uint32_t>;
    auto answer = [ipv4, answered = std::set<Flood>()](const Packet& packet,
                                                       uint32_t interface) mutable {
        auto ip = scenario::ReadIpHeader(packet);
        auto request = ip ? ReadRequest(packet, *ip) : std::nullopt;
        if (request && ipv4->GetInterfaceForAddress(request->GetDst()) < 0 &&
            ipv4->GetInterfaceForAddress(request->GetOrigin()) < 0 &&
            answered.emplace(request->GetOrigin(), request->GetId()).second)
        {
            Simulator::ScheduleNow(&ForgeReply,
                                   Ptr<Ipv4>(ipv4),
                                   interface,
                                   Ipv4Address::ConvertFrom(ip->source),
                                   *request);
        }
    };
    scenario::WatchIp(attacker.node, "Rx", answer);
}

} // namespace rustmanet
} // namespace ns3
