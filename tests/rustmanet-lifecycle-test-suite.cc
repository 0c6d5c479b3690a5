// SPDX-License-Identifier: MIT

/**
 * \file
 * Protocols and nodes that end in mid-run, and simulations that follow each other in one process.
 *
 * These cases leave events, callbacks and packets behind that name what has gone. They check what a
 * script can see, and a build with RUSTMANET_SANITIZE=ON checks the rest.
 */

#include "rustmanet-ospf-test-network.h"
#include "rustmanet-test-case.h"

#include "ns3/boolean.h"
#include "ns3/csma-channel.h"
#include "ns3/csma-helper.h"
#include "ns3/csma-net-device.h"
#include "ns3/ipv4-static-routing.h"
#include "ns3/ipv6-static-routing.h"
#include "ns3/rustmanet-olsr-helper.h"
#include "ns3/rustmanet-olsr-routing-protocol.h"
#include "ns3/rustmanet-otc-helper.h"
#include "ns3/rustmanet-otc-protocol.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"

#include <filesystem>

namespace ns3
{
namespace rustmanet
{
namespace
{

/// OLSR, with all that it can keep of data packets.
struct WithOlsr : OverIpv4
{
    using Helper = OlsrHelper;                //!< Installs it.
    using Router = OlsrRoutingProtocol;       //!< The protocol.
    using Idle = Ipv4StaticRouting;           //!< What takes its place.
    using Header = const olsr::PacketHeader&; //!< The first argument of Tx and Rx.
    using Content = const olsr::MessageList&; //!< The second.

    /// Set up the \p router of a node.
    static void Configure(Ptr<Router> router, uint32_t)
    {
        router->SetAttribute("Reroute", BooleanValue(true));
        router->SetAttribute("RouteWaitTime", TimeValue(Seconds(2)));
        router->SetAttribute("LoopDelay", TimeValue(Seconds(0.3)));
        router->SetAttribute("LocalRepair", BooleanValue(true));
        router->SetAttribute("Signatures", BooleanValue(true));
    }
};

/// OSPF-MPR on IPv4, or OSPF-MDR on IPv6.
template <typename Version, typename StaticRouting>
struct WithOspf : Version
{
    using Idle = StaticRouting;       //!< What takes its place.
    using Header = Ptr<const Packet>; //!< The first argument of Tx and Rx.
    using Content = uint32_t;         //!< The second.

    /// Set up the \p router of \p node.
    static void Configure(Ptr<typename Version::Router> router, uint32_t node)
    {
        bool isIpv4 = std::is_same_v<Version, OverIpv4>;
        router->SetAttribute("Variant", StringValue(isIpv4 ? "Mpr" : "Mdr"));
        // On IPv6 the default comes from the MAC address, which differs in a second simulation.
        router->SetAttribute("RouterId", StringValue("0.0.0." + std::to_string(node + 1)));
        router->SetInterfaceType(1, OspfInterfaceType::MANET);
    }
};

using WithOspf4 = WithOspf<OverIpv4, Ipv4StaticRouting>;
using WithOspf6 = WithOspf<OverIpv6, Ipv6StaticRouting>;

constexpr uint32_t SOURCE = 0;      //!< Sends data all the time.
constexpr uint32_t RELAY = 1;       //!< One of the two nodes between it and the sink.
constexpr uint32_t OTHER_RELAY = 2; //!< The other.
constexpr uint32_t SINK = 3;        //!< Receives the data.
constexpr uint32_t NODES = 4;       //!< How many there are.

/// Data from SOURCE to SINK, 20 packets a second. On IPv4 both are members of OTC too.
template <typename Kind>
class BusyNetwork : public TestNetwork
{
  public:
    using Ip = typename Kind::Ip;                             //!< The IP layer.
    using Router = typename Kind::Router;                     //!< The routing protocol.
    static constexpr bool HAS_OTC = std::is_same_v<Ip, Ipv4>; //!< OTC has no IPv6.

