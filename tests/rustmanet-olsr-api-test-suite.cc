// SPDX-License-Identifier: MIT

/**
 * \file
 * What a script sees of OLSR: attributes, traces, accessors, streams and the log.
 */

#include "rustmanet-test-case.h"
#include "rustmanet-test-network.h"

#include "ns3/enum.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/rustmanet-olsr-helper.h"
#include "ns3/rustmanet-olsr-routing-protocol.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <sstream>

namespace ns3
{
namespace rustmanet
{
namespace
{

/// \return All that the accessors of either OLSR give, without times and in a fixed order.
template <typename Protocol>
std::set<std::string>
Describe(Ptr<Protocol> olsr)
{
    std::set<std::string> lines;
    auto add = [&lines](auto... fields) {
        std::ostringstream line;
        ((line << fields << ' '), ...);
        lines.insert(line.str());
    };
    for (const auto& e : olsr->GetRoutingTableEntries())
    {
        add("route", e.destAddr, e.nextAddr, e.interface, e.distance);
    }
    for (const auto& mpr : olsr->GetMprSet())
    {
        add("mpr", mpr);
    }
    for (const auto& t : olsr->GetMprSelectors())
    {
        add("selector", t.mainAddr, t.expirationTime > Now());
    }
    for (const auto& t : olsr->GetNeighbors())
    {
        add("neighbor", t.neighborMainAddr, t.status, static_cast<int>(t.willingness));
    }
    for (const auto& t : olsr->GetTwoHopNeighbors())
    {
        add("two-hop", t.neighborMainAddr, t.twoHopNeighborAddr, t.expirationTime > Now());
    }
    for (const auto& t : olsr->GetTopologySet())
    {
        add("topology", t.lastAddr, t.destAddr, t.expirationTime > Now());
    }
    return lines;
}

template <typename Protocol, typename Helper>
std::string
DescribeSecondOfFive()
{
    TestNetwork network(TestNetwork::Row(5));
    Helper helper;
    helper.Set("Willingness", StringValue("high"));
    network.Install(helper);
    helper.AssignStreams(network.GetNodes(), 100);
    network.Run(40);
    std::string text;
    for (const auto& line : Describe(network.Get(1)->GetObject<Protocol>()))
    {
        text += line + "\n";
    }
    return text;
}

class OlsrApi : public MemberTestCase<OlsrApi>
{
  public:
    using MemberTestCase::MemberTestCase;

    void AccessorsAgreeWithTheBuiltIn()
    {
        std::string ours = DescribeSecondOfFive<OlsrRoutingProtocol, OlsrHelper>();
        std::string theirs = DescribeSecondOfFive<olsr::RoutingProtocol, ns3::OlsrHelper>();
        NS_TEST_ASSERT_MSG_EQ(ours, theirs, "the two disagree");
        NS_TEST_ASSERT_MSG_NE(ours.find("route 10.1.0.5 10.1.0.3 1 3"), std::string::npos, ours);
    }

    void Attributes()
    {
        auto ours = CreateObject<OlsrRoutingProtocol>();
        auto theirs = CreateObject<olsr::RoutingProtocol>();
        for (auto name :
             {"HelloInterval", "TcInterval", "MidInterval", "HnaInterval", "Willingness"})
        {
            NS_TEST_ASSERT_MSG_EQ(Read(ours, name), Read(theirs, name), name);
        }
        ours->SetAttribute("Willingness", EnumValue(7));
        NS_TEST_ASSERT_MSG_EQ(Read(ours, "Willingness"), "always", "from an enum");
        ours->SetAttribute("Willingness", UintegerValue(5));
        NS_TEST_ASSERT_MSG_EQ(Read(ours, "Willingness"), "5", "from a number");
        NS_TEST_ASSERT_MSG_EQ(ours->SetAttributeFailSafe("Willingness", StringValue("8")),
                              false,
                              "out of range");
        NS_TEST_ASSERT_MSG_EQ(ours->CheckSettings(), "", "these settings are valid");
        ours->SetAttribute("HelloInterval", TimeValue(Seconds(-1)));
        NS_TEST_ASSERT_MSG_NE(ours->CheckSettings().find("HelloInterval must be between"),
                              std::string::npos,
                              ours->CheckSettings());
        Simulator::Destroy();
    }

