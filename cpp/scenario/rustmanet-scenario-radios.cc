// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-radios.h"

#include "rustmanet-scenario-compat.h"
#include "rustmanet-scenario-propagation.h"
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

#include <algorithm>
#include <list>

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

void
ReportDrop(Radios::DropHandler* handler,
           uint32_t node,
           WifiMacDropReason reason,
           Ptr<const WifiMpdu> mpdu)
{
    // Under Block Ack, a frame that the MAC gives up on falls out of the window, and so is "old".
    bool afterRetries =
        reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT || reason == WIFI_MAC_DROP_QOS_OLD_PACKET;
    for (const auto& packet : compat::GetMsdus(mpdu))
    {
        (*handler)(node, packet, afterRetries);
    }
}

} // namespace

/**
 * A YansWifiChannel schedules an event for each of its PHYs, however far away. So each PHY has a
 * channel to itself here, and a frame goes only into the channels of those that it can reach.
 */
class Radios::Air
{
  public:
    /// One node's radio.
    struct Station
    {
        Ptr<DivertedPhy> phy;                  //!< The PHY.
        Ptr<YansWifiChannel> inbox;            //!< A channel that leads only to it.
        Ptr<TrajectoryMobilityModel> mobility; //!< Its position.
        uint32_t outages;                      //!< The outages that it is in.
    };

    /// Join \p devices, with \p propagation between them.
    Air(const NetDeviceContainer& devices, const Propagation& propagation)
        : m_reach(propagation.horizon),
          m_txPowerDbm(propagation.txPowerDbm)
    {
        auto delay = CreateObject<ConstantSpeedPropagationDelayModel>();
        for (uint32_t node = 0; node < devices.GetN(); node++)
        {
            auto device = DynamicCast<WifiNetDevice>(devices.Get(node));
            auto phy = DynamicCast<DivertedPhy>(device->GetPhy());
            phy->Divert([this, node](DivertedPhy::Frame frame) { Send(stations[node], frame); });
            auto inbox = CreateObject<YansWifiChannel>();
            inbox->SetPropagationLossModel(propagation.loss);
            inbox->SetPropagationDelayModel(delay);
            inbox->Add(phy);
            stations.push_back(
                {phy, inbox, device->GetNode()->GetObject<TrajectoryMobilityModel>(), 0});
        }
    }

    std::vector<Station> stations;       //!< The radios, by node.
    std::list<DropHandler> dropHandlers; //!< What the MACs' traces point to.

  private:
    /// Carry \p frame from \p sender to each radio in reach.
    void Send(const Station& sender, DivertedPhy::Frame frame) const
    {
        if (sender.outages > 0)
        {
            return;
        }
        double now = NowInSeconds();
        Waypoint origin = sender.mobility->GetWaypoint(now);
        for (const auto& receiver : stations)
        {
            if (receiver.outages == 0 && m_reach.Joins(origin, receiver.mobility->GetWaypoint(now)))
            {
                receiver.inbox->Send(sender.phy, frame, m_txPowerDbm);
            }
        }
    }

    Horizon m_reach;     //!< The distance past which a signal has no effect.
    double m_txPowerDbm; //!< The power of every frame.
};

Radios::Radios(const Settings& settings, const NodeContainer& nodes)
    : m_range(GetHorizon(settings)),
      m_devices(InstallWifi(settings, nodes))
{
    Ptr<WifiPhy> phy = DynamicCast<WifiNetDevice>(m_devices.Get(0))->GetPhy();
    double floorDbm = phy->GetRxSensitivity() - phy->GetRxGain();
    m_air = std::make_unique<Air>(m_devices, MakePropagation(settings, floorDbm));
}

Radios::~Radios() = default;

const NetDeviceContainer&
Radios::GetDevices() const
{
    return m_devices;
}

void
Radios::SwitchOff(uint32_t node)
{
    m_air->stations.at(node).outages++;
    for (const auto& handler : m_switchHandlers)
    {
        handler(node);
    }
}

void
Radios::SwitchOn(uint32_t node)
{
    if (!IsOn(node))
    {
        m_air->stations[node].outages--;
    }
    for (const auto& handler : m_switchHandlers)
    {
        handler(node);
    }
}

bool
Radios::IsOn(uint32_t node) const
{
    return m_air->stations.at(node).outages == 0;
}

std::vector<Waypoint>
Radios::GetPositions() const
{
    double now = NowInSeconds();
    std::vector<Waypoint> positions;
    positions.reserve(m_air->stations.size());
    for (const auto& station : m_air->stations)
    {
        positions.push_back(station.mobility->GetWaypoint(now));
    }
    return positions;
}

std::vector<NodePair>
Radios::GetLinks() const
{
    auto positions = GetPositions();
    std::vector<NodePair> links;
    for (uint32_t a = 0; a < positions.size(); a++)
    {
        for (uint32_t b = a + 1; b < positions.size(); b++)
        {
            if (m_range.Joins(positions[a], positions[b]) && IsOn(a) && IsOn(b))
            {
                links.emplace_back(a, b);
            }
        }
    }
    return links;
}

bool
Radios::AreConnected(uint32_t source, uint32_t sink) const
{
    if (!IsOn(source) || !IsOn(sink))
    {
        return false;
    }
    auto positions = GetPositions();
    std::vector<Waypoint> queue{positions[source]};
    for (uint32_t node = 0; node < positions.size(); node++)
    {
        if (node != source && IsOn(node))
        {
            queue.push_back(positions[node]);
        }
    }
    // A breadth-first search in place: the nodes that were reached move to the front.
    auto unreached = queue.begin() + 1;
    for (auto next = queue.begin(); next != unreached; ++next)
    {
        auto isNeighbor = [&](const Waypoint& other) { return m_range.Joins(*next, other); };
        if (isNeighbor(positions[sink]))
        {
            return true;
        }
        unreached = std::partition(unreached, queue.end(), isNeighbor);
    }
    return false;
}

void
Radios::WatchDrops(const DropHandler& handler)
{
    DropHandler* kept = &m_air->dropHandlers.emplace_back(handler);
    for (uint32_t node = 0; node < m_devices.GetN(); node++)
    {
        DynamicCast<WifiNetDevice>(m_devices.Get(node))
            ->GetMac()
            ->TraceConnectWithoutContext("DroppedMpdu", MakeBoundCallback(&ReportDrop, kept, node));
    }
}

void
Radios::WatchSwitches(const std::function<void(uint32_t)>& handler)
{
    m_switchHandlers.push_back(handler);
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