    /// The routers are not aggregated to their nodes, so that each can end alone.
    BusyNetwork()
        : TestNetwork({{0, 0, 0}, {100, 50, 0}, {100, -50, 0}, {200, 0, 0}})
    {
        InternetStackHelper internet;
        internet.SetIpv4StackInstall(HAS_OTC);
        internet.SetIpv6StackInstall(!HAS_OTC);
        internet.Install(GetNodes());
        internet.AssignStreams(GetNodes(), 5000);
        NetDeviceContainer radios;
        for (uint32_t node = 0; node < NODES; node++)
        {
            radios.Add(Get(node)->GetDevice(0));
        }
        Kind::Assign(radios, 1);
        for (uint32_t node = 0; node < NODES; node++)
        {
            Start(node);
        }
        if constexpr (HAS_OTC)
        {
            OtcHelper otc;
            otc.Install(NodeContainer(Get(SOURCE), Get(SINK)));
            otc.AssignStreams(GetNodes(), 500);
        }
        m_sink = Socket::CreateSocket(Get(SINK), UdpSocketFactory::GetTypeId());
        m_sink->Bind(GetSinkAddress());
        m_source = Socket::CreateSocket(Get(SOURCE), UdpSocketFactory::GetTypeId());
        Simulator::ScheduleWithContext(SOURCE, Seconds(10), &BusyNetwork::Send, this);
        Run(25);
    }

    ~BusyNetwork() override
    {
        Ipv6AddressGenerator::Reset();
    }

    /// Give \p node a new instance of the protocol.
    void Start(uint32_t node)
    {
        auto router = CreateObject<Router>();
        router->SetAttribute("LinkLayerFeedback", BooleanValue(true));
        Kind::Configure(router, node);
        router->AssignStreams(100 + node);
        Get(node)->template GetObject<Ip>()->SetRoutingProtocol(router);
    }

    /// Take the protocol off \p node, which frees it.
    void Remove(uint32_t node)
    {
        auto ip = Get(node)->template GetObject<Ip>();
        ip->SetRoutingProtocol(CreateObject<typename Kind::Idle>());
    }

    /// \return The protocol of \p node.
    Ptr<Router> GetRouter(uint32_t node) const
    {
        return DynamicCast<Router>(Get(node)->template GetObject<Ip>()->GetRoutingProtocol());
    }

    /// \return How many of the 20 packets of one second arrive, after \p wait seconds.
    uint32_t CountArrivals(double wait)
    {
        uint32_t arrivals = 0;
        for (double seconds : {wait, 1.0})
        {
            Run(seconds);
            for (arrivals = 0; m_sink->Recv(); arrivals++)
            {
            }
        }
        return arrivals;
    }

  private:
    /// \return Where the data goes.
    Address GetSinkAddress() const
    {
        return typename Kind::SocketAddress(Kind::GetAddress(Get(SINK)), 9);
    }

    /// Send one packet, and plan the next.
    void Send()
    {
        m_source->SendTo(Create<Packet>(100), 0, GetSinkAddress());
        if constexpr (HAS_OTC)
        {
            Get(SOURCE)->template GetObject<OtcProtocol>()->Flood(Create<Packet>(10));
        }
        Simulator::Schedule(MilliSeconds(50), &BusyNetwork::Send, this);
    }

    Ptr<Socket> m_source; //!< Sends the data.
    Ptr<Socket> m_sink;   //!< Keeps it until it is counted.
};

/// A trace sink that counts its \p calls, and disposes of \p router in the first.
template <typename... Arguments>
void
DisposeOf(Object* router, uint32_t* calls, Arguments...)
{
    if (++*calls == 1)
    {
        router->Dispose();
    }
}

class Lifecycle : public MemberTestCase<Lifecycle>
{
  public:
    using MemberTestCase::MemberTestCase;