    void ChangeOfAnIntervalInMidRun()
    {
        TestNetwork network(TestNetwork::Row(1));
        Install(network);
        Get(network, 0)->TraceConnectWithoutContext("Tx", MakeCallback(&OlsrApi::Record, this));
        network.Run(10);
        Get(network, 0)->SetAttribute("HelloInterval", TimeValue(Seconds(0.5)));
        network.Run(2);
        m_packets.clear();
        network.Run(10);
        NS_TEST_ASSERT_MSG_GT_OR_EQ(m_packets.size(), 20, "a Hello every half second or sooner");
    }

    void Traces()
    {
        TestNetwork network(TestNetwork::Row(3));
        Install(network);
        auto end = Get(network, 0);
        end->TraceConnectWithoutContext("Rx", MakeCallback(&OlsrApi::Record, this));
        end->TraceConnectWithoutContext("RoutingTableChanged",
                                        MakeCallback(&OlsrApi::Resized, this));
        network.Run(30);
        NS_TEST_ASSERT_MSG_EQ(m_types.count(olsr::MessageHeader::HELLO_MESSAGE), 1, "Hellos");
        NS_TEST_ASSERT_MSG_EQ(m_types.count(olsr::MessageHeader::TC_MESSAGE), 1, "TCs");
        NS_TEST_ASSERT_MSG_EQ(m_sizes.back(), 2, "both other nodes are reached");
        NS_TEST_ASSERT_MSG_LT(m_sizes.size(), 3, "the trace fires for changes alone");
        network.SetUp(1, false);
        network.Run(10);
        NS_TEST_ASSERT_MSG_EQ(m_sizes.back(), 0, "expiry fires the trace too");
    }

    void OnlyTheStreamDecidesARun()
    {
        auto plain = RecordRun(100, false);
        NS_TEST_ASSERT_MSG_GT(plain.size(), 100, "packets are recorded");
        NS_TEST_ASSERT_MSG_EQ((RecordRun(100, true) == plain), true, "watching changed the run");
        NS_TEST_ASSERT_MSG_EQ((RecordRun(200, false) == plain), false, "the stream is ignored");
    }

    void BadPacketsAreCounted()
    {
        TestNetwork network(TestNetwork::Row(2));
        Install(network);
        Get(network, 1)->TraceConnectWithoutContext("Rx", MakeCallback(&OlsrApi::Record, this));
        network.Run(10);
        const std::vector<std::vector<uint8_t>> packets = {
            {0, 20, 0},                                                   // Truncated.
            {0, 16, 0, 1, 2, 0x86, 0, 200, 10, 1, 0, 1, 9, 0, 0x70, 1},   // A size past the end.
            {0, 17, 0, 2, 1, 0x86, 0, 13, 10, 1, 0, 1, 1, 0, 0x70, 2, 0}, // A one-byte Hello.
            {0, 16, 0, 3, 99, 0x86, 0, 12, 10, 1, 0, 1, 9, 0, 0x70, 3}};  // A valid unknown type.
        auto socket = Socket::CreateSocket(network.Get(0), UdpSocketFactory::GetTypeId());
        for (const auto& bytes : packets)
        {
            socket->SendTo(bytes.data(),
                           bytes.size(),
                           0,
                           InetSocketAddress(network.GetAddress(1), 698));
        }
        network.Run(10);
        NS_TEST_ASSERT_MSG_EQ(Get(network, 1)->GetCounters().at("malformed_packets"), 3, "counted");
        NS_TEST_ASSERT_MSG_EQ(network.FindRouteFault(), "", "routing goes on");
    }

