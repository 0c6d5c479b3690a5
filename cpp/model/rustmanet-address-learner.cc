// SPDX-License-Identifier: MIT

#include "rustmanet-address-learner-private.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6-interface.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ndisc-cache.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3
{
namespace rustmanet
{
namespace
{

/// Do what an ARP reply from \p neighbor would, even if ARP has given up on it.
void
Learn(Ptr<Ipv4Interface> interface, Ipv4Address neighbor, const Address& mac)
{
    Ptr<ArpCache> cache = interface->GetArpCache();
    ArpCache::Entry* entry = cache->Lookup(neighbor);
    if (entry && entry->IsDead())
    {
        cache->Remove(std::exchange(entry, nullptr));
    }
    entry = entry ? entry : cache->Add(neighbor);
    if (entry->IsAlive())
    {
        entry->SetMacAddress(mac);
        entry->UpdateSeen();
    }
    else if (entry->IsWaitReply())
    {
        entry->MarkAlive(mac);
        for (auto held = entry->DequeuePending(); held.first; held = entry->DequeuePending())
        {
            interface->Send(held.first, held.second, neighbor);
        }
    }
}

/// Do what a solicited advertisement from \p neighbor would (RFC 4861 §7.2.5).
void
Learn(Ptr<Ipv6Interface> interface, Ipv6Address neighbor, const Address& mac)
{
    Ptr<NdiscCache> cache = interface->GetNdiscCache();
    NdiscCache::Entry* entry = cache->Lookup(neighbor);
    if (entry && !entry->IsIncomplete() && !entry->IsReachable() && !entry->IsStale() &&
        !entry->IsDelay() && !entry->IsProbe())
    {
        return; // The user has fixed it.
    }
    entry = entry ? entry : cache->Add(neighbor);
    auto waiting = entry->MarkReachable(mac);
    entry->ClearWaitingPacket();
    entry->StartReachableTimer();
    for (const auto& [packet, header] : waiting)
    {
        interface->Send(packet, header, neighbor);
    }
}

/// Learn from a packet in \p envelope, unless it was for this node alone: a router may have sent
/// it.
template <typename L3, typename Ip>
void
LearnFrom(const Envelope& envelope, Ptr<NetDevice> device, const Address& mac)
{
    auto ip = device->GetNode()->GetObject<L3>();
    if (ip->GetInterfaceForAddress(Ip::ConvertFrom(envelope.destination)) < 0 &&
        ip->GetNetDevice(envelope.interface) == device)
    {
        Learn(ip->GetInterface(envelope.interface), Ip::ConvertFrom(envelope.source), mac);
    }
}

} // namespace

void
AddressLearner::Watch(Ptr<NetDevice> device, bool isIpv6)
{
    if (!device->NeedsArp() || !m_devices.insert(device->GetIfIndex()).second)
    {
        return;
    }
    auto handle = [](std::shared_ptr<AddressLearner> learner,
                     Ptr<NetDevice> on,
                     Ptr<const Packet>,
                     uint16_t,
                     const Address& from,
                     const Address&,
                     NetDevice::PacketType) { learner->NotifyFrame(on, from); };
    uint16_t protocol = isIpv6 ? Ipv6L3Protocol::PROT_NUMBER : Ipv4L3Protocol::PROT_NUMBER;
    // The node may be in the midst of calling its handlers.
    Simulator::ScheduleNow(
        [handler = MakeBoundCallback(+handle, shared_from_this()), protocol, device]() {
            device->GetNode()->RegisterProtocolHandler(handler, protocol, device);
        });
}

void
AddressLearner::NotifyHeard(const Envelope& envelope)
{
    m_heard = envelope;
    m_heardAt = Now();
}

void
AddressLearner::NotifyFrame(Ptr<NetDevice> device, const Address& mac)
{
    auto heard = std::exchange(m_heard, std::nullopt);
    if (!heard || m_heardAt != Now())
    {
        return;
    }
    Ipv4Address::IsMatchingType(heard->source)
        ? LearnFrom<Ipv4L3Protocol, Ipv4Address>(*heard, device, mac)
        : LearnFrom<Ipv6L3Protocol, Ipv6Address>(*heard, device, mac);
}

} // namespace rustmanet
} // namespace ns3
