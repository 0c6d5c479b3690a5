// SPDX-License-Identifier: MIT

#include "rustmanet-compat.h"
#include "rustmanet-link-monitor-private.h"

#include "ns3/block-ack-manager.h"
#include "ns3/boolean.h"
#include "ns3/ht-configuration.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6-header.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/llc-snap-header.h"
#include "ns3/pointer.h"
#include "ns3/qos-txop.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-remote-station-manager.h"

#include <algorithm>
#include <iostream>
#include <map>
#include <memory>
#include <set>

namespace ns3
{
namespace rustmanet
{
namespace
{

using Frame = Ptr<const WifiMpdu>;        //!< One frame of the MAC.
using Packets = std::vector<Ptr<Packet>>; //!< IP packets, with their headers.

constexpr uint16_t IPV4_ETHER_TYPE = 0x0800; //!< RFC 894
constexpr uint16_t IPV6_ETHER_TYPE = 0x86dd; //!< RFC 2464
constexpr uint8_t TIDS = 8;                  //!< The priorities of a MAC with QoS.

/// No more is taken back once a report has this many packets. A long queue shows overload, and
/// would not fit where they wait.
constexpr size_t MAX_TAKEN = 16;

/// So many lost RTS frames weigh as one try: a neighbour may not answer one while others speak.
constexpr uint32_t RTS_PER_TRY = 4;

/// Frames that were last tried this long ago are too old to be sent another way.
constexpr int64_t STALE_MS = 1000;

/// \return Whether \p frame holds whole packets, and not a part of one or a message of the MAC.
bool
HoldsPackets(Frame frame)
{
    const WifiMacHeader& header = frame->GetHeader();
    return header.HasData() && !header.IsMoreFragments() && header.GetFragmentNumber() == 0;
}

/// \return The whole packets in \p frame, or none if it holds anything but IP of one version.
Packets
ExtractIp(Frame frame, bool isIpv6)
{
    if (!HoldsPackets(frame))
    {
        return {};
    }
    Packets packets;
    for (const auto& msdu : compat::GetMsdus(frame))
    {
        LlcSnapHeader llc;
        packets.emplace_back(msdu->Copy())->RemoveHeader(llc);
        if (llc.GetType() != (isIpv6 ? IPV6_ETHER_TYPE : IPV4_ETHER_TYPE))
        {
            return {};
        }
    }
    return packets;
}

/// \return Whether \p packet may go more than one hop, and so could take another way.
bool
CanDetour(Ptr<const Packet> packet, bool isIpv6)
{
    if (Ipv6Header header; isIpv6)
    {
        return packet->PeekHeader(header) > 0 && header.GetHopLimit() > 1 &&
               !header.GetSource().IsLinkLocal() && !header.GetDestination().IsLinkLocal();
    }
    Ipv4Header header;
    return packet->PeekHeader(header) > 0 && header.GetTtl() > 1;
}

/// \return How often \p mac tries one frame.
uint32_t
GetRetryLimit(const WifiMac& mac)
{
    UintegerValue limit;
    if (mac.GetAttributeFailSafe("FrameRetryLimit", limit))
    {
        return limit.Get();
    }
    // Before ns-3.44 the limit cannot be read from a device, so its default stands in.
    TypeId::AttributeInformation attribute;
    WifiRemoteStationManager::GetTypeId().LookupAttributeByName("MaxSsrc", &attribute);
    return DynamicCast<const UintegerValue>(attribute.initialValue)->Get();
}

/// \return The MAC of \p device, or null if it has no single Wi-Fi MAC.
Ptr<WifiMac>
GetWifiMac(Ptr<NetDevice> device)
{
    auto wifi = DynamicCast<WifiNetDevice>(device);
    return wifi ? wifi->GetMac() : nullptr;
}

/**
 * Counts the tries that each neighbour of one MAC leaves unanswered. The MAC's traces keep it
 * alive.
 *
 * That the MAC drops a frame at its retry limit is not sign enough. Under Block Ack it asks for an
 * acknowledgment until the frames expire. In a long queue each frame expires before its last try.
 * And up to ns-3.37 a lost CTS does not count towards the limit of a long frame.
 */
class Monitor : public SimpleRefCount<Monitor>
{
  public:
    /// Takes the arguments of MonitorLinkFailures.
    Monitor(const WifiNetDevice& device, bool isIpv6, LinkListener listener)
        : m_mac(PeekPointer(device.GetMac())),
          m_hasBlockAck(device.GetHtConfiguration()),
          m_limit(GetRetryLimit(*m_mac)),
          m_isIpv6(isIpv6),
          m_listener(std::move(listener))
    {
    }

