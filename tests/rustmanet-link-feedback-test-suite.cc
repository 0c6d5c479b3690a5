// SPDX-License-Identifier: MIT

/**
 * \file
 * Link-layer feedback and packet rescue on each kind of Wi-Fi.
 */

#include "rustmanet-test-case.h"
#include "rustmanet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/rustmanet-compat.h"
#include "ns3/rustmanet-olsr-helper.h"
#include "ns3/rustmanet-olsr-routing-protocol.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>
#include <set>
#include <sstream>

namespace ns3
{
namespace rustmanet
{
namespace
{

const std::map<std::string, std::string> QOS{{"QosSupported", "true"}}; //!< For a TestRadio.

/// Every standard, with and without QoS and each kind of aggregation, by name.
const std::map<std::string, TestRadio> RADIOS{
    {"a", {"a", "OfdmRate12Mbps"}},
    {"a, QoS", {"a", "OfdmRate12Mbps", QOS}},
    {"b", {}},
    {"b, QoS", {"b", "DsssRate11Mbps", QOS}},
    {"g", {"g", "ErpOfdmRate12Mbps"}},
    {"g, QoS", {"g", "ErpOfdmRate12Mbps", QOS}},
    {"p", {"p", "OfdmRate6MbpsBW10MHz"}},
    {"p, QoS", {"p", "OfdmRate6MbpsBW10MHz", QOS}},
    {"n", {"n", "HtMcs1", {{"BE_MaxAmpduSize", "0"}}}},
    {"n, A-MPDU", {"n", "HtMcs1"}},
    {"n, A-MSDU", {"n", "HtMcs1", {{"BE_MaxAmpduSize", "0"}, {"BE_MaxAmsduSize", "3839"}}}},
    {"n, both", {"n", "HtMcs1", {{"BE_MaxAmsduSize", "3839"}}}},
    {"ac", {"ac", "VhtMcs0"}},
    {"ac, both", {"ac", "VhtMcs0", {{"BE_MaxAmsduSize", "3839"}}}},
};

/// Node 0 reaches node 3 through node 1 or node 2, and sends it numbered packets.
class Diamond : public TestNetwork
{
  public:
    /// Let \p olsr settle on \p radio, with a first burst that sets up Block Ack.
    explicit Diamond(const TestRadio& radio, OlsrHelper olsr = OlsrHelper::Plus())
        : TestNetwork({{0, 0, 0}, {100, 50, 0}, {100, -50, 0}, {200, 0, 0}}, radio)
    {
        Install(olsr);
        olsr.AssignStreams(GetNodes(), 100);
        m_source = Socket::CreateSocket(Get(0), UdpSocketFactory::GetTypeId());
        auto sink = Socket::CreateSocket(Get(3), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
        sink->SetRecvCallback(MakeCallback(&Diamond::Receive, this));
        Run(12);
        relay = *FindNextNode(0, 3);
        Deliver(10, 1);
    }

    /// Send \p count packets of \p size bytes to \p node, \p gap apart, from now on.
    void Send(uint32_t count, Time gap = Time(), uint32_t node = 3, uint32_t size = 500)
    {
        for (uint32_t i = 0; i < count; i++)
        {
            Simulator::ScheduleWithContext(0, gap * i, [this, node, size]() {
                m_source->SendTo(Create<Packet>(size), 0, InetSocketAddress(GetAddress(node), 9));
            });
        }
    }

    /// Send \p count packets at once. \return How many arrive within \p seconds.
    size_t Deliver(uint32_t count, double seconds)
    {
        m_arrived.clear();
        Send(count);
        Run(seconds);
        return m_arrived.size();
    }

    /// Part node 0 from \p node.
    void Part(uint32_t node)
    {
        Cut(0, node);
        Cut(node, 0);
    }

    /// \return The link failures that node 0 has counted.
    uint64_t CountFailures() const
    {
        return Get(0)->GetObject<OlsrRoutingProtocol>()->GetCounters().at("link_failures");
    }

    /// Count in \p count each frame that the MAC of node 0 drops as too old.
    void CountExpired(uint32_t* count) const
    {
        auto note = [](uint32_t* count, WifiMacDropReason reason, Ptr<const WifiMpdu>) {
            *count += reason == WIFI_MAC_DROP_EXPIRED_LIFETIME;
        };
        DynamicCast<WifiNetDevice>(Get(0)->GetDevice(0))
            ->GetMac()
            ->TraceConnectWithoutContext("DroppedMpdu", MakeBoundCallback(+note, count));
    }

    uint32_t relay; //!< The relay that node 0 chose first.

  private:
    void Receive(Ptr<Socket> socket)
    {
        m_arrived.insert(socket->Recv()->GetUid());
    }

    Ptr<Socket> m_source;         //!< On node 0.
    std::set<uint64_t> m_arrived; //!< The packets that node 3 has got.
};

/// \return OLSR with feedback alone, so that a false alarm is not mended at once.
OlsrHelper
FeedbackAlone()
{
    OlsrHelper olsr;
    olsr.Set("LinkLayerFeedback", BooleanValue(true));
    return olsr;
}

class LinkFeedback : public MemberTestCase<LinkFeedback>
{
  public:
    using MemberTestCase::MemberTestCase;