    void GatewayInAList()
    {
        TestNetwork network(TestNetwork::Row(3));
        Ptr<Node> gateway = network.Get(2);
        m_olsr.ExcludeInterface(gateway, 2);
        Ipv4ListRoutingHelper list;
        list.Add(Ipv4StaticRoutingHelper(), 0);
        list.Add(m_olsr, 10);
        network.Install(list);
        Ipv4AddressHelper("172.16.0.0", "/24").Assign(SimpleNetDeviceHelper().Install(gateway));
        auto table = Ipv4StaticRoutingHelper().GetStaticRouting(gateway->GetObject<Ipv4>());
        NS_TEST_EXPECT_MSG_EQ(!Get(network, 2)->GetRoutingTableAssociation(), true, "none yet");
        Get(network, 2)->SetRoutingTableAssociation(table);
        NS_TEST_EXPECT_MSG_EQ(Get(network, 2)->GetRoutingTableAssociation(), table, "the table");
        Get(network, 2)->AddHostNetworkAssociation("192.168.0.0", "/16");
        auto reaches = [&network](Ipv4Address address) {
            return network.GetRoute(network.Get(0), address) != nullptr;
        };
        network.Run(30);
        NS_TEST_ASSERT_MSG_EQ(network.Deliver(network.Get(0), gateway, "172.16.0.1", 5),
                              5,
                              "from the table");
        NS_TEST_ASSERT_MSG_EQ(reaches("192.168.3.4"), true, "added by hand");

        Get(network, 2)->RemoveHostNetworkAssociation("192.168.0.0", "/16");
        Get(network, 2)->SetRoutingTableAssociation(nullptr);
        NS_TEST_EXPECT_MSG_EQ(!Get(network, 2)->GetRoutingTableAssociation(), true, "none again");
        network.Run(20);
        NS_TEST_ASSERT_MSG_EQ(reaches("192.168.3.4") || reaches("172.16.0.1"), false, "withdrawn");
    }

    void MainInterface()
    {
        TestNetwork network(TestNetwork::Row(2));
        Install(network);
        Ipv4AddressHelper("10.2.0.0", "/24")
            .Assign(SimpleNetDeviceHelper().Install(network.Get(1)));
        Get(network, 1)->SetMainInterface(2);
        network.Run(20);
        const auto& neighbors = Get(network, 0)->GetNeighbors();
        NS_TEST_ASSERT_MSG_EQ(neighbors.size(), 1, "one neighbour");
        NS_TEST_ASSERT_MSG_EQ(neighbors.at(0).neighborMainAddr,
                              Ipv4Address("10.2.0.1"),
                              "main address");
    }

    void ImposedMprs()
    {
        TestNetwork network({{0, 0, 0}, {100, 50, 0}, {100, -50, 0}, {200, 0, 0}});
        Install(network);
        for (uint32_t relay : {1, 2})
        {
            olsr::MprSet imposed{network.GetAddress(relay)};
            Get(network, 0)->ImposeMprSet(imposed);
            network.Run(15);
            NS_TEST_ASSERT_MSG_EQ((Get(network, 0)->GetMprSet() == imposed), true, relay);
        }
        // One relay is enough, so the node's own choice differs from both.
        Get(network, 0)->ImposeMprSet({network.GetAddress(1), network.GetAddress(2)});
        network.Run(15);
        auto countSelectors = [&network]() {
            return Get(network, 1)->GetMprSelectors().size() +
                   Get(network, 2)->GetMprSelectors().size();
        };
        NS_TEST_EXPECT_MSG_EQ(countSelectors(), 3, "node 0 at both, and node 3 at one");
        Get(network, 0)->LiftImposedMprSet();
        network.Run(15);
        NS_TEST_EXPECT_MSG_EQ(Get(network, 0)->GetMprSet().size(), 1, "its own choice");
        NS_TEST_EXPECT_MSG_EQ(countSelectors(), 2, "the neighbours have heard of it");
    }

#ifdef NS3_LOG_ENABLE
    void Log()
    {
        TestNetwork network(TestNetwork::Row(2));
        Install(network);
        std::ostringstream log;
        auto* original = std::clog.rdbuf(log.rdbuf());
        network.Run(0.01);
        bool wasSilent = log.str().empty();
        LogComponentEnable("RustmanetOlsr", LOG_LEVEL_ALL);
        network.Run(10);
        LogComponentDisable("RustmanetOlsr", LOG_LEVEL_ALL);
        std::clog.rdbuf(original);
        NS_TEST_ASSERT_MSG_EQ(wasSilent, true, "the log is off by default");
        NS_TEST_ASSERT_MSG_NE(log.str().find("s [node 1] "), std::string::npos, log.str());
    }
#endif

