// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-air-private.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/drop-tail-queue.h"
#include "ns3/error-model.h"
#include "ns3/llc-snap-header.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/rustmanet-compat.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// As in 802.11.
constexpr uint32_t MAX_TRIES = 7;
constexpr uint16_t WIFI_MTU = 2296;

/// ns-3's AODV listens for failures only at the MAC of a Wi-Fi device. This is such a MAC, which
/// does nothing else.
class FailureBell : public AdhocWifiMac
{
  public:
    /// \return The object TypeId, which hides the attributes and traces of a real MAC.
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::rustmanet::scenario::FailureBell")
                                .SetParent<Object>()
                                .SetGroupName("Rustmanet")
                                .AddTraceSource("DroppedMpdu",
                                                "A frame has not reached its receiver.",
                                                MakeTraceSourceAccessor(&FailureBell::m_trace),
                                                "ns3::WifiMac::DroppedMpduCallback");
        return tid;
    }

    /// Tell the listeners that \p packet has not reached \p receiver.
    void Ring(Ptr<const Packet> packet, Mac48Address receiver)
    {
        WifiMacHeader header(WIFI_MAC_DATA);
        header.SetAddr1(receiver);
        m_trace(WIFI_MAC_DROP_REACHED_RETRY_LIMIT, Create<WifiMpdu>(packet, header));
    }

  private:
    void NotifyConstructionCompleted() override
    {
    }

    void DoInitialize() override
    {
    }

    void DoDispose() override
    {
    }

    TracedCallback<WifiMacDropReason, Ptr<const WifiMpdu>> m_trace; //!< The listeners.
};

/// A SimpleNetDevice that tells what has become of its frames.
class IdealDevice : public SimpleNetDevice
{
  public:
    /// \return The object TypeId.
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::rustmanet::scenario::IdealDevice")
                                .SetParent<SimpleNetDevice>()
                                .SetGroupName("Rustmanet")
                                .AddTraceSource("FrameOutcome",
                                                "A frame for one neighbour is done with.",
                                                MakeTraceSourceAccessor(&IdealDevice::outcomeTrace),
                                                "ns3::rustmanet::FrameOutcomeCallback");
        return tid;
    }

    void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override
    {
        overhears = true;
        SimpleNetDevice::SetPromiscReceiveCallback(callback);
    }

    /// The packet, its protocol, its receiver, the tries in vain, and whether one succeeded.
    TracedCallback<Ptr<const Packet>, uint16_t, const Address&, uint32_t, bool> outcomeTrace;
    Ptr<FailureBell> bell{CreateObject<FailureBell>()}; //!< For AODV.
    bool overhears{false};                              //!< Whether it wants the frames for others.
};

/// A channel that hands its frames to a function.
class DivertedChannel : public SimpleChannel
{
  public:
    void Send(Ptr<Packet> packet,
              uint16_t protocol,
              Mac48Address to,
              Mac48Address from,
              Ptr<SimpleNetDevice> sender) override
    {
        carry(sender->GetNode()->GetId(), packet, protocol, to, from);
    }

    /// Takes the sender, and the frame.
    std::function<void(uint32_t, Ptr<Packet>, uint16_t, Mac48Address, Mac48Address)> carry;
};

/**
 * Links with no contention. A node sends one frame after the other at the bit rate, and each
 * arrives after a fixed delay wherever the radio model lets it. Repeated tries take no time.
 */
class IdealAir : public Air
{
  public:
    IdealAir(const Settings& settings, const NodeContainer& nodes)
        : Air(nodes),
          m_thresholdDbm(GetLinkBudget(settings).thresholdDbm),
          m_delay(Seconds(settings.linkDelay))
    {
        m_propagation = MakePropagation(settings, m_thresholdDbm);
        auto channel = CreateObject<DivertedChannel>();
        channel->carry = [this](auto... frame) { Carry(frame...); };
        for (uint32_t node = 0; node < nodes.GetN(); node++)
        {
            auto device = m_devices.emplace_back(CreateObject<IdealDevice>());
            device->SetAttribute("DataRate",
                                 DataRateValue(DataRate(std::llround(settings.dataRate * 1e6))));
            device->SetAddress(Mac48Address::Allocate());
            device->SetMtu(WIFI_MTU);
            device->SetChannel(channel);
            nodes.Get(node)->AddDevice(device);
            devices.Add(device);
            // With this the queue above the device holds what the device has no room for.
            auto flowControl = CreateObject<NetDeviceQueueInterface>();
            flowControl->GetTxQueue(0)->ConnectQueueTraces(device->GetQueue());
            device->AggregateObject(flowControl);
            auto wifi = CreateObject<WifiNetDevice>();
            wifi->SetMac(device->bell);
            device->AggregateObject(wifi);
            m_owners[Mac48Address::ConvertFrom(device->GetAddress())] = node;
        }
    }

  private:
    /// \return Whether one try of \p sender gets to \p receiver, which is in its reach.
    bool Arrives(uint32_t sender, uint32_t receiver) const
    {
        return m_propagation.loss->CalcRxPower(m_propagation.txPowerDbm,
                                               stations[sender].mobility,
                                               stations[receiver].mobility) >= m_thresholdDbm;
    }

    void Carry(uint32_t sender,
               Ptr<Packet> packet,
               uint16_t protocol,
               Mac48Address to,
               Mac48Address from)
    {
        auto owner = m_owners.find(to);
        uint32_t unanswered = MAX_TRIES;
        ForEachInReach(sender, [&](uint32_t node) {
            bool isAddressee = owner != m_owners.end() && node == owner->second;
            uint32_t tries = isAddressee ? MAX_TRIES : to.IsGroup() || m_devices[node]->overhears;
            uint32_t failed = 0;
            while (failed < tries && !Arrives(sender, node))
            {
                failed++;
            }
            if (failed < tries)
            {
                Simulator::ScheduleWithContext(node,
                                               m_delay,
                                               &SimpleNetDevice::Receive,
                                               PeekPointer(m_devices[node]),
                                               packet,
                                               protocol,
                                               to,
                                               from);
            }
            unanswered = isAddressee ? failed : unanswered;
        });
        if (!to.IsGroup())
        {
            Simulator::Schedule(m_delay,
                                &IdealAir::Finish,
                                this,
                                sender,
                                packet,
                                protocol,
                                to,
                                unanswered);
        }
    }

    /// Tell \p sender what has become of its frame for \p to.
    void Finish(uint32_t sender,
                Ptr<Packet> packet,
                uint16_t protocol,
                Mac48Address to,
                uint32_t unanswered)
    {
        if (unanswered == MAX_TRIES)
        {
            LlcSnapHeader llc;
            llc.SetType(protocol);
            Ptr<Packet> body = packet->Copy();
            body->AddHeader(llc);
            ReportDrop(sender, body, true);
            m_devices[sender]->bell->Ring(body, to);
        }
        m_devices[sender]->outcomeTrace(packet, protocol, to, unanswered, unanswered < MAX_TRIES);
    }

    double m_thresholdDbm;                     //!< The weakest frame that arrives.
    Time m_delay;                              //!< What a frame takes beside its bits.
    std::vector<Ptr<IdealDevice>> m_devices;   //!< By node.
    std::map<Mac48Address, uint32_t> m_owners; //!< The node of each address.
};

} // namespace

std::unique_ptr<Air>
Air::MakeIdeal(const Settings& settings, const NodeContainer& nodes)
{
    return std::make_unique<IdealAir>(settings, nodes);
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
