// SPDX-License-Identifier: MIT

/**
 * \file
 * The preset olsr-plus over real 802.11b, and each way in which it saves a data packet.
 */

#include "rustmanet-test-case.h"
#include "rustmanet-test-network.h"

#include "ns3/arp-cache.h"
#include "ns3/boolean.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/rustmanet-olsr-helper.h"
#include "ns3/simulator.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

void
Count(uint32_t* count, const Ipv4Header&, Ptr<const Packet>, uint32_t)
{
    ++*count;
}

/// \return How many of \p count packets get from node \p from to node \p to.
uint32_t
Deliver(const TestNetwork& network, uint32_t from, uint32_t to, uint32_t count)
{
    return TestNetwork::Deliver(network.Get(from),
                                network.Get(to),
                                TestNetwork::GetAddress(to),
                                count);
}

class OlsrPlus : public MemberTestCase<OlsrPlus>
{
  public:
    using MemberTestCase::MemberTestCase;

    /// Node 0 reaches node 3 through node 1 or node 2, and loses the one that it uses.
    void Reroute()
    {
        for (bool reroute : {false, true})
        {
            OlsrHelper olsr = OlsrHelper::Plus();
            olsr.Set("Reroute", BooleanValue(reroute));
            TestNetwork network({{0, 0, 0}, {100, 50, 0}, {100, -50, 0}, {200, 0, 0}});
            network.Install(olsr);
            network.Run(30);
            uint32_t relay = *network.FindNextNode(0, 3);
            network.Cut(0, relay);
            network.Cut(relay, 0);
            NS_TEST_EXPECT_MSG_EQ(Deliver(network, 0, 3, 10), (reroute ? 10 : 9), reroute);
        }
    }

    /// The same, but node 0 has yet to learn the relay's MAC address, so it is ARP that gives up.
    void RerouteAfterArp()
    {
        OlsrHelper olsr = OlsrHelper::Plus();
        olsr.Set("NeighbHoldTime", TimeValue(Seconds(100)));
        TestNetwork network({{0, 0, 0}, {100, 50, 0}, {100, -50, 0}, {200, 0, 0}});
        network.Install(olsr);
        network.Run(30);
        uint32_t relay = *network.FindNextNode(0, 3);
        network.Cut(0, relay);
        network.Cut(relay, 0);
        auto cache = network.Get(0)->GetObject<Ipv4L3Protocol>()->GetInterface(1)->GetArpCache();
        cache->Remove(cache->Lookup(TestNetwork::GetAddress(relay)));
        cache->SetWaitReplyTimeout(MilliSeconds(50));
        NS_TEST_EXPECT_MSG_EQ(Deliver(network, 0, 3, 10), 10, "packets");
        NS_TEST_EXPECT_MSG_EQ(!cache->Lookup(TestNetwork::GetAddress(relay)), true, "no entry");
    }

    /// The packets are sent before any node knows another, alone and in a list.
    void WaitAtTheSource()
    {
        for (bool inList : {false, true})
        {
            OlsrHelper olsr = OlsrHelper::Plus();
            olsr.Set("HelloInterval", TimeValue(Seconds(1)));
            Ipv4ListRoutingHelper list;
            list.Add(Ipv4StaticRoutingHelper(), 0);
            list.Add(olsr, 10);
            TestNetwork network(TestNetwork::Row(3));
            network.Install(inList ? static_cast<Ipv4RoutingHelper&>(list) : olsr);
            NS_TEST_EXPECT_MSG_EQ(Deliver(network, 0, 2, 60), 60, inList);
        }
    }

    /// The last link is down for a second, which its relay learns from the first packet.
    void WaitAtARelay()
    {
        for (double wait : {0, 10})
        {
            OlsrHelper olsr = OlsrHelper::Plus();
            olsr.Set("RouteWaitTime", TimeValue(Seconds(wait)));
            olsr.Set("LoopDelay", TimeValue(Seconds(0)));
            olsr.Set("HelloInterval", TimeValue(Seconds(1)));
            TestNetwork network(TestNetwork::Row(4));
            network.Install(olsr);
            network.Run(30);
            network.Cut(2, 3);
            Simulator::Schedule(Seconds(1), &TestNetwork::Mend, &network);
            NS_TEST_EXPECT_MSG_EQ((Deliver(network, 0, 3, 100) == 100), (wait > 0), wait);
        }
    }

