// SPDX-License-Identifier: MIT

/**
 * \file
 * OSPF's data packets wait for a route and are routed again, on 802.11b and in both IP versions.
 */

#include "rustmanet-ospf-test-network.h"
#include "rustmanet-size-error-model.h"
#include "rustmanet-test-case.h"

#include "ns3/arp-cache.h"
#include "ns3/boolean.h"
#include "ns3/flow-id-tag.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6-interface.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ndisc-cache.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

constexpr uint16_t PORT = 9;
constexpr uint8_t HOP_LIMIT = 255;      //!< The highest, which leaves no room to add to it.
constexpr uint8_t TRAFFIC_CLASS = 0x28; //!< Not the default.

/// Node 0 reaches node 4 through node 1, and then through node 2 or node 3.
const std::vector<Vector> KITE{{0, 0, 0}, {100, 0, 0}, {200, 50, 0}, {200, -50, 0}, {300, 0, 0}};

/// UDP packets to one node, each with its number in a packet tag.
template <typename Version>
class Flow
{
  public:
    /// From node \p from of \p network to its last node.
    Flow(const TestNetwork& network, uint32_t from)
        : m_from(network.Get(from)),
          m_to(network.Get(network.GetNodes().GetN() - 1)),
          m_source(Socket::CreateSocket(m_from, UdpSocketFactory::GetTypeId())),
          m_sink(Socket::CreateSocket(m_to, UdpSocketFactory::GetTypeId()))
    {
        m_sink->Bind(typename Version::SocketAddress(Version::GetAddress(m_to), PORT));
        m_sink->SetRecvCallback(MakeCallback(&Flow::Receive, this));
        Connect(m_from, "SendOutgoing", &Flow::NotifyOutgoing);
        Connect(m_to, "LocalDeliver", &Flow::NotifyDelivery);
        for (uint32_t i = 0; i < network.GetNodes().GetN(); i++)
        {
            Connect(network.Get(i), "Drop", &Flow::NotifyDrop);
        }
    }

    /// \return The route that the source has now.
    auto GetRoute() const
    {
        typename Version::Header header;
        header.SetDestination(Version::GetAddress(m_to));
        Socket::SocketErrno error;
        auto routing = m_from->GetObject<typename Version::Ip>()->GetRoutingProtocol();
        return routing->RouteOutput(Create<Packet>(), header, nullptr, error);
    }

    /// Send \p count packets of \p size bytes at once.
    void Send(uint32_t count, uint32_t size = 100)
    {
        for (uint32_t i = 0; i < count; i++)
        {
            typename Version::SocketAddress to(Version::GetAddress(m_to), PORT);
            m_source->SendTo(MakePacket(size), 0, to);
        }
    }

    /// Send a packet by \p route, whatever the source's protocol thinks of that.
    template <typename Route>
    void SendBy(Ptr<Route> route)
    {
        auto udp = m_from->GetObject<UdpL4Protocol>();
        udp->Send(MakePacket(100), route->GetSource(), route->GetDestination(), PORT, PORT, route);
    }

    std::set<uint32_t> arrived; //!< The numbers of those that have.
    std::set<int> hopLimits;    //!< The hop limits with which they have.
    std::set<int> classes;      //!< Their traffic classes.
    uint32_t announced{0};      //!< How many the source's IP has traced as new.
    uint32_t unroutable{0};     //!< How many any IP has traced as dropped for lack of a route.

  private:
    static constexpr bool IS_IPV4 = std::is_same_v<Version, OverIpv4>;
    using Header = typename Version::Header;
    using L3 = std::conditional_t<IS_IPV4, Ipv4L3Protocol, Ipv6L3Protocol>;

    template <typename Method>
    void Connect(Ptr<Node> node, const std::string& trace, Method method)
    {
        node->GetObject<L3>()->TraceConnectWithoutContext(trace, MakeCallback(method, this));
    }

    Ptr<Packet> MakePacket(uint32_t size)
    {
        auto packet = Create<Packet>(size);
        packet->AddPacketTag(FlowIdTag(m_sent++));
        std::conditional_t<IS_IPV4, SocketIpTtlTag, SocketIpv6HopLimitTag> limit;
        std::conditional_t<IS_IPV4, SocketIpTosTag, SocketIpv6TclassTag> trafficClass;
        if constexpr (IS_IPV4)
        {
            limit.SetTtl(HOP_LIMIT);
            trafficClass.SetTos(TRAFFIC_CLASS);
        }
        else
        {
            limit.SetHopLimit(HOP_LIMIT);
            trafficClass.SetTclass(TRAFFIC_CLASS);
        }
        packet->AddPacketTag(limit);
        packet->AddPacketTag(trafficClass);
        return packet;
    }

    /// ICMP's errors may bear the tag of the packet that they quote.
    static bool IsData(const Header& header)
    {
        if constexpr (IS_IPV4)
        {
            return header.GetProtocol() == UdpL4Protocol::PROT_NUMBER;
        }
        else
        {
            return header.GetNextHeader() == UdpL4Protocol::PROT_NUMBER;
        }
    }