    template <typename Kind>
    void RemoveAndRestart()
    {
        BusyNetwork<Kind> network;
        NS_TEST_EXPECT_MSG_GT(network.CountArrivals(1), 18U, "at first");
        network.Remove(RELAY);
        NS_TEST_EXPECT_MSG_GT(network.CountArrivals(20), 18U, "by the other relay");
        network.Remove(OTHER_RELAY);
        NS_TEST_EXPECT_MSG_EQ(network.CountArrivals(10), 0U, "with no relay");
        network.Start(RELAY);
        std::string journal = CreateTempDirFilename("relay.journal");
        network.GetRouter(RELAY)->SetAttribute("JournalFile", StringValue(journal));
        NS_TEST_EXPECT_MSG_GT(network.CountArrivals(25), 18U, "by the restarted relay");
        auto unfinished = std::filesystem::file_size(journal);
        network.Remove(RELAY);
        NS_TEST_EXPECT_MSG_GT(std::filesystem::file_size(journal), unfinished, "no closing entry");
    }

    /// The MAC then reports its failures to a protocol that has gone, or packets wait in that.
    template <typename Kind>
    void RemoveAmidFailures()
    {
        for (double delay : {0.005, 0.2})
        {
            BusyNetwork<Kind> network;
            network.Cut(SOURCE, RELAY);
            network.Cut(SOURCE, OTHER_RELAY);
            network.Run(delay);
            network.Remove(SOURCE);
            NS_TEST_EXPECT_MSG_EQ(network.CountArrivals(1), 0U, "while the links are cut");
            network.Mend();
            network.Start(SOURCE);
            NS_TEST_EXPECT_MSG_GT(network.CountArrivals(25), 18U, "after the restart");
        }
    }

    template <typename Kind>
    void DisposeInTraceSinks()
    {
        BusyNetwork<Kind> network;
        uint32_t calls[3] = {};
        auto connect = [&](uint32_t node, const char* trace, auto sink) {
            Object* router = PeekPointer(network.GetRouter(node));
            router->TraceConnectWithoutContext(trace,
                                               MakeBoundCallback(sink, router, calls + node));
        };
        auto packetSink = &DisposeOf<typename Kind::Header, typename Kind::Content>;
        connect(RELAY, "Rx", packetSink);
        NS_TEST_EXPECT_MSG_GT(network.CountArrivals(20), 18U, "by the other relay");
        connect(OTHER_RELAY, "Tx", packetSink);
        connect(SOURCE, "RoutingTableChanged", &DisposeOf<uint32_t>);
        NS_TEST_EXPECT_MSG_EQ(network.CountArrivals(20), 0U, "with no relay");
        for (uint32_t node : {SOURCE, RELAY, OTHER_RELAY})
        {
            NS_TEST_EXPECT_MSG_EQ(calls[node], 1U, "calls of the sink on node " << node);
            NS_TEST_EXPECT_MSG_EQ(network.GetRouter(node)->GetCounters().size(), 0U, "counters");
        }
        NS_TEST_EXPECT_MSG_EQ(network.GetRouter(SINK)->GetRoutes().size(), 0U, "routes");
    }

