// SPDX-License-Identifier: MIT

#include "rustmanet-link-monitor-private.h"

#include "ns3/simulator.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-net-device.h"

#include <memory>

namespace ns3
{
namespace rustmanet
{
namespace
{

using Report = std::function<void(const Address&)>;

void
NotifyDroppedMpdu(std::shared_ptr<Report> report,
                  WifiMacDropReason reason,
                  Ptr<const WifiMpdu> mpdu)
{
    if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
    {
        Address neighbor = mpdu->GetHeader().GetAddr1();
        Simulator::ScheduleNow([report, neighbor]() { (*report)(neighbor); });
    }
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
MonitorLinkFailures(Ptr<NetDevice> device, Report report)
{
    if (auto wifi = DynamicCast<WifiNetDevice>(device))
    {
        wifi->GetMac()->TraceConnectWithoutContext(
            "DroppedMpdu",
            MakeBoundCallback(&NotifyDroppedMpdu, std::make_shared<Report>(report)));
    }
}

} // namespace rustmanet
} // namespace ns3
