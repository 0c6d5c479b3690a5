// SPDX-License-Identifier: MIT

/**
 * \file
 * Provokes each cause of loss in a short line of nodes, and checks that it gets the blame.
 */

#include "rustmanet-size-error-model.h"
#include "rustmanet-test-case.h"

#include "ns3/ipv4-static-routing.h"
#include "ns3/rustmanet-scenario-experiment.h"
#include "ns3/rustmanet-scenario-traffic.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{
namespace
{

/// One protocol of each kind. Ours share their forwarding, and each of ns-3's has its own.
const char* const PROTOCOLS[] = {"olsr", "ns3-olsr", "ns3-aodv", "ns3-dsdv"};

/// \return Three nodes in a line, of which each hears only the next.
std::vector<Trajectory>
Line()
{
    return {{{0, 0, 0, 0}}, {{0, 100, 0, 0}}, {{0, 200, 0, 0}}};
}

/// \return The line, whose last node jumps out of range at \p time.
std::vector<Trajectory>
LineThatBreaks(double time)
{
    auto line = Line();
    line[2] = {{time, 200, 0, 0}, {time, 900, 0, 0}};
    return line;
}

/// \return 40 packets from one end of the line to the other, between 20 s and 24 s.
Settings
EndToEnd(const std::string& protocol)
{
    Settings settings;
    settings.protocol = protocol;
    settings.duration = 24;
    settings.flowPairs = "0:2";
    settings.packetRate = 10;
    return settings;
}

/// \return Such as "delivered 30, queue 10": all that is not zero.
std::string
Outcome(const DataSummary& data)
{
    std::string text = "delivered " + std::to_string(data.delivered);
    for (const auto& [cause, count] : data.losses)
    {
        text += count > 0 ? ", " + cause + " " + std::to_string(count) : "";
    }
    return text;
}

/// \return What becomes of the data of \p settings on \p nodes, with the ns-3 \p defaults.
DataSummary
RunWith(const std::string& defaults, Settings settings, std::vector<Trajectory> nodes = Line())
{
    KeptDefaults kept;
    settings.attributes = defaults;
    return RunExperiment(settings, nodes).data;
}

/// \return Defaults that change how a packet is queued, or cut it into pieces.
std::vector<std::string>
ListFramings()
{
    TypeId mac;
    if (!TypeId::LookupByNameFailSafe("ns3::RegularWifiMac", &mac))
    {
        mac = TypeId::LookupByName("ns3::WifiMac");
    }
    std::string qos = mac.GetName() + "::QosSupported=true";
    std::string ipFragments = "ns3::WifiNetDevice::Mtu=1000";
    std::string macFragments = "ns3::WifiRemoteStationManager::FragmentationThreshold=700";
    return {qos, ipFragments, macFragments, qos + ";" + ipFragments + ";" + macFragments};
}

class Losses : public MemberTestCase<Losses>
{
  public:
    using MemberTestCase::MemberTestCase;

    void None()
    {
        for (auto protocol : PROTOCOLS)
        {
            auto result = RunExperiment(EndToEnd(protocol), Line());
            NS_TEST_EXPECT_MSG_EQ(Outcome(result.data), "delivered 40", protocol);
            NS_TEST_EXPECT_MSG_EQ(result.data.hops, 2, protocol);
            NS_TEST_EXPECT_MSG_EQ(result.data.connected, 40, protocol);
            NS_TEST_EXPECT_MSG_EQ(result.warnings.size(), 0, protocol);
            // Two frames of 1.31 ms, an acknowledgment, and a backoff of up to 0.62 ms.
            NS_TEST_EXPECT_MSG_EQ_TOL(result.data.delayMedianMs, 3.3, 0.5, protocol);
        }
    }

    void NoRoute()
    {
        for (auto protocol : PROTOCOLS)
        {
            // More packets than AODV's and DSDV's queues hold while they wait for a route.
            Settings settings = EndToEnd(protocol);
            settings.packetRate = 25;
            auto result = RunExperiment(settings, LineThatBreaks(0));
            NS_TEST_EXPECT_MSG_EQ(Outcome(result.data), "delivered 0, no_route 100", protocol);
            NS_TEST_EXPECT_MSG_EQ(result.data.connected, 0, protocol);
            ExpectWarning(result, "range of 150 m");
        }
    }

