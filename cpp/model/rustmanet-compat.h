// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_COMPAT_H
#define RUSTMANET_COMPAT_H

/**
 * \file
 * What differs between the supported versions of ns-3. Features are detected, because
 * ns-3 does not install its version.h by default.
 */

#include "ns3/event-impl.h"
#include "ns3/wifi-psdu.h"

#include <type_traits>
#include <utility>
#include <vector>

// Not __has_include, which would also see the headers of another ns-3 in /usr/include.
#ifdef WIFI_MAC_QUEUE_ITEM_H
namespace ns3
{

using WifiMpdu = WifiMacQueueItem; //!< Its name since ns-3.37.

/**
 * Lets the simulator of ns-3.35 schedule a lambda. It must be declared before simulator.h is read,
 * so the wscript puts this header first. The empty pack gives way to ns-3's own, if it has one.
 */
template <typename F, typename... None>
std::enable_if_t<std::is_class_v<F> && sizeof...(None) == 0, EventImpl*>
MakeEvent(F function, None...)
{
    struct Event : EventImpl
    {
        explicit Event(F&& f)
            : call(std::move(f))
        {
        }

        void Notify() override
        {
            call();
        }

        F call;
    };

    return new Event(std::move(function));
}

} // namespace ns3
#endif

#include "rustmanet-route-callback.h"

#include "ns3/enum.h"
#include "ns3/olsr-repositories.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-standards.h"

namespace ns3
{

/// Since ns-3.42 the models of energy are in this namespace, and until then in ns3.
namespace energy
{
}

namespace rustmanet
{
namespace compat
{

/// 802.11n at 2.4 GHz. Up to ns-3.35 the band is part of the standard's name.
#ifdef WIFI_MAC_QUEUE_ITEM_H
constexpr WifiStandard WIFI_80211N = WIFI_STANDARD_80211n_2_4GHZ;
#else
constexpr WifiStandard WIFI_80211N = WIFI_STANDARD_80211n;
#endif

/// What `EnumValue(0)` makes: one class for all enums up to ns-3.40, and a template since.
using IntEnumValue = decltype(EnumValue(0));

/// The value of the built-in OLSR's Willingness attribute.
using WillingnessValue = decltype(EnumValue(olsr::NeighborTuple().willingness));

/// \return The frames in \p queue with the receiver, type and TID of \p header, oldest first.
inline std::vector<Ptr<const WifiMpdu>>
ListFrames(const WifiMacQueue& queue, const WifiMacHeader& header)
{
    std::vector<Ptr<const WifiMpdu>> frames;
#ifdef WIFI_MAC_QUEUE_ITEM_H
    for (const auto& frame : queue)
    {
        const WifiMacHeader& other = frame->GetHeader();
        if (other.GetAddr1() == header.GetAddr1() && other.GetType() == header.GetType() &&
            (!header.IsQosData() || other.GetQosTid() == header.GetQosTid()))
        {
            frames.push_back(frame);
        }
    }
#else
    auto id = WifiMacQueueContainer::GetQueueId(Create<WifiMpdu>(Create<Packet>(), header));
    for (auto frame = queue.PeekByQueueId(id); frame; frame = queue.PeekByQueueId(id, frame))
    {
        frames.push_back(frame);
    }
#endif
    return frames;
}

/// Take \p frame out of \p queue, if it is still there.
inline void
Dequeue(WifiMacQueue& queue, Ptr<const WifiMpdu> frame)
{
#ifdef WIFI_MAC_QUEUE_ITEM_H
    queue.DequeueIfQueued(frame);
#else
    queue.DequeueIfQueued({frame});
#endif
}

/// \return What \p frame carries: its body, or each part of an A-MSDU.
inline std::vector<Ptr<const Packet>>
GetMsdus(Ptr<const WifiMpdu> frame)
{
    if (!frame->GetHeader().IsQosData() || !frame->GetHeader().IsQosAmsdu())
    {
        return {frame->GetPacket()};
    }
    std::vector<Ptr<const Packet>> msdus;
    // Older versions cannot walk through a constant frame.
    for (const auto& [msdu, header] : *ConstCast<WifiMpdu>(frame))
    {
        msdus.push_back(msdu);
    }
    return msdus;
}

} // namespace compat
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_COMPAT_H */
