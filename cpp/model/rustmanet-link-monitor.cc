// SPDX-License-Identifier: MIT

#include "rustmanet-compat.h"
#include "rustmanet-link-monitor-private.h"

#include "ns3/llc-snap-header.h"
#include "ns3/simulator.h"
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

void
NotifyDroppedMpdu(std::shared_ptr<LinkFailureReport> report,
                  WifiMacDropReason reason,
                  Ptr<const WifiMpdu> mpdu)
{
    if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
    {
        Address neighbor = mpdu->GetHeader().GetAddr1();
        Ptr<Packet> packet = ExtractIpv4(mpdu->GetHeader(), mpdu->GetPacket());
        Simulator::ScheduleNow([report, neighbor, packet]() { (*report)(neighbor, packet); });
    }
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
MonitorLinkFailures(Ptr<NetDevice> device, LinkFailureReport report)
{
    if (auto wifi = DynamicCast<WifiNetDevice>(device))
    {
        wifi->GetMac()->TraceConnectWithoutContext(
            "DroppedMpdu",
            MakeBoundCallback(&NotifyDroppedMpdu, std::make_shared<LinkFailureReport>(report)));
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

} // namespace rustmanet
} // namespace ns3