    void Receive(Ptr<Socket> socket)
    {
        if (FlowIdTag tag; socket->Recv()->PeekPacketTag(tag))
        {
            arrived.insert(tag.GetFlowId());
        }
    }

    void NotifyOutgoing(const Header& header, Ptr<const Packet>, uint32_t)
    {
        announced += IsData(header) ? 1 : 0;
    }

    void NotifyDelivery(const Header& header, Ptr<const Packet>, uint32_t)
    {
        if (!IsData(header))
        {
            return;
        }
        if constexpr (IS_IPV4)
        {
            hopLimits.insert(header.GetTtl());
            classes.insert(header.GetTos());
        }
        else
        {
            hopLimits.insert(header.GetHopLimit());
            classes.insert(header.GetTrafficClass());
        }
    }

    void NotifyDrop(const Header& header,
                    Ptr<const Packet>,
                    typename L3::DropReason reason,
                    Ptr<typename Version::Ip>,
                    uint32_t)
    {
        unroutable += IsData(header) && reason == L3::DROP_NO_ROUTE ? 1 : 0;
    }

    Ptr<Node> m_from;     //!< The source.
    Ptr<Node> m_to;       //!< The destination.
    Ptr<Socket> m_source; //!< Sends.
    Ptr<Socket> m_sink;   //!< Receives.
    uint32_t m_sent{0};   //!< The next number.
};

/// The cases, for one IP \p Version. Most run once with the setting under test and once without.
template <typename Version>
class RescueCases : public MemberTestCase<RescueCases<Version>>
{
  public:
    using MemberTestCase<RescueCases>::MemberTestCase;

    void OwnPacketsWait()
    {
        for (bool isListed : {false, true})
        {
            for (bool waits : {true, false})
            {
                Network network(TestNetwork::Row(3), MakeHelper(waits ? SETTLE : 0), isListed);
                network.Run(0.5);
                Flow<Version> flow(network, 0);
                flow.Send(5);
                network.Run(SETTLE);
                ExpectArrivals(flow, waits ? 5 : 0, 1);
            }
        }
    }

    void LongPacketsWait()
    {
        Network network(TestNetwork::Row(2), MakeHelper(SETTLE));
        network.Run(0.5);
        Flow<Version> flow(network, 0);
        flow.Send(1, 2500);
        network.Run(SETTLE);
        NS_TEST_EXPECT_MSG_EQ(flow.arrived.size(), 1, "in two fragments");
    }

    void RelayedPacketsWait()
    {
        for (bool waits : {true, false})
        {
            Network network(TestNetwork::Row(3), MakeHelper(waits ? SETTLE : 0));
            network.Run(SETTLE);
            Flow<Version> flow(network, 0);
            auto route = flow.GetRoute();
            Isolate(network, 2);
            network.Run(SETTLE);
            flow.SendBy(route);
            network.Run(1);
            network.Mend();
            network.Run(SETTLE);
            ExpectArrivals(flow, waits ? 1 : 0, 1);
        }
    }

    void WaitEnds()
    {
        Network network(TestNetwork::Row(2), MakeHelper(2));
        Isolate(network, 1);
        network.Run(0.5);
        Flow<Version> flow(network, 0);
        flow.Send(3);
        network.Run(1.9);
        NS_TEST_EXPECT_MSG_EQ(flow.unroutable, 0, "they still wait");
        network.Run(0.2);
        NS_TEST_EXPECT_MSG_EQ(flow.unroutable, 3, "IP traces each drop");
    }

    void RelayGoesAway()
    {
        // Node 1 finds that out, with packets of its own and with those of node 0.
        for (uint32_t from : {1, 0})
        {
            for (bool reroutes : {true, false})
            {
                Network network(KITE, MakeRerouting(reroutes));
                network.Run(SETTLE);
                Flow<Version> flow(network, from);
                flow.Send(1);
                network.Run(1);
                Isolate(network, network.FindNextNode(1, 4).value());
                flow.Send(10);
                network.Run(2);
                NS_TEST_EXPECT_MSG_EQ(CountFailures(network), 1, "the MAC names the neighbour");
                if (reroutes)
                {
                    ExpectArrivals(flow, 11, 2 - from);
                }
                else
                {
                    NS_TEST_EXPECT_MSG_LT(flow.arrived.size(), 11, "without Reroute");
                }
            }
        }
    }

    void RelayGoesBeforeItsAddressIsKnown()
    {
        for (bool reroutes : {true, false})
        {
            auto ospf = MakeRerouting(reroutes);
            ospf.Set("RouterDeadInterval", TimeValue(Seconds(20)));
            Network network(KITE, ospf);
            network.Run(SETTLE);
            Isolate(network, network.FindNextNode(1, 4).value());
            FlushAddresses(network.Get(1));
            Flow<Version> flow(network, 0);
            flow.Send(3, 1400);
            network.Run(6);
            NS_TEST_EXPECT_MSG_EQ(CountFailures(network), reroutes ? 1 : 0, "link failures");
            ExpectArrivals(flow, reroutes ? 3 : 0, 2);
        }
    }