    void TooShortAWarmUp()
    {
        Settings settings = EndToEnd("olsr");
        settings.warmup = 0;
        settings.duration = 0.5;
        ExpectWarning(RunExperiment(settings, Line()), "warm-up");
    }

    void MacRetries()
    {
        Settings settings = EndToEnd("ns3-olsr");
        settings.duration = 22;
        auto result = RunExperiment(settings, LineThatBreaks(21));
        NS_TEST_EXPECT_MSG_EQ(Outcome(result.data), "delivered 10, mac_retries 10", "");
        NS_TEST_EXPECT_MSG_EQ(result.data.connected, 10, "");
    }

    void AodvHearsTheMac()
    {
        // With no Hellos, only the MAC can tell it of the break, and only through the ARP cache.
        Settings settings = EndToEnd("ns3-aodv");
        settings.attributes = "EnableHello=false";
        auto result = RunExperiment(settings, LineThatBreaks(21));
        NS_TEST_EXPECT_MSG_EQ(result.linkLayerFeedback, true, "");
        NS_TEST_EXPECT_MSG_EQ(Outcome(result.data), "delivered 10, mac_retries 1, no_route 29", "");

        settings.attributes += ";LinkLayerFeedback=false";
        result = RunExperiment(settings, LineThatBreaks(21));
        NS_TEST_EXPECT_MSG_EQ(result.linkLayerFeedback, false, "");
        NS_TEST_EXPECT_MSG_GT(result.data.losses["mac_retries"], 20, Outcome(result.data));
    }

    void Overload()
    {
        Settings settings = EndToEnd("olsr");
        settings.duration = 21;
        settings.dataRate = 1;
        settings.packetRate = 4000;
        DataSummary data = RunExperiment(settings, Line()).data;
        NS_TEST_EXPECT_MSG_GT(data.losses["queue"], 100, Outcome(data));
        NS_TEST_EXPECT_MSG_GT(data.losses["in_transit"], 0, Outcome(data));
        NS_TEST_EXPECT_MSG_EQ(data.delivered + data.losses["queue"] + data.losses["in_transit"],
                              4000,
                              Outcome(data));
        NS_TEST_EXPECT_MSG_GT(data.delayP95Ms, data.delayMedianMs, "");
    }

    /// Under overload olsr-plus lets go of what it has taken back from the MAC for a lost link.
    void Unsaved()
    {
        Settings settings = EndToEnd("olsr-plus");
        settings.duration = 21;
        settings.packetRate = 1000;
        settings.flowPairs = "1:2";
        settings.attributes = "ns3::WifiMacQueue::MaxDelay=10s";
        KeptDefaults kept;
        DataSummary data = RunExperiment(settings, LineThatBreaks(20.3)).data;
        NS_TEST_EXPECT_MSG_GT(data.losses["queue"], 15, Outcome(data));
        NS_TEST_EXPECT_MSG_EQ(data.losses["in_transit"], 0, Outcome(data));
    }

    void Ttl()
    {
        for (auto protocol : PROTOCOLS)
        {
            auto data = RunWith("ns3::Ipv4L3Protocol::DefaultTtl=1", EndToEnd(protocol));
            NS_TEST_EXPECT_MSG_EQ(Outcome(data), "delivered 0, ttl 40", protocol);
        }
    }

    void Loop()
    {
        Settings settings = EndToEnd("ns3-olsr");
        settings.duration = 21;
        Network network(settings, Line());
        DataMeter meter(network);
        Traffic traffic(network, meter);
        Simulator::Stop(Seconds(settings.warmup));
        Simulator::Run();
        auto backwards = CreateObject<Ipv4StaticRouting>();
        network.GetIpv4(1)->SetRoutingProtocol(backwards);
        backwards->AddHostRouteTo(Network::GetAddress(2), Network::GetAddress(0), WIFI_INTERFACE);
        network.Run();
        NS_TEST_EXPECT_MSG_EQ(Outcome(meter.Summarize()), "delivered 0, loop 10", "");
    }

    void OnPurpose()
    {
        for (auto protocol : PROTOCOLS)
        {
            // A dropper still sends and receives its own data.
            Settings settings = EndToEnd(protocol);
            settings.droppers = "1";
            settings.flowPairs = "0:2,1:2,0:1,1:0";
            DataSummary data = RunExperiment(settings, Line()).data;
            NS_TEST_EXPECT_MSG_EQ(Outcome(data), "delivered 30, dropped_on_purpose 10", protocol);
        }
    }

