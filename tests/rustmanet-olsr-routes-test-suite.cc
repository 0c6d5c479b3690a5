// SPDX-License-Identifier: MIT

/**
 * \file
 * The routes that OLSR finds over real 802.11b, CSMA and point-to-point devices.
 */

#include "rustmanet-test-case.h"
#include "rustmanet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/csma-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-route.h"
#include "ns3/olsr-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/rustmanet-olsr-helper.h"
#include "ns3/rustmanet-olsr-routing-protocol.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

/// Long enough for every record of RFC 3626 to expire, and for new ones to spread.
constexpr double SETTLE = 30;

class OlsrRoutes : public MemberTestCase<OlsrRoutes>
{
  public:
    using MemberTestCase::MemberTestCase;

    void ThroughAnOutage()
    {
        TestNetwork network(TestNetwork::Scattered(40, 550, 1));
        Install(network);
        network.Run(SETTLE);
        NS_TEST_ASSERT_MSG_EQ(network.FindRouteFault(), "", "at first");
        for (bool up : {false, true})
        {
            for (uint32_t i = 0; i < 40; i += 5)
            {
                network.SetUp(i, up);
            }
            network.Run(SETTLE);
            NS_TEST_ASSERT_MSG_EQ(network.FindRouteFault(), "", "with every fifth up: " << up);
        }
    }

    void MixedWithTheBuiltIn()
    {
        TestNetwork network(TestNetwork::Scattered(40, 550, 2));
        ns3::OlsrHelper builtIn;
        network.Install([&](uint32_t i) -> const Ipv4RoutingHelper& {
            return i % 2 ? static_cast<Ipv4RoutingHelper&>(builtIn) : m_olsr;
        });
        m_olsr.AssignStreams(network.GetNodes(), 100);
        builtIn.AssignStreams(network.GetNodes(), 200);
        network.Run(SETTLE);
        NS_TEST_ASSERT_MSG_EQ(network.FindRouteFault(), "", "in a mixed network");
    }

    void AroundAOneWayLink()
    {
        TestNetwork network({{0, 0, 0}, {100, 0, 0}, {50, 80, 0}});
        network.Cut(0, 1);
        Install(network);
        network.Run(SETTLE);
        NS_TEST_ASSERT_MSG_EQ(network.FindRouteFault(), "", "with a one-way link");
        NS_TEST_ASSERT_MSG_EQ(
            network.Deliver(network.Get(1), network.Get(0), network.GetAddress(0), 10),
            10,
            "through the third node");
    }

    void LinkLayerFeedback()
    {
        for (bool feedback : {false, true})
        {
            TestNetwork network(TestNetwork::Row(2));
            m_olsr.Set("LinkLayerFeedback", BooleanValue(feedback));
            Install(network);
            network.Run(10);
            network.Cut(0, 1);
            network.Cut(1, 0);
            network.Deliver(network.Get(0), network.Get(1), network.GetAddress(1), 1);
            bool hasRoute = network.GetRoute(network.Get(0), network.GetAddress(1)) != nullptr;
            NS_TEST_ASSERT_MSG_EQ(hasRoute, !feedback, "only feedback ends a route this soon");
        }
    }

    void ChangeOfAddress()
    {
        TestNetwork network(TestNetwork::Row(4));
        Install(network);
        network.Run(SETTLE);
        auto ipv4 = network.Get(3)->GetObject<Ipv4>();
        ipv4->RemoveAddress(1, 0);
        ipv4->AddAddress(1, Ipv4InterfaceAddress("10.1.9.9", "/16"));
        network.Run(SETTLE);
        NS_TEST_ASSERT_MSG_EQ(network.Deliver(network.Get(0), network.Get(3), "10.1.9.9", 5),
                              5,
                              "to the new address");
        NS_TEST_ASSERT_MSG_EQ(!network.GetRoute(network.Get(0), network.GetAddress(3)),
                              true,
                              "the old address is forgotten");
    }

    /// n0 ~ n1, then a point-to-point link to a, then CSMA to b. The first wire comes up late.
    void OverThreeKindsOfDevice()
    {
        TestNetwork network(TestNetwork::Row(2));
        Install(network);
        NodeContainer wired;
        wired.Create(2);
        InternetStackHelper internet;
        internet.SetRoutingHelper(m_olsr);
        internet.Install(wired);
        Ipv4AddressHelper("10.2.0.0", "/30")
            .Assign(PointToPointHelper().Install(network.Get(1), wired.Get(0)));
        Ipv4AddressHelper("10.3.0.0", "/24").Assign(CsmaHelper().Install(wired));
        auto gateway = network.Get(1)->GetObject<Ipv4>();
        gateway->SetDown(2);
        network.Run(5);
        gateway->SetUp(2);
        network.Run(SETTLE);
        NS_TEST_ASSERT_MSG_EQ(network.Deliver(network.Get(0), wired.Get(1), "10.3.0.2", 5),
                              5,
                              "out");
        NS_TEST_ASSERT_MSG_EQ(
            network.Deliver(wired.Get(1), network.Get(0), network.GetAddress(0), 5),
            5,
            "back");
        NS_TEST_ASSERT_MSG_EQ(network.Deliver(network.Get(0), wired.Get(0), "10.3.0.1", 5),
                              5,
                              "to an address known from MID messages");
    }

    void WithoutStaticRouting()
    {
        TestNetwork network(TestNetwork::Row(2));
        Install(network);
        Ptr<Node> node = network.Get(0);
        NS_TEST_ASSERT_MSG_EQ(network.Deliver(node, node, "127.0.0.1", 1), 1, "to loopback");
        NS_TEST_ASSERT_MSG_EQ(network.Deliver(node, node, network.GetAddress(0), 1),
                              1,
                              "to itself");
        NS_TEST_ASSERT_MSG_EQ(network.Deliver(node, network.Get(1), "10.1.255.255", 1),
                              1,
                              "to the subnet");
    }

  private:
    void Install(TestNetwork& network)
    {
        network.Install(m_olsr);
        m_olsr.AssignStreams(network.GetNodes(), 100);
    }

    OlsrHelper m_olsr; //!< Installs the protocol under test.
};

class OlsrRoutesTestSuite : public TestSuite
{
  public:
    OlsrRoutesTestSuite()
        : TestSuite("rustmanet-olsr-routes")
    {
        AddTestCase(new OlsrRoutes("through an outage", &OlsrRoutes::ThroughAnOutage));
        AddTestCase(new OlsrRoutes("mixed with the built-in", &OlsrRoutes::MixedWithTheBuiltIn));
        AddTestCase(new OlsrRoutes("around a one-way link", &OlsrRoutes::AroundAOneWayLink));
        AddTestCase(new OlsrRoutes("link-layer feedback", &OlsrRoutes::LinkLayerFeedback));
        AddTestCase(new OlsrRoutes("change of address", &OlsrRoutes::ChangeOfAddress));
        AddTestCase(new OlsrRoutes("three kinds of device", &OlsrRoutes::OverThreeKindsOfDevice));
        AddTestCase(new OlsrRoutes("without static routing", &OlsrRoutes::WithoutStaticRouting));
    }
} g_olsrRoutesTestSuite; //!< Registers the suite.

} // namespace

} // namespace rustmanet
} // namespace ns3