  private:
    static std::string Read(Ptr<Object> object, const std::string& attribute)
    {
        StringValue value;
        object->GetAttribute(attribute, value);
        return value.Get();
    }

    static Ptr<OlsrRoutingProtocol> Get(const TestNetwork& network, uint32_t i)
    {
        return network.Get(i)->GetObject<OlsrRoutingProtocol>();
    }

    void Install(TestNetwork& network, int64_t stream = 100)
    {
        network.Install(m_olsr);
        NS_TEST_EXPECT_MSG_EQ(m_olsr.AssignStreams(network.GetNodes(), stream),
                              network.GetNodes().GetN(),
                              "one stream for each node");
    }

    void Record(const olsr::PacketHeader& header, const olsr::MessageList& messages)
    {
        m_packets.emplace_back(Now(), header.GetPacketLength());
        for (const auto& message : messages)
        {
            m_types.insert(message.GetMessageType());
        }
    }

    void Resized(uint32_t size)
    {
        m_sizes.push_back(size);
    }

    /// \return The time and length of each packet of a run, \p watched closely or not.
    std::vector<std::pair<Time, uint16_t>> RecordRun(int64_t stream, bool watched)
    {
        TestNetwork network(TestNetwork::Scattered(12, 300, 3));
        Install(network, stream);
        for (uint32_t i = 0; i < 12; i++)
        {
            auto olsr = Get(network, i);
            olsr->TraceConnectWithoutContext("Tx", MakeCallback(&OlsrApi::Record, this));
            if (watched)
            {
                olsr->TraceConnectWithoutContext("RoutingTableChanged",
                                                 MakeCallback(&OlsrApi::Resized, this));
                for (int tenth = 0; tenth < 200; tenth++)
                {
                    Simulator::Schedule(MilliSeconds(100 * tenth), [olsr]() { Describe(olsr); });
                }
            }
        }
        network.Run(20);
        return std::exchange(m_packets, {});
    }

    OlsrHelper m_olsr;                                //!< Installs the protocol under test.
    std::vector<std::pair<Time, uint16_t>> m_packets; //!< The time and length of traced packets.
    std::set<int> m_types;                            //!< The types of their messages.
    std::vector<uint32_t> m_sizes;                    //!< The sizes that RoutingTableChanged gave.
};

class OlsrApiTestSuite : public TestSuite
{
  public:
    OlsrApiTestSuite()
        : TestSuite("rustmanet-olsr-api")
    {
        AddTestCase(new OlsrApi("accessors", &OlsrApi::AccessorsAgreeWithTheBuiltIn));
        AddTestCase(new OlsrApi("attributes", &OlsrApi::Attributes));
        AddTestCase(new OlsrApi("interval in mid-run", &OlsrApi::ChangeOfAnIntervalInMidRun));
        AddTestCase(new OlsrApi("traces", &OlsrApi::Traces));
        AddTestCase(new OlsrApi("streams", &OlsrApi::OnlyTheStreamDecidesARun));
        AddTestCase(new OlsrApi("bad packets", &OlsrApi::BadPacketsAreCounted));
        AddTestCase(new OlsrApi("gateway in a list", &OlsrApi::GatewayInAList));
        AddTestCase(new OlsrApi("main interface", &OlsrApi::MainInterface));
        AddTestCase(new OlsrApi("imposed MPRs", &OlsrApi::ImposedMprs));
#ifdef NS3_LOG_ENABLE
        AddTestCase(new OlsrApi("log", &OlsrApi::Log));
#endif
    }
} g_olsrApiTestSuite; //!< Registers the suite.

} // namespace

} // namespace rustmanet
} // namespace ns3
