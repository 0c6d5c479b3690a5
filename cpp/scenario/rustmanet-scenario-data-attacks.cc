// SPDX-License-Identifier: MIT

/**
 * \file
 * What attackers do to the data. They drop it after the MAC has acknowledged it and before their
 * protocol sees it, so that no error goes back for a route that they only claim to have.
 */

#include "rustmanet-scenario-data-meter.h"
#include "rustmanet-scenario-ip-private.h"

#include "ns3/ipv6-l3-protocol.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traffic-control-layer.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// Stands between a node's radio and its IP.
struct Gate : SimpleRefCount<Gate>
{
    /// The node's handler for IP.
    void Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 NetDevice::PacketType type)
    {
        if (!swallows(*packet))
        {
            next->Receive(device, packet, protocol, from, to, type);
        }
    }

    std::function<bool(const Packet&)> swallows; //!< Asked about each packet.
    Ptr<TrafficControlLayer> next;               //!< Gets the others.
};

} // namespace

void
DataMeter::InstallAttack(const Attack& attack)
{
    if (attack.kind != BLACK_HOLE && attack.kind != GREY_HOLE)
    {
        m_rogues[attack.node] = attack.from;
    }
    auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(ATTACK_STREAM + attack.node);
    auto gate = Create<Gate>();
    gate->swallows = [this, attack, random](const Packet& packet) {
        if (NowInSeconds() < attack.from || !IsPassing(attack.node, packet))
        {
            return false;
        }
        // One draw decides on a packet, however many fragments it has.
        bool drops = ReadIpHeader(packet)->offset == 0 ? random->GetValue(0, 1) < attack.share
                                                       : attack.share == 1;
        if (drops)
        {
            NotifyArrived(attack.node, packet);
            NotifyFate(attack.node, packet, Loss::ATTACK);
        }
        return drops;
    };
    Ptr<Node> node = m_network.GetNodes().Get(attack.node);
    gate->next = node->GetObject<TrafficControlLayer>();
    // This removes the first such handler, which is that of IP and not that of ARP.
    node->UnregisterProtocolHandler(MakeCallback(&TrafficControlLayer::Receive, gate->next));
    uint16_t protocol =
        m_network.GetSettings().ip == 6 ? Ipv6L3Protocol::PROT_NUMBER : Ipv4L3Protocol::PROT_NUMBER;
    node->RegisterProtocolHandler(MakeCallback(&Gate::Receive, gate),
                                  protocol,
                                  m_radios.GetDevices().Get(attack.node));
}

bool
DataMeter::IsPassing(uint32_t node, const Packet& packet) const
{
    auto header = ReadIpHeader(packet);
    if (auto number = Find(packet); number && header)
    {
        return node != m_records[*number].sink;
    }
    // TCP's own segments have no record.
    return header && m_isTcp && header->protocol == TCP_PROTOCOL &&
           m_network.FindNode(header->destination) != node;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
