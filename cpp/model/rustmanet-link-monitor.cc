// SPDX-License-Identifier: MIT

#include "rustmanet-compat.h"
#include "rustmanet-link-monitor-private.h"

#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/llc-snap-header.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

#include <memory>

namespace ns3
{
namespace rustmanet
{
namespace
{

constexpr uint16_t IPV4_ETHER_TYPE = 0x0800; //!< RFC 894

/// The most packets in one report. A long queue shows overload, and would not fit where they wait.
constexpr size_t MAX_TAKEN = 16;

/// \return The IPv4 packet in a frame, or null if it holds a part of one, several, or none.
Ptr<Packet>
ExtractIpv4(const WifiMacHeader& header, Ptr<const Packet> body)
{
    if (!header.HasData() || header.IsMoreFragments() || header.GetFragmentNumber() > 0 ||
        (header.IsQosData() && header.IsQosAmsdu()))
    {
        return nullptr;
    }
    Ptr<Packet> packet = body->Copy();
    LlcSnapHeader llc;
    packet->RemoveHeader(llc);
    return llc.GetType() == IPV4_ETHER_TYPE ? packet : nullptr;
}

/// What MonitorLinkFailures was given.
struct Monitor
{
    WifiMac* mac;                    //!< Owns the trace that owns this.
    std::function<bool()> takesBack; //!< Whether to empty the queue of a neighbour.
    LinkFailureReport report;        //!< Takes the news.
};

void
NotifyDroppedMpdu(std::shared_ptr<Monitor> monitor,
                  WifiMacDropReason reason,
                  Ptr<const WifiMpdu> mpdu)
{
    if (reason != WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
    {
        return;
    }
    std::vector<Ptr<Packet>> packets;
    if (Ptr<Packet> packet = ExtractIpv4(mpdu->GetHeader(), mpdu->GetPacket()))
    {
        packets.push_back(packet);
    }
    auto takes = [&packets](Ptr<const WifiMpdu> frame) {
        Ptr<Packet> packet = ExtractIpv4(frame->GetHeader(), frame->GetPacket());
        Ipv4Header header;
        if (packets.size() == MAX_TAKEN || !packet || !packet->PeekHeader(header) ||
            header.GetTtl() <= 1)
        {
            return false;
        }
        packets.push_back(packet);
        return true;
    };
    if (!packets.empty() && !mpdu->GetHeader().IsQosData() && monitor->takesBack())
    {
        PointerValue txop;
        monitor->mac->GetAttribute("Txop", txop);
        compat::TakeFramesBehind(*txop.Get<Txop>()->GetWifiMacQueue(), mpdu, takes);
    }
    Address neighbor = mpdu->GetHeader().GetAddr1();
    Simulator::ScheduleNow([monitor, neighbor, packets]() { monitor->report(neighbor, packets); });
}

void
NotifyArpDrop(std::shared_ptr<std::function<void(Ptr<Packet>)>> report, Ptr<const Packet> packet)
{
    Simulator::ScheduleNow([report, copy = packet->Copy()]() { (*report)(copy); });
}

} // namespace

bool
IsWireless(Ptr<NetDevice> device)
{
    // By name, so that the module does not have to link these devices.
    std::string type = device->GetInstanceTypeId().GetName();
    return !device->IsPointToPoint() && type != "ns3::CsmaNetDevice" &&
           type != "ns3::BridgeNetDevice" && type != "ns3::FdNetDevice";
}

void
MonitorLinkFailures(Ptr<NetDevice> device,
                    std::function<bool()> takesBack,
                    LinkFailureReport report)
{
    if (auto wifi = DynamicCast<WifiNetDevice>(device))
    {
        Ptr<WifiMac> mac = wifi->GetMac();
        auto monitor = std::make_shared<Monitor>(Monitor{PeekPointer(mac), takesBack, report});
        mac->TraceConnectWithoutContext("DroppedMpdu",
                                        MakeBoundCallback(&NotifyDroppedMpdu, monitor));
    }
}

void
MonitorArpFailures(Ptr<ArpCache> cache, std::function<void(Ptr<Packet>)> report)
{
    if (cache)
    {
        auto shared = std::make_shared<decltype(report)>(report);
        cache->TraceConnectWithoutContext("Drop", MakeBoundCallback(&NotifyArpDrop, shared));
    }
}

Ptr<ArpCache>
GetArpCache(Ptr<Ipv4> ipv4, uint32_t interface)
{
    return DynamicCast<Ipv4L3Protocol>(ipv4)->GetInterface(interface)->GetArpCache();
}

bool
ForgetArpFailure(Ptr<ArpCache> cache, Ipv4Address neighbor)
{
    ArpCache::Entry* entry = cache ? cache->Lookup(neighbor) : nullptr;
    bool hasFailed = entry && entry->IsDead();
    if (hasFailed)
    {
        cache->Remove(entry);
    }
    return hasFailed;
}

} // namespace rustmanet
} // namespace ns3
