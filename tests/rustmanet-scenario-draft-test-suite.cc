// SPDX-License-Identifier: MIT

/**
 * \file
 * The ideal radio, and the survey of nearby nodes that it shares with Wi-Fi.
 */

#include "rustmanet-test-case.h"

#include "ns3/random-variable-stream.h"
#include "ns3/rustmanet-scenario-experiment.h"
#include "ns3/simulator.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// \return 400 packets from node 0 to \p sink on the ideal radio, from 20 s to 24 s.
Settings
Draft(const std::string& protocol, uint32_t sink)
{
    Settings settings;
    settings.standard = "ideal";
    settings.protocol = protocol;
    settings.duration = 24;
    settings.flowPairs = "0:" + std::to_string(sink);
    settings.packetRate = 100;
    return settings;
}

/// Expect of \p network the links that a look at every pair finds, now and every 70 ms.
void
CountWrongLinks(Network* network, int* wrong, size_t* all)
{
    auto places = network->GetRadios().GetPositions();
    std::vector<NodePair> links;
    for (uint32_t a = 0; a < places.size(); a++)
    {
        for (uint32_t b = a + 1; b < places.size(); b++)
        {
            if (IsWithin(places[a], places[b], network->GetSettings().range))
            {
                links.emplace_back(a, b);
            }
        }
    }
    *wrong += links != network->GetRadios().GetLinks();
    *all += links.size();
    Simulator::Schedule(MilliSeconds(70), &CountWrongLinks, network, wrong, all);
}

class Drafts : public MemberTestCase<Drafts>
{
  public:
    using MemberTestCase::MemberTestCase;

    void DelayAndRange()
    {
        for (auto protocol : {"olsr", "ospf-plus", "ns3-olsr", "ns3-aodv", "ns3-dsdv"})
        {
            auto data = RunExperiment(Draft(protocol, 2),
                                      {{{0, 0, 0, 0}}, {{0, 149, 0, 0}}, {{0, 298, 0, 0}}})
                            .data;
            NS_TEST_EXPECT_MSG_EQ(data.delivered, 400, protocol);
            NS_TEST_EXPECT_MSG_EQ(data.hops, 2, protocol);
            NS_TEST_EXPECT_MSG_EQ_TOL(data.delayMedianMs,
                                      2 * (1500 * 8 / 11e3 + 0.5),
                                      1e-5,
                                      protocol);
        }
        auto apart = RunExperiment(Draft("olsr", 1), {{{0, 0, 0, 0}}, {{0, 151, 0, 0}}}).data;
        NS_TEST_EXPECT_MSG_EQ(apart.losses["no_route"], 400, "out of range");
    }

    void NoContention()
    {
        // Each of two senders fills its own link. On Wi-Fi they would share half of one.
        Settings settings = Draft("olsr", 2);
        settings.flowPairs = "0:2,1:2";
        settings.packetRate = 2400;
        auto data = RunExperiment(settings, {{{0, 0, 0, 0}}, {{0, 9, 0, 0}}, {{0, 5, 0, 0}}}).data;
        NS_TEST_EXPECT_MSG_EQ_TOL(data.throughputKbps, 2 * 11e3 * 1472 / 1500, 50, "two links");
        NS_TEST_EXPECT_MSG_EQ(data.losses["other"], 0, "the rest is dropped in the queues");
    }

    void Loss()
    {
        // A try arrives with the chance 0.25, and all seven fail with 0.133: 53 packets, give or
        // take 7.
        Settings settings = Draft("olsr", 1);
        settings.radio = "lossy";
        settings.alpha = 0;
        settings.attributes = "HelloInterval=0.1s;NeighbHoldTime=10s";
        auto data = RunExperiment(settings, {{{0, 0, 0, 0}}, {{0, 112.5, 0, 0}}}).data;
        NS_TEST_EXPECT_MSG_EQ_TOL(data.losses["mac_retries"], 53, 21, "after seven tries");
        NS_TEST_EXPECT_MSG_EQ(data.delivered + data.losses["mac_retries"], 400, "and no other");
    }

    void Feedback()
    {
        // At 22 s one relay leaves, and there has been another since 21 s for AODV to find.
        std::vector<Trajectory> nodes{{{0, 0, 0, 0}},
                                      {{22, 100, 0, 0}, {22, 100, 900, 0}},
                                      {{0, 100, 50, 0}},
                                      {{0, 200, 0, 0}}};
        for (std::string protocol : {"olsr", "ns3-aodv"})
        {
            for (bool hasFeedback : {false, true})
            {
                Settings settings = Draft(protocol, 3);
                settings.outages = protocol == "olsr" ? "" : "2:0:21";
                settings.attributes =
                    std::string("LinkLayerFeedback=") + (hasFeedback ? "true" : "false");
                uint64_t lost = RunExperiment(settings, nodes).data.losses["mac_retries"];
                NS_TEST_EXPECT_MSG_EQ((hasFeedback ? lost == 1 : lost > 50),
                                      true,
                                      protocol << lost);
            }
        }
    }

    void NearbyNodesMissNone()
    {
        for (std::string model : {"random-waypoint", "random-walk", "gauss-markov", "jumps"})
        {
            Settings settings = Draft("olsr", 1);
            settings.mobility = model == "jumps" ? "static" : model;
            settings.speedMax = 120;
            settings.pauseMax = settings.walkTime = settings.timeStep = 0.7;
            settings.altitude = 80;
            settings.range = 90;
            auto random = CreateObject<UniformRandomVariable>();
            random->SetStream(FIRST_FREE_STREAM);
            std::vector<Trajectory> jumps(model == "jumps" ? 20 : 0);
            for (auto& path : jumps)
            {
                for (double time = random->GetValue(0, 5); time < 24;
                     time += random->GetInteger(0, 2) * 0.9)
                {
                    path.push_back({time, random->GetValue(0, 400), random->GetValue(0, 400), 0});
                }
            }
            Network network(settings, jumps);
            int wrong = 0;
            size_t all = 0;
            CountWrongLinks(&network, &wrong, &all);
            network.Run();
            NS_TEST_EXPECT_MSG_EQ(wrong, 0, model);
            NS_TEST_EXPECT_MSG_GT(all, 1000, model);
        }
    }
};

class DraftTestSuite : public TestSuite
{
  public:
    DraftTestSuite()
        : TestSuite("rustmanet-scenario-draft")
    {
        AddTestCase(new Drafts("delay and range", &Drafts::DelayAndRange));
        AddTestCase(new Drafts("no contention", &Drafts::NoContention));
        AddTestCase(new Drafts("loss", &Drafts::Loss));
        AddTestCase(new Drafts("feedback", &Drafts::Feedback));
        AddTestCase(new Drafts("nearby nodes", &Drafts::NearbyNodesMissNone));
    }
} g_draftTestSuite; //!< Registers the suite.

} // namespace

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
