// SPDX-License-Identifier: MIT

/**
 * \file
 * Checks each model of a study against a figure that is known from outside.
 */

#include "rustmanet-test-case.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/rustmanet-compat.h"
#include "ns3/rustmanet-scenario-experiment.h"
#include "ns3/rustmanet-scenario-traffic.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-radio-energy-model-helper.h"

#include <numeric>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

using namespace energy;

/// \return These \p nodes in a line, each a \p step from the next.
std::vector<Trajectory>
Line(uint32_t nodes, double step = 100)
{
    std::vector<Trajectory> line;
    for (uint32_t node = 0; node < nodes; node++)
    {
        line.push_back({{0, node * step, 0, 0}});
    }
    return line;
}

/// \return 40 packets between these \p ends, from 20 s to 24 s.
Settings
OneFlow(const std::string& protocol, const std::string& ends)
{
    Settings settings;
    settings.protocol = protocol;
    settings.duration = 24;
    settings.flowPairs = ends;
    settings.packetRate = 10;
    return settings;
}

/// \return The packets that arrive over \p distance, between nodes at \p height.
uint64_t
CountOver(const Settings& settings, double distance, double height = 0)
{
    return RunExperiment(settings, {{{0, 0, 0, height}}, {{0, distance, 0, height}}})
        .data.delivered;
}

class Studies : public MemberTestCase<Studies>
{
  public:
    using MemberTestCase::MemberTestCase;

    void Standards()
    {
        struct Row
        {
            const char* standard;
            double dataRate;
            double broadcastRate;
            double range;   //!< By Friis, at 20 dBm and the standard's sensitivity for the rate.
            double frameMs; //!< The preamble, and 1536 bytes at the rate.
        };

        for (const auto& row : {Row{"802.11b", 11, 11, 1245.2, 1.31},
                                Row{"802.11a", 54, 6, 81.9, 0.25},
                                Row{"802.11a", 6, 6, 579.8, 2.07},
                                Row{"802.11g", 24, 6, 495.7, 0.54},
                                Row{"802.11n", 65, 6, 156.8, 0.23},
                                Row{"802.11ac", 390, 6, 16.25, 0.07},
                                Row{"802.11p", 4.5, 3, 645.2, 2.78}})
        {
            Settings settings = OneFlow("olsr", "0:1");
            settings.radio = "friis";
            settings.txPower = 20;
            settings.standard = row.standard;
            settings.dataRate = row.dataRate;
            settings.broadcastRate = row.broadcastRate;
            auto near = RunExperiment(settings, Line(2, 0.99 * row.range));
            NS_TEST_EXPECT_MSG_EQ_TOL(near.settings.range,
                                      row.range,
                                      row.range / 1000,
                                      row.standard);
            NS_TEST_EXPECT_MSG_EQ(near.data.delivered, 40, row.standard);
            NS_TEST_EXPECT_MSG_EQ_TOL(near.data.delayMedianMs,
                                      row.frameMs + 0.04,
                                      0.04,
                                      row.standard);
            NS_TEST_EXPECT_MSG_EQ(CountOver(settings, 1.01 * row.range), 0, row.standard);

            Network network(settings, Line(2));
            auto device = DynamicCast<WifiNetDevice>(network.GetRadios().GetDevices().Get(0));
            NS_TEST_EXPECT_MSG_EQ(device->GetPhy()->GetFrequency(),
                                  GetLinkBudget(settings).frequencyMhz,
                                  row.standard);
        }
    }

