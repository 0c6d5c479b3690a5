// SPDX-License-Identifier: MIT

/**
 * \file
 * A scenario's fairness, motion, radios and count of control traffic.
 */

#include "rustmanet-test-case.h"

#include "ns3/ipv4-route.h"
#include "ns3/rustmanet-scenario-experiment.h"
#include "ns3/rustmanet-scenario-propagation.h"
#include "ns3/rustmanet-scenario-traffic.h"
#include "ns3/simulator.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

#include <sstream>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{
namespace
{

/// \return A few fast nodes, for a few seconds.
Settings
Small(const std::string& protocol)
{
    Settings settings;
    settings.protocol = protocol;
    settings.nodes = 6;
    settings.warmup = 16;
    settings.duration = 19;
    settings.speedMax = 20;
    settings.pauseMax = 2;
    settings.packetRate = 20;
    return settings;
}

/// Write to \p log each data packet that UDP hands to \p down, and where all nodes are.
void
LogData(std::ostringstream* log,
        Network* network,
        IpL4Protocol::DownTargetCallback down,
        Ptr<Packet> packet,
        Ipv4Address source,
        Ipv4Address destination,
        uint8_t protocol,
        Ptr<Ipv4Route> route)
{
    UdpHeader udp;
    if (packet->PeekHeader(udp) && udp.GetDestinationPort() == DATA_PORT)
    {
        *log << Now() << source << destination << packet->GetSize();
        for (const auto& position : network->GetRadios().GetPositions())
        {
            *log << std::hexfloat << position.x << position.y;
        }
        *log << '\n';
    }
    down(packet, source, destination, protocol, route);
}

/// \return The log of a run in which all hear each other, so that each packet reaches IP.
std::string
RunAndLog(Settings settings)
{
    settings.range = 600;
    settings.warmup += 10; // OSPF's first LSAs wait for a Synch router.
    settings.duration += 10;
    std::ostringstream log;
    Network network(settings);
    DataMeter meter(network);
    Traffic traffic(network, meter);
    for (uint32_t node = 0; node < settings.nodes; node++)
    {
        auto udp = network.GetIpv4(node)->GetObject<UdpL4Protocol>();
        // By then DSR has put itself below UDP.
        Simulator::Schedule(Seconds(1), [udp, &log, &network]() {
            udp->SetDownTarget(MakeBoundCallback(&LogData, &log, &network, udp->GetDownTarget()));
        });
    }
    network.Run();
    return log.str();
}

/// \return The result, without the figures that depend on the machine.
std::string
RunToText(const Settings& settings)
{
    Result result = RunExperiment(settings);
    result.cpuSeconds = result.peakMemoryMb = 0;
    return ToJson(result).GetText();
}

/// \return The share of frames that are strong enough at \p distance.
double
ReceivedShare(const Settings& settings, double distance)
{
    constexpr int FRAMES = 10'000;
    auto loss = MakePropagation(settings).loss;
    auto sender = CreateObject<TrajectoryMobilityModel>(Trajectory{{0, 0, 0, 0}});
    auto receiver = CreateObject<TrajectoryMobilityModel>(Trajectory{{0, distance, 0, 0}});
    double received = 0;
    for (int frame = 0; frame < FRAMES; frame++)
    {
        received += loss->CalcRxPower(TX_POWER_DBM, sender, receiver) >= RX_THRESHOLD_DBM;
    }
    Simulator::Destroy();
    return received / FRAMES;
}

class Scenario : public MemberTestCase<Scenario>
{
  public:
    using MemberTestCase::MemberTestCase;

    void SameMotionAndPacketsForAll()
    {
        Settings settings = Small("olsr");
        std::string first = RunAndLog(settings);
        NS_TEST_EXPECT_MSG_EQ(std::count(first.begin(), first.end(), '\n'), 60, "packets");
        for (const auto& protocol : Protocol::GetFamilyNames())
        {
            NS_TEST_EXPECT_MSG_EQ((RunAndLog(Small(protocol)) == first), true, protocol);
        }
        settings.run = 2;
        NS_TEST_EXPECT_MSG_EQ((RunAndLog(settings) == first), false, "another run number");
    }

    void NoRunAffectsTheNext()
    {
        for (const auto& protocol : Protocol::GetFamilyNames())
        {
            Settings settings = Small(protocol);
            settings.radio = "log-distance";
            settings.fillArp = false;
            std::string first = RunToText(settings);
            std::string second = RunToText(settings);
            NS_TEST_EXPECT_MSG_EQ(second, first, protocol);
        }
    }

    void MotionKeepsToTheFieldAndTheSpeeds()
    {
        for (auto mobility : {"random-waypoint", "random-walk"})
        {
            Settings settings = Small("olsr");
            settings.mobility = mobility;
            settings.width = 50;
            settings.duration = 500;
            for (const auto& trajectory : MakeTrajectories(settings))
            {
                NS_TEST_EXPECT_MSG_GT(trajectory.back().time, 500, mobility);
                for (size_t i = 1; i < trajectory.size(); i++)
                {
                    CheckLeg(trajectory[i - 1], trajectory[i], settings);
                }
            }
        }
    }

