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
#include "ns3/pointer.h"
#include "ns3/rustmanet-compat.h"
#include "ns3/rustmanet-olsr-helper.h"
#include "ns3/rustmanet-olsr-routing-protocol.h"
#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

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

/// \return The preset, with packets that may wait for \p seconds.
OlsrHelper
WaitingFor(double seconds)
{
    OlsrHelper olsr = OlsrHelper::Plus();
    olsr.Set("RouteWaitTime", TimeValue(Seconds(seconds)));
    return olsr;
}

/// Send a packet from node 0 to node 3 after each of \p delays, and run for \p seconds.
/// \return When they arrived.
std::vector<Time>
SendAfter(const TestNetwork& network, const std::vector<Time>& delays, double seconds)
{
    std::vector<Time> arrivals;
    auto sink = Socket::CreateSocket(network.Get(3), UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
    auto note = [](std::vector<Time>* arrivals, Ptr<Socket> socket) {
        socket->Recv();
        arrivals->push_back(Now());
    };
    sink->SetRecvCallback(MakeBoundCallback(+note, &arrivals));
    auto source = Socket::CreateSocket(network.Get(0), UdpSocketFactory::GetTypeId());
    for (Time delay : delays)
    {
        Simulator::ScheduleWithContext(0, delay, [source]() {
            source->SendTo(Create<Packet>(100),
                           0,
                           InetSocketAddress(TestNetwork::GetAddress(3), 9));
        });
    }
    network.Run(seconds);
    sink->Close();
    return arrivals;
}

/// Node 0 reaches node 3 through node 1 or node 2.
const std::vector<Vector> DIAMOND{{0, 0, 0}, {100, 50, 0}, {100, -50, 0}, {200, 0, 0}};

/// Settle a DIAMOND with \p olsr, and break the first link of its route. \return The relay.
uint32_t
BreakDiamond(TestNetwork& network, OlsrHelper olsr)
{
    network.Install(olsr);
    // The same Hellos in each network leave the MAC with the same backoffs to come.
    olsr.AssignStreams(network.GetNodes(), 100);
    network.Run(30);
    uint32_t relay = *network.FindNextNode(0, 3);
    network.Cut(0, relay);
    network.Cut(relay, 0);
    return relay;
}

/// What became of packets for a broken link.
struct Outcome
{
    size_t delivered;           //!< The packets that arrived.
    std::vector<Time> failures; //!< When the MAC gave up on one, from the break on.
};

/// Send packets after \p delays into a broken DIAMOND, whose MAC keeps them for \p lifetime.
Outcome
SendIntoBreak(const std::vector<Time>& delays, Time lifetime)
{
    TestNetwork network(DIAMOND);
    BreakDiamond(network, OlsrHelper::Plus());
    Ptr<WifiMac> mac = DynamicCast<WifiNetDevice>(network.Get(0)->GetDevice(0))->GetMac();
    PointerValue txop;
    mac->GetAttribute("Txop", txop);
    txop.Get<Txop>()->GetWifiMacQueue()->SetMaxDelay(lifetime);
    Outcome outcome;
    auto note = [](Outcome* outcome, Time start, WifiMacDropReason reason, Ptr<const WifiMpdu>) {
        if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
        {
            outcome->failures.push_back(Now() - start);
        }
    };
    mac->TraceConnectWithoutContext("DroppedMpdu", MakeBoundCallback(+note, &outcome, Now()));
    outcome.delivered = SendAfter(network, delays, 2).size();
    return outcome;
}

class OlsrPlus : public MemberTestCase<OlsrPlus>
{
  public:
    using MemberTestCase::MemberTestCase;

    /// Node 0 loses the relay that it uses.
    void Reroute()
    {
        for (bool reroute : {false, true})
        {
            OlsrHelper olsr = OlsrHelper::Plus();
            olsr.Set("Reroute", BooleanValue(reroute));
            TestNetwork network(DIAMOND);
            BreakDiamond(network, olsr);
            NS_TEST_EXPECT_MSG_EQ(Deliver(network, 0, 3, 10), (reroute ? 10 : 9), reroute);
        }
    }

    /// The same with a burst, of which only the first packet has to go through all retries.
    void TakeBackFromTheMac()
    {
        Outcome burst = SendIntoBreak(std::vector<Time>(10), Seconds(0.5));
        NS_TEST_EXPECT_MSG_EQ(burst.delivered, 10, "packets");
        NS_TEST_ASSERT_MSG_EQ(burst.failures.size(), 1, "failures");

        // The first packet expires during its last try, and the second clears it out of the queue.
        Time end = burst.failures[0];
        Outcome late = SendIntoBreak({Time(), end - MicroSeconds(50)}, end - MicroSeconds(100));
        NS_TEST_EXPECT_MSG_EQ((late.failures == burst.failures), true, "the same failure");
        NS_TEST_EXPECT_MSG_EQ(late.delivered, 2, "packets");
    }

    /// The same, but node 0 has yet to learn the relay's MAC address, so it is ARP that gives up.
    void RerouteAfterArp()
    {
        OlsrHelper olsr = OlsrHelper::Plus();
        olsr.Set("NeighbHoldTime", TimeValue(Seconds(100)));
        TestNetwork network(DIAMOND);
        uint32_t relay = BreakDiamond(network, olsr);
        auto cache = network.Get(0)->GetObject<Ipv4L3Protocol>()->GetInterface(1)->GetArpCache();
        cache->Remove(cache->Lookup(TestNetwork::GetAddress(relay)));
        cache->SetWaitReplyTimeout(MilliSeconds(50));
        NS_TEST_EXPECT_MSG_EQ(Deliver(network, 0, 3, 10), 10, "packets");
        NS_TEST_EXPECT_MSG_EQ(!cache->Lookup(TestNetwork::GetAddress(relay)), true, "no entry");
    }

    /// A neighbour on which ARP has given up would be out of reach for 100 s.
    void ReviveAnArpEntry()
    {
        for (bool learns : {false, true})
        {
            OlsrHelper olsr;
            olsr.Set("LearnAddresses", BooleanValue(learns));
            TestNetwork network(TestNetwork::Row(2));
            network.Install(olsr);
            network.Run(10);
            auto ip = network.Get(0)->GetObject<Ipv4L3Protocol>();
            Ptr<ArpCache> cache = ip->GetInterface(1)->GetArpCache();
            cache->Flush();
            cache->Add(TestNetwork::GetAddress(1))->MarkDead();
            network.Run(3);
            NS_TEST_EXPECT_MSG_EQ(Deliver(network, 0, 1, 10), (learns ? 10 : 0), learns);
        }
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
            OlsrHelper olsr = WaitingFor(wait);
            olsr.Set("LoopDelay", TimeValue(Seconds(0)));
            olsr.Set("HelloInterval", TimeValue(Seconds(1)));
            TestNetwork network(TestNetwork::Row(4));
            network.Install(olsr);
            network.Run(30);
            network.Cut(2, 3);
            Simulator::Schedule(Seconds(1), &TestNetwork::Mend, &network);
            // Rescue yields on a packet that has failed again and again.
            uint32_t unsaved = 0;
            auto count = [](uint32_t* unsaved, Ptr<const Packet>) { ++*unsaved; };
            network.Get(2)->GetObject<OlsrRoutingProtocol>()->TraceConnectWithoutContext(
                "Unsaved",
                MakeBoundCallback(+count, &unsaved));
            uint32_t delivered = Deliver(network, 0, 3, 100);
            NS_TEST_EXPECT_MSG_EQ((delivered + unsaved == 100),
                                  (wait > 0),
                                  delivered << " and " << unsaved);
            NS_TEST_EXPECT_MSG_LT(unsaved, 3, wait);
        }
    }

    /// Twenty packets wait for their destination to come up.
    void ReleaseABacklogSlowly()
    {
        TestNetwork network(DIAMOND);
        network.Install(WaitingFor(8));
        network.SetUp(3, false);
        Simulator::Schedule(Seconds(1), &TestNetwork::SetUp, &network, 3, true);
        auto arrivals = SendAfter(network, std::vector<Time>(20), 12);
        NS_TEST_ASSERT_MSG_EQ(arrivals.size(), 20, "packets");
        NS_TEST_EXPECT_MSG_EQ_TOL((arrivals[19] - arrivals[9]).GetSeconds(), 1, 0.05, "ten gaps");
    }

    /// A packet for a node that does not exist is dropped once its time is up, and not before.
    void GiveUp()
    {
        TestNetwork network(TestNetwork::Row(2));
        network.Install(WaitingFor(8));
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
            olsr.Set("LoopAvoidTime", TimeValue(Seconds(0)));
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

    /// The relay that node 0 uses sends the packets back for good. It works without LoopDelay too.
    void AvoidALoop()
    {
        for (auto [avoid, delay] : {std::pair{0.0, 0.3}, {2.0, 0.3}, {2.0, 0.0}})
        {
            OlsrHelper olsr = OlsrHelper::Plus();
            olsr.Set("LoopAvoidTime", TimeValue(Seconds(avoid)));
            olsr.Set("LoopDelay", TimeValue(Seconds(delay)));
            Ipv4StaticRoutingHelper byHand;
            Ipv4ListRoutingHelper list;
            list.Add(byHand, 10);
            list.Add(olsr, 0);
            TestNetwork network(DIAMOND);
            Ipv4RoutingHelper* helpers[] = {&olsr, &list, &list, &olsr};
            network.Install([&](uint32_t i) -> auto& { return *helpers[i]; });
            network.Run(30);
            auto relay = network.Get(*network.FindNextNode(0, 3))->GetObject<Ipv4>();
            auto table = byHand.GetStaticRouting(relay);
            table->AddHostRouteTo(TestNetwork::GetAddress(3), TestNetwork::GetAddress(0), 1);
            NS_TEST_EXPECT_MSG_EQ(Deliver(network, 0, 3, 50), (avoid > 0 ? 50 : 0), delay);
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
        AddTestCase(new OlsrPlus("take back from the MAC", &OlsrPlus::TakeBackFromTheMac));
        AddTestCase(new OlsrPlus("reroute after ARP", &OlsrPlus::RerouteAfterArp));
        AddTestCase(new OlsrPlus("revive an ARP entry", &OlsrPlus::ReviveAnArpEntry));
        AddTestCase(new OlsrPlus("wait at the source", &OlsrPlus::WaitAtTheSource));
        AddTestCase(new OlsrPlus("wait at a relay", &OlsrPlus::WaitAtARelay));
        AddTestCase(new OlsrPlus("release a backlog slowly", &OlsrPlus::ReleaseABacklogSlowly));
        AddTestCase(new OlsrPlus("give up", &OlsrPlus::GiveUp));
        AddTestCase(new OlsrPlus("outlast a loop", &OlsrPlus::OutlastALoop));
        AddTestCase(new OlsrPlus("avoid a loop", &OlsrPlus::AvoidALoop));
        AddTestCase(new OlsrPlus("among built-in nodes", &OlsrPlus::AmongBuiltInNodes));
    }
} g_olsrPlusTestSuite; //!< Registers the suite.

} // namespace

} // namespace rustmanet
} // namespace ns3