    void RangeAndPower()
    {
        // 24.5 dBm less -82 dBm is a loss of 106.5 dB, and (d / 1.5 m)^4 is that at 689.5 m.
        Settings settings = OneFlow("olsr", "0:1");
        settings.radio = "two-ray";
        settings.txPower = 24.5;
        NS_TEST_EXPECT_MSG_EQ_TOL(GetLinkBudget(settings).range, 689.5, 0.1, "two rays");
        NS_TEST_EXPECT_MSG_EQ(CountOver(settings, 685), 40, "within the range");
        NS_TEST_EXPECT_MSG_EQ(CountOver(settings, 695), 0, "beyond it");
        auto high = RunExperiment(settings, {{{0, 0, 0, 1.5}}, {{0, 1370, 0, 1.5}}}).data;
        NS_TEST_EXPECT_MSG_EQ(high.delivered, 40, "antennas twice as high reach twice as far");
        NS_TEST_EXPECT_MSG_EQ(high.connected, 40, "and that counts as a link");
        NS_TEST_EXPECT_MSG_EQ(CountOver(settings, 1390, 1.5), 0, "but no further");

        settings.fading = 0;
        for (auto radio : {"friis", "two-ray", "log-distance"})
        {
            for (double range : {100, 900})
            {
                settings.radio = radio;
                settings.txPower = NAN;
                settings.range = range;
                Settings byPower = settings;
                byPower.txPower = GetLinkBudget(settings).txPowerDbm;
                byPower.range = 1;
                NS_TEST_EXPECT_MSG_EQ(CountOver(byPower, 0.99 * range), 40, radio);
                NS_TEST_EXPECT_MSG_EQ(CountOver(byPower, 1.01 * range), 0, radio);
            }
        }
    }

    void ThreeDimensions()
    {
        for (std::string model : {"random-waypoint", "random-walk", "gauss-markov"})
        {
            Settings settings;
            settings.mobility = model;
            settings.altitude = 120;
            settings.speedMin = settings.speedMax = 20;
            settings.pauseMax = 0;
            settings.nodes = 8;
            settings.range = 1;
            Network network(settings);
            network.Run();
            double length = 0;
            double climb = 0;
            double time = 0;
            for (uint32_t node = 0; node < settings.nodes; node++)
            {
                const auto& path = network.GetNodes()
                                       .Get(node)
                                       ->GetObject<TrajectoryMobilityModel>()
                                       ->GetTrajectory();
                for (size_t leg = 1; leg < path.size(); leg++)
                {
                    const auto& [t, x, y, z] = path[leg];
                    bool isInside = 0 <= std::min({x, y, z}) && std::max(x, y) <= 400 && z <= 120;
                    NS_TEST_ASSERT_MSG_EQ(isInside, true, model);
                    length +=
                        std::hypot(x - path[leg - 1].x, y - path[leg - 1].y, z - path[leg - 1].z);
                    climb += std::abs(z - path[leg - 1].z);
                    time += t - path[leg - 1].time;
                }
            }
            double tolerance = model == "gauss-markov" ? 0.8 : 1e-9;
            NS_TEST_EXPECT_MSG_EQ_TOL(length / time, 20, tolerance, model);
            NS_TEST_EXPECT_MSG_GT(climb / time, 1, model);
            NS_TEST_EXPECT_MSG_GT(time, settings.nodes * settings.duration, model);
        }
    }

    void GaussMarkovIsTheSameForAll()
    {
        std::set<std::vector<double>> places;
        for (auto protocol : {"olsr", "ns3-aodv"})
        {
            Settings settings = OneFlow(protocol, "0:1");
            settings.mobility = "gauss-markov";
            settings.nodes = 5;
            std::vector<double> all;
            for (const auto& [t, x, y, z] : RunExperiment(settings).positions)
            {
                NS_TEST_EXPECT_MSG_EQ(z, 0, "a flat field");
                all.insert(all.end(), {x, y});
            }
            places.insert(all);
        }
        NS_TEST_EXPECT_MSG_EQ(places.size(), 1, "the same to the last bit");
    }

    void EveryTransport()
    {
        for (auto [protocol, ip] :
             {std::pair("olsr-plus", 4), {"ospf-plus", 6}, {"ns3-aodv", 4}, {"ns3-dsr", 4}})
        {
            for (auto transport : {"udp", "tcp"})
            {
                Settings settings = OneFlow(protocol, "0:3");
                settings.transport = transport;
                settings.ip = ip;
                auto result = RunExperiment(settings, Line(4));
                NS_TEST_EXPECT_MSG_EQ(result.data.delivered, 40, protocol << transport);
                NS_TEST_EXPECT_MSG_EQ(result.data.hops, 3, protocol << transport);
                NS_TEST_EXPECT_MSG_EQ(result.warnings.size(), 0, protocol << transport);
                NS_TEST_EXPECT_MSG_EQ(result.control.byType.count("other"),
                                      0,
                                      protocol << transport);
            }
        }
    }

