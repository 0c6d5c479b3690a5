// SPDX-License-Identifier: MIT

/**
 * \file
 * OSPF's settings, traces and interface types, over real devices and in both IP versions.
 */

#include "rustmanet-ospf-test-network.h"
#include "rustmanet-test-case.h"

#include "ns3/arp-cache.h"
#include "ns3/boolean.h"
#include "ns3/csma-helper.h"
#include "ns3/double.h"
#include "ns3/ipv4-interface.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/string.h"

#include <sys/wait.h>
#include <unistd.h>

namespace ns3
{
namespace rustmanet
{
namespace
{

/// \return What \p setUp prints when it is refused, in a process of its own. Empty if it is not.
std::string
GetRefusal(const std::function<void()>& setUp)
{
    int ends[2];
    NS_ABORT_IF(pipe(ends) != 0);
    std::cout.flush();
    pid_t child = fork();
    if (child == 0)
    {
        dup2(ends[1], STDERR_FILENO);
        setUp();
        _exit(0);
    }
    close(ends[1]);
    std::string text;
    for (char c = 0; read(ends[0], &c, 1) == 1;)
    {
        text += c;
    }
    close(ends[0]);
    int status = 0;
    waitpid(child, &status, 0);
    return WIFEXITED(status) && WEXITSTATUS(status) == 2 ? text : "";
}

template <typename... Args>
void
Count(uint64_t* count, Args...)
{
    ++*count;
}

void
AddLifetime(Time* sum, uint32_t, Ipv4Address, Time lifetime)
{
    *sum += lifetime;
}

void
RecordState(std::ostringstream* log, uint32_t, Ipv4Address, OspfNeighborState, OspfNeighborState to)
{
    *log << to << ' ';
}

/// Dear from node 0 to node 2, and cheap everywhere else, the way back included.
uint32_t
GetLopsidedCost(Ptr<Node> from, Ptr<Node> to)
{
    return from->GetId() == 0 && to->GetId() == 2 ? 50 : 3;
}

template <typename Version>
class OspfCases : public MemberTestCase<OspfCases<Version>>
{
  public:
    using MemberTestCase<OspfCases>::MemberTestCase;

    /// n0 ~ n1 -- n2 == n3 with a stub LAN at n3. The wire comes up late, and n2 == n3 is CSMA.
    void WiredSide()
    {
        Network network({{0, 0, 0}, {100, 0, 0}, {1000, 0, 0}, {2000, 0, 0}}, m_ospf);
        Version::Assign(CsmaHelper().Install(NodeContainer(network.Get(2), network.Get(3))), 2);
        Version::Assign(CsmaHelper().Install(network.Get(3)), 3);
        network.GetRouter(2)->SetInterfaceType(2, OspfInterfaceType::POINT_TO_POINT);
        network.GetRouter(3)->SetInterfaceType(2, OspfInterfaceType::POINT_TO_POINT);
        network.GetRouter(3)->SetInterfaceType(3, OspfInterfaceType::STUB);
        Version::Assign(PointToPointHelper().Install(network.Get(1), network.Get(2)), 4);
        auto hybrid = network.Get(1)->template GetObject<typename Version::Ip>();
        hybrid->SetDown(2);
        network.Run(10);
        hybrid->SetUp(2);
        network.Run(SETTLE);
        NS_TEST_ASSERT_MSG_EQ(network.Send(0, 3, 3), 5, "to the stub");
        NS_TEST_ASSERT_MSG_EQ(network.Send(3, 0), 5, "back into the MANET");
    }

    void AttachedPrefix()
    {
        Network network(TestNetwork::Row(3), m_ospf);
        auto gateway = network.GetRouter(2);
        auto any = Version::IpAddress::GetAny();
        gateway->AttachPrefix(any, Version::Mask::GetZero(), 7);
        network.Run(SETTLE);
        Route first = network.GetRouter(0)->GetRoutes().at(0);
        NS_TEST_ASSERT_MSG_EQ(+first.destination.length, 0, "a default route");
        NS_TEST_ASSERT_MSG_EQ(first.cost, 2 + 7, "two hops and the prefix's own cost");
        gateway->DetachPrefix(any, Version::Mask::GetZero());
        network.Run(10);
        NS_TEST_ASSERT_MSG_EQ(network.GetRouter(0)->GetRoutes().size(), 2, "only the two hosts");
    }

    void CostByDistance()
    {
        m_ospf.Set("LinkCost", StringValue("Distance"));
        m_ospf.Set("DistanceUnit", DoubleValue(15));
        Network network({{0, 0, 0}, {100, 0, 0}, {0, 40, 0}}, m_ospf);
        network.Run(10);
        auto neighbors = network.GetRouter(0)->GetNeighbors();
        NS_TEST_ASSERT_MSG_EQ(neighbors.at(0).cost, 7, "100 m");
        NS_TEST_ASSERT_MSG_EQ(neighbors.at(1).cost, 3, "40 m");
    }

