// SPDX-License-Identifier: MIT

/**
 * \file
 * OLSRv2 over real 802.11b in both versions of IP, and against ns-3's own code for RFC 5444.
 */

#include "rustmanet-ip-test-network.h"
#include "rustmanet-test-case.h"

#include "ns3/packetbb.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

#include <sstream>

namespace ns3
{
namespace rustmanet
{
namespace olsrv2
{
namespace
{

using Bytes = std::vector<uint8_t>;

// The numbers of RFC 5498, RFC 5497, RFC 6130 §18 and RFC 7181 §24.
constexpr uint16_t PORT = 269;
constexpr uint8_t HELLO = 0;
constexpr uint8_t TC = 1;
constexpr uint8_t VALIDITY_TIME = 1;
constexpr uint8_t MPR_WILLING = 7;
constexpr uint8_t CONT_SEQ_NUM = 8;
constexpr uint8_t LOCAL_IF = 2;
constexpr uint8_t LINK_STATUS = 3;
constexpr uint8_t LINK_METRIC = 7;
constexpr uint8_t MPR = 8;
constexpr uint8_t NBR_ADDR_TYPE = 9;
constexpr uint8_t GATEWAY = 10;
constexpr uint8_t SYMMETRIC = 1;
constexpr uint8_t THIRTY_TWO_SECONDS = 15 * 8;

/// Long enough for all that was known before a change to expire, in seconds.
constexpr double SETTLE = 30;

/// What OLSRv2's tests need of IPv4.
struct Four : OverIpv4
{
    using Message = PbbMessageIpv4;                     //!< ns-3's message.
    using Block = PbbAddressBlockIpv4;                  //!< ns-3's address block.
    static constexpr const char* GROUP = "224.0.0.109"; //!< All MANET routers.
    static constexpr const char* NETWORK = "192.0.2.0"; //!< One outside the MANET.
    static constexpr uint8_t PREFIX = 24;               //!< Its length.
    static constexpr const char* HOSTS[]{"192.0.2.9", "10.1.7.1", "10.1.8.1"}; //!< In it, and not.
};

/// The same of IPv6.
struct Six : OverIpv6
{
    using Message = PbbMessageIpv6;                        //!< ns-3's message.
    using Block = PbbAddressBlockIpv6;                     //!< ns-3's address block.
    static constexpr const char* GROUP = "ff02::6d";       //!< All MANET routers.
    static constexpr const char* NETWORK = "2001:db8:5::"; //!< One outside the MANET.
    static constexpr uint8_t PREFIX = 48;                  //!< Its length.
    static constexpr const char* HOSTS[]{"2001:db8:5::9",
                                         "fd00:1::7:1",
                                         "fd00:1::8:1"}; //!< Likewise.
};

/// \return A TLV of this \p type and \p value.
template <typename Tlv = PbbTlv>
Ptr<Tlv>
MakeTlv(uint8_t type, const Bytes& value)
{
    auto tlv = Create<Tlv>();
    tlv->SetType(type);
    tlv->SetValue(value.data(), value.size());
    return tlv;
}

/// \return The value of the address TLV of this \p type for each address of \p message that has
/// one.
std::map<Address, Bytes>
ReadValues(PbbMessage& message, uint8_t type)
{
    std::map<Address, Bytes> values;
    for (auto block = message.AddressBlockBegin(); block != message.AddressBlockEnd(); block++)
    {
        std::vector<Address> addresses((*block)->AddressBegin(), (*block)->AddressEnd());
        for (auto it = (*block)->TlvBegin(); it != (*block)->TlvEnd(); it++)
        {
            Ptr<PbbAddressTlv> tlv = *it;
            if (tlv->GetType() != type)
            {
                continue;
            }
            size_t first = tlv->HasIndexStart() ? tlv->GetIndexStart() : 0;
            size_t last = tlv->HasIndexStart() ? first : addresses.size() - 1;
            last = tlv->HasIndexStop() ? tlv->GetIndexStop() : last;
            Bytes all(tlv->GetValue().GetSize());
            tlv->GetValue().CopyData(all.data(), all.size());
            size_t size = all.size() / (tlv->IsMultivalue() ? last - first + 1 : 1);
            for (size_t i = first; i <= last; i++)
            {
                auto value = all.begin() + (tlv->IsMultivalue() ? (i - first) * size : 0);
                values[addresses.at(i)] = Bytes(value, value + size);
            }
        }
    }
    return values;
}

/// The tests, for one version of IP.
template <typename Version>
class Olsrv2 : public MemberTestCase<Olsrv2<Version>>
{
    using IpAddress = typename Version::IpAddress;
    using Network = IpTestNetwork<Version>;
    using Helper = typename Version::AnyHelper;