    void TcpGoodput()
    {
        Settings settings = OneFlow("olsr", "0:1");
        settings.transport = "tcp";
        settings.packetRate = 1000;
        auto result = RunExperiment(settings, Line(2));
        // Two segments take 2 x 1.90 ms with their backoffs and the MAC's acknowledgments, and
        // TCP's answer 0.83 ms. That gives 5.1 Mb/s. Two senders shorten the backoffs, and also
        // collide.
        NS_TEST_EXPECT_MSG_EQ_TOL(result.data.throughputKbps, 5100, 400, "a full link");
        NS_TEST_EXPECT_MSG_GT(result.data.losses["tcp"], 1500, "the rest waits at the source");
        NS_TEST_EXPECT_MSG_LT(result.control.kbps, 2, "TCP's answers are no control traffic");
    }

    void TcpRecovers()
    {
        // There is no route for the first connection, and the relay fails in the middle of it.
        Settings settings = OneFlow("olsr", "0:2");
        settings.transport = "tcp";
        settings.warmup = 0;
        settings.duration = 60;
        settings.outages = "1:20:23";
        auto data = RunExperiment(settings, Line(3)).data;
        NS_TEST_EXPECT_MSG_EQ(data.delivered, 600, "nothing is lost for good");
        NS_TEST_EXPECT_MSG_EQ(data.timeline[21].throughputKbps, 0, "nothing flows in the outage");
        NS_TEST_EXPECT_MSG_GT(data.timeline[21].delayMeanMs, 1000, "its packets come late");
    }

    void FlowsAndTimeline()
    {
        Settings settings = OneFlow("olsr", "0:1,2:1");
        settings.duration = 32;
        settings.trafficStart = 22;
        settings.stagger = 4;
        settings.packetRate = 20;
        settings.packetSize = 500;
        settings.outages = "0:24:26.08"; // The MAC has given up on its last packet by then.
        auto result = RunExperiment(settings, Line(3));
        const auto& data = result.data;
        NS_TEST_ASSERT_MSG_EQ(data.flows.size(), 2, "a row for each");
        NS_TEST_EXPECT_MSG_EQ(data.flows[0].sent, 100, "from 22 s");
        NS_TEST_EXPECT_MSG_EQ(data.flows[0].delivered, 80, "but for the outage");
        NS_TEST_EXPECT_MSG_EQ(data.flows[1].sent, 60, "from 26 s");
        NS_TEST_EXPECT_MSG_EQ_TOL(data.flows[1].throughputKbps,
                                  40,
                                  1e-9,
                                  "10 packets of 4 kb a second");
        NS_TEST_EXPECT_MSG_EQ_TOL(data.throughputKbps, 56, 1e-9, "140 of them in 10 s");
        std::string delivered;
        for (const auto& step : data.timeline)
        {
            delivered += std::to_string(step.delivered) + " ";
        }
        NS_TEST_EXPECT_MSG_EQ(delivered,
                              "0 0 10 10 0 0 20 20 20 20 20 20 ",
                              "each second from 20 s");
        const auto& control = result.control.timelineKbps;
        NS_TEST_EXPECT_MSG_EQ_TOL(std::accumulate(control.begin(), control.end(), 0.0) / 12,
                                  result.control.kbps,
                                  1e-9,
                                  "the steps add up");
    }

    void Jitter()
    {
        constexpr int64_t MS = 1'000'000;
        // One flow's delays are 10, lost, 14 and 12 ms. The other's are 100 and 103 ms.
        auto data = SummarizeOutcomes({{0, 10 * MS, 0},
                                       {0, 100 * MS, 1},
                                       {MS, -1, 0},
                                       {2 * MS, 16 * MS, 0},
                                       {3 * MS, 15 * MS, 0},
                                       {4 * MS, 107 * MS, 1}},
                                      {{{}, {0, 1}, 0}, {{}, {1, 0}, 0}},
                                      {0, 1});
        NS_TEST_EXPECT_MSG_EQ(data.flows[0].jitterMs, 3, "4 and 2 ms");
        NS_TEST_EXPECT_MSG_EQ(data.jitterMs, 3, "and 3 ms, with no step between the flows");
    }

