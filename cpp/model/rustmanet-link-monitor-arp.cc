// SPDX-License-Identifier: MIT

#include "rustmanet-link-monitor-private.h"

#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/simulator.h"

#include <memory>

namespace ns3
{
namespace rustmanet
{
namespace
{

void
NotifyArpDrop(std::shared_ptr<std::function<void(Ptr<Packet>)>> report, Ptr<const Packet> packet)
{
    Simulator::ScheduleNow([report, copy = packet->Copy()]() { (*report)(copy); });
}

} // namespace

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