  public:
    using MemberTestCase<Olsrv2>::MemberTestCase;

    void ShortestRoutesThroughFaults()
    {
        Helper helper("olsrv2");
        helper.Set("LinkMetric", StringValue("HopCount"));
        Network network(TestNetwork::Scattered(14, 400, 3), helper);
        network.Run(SETTLE);
        NS_TEST_EXPECT_MSG_EQ(network.FindRouteFault(), "", "at first");
        auto hops = network.CountHops(0);
        uint32_t far = std::max_element(hops.begin(), hops.end()) - hops.begin();
        NS_TEST_ASSERT_MSG_GT(hops[far], 2, "the network needs TCs");
        NS_TEST_EXPECT_MSG_EQ(network.Send(0, far), 5, "across the network");

        uint32_t relay = *network.FindNextNode(0, far);
        network.Cut(relay, 0);
        network.Run(SETTLE);
        NS_TEST_EXPECT_MSG_EQ(network.FindRouteFault(), "", "with a one-way link");
        network.Mend();
        network.SetRadioUp(relay, false);
        network.Run(SETTLE);
        NS_TEST_EXPECT_MSG_EQ(network.FindRouteFault(), "", "without the relay");
        network.SetRadioUp(relay, true);
        network.Run(SETTLE);
        NS_TEST_EXPECT_MSG_EQ(network.FindRouteFault(), "", "with the relay back");
    }

    void Ns3ReadsAllThatWeSend()
    {
        Network network(TestNetwork::Scattered(14, 400, 3), Helper("olsrv2"));
        std::ostringstream prefix;
        prefix << Version::NETWORK << "/" << +Version::PREFIX;
        GetRouter(network, 0)->SetAttribute("AttachedNetworks", StringValue(prefix.str()));
        for (uint32_t node = 0; node < 14; node++)
        {
            network.Get(node)
                ->template GetObject<typename Version::Ip>()
                ->TraceConnectWithoutContext("SendOutgoing", MakeCallback(&Olsrv2::Read, this));
        }
        network.SetLoss(0.3); // So that links are lost, and their metrics differ.
        network.Run(SETTLE);
        network.SetLoss(0);
        network.Run(SETTLE);

        std::map<std::string, uint64_t> totals;
        for (uint32_t node = 0; node < 14; node++)
        {
            for (const auto& [name, count] : GetRouter(network, node)->GetCounters())
            {
                totals[name] += count;
            }
            CheckLastMessages(network, node);
        }
        NS_TEST_EXPECT_MSG_EQ(m_packets, totals["packets_sent"], "packets that ns-3 read");
        NS_TEST_EXPECT_MSG_GT(totals["messages_forwarded"], 100, "forwarded TCs");
        auto gateways = ReadValues(*m_last.at({TC, Version::GetAddress(network.Get(0))}), GATEWAY);
        std::map<Address, Bytes> expected{{IpAddress(Version::NETWORK), {1}}};
        NS_TEST_EXPECT_MSG_EQ((gateways == expected), true, "the attached network");
    }

