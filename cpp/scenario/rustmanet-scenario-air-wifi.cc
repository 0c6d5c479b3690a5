// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-air-private.h"
#include "rustmanet-scenario-compat.h"
#include "rustmanet-scenario-recording.h"
#include "rustmanet-scenario-standards-private.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/double.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/rustmanet-compat.h"
#include "ns3/string.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/yans-wifi-helper.h"
#include "ns3/yans-wifi-phy.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// A YansWifiPhy that hands its frames to a function, and not to its channel.
class DivertedPhy : public compat::PhyWithTransmit<decltype(&YansWifiPhy::StartTx)>
{
  public:
    /// \return The object TypeId.
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::rustmanet::scenario::DivertedPhy")
                                .SetParent<YansWifiPhy>()
                                .SetGroupName("Rustmanet")
                                .AddConstructor<DivertedPhy>();
        return tid;
    }

    /// Give each frame to \p send from now on.
    void Divert(std::function<void(Frame)> send)
    {
        m_send = std::move(send);
    }

  private:
    void Transmit(Frame frame) override
    {
        m_send(frame);
    }

    std::function<void(Frame)> m_send; //!< Takes the frames.
};

NetDeviceContainer
InstallWifi(const Settings& settings, const NodeContainer& nodes)
{
    compat::PhyHelperWithType<YansWifiPhyHelper> phy(DivertedPhy::GetTypeId());
    phy.SetChannel(CreateObject<YansWifiChannel>());
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                  "MinimumRssi",
                                  DoubleValue(GetLinkBudget(settings).thresholdDbm));
    WifiMacHelper mac;
    // The helper of ns-3.35 would turn QoS off, whatever its default.
    TypeId::AttributeInformation qos;
    AdhocWifiMac::GetTypeId().LookupAttributeByName("QosSupported", &qos);
    mac.SetType("ns3::AdhocWifiMac", qos.name, *qos.initialValue);
    WifiHelper wifi;
    const Standard& standard = GetStandard(settings);
    wifi.SetStandard(standard.id);
    StringValue basic(standard.broadcast.modes.at(settings.broadcastRate).name);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue(standard.data.modes.at(settings.dataRate).name),
                                 "ControlMode",
                                 basic,
                                 "NonUnicastMode",
                                 basic);
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, WIFI_STREAM);
    if (!settings.pcap.empty())
    {
        phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
        for (uint32_t node = 0; node < devices.GetN(); node++)
        {
            phy.EnablePcap(GetCaptureName(settings, node), devices.Get(node), false, true);
        }
    }
    return devices;
}

/**
 * A YansWifiChannel schedules an event for each of its PHYs, however far away. So each PHY has a
 * channel to itself here, and a frame goes only into the channels of those that it can reach.
 */
class WifiAir : public Air
{
  public:
    WifiAir(const Settings& settings, const NodeContainer& nodes)
        : Air(nodes)
    {
        devices = InstallWifi(settings, nodes);
        Ptr<WifiPhy> first = DynamicCast<WifiNetDevice>(devices.Get(0))->GetPhy();
        m_propagation = MakePropagation(settings, first->GetRxSensitivity() - first->GetRxGain());
        auto delay = CreateObject<ConstantSpeedPropagationDelayModel>();
        for (uint32_t node = 0; node < devices.GetN(); node++)
        {
            auto device = DynamicCast<WifiNetDevice>(devices.Get(node));
            auto phy = DynamicCast<DivertedPhy>(device->GetPhy());
            phy->Divert([this, node, sender = PeekPointer(phy)](DivertedPhy::Frame frame) {
                ForEachInReach(node, [&](uint32_t receiver) {
                    m_inboxes[receiver]->Send(sender, frame, m_propagation.txPowerDbm);
                });
            });
            auto inbox = m_inboxes.emplace_back(CreateObject<YansWifiChannel>());
            inbox->SetPropagationLossModel(m_propagation.loss);
            inbox->SetPropagationDelayModel(delay);
            inbox->Add(phy);
            device->GetMac()->TraceConnectWithoutContext(
                "DroppedMpdu",
                MakeBoundCallback(&NotifyDrop, this, node));
        }
    }

  private:
    static void NotifyDrop(WifiAir* air,
                           uint32_t node,
                           WifiMacDropReason reason,
                           Ptr<const WifiMpdu> mpdu)
    {
        // Under Block Ack, a frame that the MAC gives up on falls out of the window, and so is
        // "old".
        bool afterRetries =
            reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT || reason == WIFI_MAC_DROP_QOS_OLD_PACKET;
        for (const auto& packet : compat::GetMsdus(mpdu))
        {
            air->ReportDrop(node, packet, afterRetries);
        }
    }

    std::vector<Ptr<YansWifiChannel>> m_inboxes; //!< A channel that leads only to each PHY.
};

} // namespace

std::unique_ptr<Air>
Air::MakeWifi(const Settings& settings, const NodeContainer& nodes)
{
    return std::make_unique<WifiAir>(settings, nodes);
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