    /// One failure saves a packet or a burst, and the link carries data again once it is back.
    void Rescue()
    {
        for (const auto& [name, radio] : RADIOS)
        {
            for (uint32_t burst : {1, 12})
            {
                Diamond network(radio);
                network.Part(network.relay);
                NS_TEST_EXPECT_MSG_EQ(network.Deliver(burst, 1), burst, name);
                NS_TEST_EXPECT_MSG_EQ(network.CountFailures(), 1, name);

                network.Mend();
                network.Part(3 - network.relay);
                network.Run(15);
                NS_TEST_EXPECT_MSG_EQ(network.Deliver(12, 0.2), 12, name << ", afterwards");
            }
        }
    }

    /// The neighbour leaves before any data has gone to it, and so before Block Ack is set up.
    void RescueOnANewLink()
    {
        for (auto name : {"n, A-MPDU", "ac, both"})
        {
            Diamond network(RADIOS.at(name));
            network.Cut(network.relay, 3);
            network.Cut(3, network.relay);
            network.Run(15);
            NS_TEST_ASSERT_MSG_EQ(*network.FindNextNode(0, 3), 3 - network.relay, name);
            network.Part(3 - network.relay);
            network.Send(12);
            network.Run(0.2);
            NS_TEST_EXPECT_MSG_EQ(network.CountFailures(), 1, name);
        }
    }

    void RescueWithRtsAndCts()
    {
        KeptDefaults kept;
        Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(0));
        for (auto name : {"b", "g, QoS", "n, A-MPDU", "ac, both"})
        {
            Diamond network(RADIOS.at(name));
            network.Part(network.relay);
            NS_TEST_EXPECT_MSG_EQ(network.Deliver(12, 1), 12, name);
            NS_TEST_EXPECT_MSG_EQ(network.CountFailures(), 1, name);
        }
    }

    /// Frames expire all the time, each before its last try. Only a real break is a failure.
    void FullQueue()
    {
        KeptDefaults kept;
        Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(MilliSeconds(20)));
        for (const auto& [name, radio] : RADIOS)
        {
            Diamond network(radio, FeedbackAlone());
            uint32_t expired = 0;
            network.CountExpired(&expired);
            // Node 3 has a socket for them, but a relay has none, and would answer.
            auto sink = Socket::CreateSocket(network.Get(1), UdpSocketFactory::GetTypeId());
            sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
            network.Send(1200, MicroSeconds(250), 1, 1400);
            network.Run(0.15);
            NS_TEST_EXPECT_MSG_GT(expired, 0, name);
            NS_TEST_EXPECT_MSG_EQ(network.CountFailures(), 0, name);
            network.Part(1);
            network.Run(0.14);
            NS_TEST_EXPECT_MSG_GT(network.CountFailures(), 0, name);
        }
    }

    /// Two nodes have a second device that is not Wi-Fi. With feedback, the start says so once.
    void WarnOfOtherDevices()
    {
        for (bool hasFeedback : {false, true})
        {
            TestNetwork network(TestNetwork::Row(2));
            network.Install(hasFeedback ? FeedbackAlone() : OlsrHelper());
            Ipv4AddressHelper("10.2.0.0", "/24")
                .Assign(SimpleNetDeviceHelper().Install(network.GetNodes()));
            std::ostringstream errors;
            auto* original = std::cerr.rdbuf(errors.rdbuf());
            network.Run(0.001);
            std::cerr.rdbuf(original);
            std::string text = errors.str();
            NS_TEST_EXPECT_MSG_EQ(std::count(text.begin(), text.end(), '\n'),
                                  (hasFeedback ? 1 : 0),
                                  text);
            bool namesIt = text.find("does not work on a ns3::SimpleNetDevice") != text.npos;
            NS_TEST_EXPECT_MSG_EQ(namesIt, hasFeedback, text);
        }
    }

    /// The warning also comes when feedback is turned on later. It needs a new kind of device.
    void WarnInMidRun()
    {
        TestNetwork network(TestNetwork::Row(2));
        network.Install(OlsrHelper());
        Ipv4AddressHelper("10.2.0.0", "/24")
            .Assign(PointToPointHelper().Install(network.GetNodes()));
        network.Run(1);
        std::ostringstream errors;
        auto* original = std::cerr.rdbuf(errors.rdbuf());
        auto olsr = network.Get(0)->GetObject<OlsrRoutingProtocol>();
        olsr->SetAttribute("LinkLayerFeedback", BooleanValue(true));
        std::cerr.rdbuf(original);
        std::string text = errors.str();
        NS_TEST_EXPECT_MSG_NE(text.find("work on a ns3::PointToPointNetDevice"), text.npos, text);
    }
};

class LinkFeedbackTestSuite : public TestSuite
{
  public:
    LinkFeedbackTestSuite()
        : TestSuite("rustmanet-link-feedback")
    {
        AddTestCase(new LinkFeedback("rescue", &LinkFeedback::Rescue));
        AddTestCase(new LinkFeedback("a new link", &LinkFeedback::RescueOnANewLink));
        AddTestCase(new LinkFeedback("RTS and CTS", &LinkFeedback::RescueWithRtsAndCts));
        AddTestCase(new LinkFeedback("a full queue", &LinkFeedback::FullQueue));
        AddTestCase(new LinkFeedback("other devices", &LinkFeedback::WarnOfOtherDevices));
        AddTestCase(new LinkFeedback("feedback from mid-run", &LinkFeedback::WarnInMidRun));
    }
} g_linkFeedbackTestSuite; //!< Registers the suite.

} // namespace
} // namespace rustmanet
} // namespace ns3