    void CostByCallback()
    {
        Network network({{0, 0, 0}, {100, 0, 0}, {50, 80, 0}}, m_ospf);
        for (uint32_t i = 0; i < 3; i++)
        {
            network.GetRouter(i)->SetLinkCostCallback(MakeCallback(&GetLopsidedCost));
        }
        network.Run(SETTLE);
        NS_TEST_ASSERT_MSG_EQ(network.FindNextNode(0, 2).value(), 1, "around the dear direction");
        NS_TEST_ASSERT_MSG_EQ(network.FindNextNode(2, 0).value(), 0, "straight back");
    }

    void LinkLayerFeedback()
    {
        for (bool feedback : {false, true})
        {
            m_ospf.Set("LinkLayerFeedback", BooleanValue(feedback));
            Network network(TestNetwork::Row(2), m_ospf);
            network.Run(20);
            NS_TEST_ASSERT_MSG_EQ(network.Send(0, 1), 5, "while the link works");
            network.Cut(0, 1);
            network.Cut(1, 0);
            network.Send(0, 1);
            NS_TEST_ASSERT_MSG_EQ(network.FindNextNode(0, 1).has_value(),
                                  !feedback,
                                  "only feedback ends a route this soon");
        }
    }

    void AfterAFailureOfArp()
    {
        Network network(TestNetwork::Row(2), m_ospf);
        auto radio = network.Get(1)->template GetObject<Ipv4L3Protocol>()->GetInterface(1);
        radio->GetArpCache()->Add(network.GetAddress(0))->MarkDead();
        network.Run(SETTLE);
        NS_TEST_ASSERT_MSG_EQ(network.FindFault(), "", "well within ARP's DeadTimeout");
    }

    void TracesAgreeWithCounters()
    {
        m_ospf.Set("Variant", StringValue("Full"));
        Network network(TestNetwork::Row(2), m_ospf);
        auto router = network.GetRouter(0);
        std::map<std::string, uint64_t> traced;
        auto count = [&](const std::string& trace, const std::string& name, auto* sink) {
            router->TraceConnectWithoutContext(trace, MakeBoundCallback(sink, &traced[name]));
        };
        count("AdjacencyFormed", "adjacencies_formed", &Count<uint32_t, Ipv4Address>);
        count("AdjacencyLost", "adjacencies_lost", &Count<uint32_t, Ipv4Address, Time>);
        count("LsaOriginated", "lsas_originated", &Count<const OspfLsa&>);
        count("LsaInstalled", "lsas_installed", &Count<const OspfLsa&>);
        count("LsaRetransmitted", "lsas_retransmitted", &Count<const OspfLsa&, Ipv4Address>);
        Time lifetimes;
        router->TraceConnectWithoutContext("AdjacencyLost",
                                           MakeBoundCallback(&AddLifetime, &lifetimes));
        network.Run(20);
        // An LSA that goes unheard is due again before the neighbour is lost.
        network.Cut(0, 1);
        router->SetAttribute("RxmtInterval", TimeValue(Seconds(2)));
        router->AttachPrefix(Version::IpAddress::GetAny(), Version::Mask::GetZero());
        network.Run(20);
        auto counters = router->GetCounters();
        for (const auto& [name, value] : traced)
        {
            NS_TEST_ASSERT_MSG_GT(value, 0, name);
            NS_TEST_ASSERT_MSG_EQ(value, counters.at(name), name);
        }
        NS_TEST_ASSERT_MSG_EQ(static_cast<uint64_t>(lifetimes.GetMilliSeconds()),
                              counters.at("adjacency_time_ms"),
                              "lifetimes");
    }

    void TracesOfPacketsStatesAndRoutes()
    {
        Network network(TestNetwork::Row(2), m_ospf);
        auto router = network.GetRouter(0);
        uint64_t sent = 0;
        uint64_t received = 0;
        uint64_t changes = 0;
        std::ostringstream states;
        network.GetRouter(1)->TraceConnectWithoutContext(
            "Tx",
            MakeBoundCallback(&CountPackets, &sent, true));
        router->TraceConnectWithoutContext("Rx", MakeBoundCallback(&CountPackets, &received, true));
        router->TraceConnectWithoutContext("RoutingTableChanged",
                                           MakeBoundCallback(&Count<uint32_t>, &changes));
        router->TraceConnectWithoutContext("NeighborChanged",
                                           MakeBoundCallback(&RecordState, &states));
        network.Run(30);
        NS_TEST_ASSERT_MSG_GT(sent, 14, "a Hello every two seconds");
        NS_TEST_ASSERT_MSG_EQ(received, sent, "two nodes lose no Hello");
        NS_TEST_ASSERT_MSG_EQ(changes, 1, "one route appears");
        NS_TEST_ASSERT_MSG_EQ(states.str(), "Init 2-Way ExStart Exchange Loading Full ", "states");
        NS_TEST_ASSERT_MSG_EQ(network.GetRouter(1)->IsSynchRouter(), true, "the higher ID");
        NS_TEST_ASSERT_MSG_EQ(router->GetNeighbors().at(0).routerId,
                              network.GetRouter(1)->GetRouterId(),
                              "the neighbour");
    }