    /// On a wire, because ns-3 cannot take a radio off its channel.
    template <typename Kind>
    void DisposeOfNodes()
    {
        TestNetwork cleanUp({});
        NodeContainer nodes;
        nodes.Create(NODES);
        NetDeviceContainer devices = CsmaHelper().Install(nodes);
        InternetStackHelper internet;
        internet.SetRoutingHelper(typename Kind::Helper());
        internet.Install(nodes);
        Kind::Assign(devices, 1);
        for (uint32_t node = 0; node < NODES; node++)
        {
            auto router = nodes.Get(node)->GetObject<typename Kind::Router>();
            router->SetAttribute("LinkLayerFeedback", BooleanValue(true));
            Kind::Configure(router, node);
        }
        if constexpr (BusyNetwork<Kind>::HAS_OTC)
        {
            OtcHelper().Install(nodes);
        }
        auto router = nodes.Get(0)->GetObject<typename Kind::Router>();
        auto otc = nodes.Get(0)->GetObject<OtcProtocol>();
        for (uint32_t others = NODES - 1; others > 0; others--)
        {
            TestNetwork::Run(25);
            NS_TEST_EXPECT_MSG_EQ(router->GetRoutes().size(), others, "routes");
            if (otc)
            {
                NS_TEST_EXPECT_MSG_EQ(otc->GetNeighbors().size(), others, "overlay neighbours");
                otc->Flood(Create<Packet>(10));
            }
            auto socket = Socket::CreateSocket(nodes.Get(others), UdpSocketFactory::GetTypeId());
            socket->SendTo(Create<Packet>(100), 0, InetSocketAddress("10.1.0.99", 9));
            // The flood waits to be passed on, and with OLSR that packet waits for a route.
            TestNetwork::Run(0.005);
            auto device = DynamicCast<CsmaNetDevice>(devices.Get(others));
            DynamicCast<CsmaChannel>(device->GetChannel())->Detach(device);
            nodes.Get(others)->Dispose();
        }
        TestNetwork::Run(25);
        NS_TEST_EXPECT_MSG_EQ(router->GetRoutes().size(), 0U, "routes of the last node");
        Ipv6AddressGenerator::Reset();
    }

    /// The first ends amid link failures. A script may hold on to its objects during the second.
    template <typename Kind>
    void TwoSimulations()
    {
        std::vector<std::map<std::string, uint64_t>> counters[2];
        Ptr<typename Kind::Router> oldRouter;
        Ptr<OtcProtocol> oldOtc;
        for (auto& ofRun : counters)
        {
            BusyNetwork<Kind> network;
            NS_TEST_EXPECT_MSG_GT(network.CountArrivals(1), 18U, "arrivals");
            if (oldRouter)
            {
                bool isStill = oldRouter->GetCounters() == counters[0].front();
                NS_TEST_EXPECT_MSG_EQ(isStill, true, "the old router takes part");
                NS_TEST_EXPECT_MSG_EQ((oldOtc && oldOtc->Flood(Create<Packet>(1))), false, "flood");
            }
            oldRouter = network.GetRouter(SOURCE);
            oldOtc = network.Get(SOURCE)->template GetObject<OtcProtocol>();
            network.Cut(SOURCE, RELAY);
            network.Cut(SOURCE, OTHER_RELAY);
            network.Run(0.205);
            for (uint32_t node = 0; node < NODES; node++)
            {
                ofRun.push_back(network.GetRouter(node)->GetCounters());
                if (auto otc = network.Get(node)->template GetObject<OtcProtocol>())
                {
                    ofRun.push_back(otc->GetCounters());
                }
            }
        }
        NS_TEST_EXPECT_MSG_EQ((counters[0] == counters[1]), true, "the second run differs");
    }
};

class LifecycleTestSuite : public TestSuite
{
  public:
    LifecycleTestSuite()
        : TestSuite("rustmanet-lifecycle")
    {
        AddCases<WithOlsr>("OLSR and OTC ");
        AddCases<WithOspf4>("OSPF and OTC ");
        AddCases<WithOspf6>("OSPF on IPv6 ");
    }

  private:
    template <typename Kind>
    void AddCases(const std::string& name)
    {
        using Case = Lifecycle;
        AddTestCase(new Case(name + "removed and restarted", &Case::RemoveAndRestart<Kind>));
        AddTestCase(new Case(name + "removed amid failures", &Case::RemoveAmidFailures<Kind>));
        AddTestCase(
            new Case(name + "disposed of by trace sinks", &Case::DisposeInTraceSinks<Kind>));
        AddTestCase(new Case(name + "on nodes that are disposed of", &Case::DisposeOfNodes<Kind>));
        AddTestCase(new Case(name + "in two simulations", &Case::TwoSimulations<Kind>));
    }
} g_lifecycleTestSuite; //!< Registers the suite.

} // namespace

} // namespace rustmanet
} // namespace ns3