    /// Listen to the MAC.
    void Connect()
    {
        auto connect = [this](const char* trace, auto method) {
            m_mac->TraceConnectWithoutContext(trace, MakeCallback(method, Ptr<Monitor>(this)));
        };
        connect("AckedMpdu", &Monitor::NotifyAnswer);
        connect("MpduResponseTimeout", &Monitor::NotifyMpduTimeout);
        connect("PsduResponseTimeout", &Monitor::NotifyPsduTimeout);
        connect("DroppedMpdu", &Monitor::NotifyDrop);
    }

  private:
    /// What a neighbour has left unanswered since it last acknowledged a frame.
    struct Silence
    {
        uint32_t tries{0};         //!< The transmissions, in units of an RTS.
        Time last;                 //!< When the last of them failed.
        std::vector<Frame> frames; //!< What they carried, each frame once.

        /// Add \p frame, if it is new.
        void Add(Frame frame)
        {
            if (std::find(frames.begin(), frames.end(), frame) == frames.end())
            {
                frames.push_back(frame);
            }
        }
    };

    /// A CTS or an empty Block Ack is no answer: they may cross a link that no data does.
    void NotifyAnswer(Frame frame)
    {
        Mac48Address neighbor = frame->GetHeader().GetAddr1();
        auto silence = m_silent.extract(neighbor);
        ReportFrame(neighbor, silence ? silence.mapped().tries : 0, true);
    }

    /// Tell of the \p tries, in units of an RTS, that \p neighbor has left unanswered.
    void ReportFrame(Mac48Address neighbor, uint32_t tries, bool isAcked)
    {
        if (m_listener.wantsFrames())
        {
            Simulator::ScheduleNow([self = Ptr<Monitor>(this), neighbor, tries, isAcked]() {
                self->m_listener.reportFrame(neighbor, tries / RTS_PER_TRY, isAcked);
            });
        }
    }

    /// A single frame or an RTS got no response.
    void NotifyMpduTimeout(uint8_t, Frame frame, const WifiTxVector&)
    {
        CountTry(frame->GetHeader()).Add(frame);
    }

    /// An A-MPDU or a Block Ack request got no response.
    void NotifyPsduTimeout(uint8_t, Ptr<const WifiPsdu> psdu, const WifiTxVector&)
    {
        Silence& silence = CountTry(psdu->GetHeader(0));
        for (const auto& frame : *psdu)
        {
            silence.Add(frame);
        }
    }

    /// The MAC has dropped a frame.
    void NotifyDrop(WifiMacDropReason reason, Frame frame)
    {
        auto silent = m_silent.find(frame->GetHeader().GetAddr1());
        if (reason != WIFI_MAC_DROP_REACHED_RETRY_LIMIT || silent == m_silent.end())
        {
            return;
        }
        silent->second.Add(frame);
        // Up to ns-3.37, Block Acks that any neighbour has missed use up the next frame's tries.
        if (!m_hasBlockAck)
        {
            Report(silent->first, frame);
        }
    }

    /// Count an unanswered try of a frame with \p header. \return The record of its receiver.
    Silence& CountTry(const WifiMacHeader& header)
    {
        Mac48Address neighbor = header.GetAddr1();
        Silence& silence = m_silent[neighbor];
        if (Now() - silence.last > MilliSeconds(STALE_MS))
        {
            silence.frames.clear();
        }
        silence.last = Now();
        silence.tries += header.IsRts() ? 1 : RTS_PER_TRY;
        if (silence.tries >= m_limit * RTS_PER_TRY)
        {
            // The MAC has yet to handle this try.
            Simulator::ScheduleNow([self = Ptr<Monitor>(this),
                                    mac = Ptr<WifiMac>(m_mac),
                                    neighbor]() { self->Judge(neighbor); });
        }
        return silence;
    }

    /// Report \p neighbor, which has used up its tries, unless the MAC has or will.
    void Judge(Mac48Address neighbor)
    {
        auto silent = m_silent.find(neighbor);
        if (silent == m_silent.end())
        {
            return;
        }
        // A rate manager may grant one frame more tries, at lower rates.
        const auto& frames = silent->second.frames;
        if (m_hasBlockAck || frames.size() > 1 || !frames.front()->IsQueued())
        {
            Report(neighbor, nullptr);
        }
    }

    /// Report \p neighbor. The MAC is in the middle of dropping \p dropped, unless that is null.
    void Report(Mac48Address neighbor, Frame dropped)
    {
        // Behind a lost packet of another protocol, such as ARP, the data still gets its own tries.
        bool isForeign = dropped && HoldsPackets(dropped) && ExtractIp(dropped, m_isIpv6).empty();
        // A look into the queues makes them drop what has expired, so it comes first.
        auto queued = !isForeign && m_listener.takesBack() ? ListQueued(neighbor) : Queued();
        Packets packets;
        auto silence = m_silent.extract(neighbor);
        for (const auto& frame : silence.mapped().frames)
        {
            if (frame == dropped || !frame->IsQueued())
            {
                Packets more = ExtractIp(frame, m_isIpv6);
                packets.insert(packets.end(), more.begin(), more.end());
            }
        }
        auto canDetour = [this](Ptr<Packet> packet) { return CanDetour(packet, m_isIpv6); };
        for (const auto& [txop, frame] : queued)
        {
            Packets more = packets.size() < MAX_TAKEN ? ExtractIp(frame, m_isIpv6) : Packets();
            if (frame != dropped && std::any_of(more.begin(), more.end(), canDetour))
            {
                packets.insert(packets.end(), more.begin(), more.end());
                TakeBack(txop, frame);
            }
        }
        ReportFrame(neighbor, silence.mapped().tries, false);
        Simulator::ScheduleNow([self = Ptr<Monitor>(this), neighbor, packets]() {
            self->m_listener.reportFailure(neighbor, packets);
        });
    }