    void DsrHeaders()
    {
        auto control = RunExperiment(OneFlow("ns3-dsr", "0:2"), Line(3)).control;
        // 8 fixed bytes, and a source route of 4 bytes and three addresses, over two hops.
        NS_TEST_EXPECT_MSG_EQ(control.byType["data_header"].bytes, 40 * 2 * 24, "on the data");
        NS_TEST_EXPECT_MSG_EQ(control.byType["rrep"].packets, 2, "one reply, over two hops");
        NS_TEST_EXPECT_MSG_EQ(control.packets,
                              2 + control.byType["rreq"].packets,
                              "data is no routing packet");
    }

    void EnergyFromCurrentAndTime()
    {
        // AODV without Hellos is silent. An idle radio draws 0.273 A at 3 V.
        Settings settings;
        settings.protocol = "ns3-aodv";
        settings.attributes = "EnableHello=false";
        settings.flows = 0;
        settings.initialEnergy = 60;
        settings.outages = "1:10:30";
        auto energy = *RunExperiment(settings, Line(2)).energy;
        NS_TEST_ASSERT_MSG_EQ(energy.deaths.size(), 1, "the other was off for a while");
        NS_TEST_EXPECT_MSG_EQ_TOL(energy.deaths[0], 60 / 0.819, 1e-4, "when it is empty");
        NS_TEST_EXPECT_MSG_EQ(energy.usedJ[0], 60, "all of it");
        NS_TEST_EXPECT_MSG_EQ_TOL(energy.usedJ[1], 60 * 0.819, 1e-4, "for 60 s of 80");
    }

    void EnergyAsInNs3()
    {
        Settings settings = OneFlow("olsr", "0:2");
        settings.packetRate = 100;
        settings.initialEnergy = 100;
        Network network(settings, Line(3));
        DataMeter meter(network);
        Traffic traffic(network, meter);
        BasicEnergySourceHelper battery;
        battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(100));
        auto source = battery.Install(network.GetNodes().Get(1)).Get(0);
        auto model =
            WifiRadioEnergyModelHelper().Install(network.GetRadios().GetDevices().Get(1), source);
        network.Run();
        double used = network.GetBatteries()->Summarize().usedJ[1];
        NS_TEST_EXPECT_MSG_EQ_TOL(used, 100 - source->GetRemainingEnergy(), 1e-4, "the relay");
        // It sends 400 frames of 1.31 ms, each at 0.107 A above the idle current.
        NS_TEST_EXPECT_MSG_GT(used, 25 * 0.819 + 400 * 1.31e-3 * 0.107 * 3, "more than idling");
    }

    void AnEmptyNodeStops()
    {
        Settings settings = OneFlow("olsr", "0:1");
        settings.initialEnergy = 22 * 0.819;
        auto result = RunExperiment(settings, Line(2));
        NS_TEST_EXPECT_MSG_EQ_TOL(result.data.delivered, 20, 1, "until 22 s");
        NS_TEST_EXPECT_MSG_EQ(result.data.losses["node_down"], 40 - result.data.delivered, "then");
        NS_TEST_EXPECT_MSG_EQ(result.control.timelineKbps[3], 0, "it is silent");
    }

    void BlackHoles()
    {
        // Node 4 is off the path from 0 to 3, and hears only the source.
        auto nodes = Line(4);
        nodes.push_back({{0, -100, 0, 0}});
        for (std::string protocol : {"olsr",
                                     "olsr-plus",
                                     "olsr-etx",
                                     "olsrv2",
                                     "ospf-mpr",
                                     "ospf-mdr",
                                     "ns3-olsr",
                                     "ns3-aodv"})
        {
            Settings settings = OneFlow(protocol, "0:3");
            settings.warmup += 20;
            settings.duration += 20;
            settings.ip = protocol == "ospf-mdr" ? 6 : 4;
            settings.attacks = "4:greyhole:1";
            NS_TEST_EXPECT_MSG_EQ(RunExperiment(settings, nodes).data.delivered, 40, protocol);
            settings.attacks = "4:blackhole";
            NS_TEST_EXPECT_MSG_EQ(RunExperiment(settings, nodes).data.losses["attack"],
                                  40,
                                  protocol);
        }
    }

    void GreyHoles()
    {
        for (auto protocol : {"olsr", "ospf-mpr", "ns3-olsr", "ns3-aodv"})
        {
            Settings settings = OneFlow(protocol, "0:2");
            settings.packetRate = 200;
            settings.packetSize = 100;
            settings.attacks = "1:greyhole:0.3:22";
            auto data = RunExperiment(settings, Line(3)).data;
            // Of 400 packets, 120 with a standard deviation of 9.
            NS_TEST_EXPECT_MSG_EQ_TOL(data.losses["attack"], 120, 27, protocol);
            NS_TEST_EXPECT_MSG_EQ(data.delivered + data.losses["attack"], 800, protocol);
            NS_TEST_EXPECT_MSG_EQ(data.timeline[0].deliveryRatio, 1, protocol);
        }
    }

    void AnAttackInCpp()
    {
        static std::vector<std::tuple<uint32_t, double, size_t>> begun;
        RegisterProtocol([] {
            ProtocolFamily family = FindProtocolFamily("ns3-aodv");
            family.name = family.presets[0].name = "my-aodv";
            family.attacks["flood"] = [](const Attacker& attacker) {
                begun.emplace_back(attacker.node->GetId(),
                                   Simulator::Now().GetSeconds(),
                                   attacker.victims.size());
            };
            return family;
        });
        Settings settings = OneFlow("my-aodv", "0:2");
        settings.attacks = "1:flood:1:22";
        auto data = RunExperiment(settings, Line(3)).data;
        NS_TEST_EXPECT_MSG_EQ((begun == decltype(begun){{1, 22, 2}}), true, "once, on time");
        NS_TEST_EXPECT_MSG_EQ(data.delivered, 20, "before it");
        NS_TEST_EXPECT_MSG_EQ(data.losses["attack"], 20, "after it");
    }

    void AttackersAreNoEnds()
    {
        Settings settings;
        settings.nodes = 4;
        settings.warmup = 0;
        settings.duration = 0.1;
        auto honest = RunExperiment(settings).data.flows;
        settings.attacks = "0:blackhole";
        auto flows = RunExperiment(settings).data.flows;
        for (size_t i = 0; i < flows.size(); i++)
        {
            auto [source, sink] = flows[i].ends;
            NS_TEST_EXPECT_MSG_EQ((source != 0 && sink != 0 && source != sink), true, i);
            bool wasHonest = honest[i].ends.first != 0 && honest[i].ends.second != 0;
            NS_TEST_EXPECT_MSG_EQ((flows[i].ends == honest[i].ends), wasHonest, i);
        }
    }
};

