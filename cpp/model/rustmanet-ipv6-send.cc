// SPDX-License-Identifier: MIT

#include "rustmanet-ipv6-send-private.h"

#include "ns3/ipv6-l3-protocol.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

/// The type of the last step of Ipv6L3Protocol's sending.
using LastStep = void (Ipv6L3Protocol::*)(Ptr<Ipv6Route>, Ptr<Packet>, const Ipv6Header&);

/// \return That step.
LastStep GetLastStep();

/**
 * Defines GetLastStep. The step is private, but an explicit instantiation may name it.
 *
 * No public way will do. Ipv6::Send makes a new header, and FlowMonitor counts the packet as sent
 * once more. The callback that forwards counts a hop, and takes the priority off.
 * Ipv6Interface::Send heeds no MTU and fires no trace.
 */
template <LastStep STEP>
struct LastStepAccess
{
    friend LastStep GetLastStep()
    {
        return STEP;
    }
};

template struct LastStepAccess<&Ipv6L3Protocol::SendRealOut>;

} // namespace

void
SendWithHeader(Ptr<Ipv6> ipv6, Ptr<Packet> payload, const Ipv6Header& header, Ptr<Ipv6Route> route)
{
    Ipv6L3Protocol& ip = *DynamicCast<Ipv6L3Protocol>(ipv6);
    if (route)
    {
        (ip.*GetLastStep())(route, payload, header);
    }
    else
    {
        ip.ReportDrop(header, payload, Ipv6L3Protocol::DROP_NO_ROUTE);
    }
}

} // namespace rustmanet
} // namespace ns3