    void WithQosAndFragments()
    {
        for (const auto& framing : ListFramings())
        {
            Settings settings = EndToEnd("olsr");
            settings.duration = 22;
            DataSummary data = RunWith(framing, settings, LineThatBreaks(21.05));
            NS_TEST_EXPECT_MSG_EQ(Outcome(data), "delivered 10, mac_retries 10", framing);
            NS_TEST_EXPECT_MSG_EQ(data.hops, 2, framing);

            settings.droppers = "1";
            settings.flowPairs = "0:2,1:2";
            data = RunWith(framing, settings);
            NS_TEST_EXPECT_MSG_EQ(Outcome(data), "delivered 10, dropped_on_purpose 10", framing);

            settings = EndToEnd("olsr");
            settings.duration = 20.5;
            settings.dataRate = 1;
            settings.packetRate = 4000;
            data = RunWith(framing, settings);
            NS_TEST_EXPECT_MSG_GT(data.losses["queue"], 100, framing);
            NS_TEST_EXPECT_MSG_EQ(data.losses["other"], 0, framing << ": " << Outcome(data));
        }
    }

    /// The relay never hears the packet's last piece. The first reaches it, or even the sink.
    void OneFragment()
    {
        for (auto [framing, size] : {std::pair{ListFramings()[1], 560}, {ListFramings()[2], 190}})
        {
            KeptDefaults kept;
            Settings settings = EndToEnd("olsr");
            settings.attributes = framing;
            settings.duration = 21;
            Network network(settings, Line());
            DataMeter meter(network);
            Traffic traffic(network, meter);
            DynamicCast<WifiNetDevice>(network.GetRadios().GetDevices().Get(1))
                ->GetPhy()
                ->SetPostReceptionErrorModel(CreateObject<SizeErrorModel>(size - 30, size + 30));
            network.Run();
            NS_TEST_EXPECT_MSG_EQ(Outcome(meter.Summarize()), "delivered 0, mac_retries 10", size);
        }
    }

    void HopsWithTheSocketsTtl()
    {
        NS_TEST_EXPECT_MSG_EQ(RunWith("ns3::UdpSocket::IpTtl=10", EndToEnd("olsr")).hops, 2, "");
    }

    /// A receiver that gains 45 dB hears a node at 20 times the range, where -121 dBm arrive.
    void FarReceivers()
    {
        Settings settings = EndToEnd("olsr");
        settings.radio = "log-distance";
        settings.fading = 0;
        settings.flowPairs = "0:1";
        std::vector<Trajectory> pair{{{0, 0, 0, 0}}, {{0, 3000, 0, 0}}};
        DataSummary data = RunWith("ns3::WifiPhy::RxGain=45", settings, pair);
        NS_TEST_EXPECT_MSG_EQ(Outcome(data), "delivered 40", "");
    }

    /// Both ends of the line send at almost the same time, and cannot hear each other.
    void Collision()
    {
        for (auto [rate, survivors] : {std::pair{1, "1000 "}, {11, ""}})
        {
            Settings settings = EndToEnd("olsr");
            settings.broadcastRate = rate;
            settings.warmup = 0;
            settings.duration = 0.1;
            Network network(settings, Line());
            const auto& devices = network.GetRadios().GetDevices();
            std::string arrived;
            auto note = [](std::string* arrived,
                           Ptr<NetDevice>,
                           Ptr<const Packet> packet,
                           uint16_t,
                           const Address&,
                           const Address&,
                           NetDevice::PacketType) {
                *arrived += std::to_string(packet->GetSize()) + " ";
            };
            constexpr uint16_t EXPERIMENTAL = 0x88b5;
            network.GetNodes().Get(1)->RegisterProtocolHandler(MakeBoundCallback(+note, &arrived),
                                                               EXPERIMENTAL,
                                                               devices.Get(1));
            for (uint32_t node : {0, 2})
            {
                Ptr<NetDevice> device = devices.Get(node);
                Simulator::Schedule(Seconds(1) + MicroSeconds(150 * node), [device, node]() {
                    device->Send(Create<Packet>(1000 + node), device->GetBroadcast(), EXPERIMENTAL);
                });
            }
            network.Run();
            NS_TEST_EXPECT_MSG_EQ(arrived, survivors, rate);
        }
    }