    /// A packet for a node that does not exist is dropped once its time is up, and not before.
    void GiveUp()
    {
        TestNetwork network(TestNetwork::Row(2));
        network.Install(OlsrHelper::Plus());
        uint32_t drops = 0;
        auto count = [](uint32_t* drops,
                        const Ipv4Header&,
                        Ptr<const Packet>,
                        Ipv4L3Protocol::DropReason reason,
                        Ptr<Ipv4>,
                        uint32_t) { *drops += reason == Ipv4L3Protocol::DROP_NO_ROUTE; };
        network.Get(0)->GetObject<Ipv4>()->TraceConnectWithoutContext(
            "Drop",
            MakeBoundCallback(+count, &drops));
        TestNetwork::Deliver(network.Get(0), network.Get(1), TestNetwork::GetAddress(9), 70);
        NS_TEST_EXPECT_MSG_EQ(drops, 6, "those for which the queue had no room");
        network.Run(11);
        NS_TEST_EXPECT_MSG_EQ(drops, 70, "all");
    }

    /// Node 2 has a static route that sends node 1's packets for node 3 back, for one second.
    void OutlastALoop()
    {
        for (double delay : {0.0, 0.3})
        {
            OlsrHelper olsr = OlsrHelper::Plus();
            olsr.Set("LoopDelay", TimeValue(Seconds(delay)));
            Ipv4StaticRoutingHelper byHand;
            Ipv4ListRoutingHelper list;
            list.Add(byHand, 10);
            list.Add(olsr, 0);
            TestNetwork network(TestNetwork::Row(4));
            Ipv4RoutingHelper* helpers[] = {&olsr, &list};
            network.Install([&](uint32_t i) -> auto& { return *helpers[i == 2]; });
            network.Run(30);
            auto ipv4 = network.Get(2)->GetObject<Ipv4>();
            auto table = byHand.GetStaticRouting(ipv4);
            table->AddHostRouteTo(TestNetwork::GetAddress(3), TestNetwork::GetAddress(1), 1);
            Simulator::Schedule(Seconds(1),
                                &Ipv4StaticRouting::RemoveRoute,
                                table,
                                table->GetNRoutes() - 1);
            uint32_t forwarded = 0;
            ipv4->TraceConnectWithoutContext("UnicastForward",
                                             MakeBoundCallback(&Count, &forwarded));
            uint32_t delivered = Deliver(network, 0, 3, 20);
            NS_TEST_EXPECT_MSG_EQ((delivered == 20), (delay > 0), delivered);
            NS_TEST_EXPECT_MSG_EQ((forwarded < 60), (delay > 0), forwarded);
        }
    }

    void AmongBuiltInNodes()
    {
        TestNetwork network(TestNetwork::Scattered(25, 450, 3));
        OlsrHelper olsr = OlsrHelper::Plus();
        ns3::OlsrHelper builtIn;
        Ipv4RoutingHelper* helpers[] = {&olsr, &builtIn};
        network.Install([&](uint32_t i) -> auto& { return *helpers[i % 2]; });
        builtIn.AssignStreams(network.GetNodes(), 200);
        olsr.AssignStreams(network.GetNodes(), 100);
        network.Run(70);
        NS_TEST_EXPECT_MSG_EQ(network.FindRouteFault(), "", "routes");
    }
};

class OlsrPlusTestSuite : public TestSuite
{
  public:
    OlsrPlusTestSuite()
        : TestSuite("rustmanet-olsr-plus")
    {
        AddTestCase(new OlsrPlus("reroute", &OlsrPlus::Reroute));
        AddTestCase(new OlsrPlus("reroute after ARP", &OlsrPlus::RerouteAfterArp));
        AddTestCase(new OlsrPlus("wait at the source", &OlsrPlus::WaitAtTheSource));
        AddTestCase(new OlsrPlus("wait at a relay", &OlsrPlus::WaitAtARelay));
        AddTestCase(new OlsrPlus("give up", &OlsrPlus::GiveUp));
        AddTestCase(new OlsrPlus("outlast a loop", &OlsrPlus::OutlastALoop));
        AddTestCase(new OlsrPlus("among built-in nodes", &OlsrPlus::AmongBuiltInNodes));
    }
} g_olsrPlusTestSuite; //!< Registers the suite.

} // namespace

} // namespace rustmanet
} // namespace ns3