    void FollowsWaypoints()
    {
        auto model = CreateObject<TrajectoryMobilityModel>(
            Trajectory{{2, 10, 0, 0}, {4, 30, 0, 8}, {4, 90, 0, 0}});
        NS_TEST_EXPECT_MSG_EQ(model->GetWaypoint(0).x, 10, "before the first");
        NS_TEST_EXPECT_MSG_EQ(model->GetWaypoint(3).x, 20, "between two");
        NS_TEST_EXPECT_MSG_EQ(model->GetWaypoint(3).z, 4, "between two");
        NS_TEST_EXPECT_MSG_EQ(model->GetWaypoint(4).x, 90, "at a jump");
        NS_TEST_EXPECT_MSG_EQ(model->GetWaypoint(9).x, 90, "after the last");
    }

    void ChancesOfReception()
    {
        Settings settings;
        settings.radio = "lossy";
        NS_TEST_EXPECT_MSG_EQ(ReceivedShare(settings, 75), 1, "at alpha x range");
        NS_TEST_EXPECT_MSG_EQ_TOL(ReceivedShare(settings, 135), 0.2, 0.02, "on the slope");
        NS_TEST_EXPECT_MSG_EQ(ReceivedShare(settings, 150), 0, "at the range");
        settings.radio = "log-distance";
        NS_TEST_EXPECT_MSG_EQ_TOL(ReceivedShare(settings, 150), std::exp(-1), 0.02, "Rayleigh");
        NS_TEST_EXPECT_MSG_EQ_TOL(ReceivedShare(settings, 75), std::exp(-1 / 8.0), 0.02, "n = 3");
    }

    void RangeHoldsForDataAndBroadcasts()
    {
        for (auto radio : {"disk", "log-distance"})
        {
            Settings settings = Small("olsr");
            settings.radio = radio;
            settings.fading = 0;
            settings.broadcastRate = 1;
            settings.flowPairs = "0:1,0:2";
            DataSummary data =
                RunExperiment(settings, {{{0, 0, 0, 0}}, {{0, 149, 0, 0}}, {{0, -151, 0, 0}}}).data;
            NS_TEST_EXPECT_MSG_EQ(data.delivered, 30, radio);
            NS_TEST_EXPECT_MSG_EQ(data.losses["no_route"], 30, radio);
        }
    }

    void CountsFragments()
    {
        Network network(Small("ospf"));
        ControlMeter meter(network, Seconds(0), Seconds(1));
        network.GetNodes().Get(0)->Initialize();
        std::vector<uint8_t> update(3000);
        update[1] = 4;
        network.GetIpv4(0)->Send(Create<Packet>(update.data(), update.size()),
                                 Network::GetAddress(0),
                                 Ipv4Address::GetBroadcast(),
                                 89,
                                 nullptr);
        ControlSummary control = meter.Summarize();
        NS_TEST_EXPECT_MSG_EQ(control.packets, 2, "the MTU is 2296");
        NS_TEST_EXPECT_MSG_EQ(control.bytes, 3040, "two IP headers");
        NS_TEST_EXPECT_MSG_EQ(control.byType["ls_update"].bytes, 3040, "");
        NS_TEST_EXPECT_MSG_EQ(control.byType["ls_update"].messages, 1, "");
    }

    void CountsOnlyWhatTheProtocolSent()
    {
        Network network(Small("olsr"));
        ControlMeter meter(network, Seconds(0), Seconds(1));
        network.GetNodes().Get(0)->Initialize();
        auto send = [&network](uint8_t protocol, uint16_t port, uint32_t size) {
            auto packet = Create<Packet>(size);
            UdpHeader udp;
            udp.SetDestinationPort(port);
            packet->AddHeader(udp);
            Ipv4Address all = Ipv4Address::GetBroadcast();
            network.GetIpv4(0)->Send(packet, Network::GetAddress(0), all, protocol, nullptr);
        };
        send(17, DATA_PORT, 3000);
        send(6, 698, 100);
        send(17, 654, 3000); // AODV's port, but no node runs AODV.
        send(89, 0, 100);
        send(17, 698, 4);
        ControlSummary control = meter.Summarize();
        NS_TEST_EXPECT_MSG_EQ(control.bytes, 32, "the one empty packet of OLSR");
        std::set<std::string> others{"IP protocol 6", "IP protocol 89", "UDP port 654"};
        NS_TEST_EXPECT_MSG_EQ((control.others == others), true, "");
    }