    /// Frames, each with the owner of its queue.
    using Queued = std::vector<std::pair<Ptr<Txop>, Frame>>;

    /// \return The data frames that wait for \p neighbor.
    Queued ListQueued(Mac48Address neighbor) const
    {
        static const char* const BY_CATEGORY[] = {"BE_Txop", "BK_Txop", "VI_Txop", "VO_Txop"};
        BooleanValue hasQos;
        m_mac->GetAttribute("QosSupported", hasQos);
        WifiMacHeader header;
        header.SetType(hasQos.Get() ? WIFI_MAC_QOSDATA : WIFI_MAC_DATA);
        header.SetAddr1(neighbor);
        Queued queued;
        for (uint8_t tid = 0; tid < (hasQos.Get() ? TIDS : 1); tid++)
        {
            header.SetQosTid(tid);
            PointerValue value;
            m_mac->GetAttribute(hasQos.Get() ? BY_CATEGORY[QosUtilsMapTidToAc(tid)] : "Txop",
                                value);
            Ptr<Txop> txop = value.Get<Txop>();
            for (const auto& frame : compat::ListFrames(*txop->GetWifiMacQueue(), header))
            {
                queued.emplace_back(txop, frame);
            }
        }
        return queued;
    }

    /// Remove \p frame from \p txop.
    void TakeBack(Ptr<Txop> txop, Frame frame) const
    {
        if (m_hasBlockAck)
        {
            // Otherwise both ends would wait for its sequence number once the link is back.
            DynamicCast<QosTxop>(txop)->GetBaManager()->NotifyDiscardedMpdu(frame);
        }
        compat::Dequeue(*txop->GetWifiMacQueue(), frame);
    }

    WifiMac* m_mac;                           //!< Owns the traces that own this.
    bool m_hasBlockAck;                       //!< Whether it is of 802.11n or later.
    uint32_t m_limit;                         //!< The tries that make a failure.
    bool m_isIpv6;                            //!< The version of the packets that it reports.
    LinkListener m_listener;                  //!< Takes the news.
    std::map<Mac48Address, Silence> m_silent; //!< The neighbours that missed the last try.
};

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
MonitorLinkFailures(Ptr<NetDevice> device, bool isIpv6, LinkListener listener)
{
    if (GetWifiMac(device))
    {
        Create<Monitor>(*DynamicCast<WifiNetDevice>(device), isIpv6, listener)->Connect();
        return;
    }
    auto relay = [](std::shared_ptr<LinkListener> to,
                    uint16_t wanted,
                    Ptr<const Packet> packet,
                    uint16_t protocol,
                    const Address& neighbor,
                    uint32_t unanswered,
                    bool isAcked) {
        if (to->wantsFrames())
        {
            to->reportFrame(neighbor, unanswered, isAcked);
        }
        if (!isAcked)
        {
            to->reportFailure(neighbor, Packets(protocol == wanted ? 1 : 0, packet->Copy()));
        }
    };
    uint16_t ip = isIpv6 ? Ipv6L3Protocol::PROT_NUMBER : Ipv4L3Protocol::PROT_NUMBER;
    device->TraceConnectWithoutContext(
        FRAME_OUTCOME,
        MakeBoundCallback(+relay, std::make_shared<LinkListener>(listener), ip));
}

void
WarnIfNoFeedback(Ptr<NetDevice> device)
{
    static std::set<std::string> warned;
    Ptr<WifiMac> mac = GetWifiMac(device);
    std::string kind = (mac ? mac->GetInstanceTypeId() : device->GetInstanceTypeId()).GetName();
    bool hasOwnTrace =
        device->GetInstanceTypeId().LookupTraceSourceByName(FRAME_OUTCOME) != nullptr;
    if (!hasOwnTrace && (!mac || kind == "ns3::StaWifiMac") && warned.insert(kind).second)
    {
        std::cerr << "rustmanet: warning: LinkLayerFeedback does not work on a " << kind
                  << ", which "
                  << (mac ? "sends every frame to its access point" : "has no single Wi-Fi MAC")
                  << ". Only the protocol's timers find broken links there." << std::endl;
    }
}

} // namespace rustmanet
} // namespace ns3