    void WeReadWhatNs3Writes()
    {
        // Node 0 runs no protocol. It sends only what is written here.
        Network network(TestNetwork::Row(3), Helper("olsrv2"));
        Ptr<Node> stranger = network.Get(0);
        GetRouter(network, 0)->SetInterfaceExclusions({1});
        network.Run(SETTLE);
        IpAddress own = Version::GetAddress(stranger);
        IpAddress neighbor = Version::GetAddress(network.Get(1));

        auto hello = MakeMessage(HELLO, own, MakeTlv(MPR_WILLING, {0x77}));
        auto block = AddBlock(*hello, {own, neighbor});
        AddTlv(*block, 0, 0, LOCAL_IF, {0});
        AddTlv(*block, 1, 1, LINK_STATUS, {SYMMETRIC});
        AddTlv(*block, 1, 1, LINK_METRIC, {0xf0, 9});
        AddTlv(*block, 1, 1, MPR, {3});

        auto tc = MakeMessage(TC, own, MakeTlv(CONT_SEQ_NUM, {0, 1}));
        tc->SetHopLimit(255);
        tc->SetHopCount(0);
        tc->SetSequenceNumber(77);
        block = AddBlock(*tc, {IpAddress(Version::HOSTS[1]), IpAddress(Version::HOSTS[2])});
        AddTlv(*block, 0, 1, NBR_ADDR_TYPE, {3});
        AddTlv(*block, 0, 1, LINK_METRIC, {0x10, 99, 0x10, 199})->SetMultivalue(true);
        block = AddBlock(*tc, {IpAddress(Version::NETWORK)});
        block->PrefixPushBack(Version::PREFIX);
        AddTlv(*block, 0, 0, GATEWAY, {1});
        AddTlv(*block, 0, 0, LINK_METRIC, {0x10, 49});

        NS_TEST_ASSERT_MSG_EQ(FindCost(network, Version::HOSTS[1]), 0, "a route from nowhere");
        Send(stranger, hello);
        network.Run(3);
        Send(stranger, tc);
        network.Run(3);
        // Below 256, a metric's code is one less than the metric (RFC 7181 §6.2).
        std::ostringstream text;
        text << own;
        uint32_t toStranger = FindCost(network, text.str().c_str());
        NS_TEST_EXPECT_MSG_GT(toStranger, 10, "the stranger, two hops from node 2");
        NS_TEST_EXPECT_MSG_EQ(FindCost(network, Version::HOSTS[1]), toStranger + 100, "one host");
        NS_TEST_EXPECT_MSG_EQ(FindCost(network, Version::HOSTS[2]), toStranger + 200, "the other");
        NS_TEST_EXPECT_MSG_EQ(FindCost(network, Version::NETWORK), toStranger + 50, "its network");
        typename Version::Header header;
        header.SetDestination(IpAddress(Version::HOSTS[0]));
        Socket::SocketErrno error;
        auto route = GetRouter(network, 2)->RouteOutput(Create<Packet>(), header, nullptr, error);
        NS_TEST_EXPECT_MSG_EQ((route != nullptr), true, "a host in that network");
        NS_TEST_EXPECT_MSG_EQ(GetRouter(network, 1)->GetCounters()["malformed_packets"], 0, "bad");
    }

  private:
    // The macros of the checks use these, which a dependent base hides.
    using TestCase::MustAssertOnFailure;
    using TestCase::MustContinueOnFailure;
    using TestCase::ReportTestFailure;

    static Ptr<typename Version::AnyRouter> GetRouter(const Network& network, uint32_t node)
    {
        return network.Get(node)->template GetObject<typename Version::AnyRouter>();
    }

    /// \return The cost of node 2's route to \p destination, or 0.
    static uint32_t FindCost(const Network& network, const char* destination)
    {
        for (const Route& route : GetRouter(network, 2)->GetRoutes())
        {
            if (route.destination.address == Address(IpAddress(destination)))
            {
                return route.cost;
            }
        }
        return 0;
    }

    static Ptr<PbbMessage> MakeMessage(uint8_t type, IpAddress originator, Ptr<PbbTlv> tlv)
    {
        auto message = Create<typename Version::Message>();
        message->SetType(type);
        message->SetOriginatorAddress(originator);
        message->TlvPushBack(MakeTlv(VALIDITY_TIME, {THIRTY_TWO_SECONDS}));
        message->TlvPushBack(tlv);
        return message;
    }

    static Ptr<PbbAddressBlock> AddBlock(PbbMessage& message, const std::vector<IpAddress>& all)
    {
        auto block = Create<typename Version::Block>();
        for (const auto& address : all)
        {
            block->AddressPushBack(address);
        }
        message.AddressBlockPushBack(block);
        return block;
    }