    void CountsTheFragmentsThatARelayHas()
    {
        Network network(Small("olsr"));
        ControlMeter meter(network, Seconds(0), Seconds(1));
        auto send = [&network](uint32_t node, uint16_t port, uint16_t offset) {
            auto packet = Create<Packet>(offset == 0 ? 72 : 80);
            UdpHeader udp;
            udp.SetDestinationPort(port);
            Ipv4Header ip;
            if (offset == 0)
            {
                packet->AddHeader(udp);
                ip.SetMoreFragments();
            }
            ip.SetSource(Network::GetAddress(0));
            ip.SetDestination(Network::GetAddress(2));
            ip.SetProtocol(17);
            ip.SetTtl(9);
            ip.SetIdentification(port);
            ip.SetFragmentOffset(offset);
            ip.SetPayloadSize(80);
            auto route = Create<Ipv4Route>();
            route->SetGateway(Network::GetAddress(2));
            route->SetOutputDevice(network.GetRadios().GetDevices().Get(node));
            network.GetNodes().Get(node)->Initialize();
            network.GetIpv4(node)->SendWithHeader(packet, ip, route);
        };
        for (uint16_t port : {DATA_PORT, uint16_t{698}})
        {
            send(0, port, 0);
            send(0, port, 80);
            send(1, port, 80); // The first fragment was lost on the way here.
        }
        ControlSummary control = meter.Summarize();
        NS_TEST_EXPECT_MSG_EQ(control.packets, 3, "those of OLSR");
        NS_TEST_EXPECT_MSG_EQ(control.bytes, 300, "");
    }

    void CountsOnlyTheWindowAndRadiosThatAreOn()
    {
        Settings settings = Small("ns3-aodv");
        settings.flows = 0;
        settings.outages = "0:0:,1:0:17.5";
        auto result = RunExperiment(settings);
        // Each node sends a Hello of 48 bytes once a second, early in the second.
        NS_TEST_EXPECT_MSG_EQ(result.control.byType["hello"].packets, 4 * 3 + 1, "");
        NS_TEST_EXPECT_MSG_EQ(result.control.byType["hello"].bytes, 13 * 48, "");
        NS_TEST_EXPECT_MSG_EQ_TOL(result.control.kbps, result.control.bytes * 8 / 3e3, 1e-9, "");
        NS_TEST_EXPECT_MSG_EQ(result.data.sent, 0, "");
        NS_TEST_EXPECT_MSG_EQ(result.warnings.size(), 0, "");
    }

    void TypesAddUp()
    {
        for (const auto& protocol : Protocol::GetFamilyNames())
        {
            ControlSummary control = RunExperiment(Small(protocol)).control;
            uint64_t bytes = 0;
            for (const auto& [type, volume] : control.byType)
            {
                bool isUnknown = type == "other" || type.rfind("udp_", 0) == 0;
                NS_TEST_EXPECT_MSG_EQ(isUnknown, false, protocol << " sent " << type);
                bytes += volume.bytes;
            }
            NS_TEST_EXPECT_MSG_GT(bytes, 0, protocol);
            NS_TEST_EXPECT_MSG_EQ(bytes, control.bytes, protocol);
        }
    }

  private:
    void CheckLeg(const Waypoint& from, const Waypoint& to, const Settings& settings)
    {
        bool isInField =
            0 <= to.x && to.x <= settings.width && 0 <= to.y && to.y <= settings.height;
        NS_TEST_EXPECT_MSG_EQ(isInField, true, settings.mobility);
        double distance = std::hypot(to.x - from.x, to.y - from.y);
        double time = to.time - from.time;
        if (distance == 0 && settings.mobility == "random-waypoint")
        {
            NS_TEST_EXPECT_MSG_LT(time, settings.pauseMax, "a pause");
            return;
        }
        NS_TEST_EXPECT_MSG_GT(distance + 1e-6, time * settings.speedMin, settings.mobility);
        NS_TEST_EXPECT_MSG_LT(distance - 1e-6, time * settings.speedMax, settings.mobility);
    }
};

class ScenarioTestSuite : public TestSuite
{
  public:
    ScenarioTestSuite()
        : TestSuite("rustmanet-scenario")
    {
        AddTestCase(new Scenario("same for all", &Scenario::SameMotionAndPacketsForAll));
        AddTestCase(new Scenario("no run affects the next", &Scenario::NoRunAffectsTheNext));
        AddTestCase(new Scenario("motion", &Scenario::MotionKeepsToTheFieldAndTheSpeeds));
        AddTestCase(new Scenario("waypoints", &Scenario::FollowsWaypoints));
        AddTestCase(new Scenario("chances of reception", &Scenario::ChancesOfReception));
        AddTestCase(new Scenario("range", &Scenario::RangeHoldsForDataAndBroadcasts));
        AddTestCase(new Scenario("fragments", &Scenario::CountsFragments));
        AddTestCase(new Scenario("only the protocol", &Scenario::CountsOnlyWhatTheProtocolSent));
        AddTestCase(new Scenario("at a relay", &Scenario::CountsTheFragmentsThatARelayHas));
        AddTestCase(new Scenario("window", &Scenario::CountsOnlyTheWindowAndRadiosThatAreOn));
        AddTestCase(new Scenario("types add up", &Scenario::TypesAddUp));
    }
} g_scenarioTestSuite; //!< Registers the suite.

} // namespace
} // namespace scenario
} // namespace rustmanet
} // namespace ns3