class StudiesTestSuite : public TestSuite
{
  public:
    StudiesTestSuite()
        : TestSuite("rustmanet-scenario-studies")
    {
        AddTestCase(new Studies("standards", &Studies::Standards));
        AddTestCase(new Studies("range and power", &Studies::RangeAndPower));
        AddTestCase(new Studies("three dimensions", &Studies::ThreeDimensions));
        AddTestCase(new Studies("Gauss-Markov for all", &Studies::GaussMarkovIsTheSameForAll));
        AddTestCase(new Studies("every transport", &Studies::EveryTransport));
        AddTestCase(new Studies("goodput", &Studies::TcpGoodput));
        AddTestCase(new Studies("TCP recovers", &Studies::TcpRecovers));
        AddTestCase(new Studies("flows and timeline", &Studies::FlowsAndTimeline));
        AddTestCase(new Studies("jitter", &Studies::Jitter));
        AddTestCase(new Studies("headers of DSR", &Studies::DsrHeaders));
        AddTestCase(new Studies("current and time", &Studies::EnergyFromCurrentAndTime));
        AddTestCase(new Studies("energy as in ns-3", &Studies::EnergyAsInNs3));
        AddTestCase(new Studies("an empty node", &Studies::AnEmptyNodeStops));
        AddTestCase(new Studies("black holes", &Studies::BlackHoles));
        AddTestCase(new Studies("grey holes", &Studies::GreyHoles));
        AddTestCase(new Studies("an attack in C++", &Studies::AnAttackInCpp));
        AddTestCase(new Studies("attackers are no ends", &Studies::AttackersAreNoEnds));
    }
} g_studiesTestSuite; //!< Registers the suite.

} // namespace

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