    static Ptr<PbbAddressTlv> AddTlv(PbbAddressBlock& block,
                                     uint8_t first,
                                     uint8_t last,
                                     uint8_t type,
                                     const Bytes& value)
    {
        auto tlv = MakeTlv<PbbAddressTlv>(type, value);
        tlv->SetIndexStart(first);
        if (last != first)
        {
            tlv->SetIndexStop(last);
        }
        block.TlvPushBack(tlv);
        return tlv;
    }

    /// Send \p message from \p node to all MANET routers.
    static void Send(Ptr<Node> node, Ptr<PbbMessage> message)
    {
        PbbPacket pbb;
        pbb.MessagePushBack(message);
        auto packet = Create<Packet>();
        packet->AddHeader(pbb);
        auto route =
            Create<std::conditional_t<std::is_same_v<Version, Six>, Ipv6Route, Ipv4Route>>();
        route->SetSource(Version::GetAddress(node));
        route->SetDestination(IpAddress(Version::GROUP));
        route->SetGateway(IpAddress::GetAny());
        route->SetOutputDevice(node->GetDevice(0));
        Simulator::ScheduleWithContext(node->GetId(), Time(0), [=]() {
            node->GetObject<UdpL4Protocol>()
                ->Send(packet, route->GetSource(), route->GetDestination(), PORT, PORT, route);
        });
    }

    /// Have ns-3 read the packet that a node sends, and keep the last message of each kind.
    void Read(const typename Version::Header& ip, Ptr<const Packet> sent, uint32_t)
    {
        if (ip.GetDestination() != IpAddress(Version::GROUP))
        {
            return;
        }
        Ptr<Packet> packet = sent->Copy();
        UdpHeader udp;
        packet->RemoveHeader(udp);
        NS_TEST_EXPECT_MSG_EQ(udp.GetDestinationPort(), PORT, "the port");
        m_packets++;
        PbbPacket pbb;
        NS_TEST_EXPECT_MSG_EQ(packet->PeekHeader(pbb), packet->GetSize(), "bytes that ns-3 read");
        for (auto message = pbb.MessageBegin(); message != pbb.MessageEnd(); message++)
        {
            m_last[{(*message)->GetType(), (*message)->GetOriginatorAddress()}] = *message;
        }
    }

    /// The last Hello of \p node lists its true neighbours, and its last TC some of them.
    void CheckLastMessages(const Network& network, uint32_t node)
    {
        Address own = Version::GetAddress(network.Get(node));
        auto statuses = ReadValues(*m_last.at({HELLO, own}), LINK_STATUS);
        auto tc = m_last.find({TC, own});
        auto listed =
            tc == m_last.end() ? decltype(statuses)() : ReadValues(*tc->second, NBR_ADDR_TYPE);
        auto hops = network.CountHops(node);
        for (uint32_t other = 0; other < hops.size(); other++)
        {
            Address address = Version::GetAddress(network.Get(other));
            bool isSymmetric = statuses[address] == Bytes{SYMMETRIC};
            NS_TEST_EXPECT_MSG_EQ(isSymmetric, (hops[other] == 1), node << " of " << other);
            NS_TEST_EXPECT_MSG_EQ((isSymmetric || listed.count(address) == 0), true, "a TC");
        }
    }

    uint64_t m_packets{0};                                         //!< How many were read.
    std::map<std::pair<uint8_t, Address>, Ptr<PbbMessage>> m_last; //!< By type and originator.
};

/// Registers the tests.
class Olsrv2TestSuite : public TestSuite
{
  public:
    Olsrv2TestSuite()
        : TestSuite("rustmanet-olsrv2")
    {
        AddAll<Olsrv2<Four>>("IPv4: ");
        AddAll<Olsrv2<Six>>("IPv6: ");
    }

  private:
    template <typename Cases>
    void AddAll(const std::string& ip)
    {
        AddTestCase(new Cases(ip + "shortest routes", &Cases::ShortestRoutesThroughFaults));
        AddTestCase(new Cases(ip + "PbbPacket reads ours", &Cases::Ns3ReadsAllThatWeSend));
        AddTestCase(new Cases(ip + "we read PbbPacket's", &Cases::WeReadWhatNs3Writes));
    }
} g_olsrv2TestSuite; //!< Registers the suite.

} // namespace
} // namespace olsrv2
} // namespace rustmanet
} // namespace ns3