    void NodeDown()
    {
        for (auto protocol : PROTOCOLS)
        {
            for (auto outages : {"0:22:", "2:22:"})
            {
                Settings settings = EndToEnd(protocol);
                settings.outages = outages;
                DataSummary data = RunExperiment(settings, Line()).data;
                NS_TEST_EXPECT_MSG_EQ(Outcome(data), "delivered 20, node_down 20", protocol);
                NS_TEST_EXPECT_MSG_EQ(data.connected, 20, protocol);
            }
        }
    }

    void NoneAfterAnOutage()
    {
        for (auto protocol : PROTOCOLS)
        {
            Settings settings = EndToEnd(protocol);
            settings.outages = "2:0:10,1:12:20,1:15:25";
            settings.warmup = 70;
            settings.duration = 74;
            auto result = RunExperiment(settings, Line());
            NS_TEST_EXPECT_MSG_EQ(Outcome(result.data), "delivered 40", protocol);
        }
    }

    void Arp()
    {
        Settings settings = EndToEnd("ns3-olsr");
        settings.duration = 22;
        settings.fillArp = false;
        DataSummary data = RunExperiment(settings, LineThatBreaks(20)).data;
        NS_TEST_EXPECT_MSG_EQ(data.losses["arp"] + data.losses["in_transit"], 20, Outcome(data));
        NS_TEST_EXPECT_MSG_GT(data.losses["arp"], 15, Outcome(data));
    }

    void AllAtOnce()
    {
        for (const auto& protocol : Protocol::GetFamilyNames())
        {
            Settings settings;
            settings.protocol = protocol;
            settings.nodes = 12;
            settings.warmup = 12;
            settings.duration = 24;
            settings.speedMax = 30;
            settings.pauseMax = 0;
            settings.radio = "lossy";
            settings.packetRate = 20;
            settings.droppers = "3";
            settings.outages = "1:15:18";
            DataSummary data = RunExperiment(settings).data;
            uint64_t sum = data.delivered;
            for (const auto& loss : data.losses)
            {
                sum += loss.second;
            }
            NS_TEST_EXPECT_MSG_EQ(sum, 240, protocol << ": " << Outcome(data));
            NS_TEST_EXPECT_MSG_EQ(data.losses["other"], 0, protocol << ": " << Outcome(data));
            NS_TEST_EXPECT_MSG_LT(data.losses["in_transit"], 3, protocol << ": " << Outcome(data));
        }
    }

  private:
    void ExpectWarning(const scenario::Result& result, const std::string& words)
    {
        NS_TEST_ASSERT_MSG_EQ(result.warnings.size(), 1, words);
        NS_TEST_EXPECT_MSG_NE(result.warnings[0].find(words),
                              std::string::npos,
                              result.warnings[0]);
    }
};

class LossesTestSuite : public TestSuite
{
  public:
    LossesTestSuite()
        : TestSuite("rustmanet-scenario-losses")
    {
        AddTestCase(new Losses("none", &Losses::None));
        AddTestCase(new Losses("no route", &Losses::NoRoute));
        AddTestCase(new Losses("too short a warm-up", &Losses::TooShortAWarmUp));
        AddTestCase(new Losses("MAC retries", &Losses::MacRetries));
        AddTestCase(new Losses("AODV hears the MAC", &Losses::AodvHearsTheMac));
        AddTestCase(new Losses("overload", &Losses::Overload));
        AddTestCase(new Losses("unsaved", &Losses::Unsaved));
        AddTestCase(new Losses("TTL", &Losses::Ttl));
        AddTestCase(new Losses("loop", &Losses::Loop));
        AddTestCase(new Losses("on purpose", &Losses::OnPurpose));
        AddTestCase(new Losses("with QoS and fragments", &Losses::WithQosAndFragments));
        AddTestCase(new Losses("one fragment", &Losses::OneFragment));
        AddTestCase(new Losses("hops with the socket's TTL", &Losses::HopsWithTheSocketsTtl));
        AddTestCase(new Losses("far receivers", &Losses::FarReceivers));
        AddTestCase(new Losses("a collision", &Losses::Collision));
        AddTestCase(new Losses("node down", &Losses::NodeDown));
        AddTestCase(new Losses("none after an outage", &Losses::NoneAfterAnOutage));
        AddTestCase(new Losses("ARP", &Losses::Arp));
        AddTestCase(new Losses("all at once", &Losses::AllAtOnce));
    }
} g_lossesTestSuite; //!< Registers the suite.

} // namespace
} // namespace scenario
} // namespace rustmanet
} // namespace ns3