    void Presets()
    {
        typename Version::Helper ospf("ospf-mdr");
        ospf.Set("AckInterval", TimeValue(Seconds(0.5)));
        Network network(TestNetwork::Row(2), ospf);
        StringValue variant;
        network.GetRouter(0)->GetAttribute("Variant", variant);
        NS_TEST_EXPECT_MSG_EQ(variant.Get(), "Mdr", "the preset's");
        TimeValue interval;
        network.GetRouter(0)->GetAttribute("AckInterval", interval);
        NS_TEST_EXPECT_MSG_EQ(interval.Get(), Seconds(0.5), "Set comes after the preset");
        for (std::string name : {"olsr-plus", "ospf-slto", ""})
        {
            std::string refusal = GetRefusal([name]() { typename Version::Helper{name}; });
            for (std::string part :
                 {std::string("one of ospf, ospf-mpr, "), "not \"" + name + "\""})
            {
                NS_TEST_EXPECT_MSG_NE(refusal.find(part), std::string::npos, refusal);
            }
        }
    }

    void Refusals()
    {
        ExpectRefusal("needs a Designated Router", [](Network& network) {
            Version::Assign(CsmaHelper().Install(network.GetNodes()), 2);
        });
        ExpectRefusal("SetLinkCostCallback was not called", [](Network& network) {
            network.GetRouter(0)->SetAttribute("LinkCost", StringValue("Callback"));
        });
        ExpectRefusal("Variant must be set before the router starts", [](Network& network) {
            network.Run(1);
            network.GetRouter(0)->SetAttribute("Variant", StringValue("Slot"));
        });
        ExpectRefusal("Willingness must be between 1 and 6, but is 7", [](Network& network) {
            network.GetRouter(0)->SetAttribute("Willingness", StringValue("7"));
        });
    }

  private:
    using Network = OspfTestNetwork<Version>; //!< The network under test.

    // The test macros name these without qualification.
    using TestCase::MustAssertOnFailure;
    using TestCase::MustContinueOnFailure;
    using TestCase::ReportTestFailure;

    void ExpectRefusal(const std::string& cause, void (*change)(Network&))
    {
        std::string refusal = GetRefusal([this, change]() {
            Network network(TestNetwork::Row(2), m_ospf);
            change(network);
            network.Run(1);
        });
        NS_TEST_EXPECT_MSG_NE(refusal.find(cause), std::string::npos, cause << " in " << refusal);
    }

    typename Version::Helper m_ospf; //!< Installs the protocol under test.
};

class OspfApiTestSuite : public TestSuite
{
  public:
    OspfApiTestSuite()
        : TestSuite("rustmanet-ospf-api")
    {
        AddCases<OspfCases<OverIpv4>>("IPv4, ");
        AddCases<OspfCases<OverIpv6>>("IPv6, ");
        AddTestCase(new OspfCases<OverIpv4>("after a failure of ARP",
                                            &OspfCases<OverIpv4>::AfterAFailureOfArp));
    }

  private:
    template <typename Cases>
    void AddCases(const std::string& version)
    {
        AddTestCase(new Cases(version + "a wired side", &Cases::WiredSide));
        AddTestCase(new Cases(version + "an attached prefix", &Cases::AttachedPrefix));
        AddTestCase(new Cases(version + "cost by distance", &Cases::CostByDistance));
        AddTestCase(new Cases(version + "cost by callback", &Cases::CostByCallback));
        AddTestCase(new Cases(version + "link-layer feedback", &Cases::LinkLayerFeedback));
        AddTestCase(new Cases(version + "traces and counters", &Cases::TracesAgreeWithCounters));
        AddTestCase(new Cases(version + "other traces", &Cases::TracesOfPacketsStatesAndRoutes));
        AddTestCase(new Cases(version + "presets", &Cases::Presets));
        AddTestCase(new Cases(version + "refusals", &Cases::Refusals));
    }
} g_ospfApiTestSuite; //!< Registers the suite.

} // namespace

} // namespace rustmanet
} // namespace ns3