    /// ARP and neighbour discovery cannot ask, because their frames are lost.
    void AddressesComeFromHellos()
    {
        for (bool learns : {true, false})
        {
            typename Version::Helper ospf("ospf-full");
            ospf.Set("LearnAddresses", BooleanValue(learns));
            Network network(KITE, ospf);
            network.Run(SETTLE);
            for (uint32_t i = 0; i < network.GetNodes().GetN(); i++)
            {
                FlushAddresses(network.Get(i));
            }
            network.Run(3);
            for (uint32_t i = 0; i < network.GetNodes().GetN(); i++)
            {
                // ARP has 36 bytes, to which only the earlier versions of ns-3 add the MAC's 28.
                auto radio = DynamicCast<WifiNetDevice>(network.Get(i)->GetDevice(0));
                radio->GetPhy()->SetPostReceptionErrorModel(CreateObject<SizeErrorModel>(30, 1000));
            }
            Flow<Version> flow(network, 0);
            flow.Send(3, 1400);
            network.Run(1);
            ExpectArrivals(flow, learns ? 3 : 0, 2);
        }
    }

  private:
    using Network = OspfTestNetwork<Version>; //!< The network under test.

    // The test macros name these without qualification.
    using TestCase::MustAssertOnFailure;
    using TestCase::MustContinueOnFailure;
    using TestCase::ReportTestFailure;

    static typename Version::Helper MakeHelper(double wait)
    {
        typename Version::Helper ospf;
        ospf.Set("RouteWaitTime", TimeValue(Seconds(wait)));
        return ospf;
    }

    static typename Version::Helper MakeRerouting(bool reroutes)
    {
        // With every link advertised, the other path is known at once and nothing has to wait.
        typename Version::Helper ospf("ospf-full");
        ospf.Set("LinkLayerFeedback", BooleanValue(true));
        ospf.Set("Reroute", BooleanValue(reroutes));
        return ospf;
    }

    static void FlushAddresses(Ptr<Node> node)
    {
        if constexpr (std::is_same_v<Version, OverIpv4>)
        {
            node->GetObject<Ipv4L3Protocol>()->GetInterface(1)->GetArpCache()->Flush();
        }
        else
        {
            node->GetObject<Ipv6L3Protocol>()->GetInterface(1)->GetNdiscCache()->Flush();
        }
    }

    static void Isolate(Network& network, uint32_t node)
    {
        for (uint32_t other = 0; other < network.GetNodes().GetN(); other++)
        {
            network.Cut(node, other);
            network.Cut(other, node);
        }
    }

    static uint64_t CountFailures(const Network& network)
    {
        return network.GetRouter(1)->GetCounters().at("link_failures");
    }

    /// Expect that \p count packets of \p flow have crossed so many \p relays, and are unchanged.
    void ExpectArrivals(const Flow<Version>& flow, uint32_t count, int relays)
    {
        NS_TEST_EXPECT_MSG_EQ(flow.arrived.size(), count, "packets that have come with their tag");
        if (count > 0)
        {
            NS_TEST_EXPECT_MSG_EQ((flow.hopLimits == std::set{HOP_LIMIT - relays}), true, "hops");
            NS_TEST_EXPECT_MSG_EQ((flow.classes == std::set<int>{TRAFFIC_CLASS}), true, "class");
            NS_TEST_EXPECT_MSG_EQ(flow.announced, count, "FlowMonitor counts each once");
        }
    }
};

class OspfRescueTestSuite : public TestSuite
{
  public:
    OspfRescueTestSuite()
        : TestSuite("rustmanet-ospf-rescue")
    {
        AddCases<RescueCases<OverIpv4>>("IPv4, ");
        AddCases<RescueCases<OverIpv6>>("IPv6, ");
    }

  private:
    template <typename Cases>
    void AddCases(const std::string& version)
    {
        AddTestCase(new Cases(version + "own packets wait", &Cases::OwnPacketsWait));
        AddTestCase(new Cases(version + "long packets wait", &Cases::LongPacketsWait));
        AddTestCase(new Cases(version + "relayed packets wait", &Cases::RelayedPacketsWait));
        AddTestCase(new Cases(version + "the wait ends", &Cases::WaitEnds));
        AddTestCase(
            new Cases(version + "addresses come from Hellos", &Cases::AddressesComeFromHellos));
        AddTestCase(new Cases(version + "a relay goes away", &Cases::RelayGoesAway));
        AddTestCase(new Cases(version + "a relay goes before its address is known",
                              &Cases::RelayGoesBeforeItsAddressIsKnown));
    }
} g_ospfRescueTestSuite; //!< Registers the suite.

} // namespace

} // namespace rustmanet
} // namespace ns3
