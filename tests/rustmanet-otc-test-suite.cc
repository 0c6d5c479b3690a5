// SPDX-License-Identifier: MIT

/**
 * \file
 * OTC over each routing protocol on real 802.11b devices, and its helper and API.
 */

#include "rustmanet-test-case.h"
#include "rustmanet-test-network.h"

#include "ns3/aodv-helper.h"
#include "ns3/double.h"
#include "ns3/olsr-helper.h"
#include "ns3/rustmanet-olsr-helper.h"
#include "ns3/rustmanet-ospf-helper.h"
#include "ns3/rustmanet-otc-helper.h"
#include "ns3/rustmanet-otc-protocol.h"
#include "ns3/uinteger.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

Ptr<OtcProtocol>
GetOtc(const TestNetwork& network, uint32_t node)
{
    return network.Get(node)->GetObject<OtcProtocol>();
}

std::string
Name(Ipv4Address address)
{
    return std::to_string(address.Get() - TestNetwork::GetAddress(0).Get());
}

/// \return The neighbours of \p node, each as "NODE@DISTANCE ".
std::string
ListNeighbors(const TestNetwork& network, uint32_t node)
{
    std::string list;
    for (const auto& [address, distance] : GetOtc(network, node)->GetNeighbors())
    {
        list += Name(address) + "@" + std::to_string(distance) + " ";
    }
    return list;
}

void
Install(OtcHelper otc, const TestNetwork& network, std::vector<uint32_t> members, uint32_t k)
{
    NodeContainer nodes;
    for (uint32_t node : members)
    {
        nodes.Add(network.Get(node));
    }
    otc.Set("K", UintegerValue(k));
    otc.Install(nodes);
    otc.AssignStreams(network.GetNodes(), 500);
}

/// Add an arrival to \p log, as "ORIGIN flooded BYTES@HOPS " or the same with "sent".
void
LogArrival(std::string* log, Ptr<Packet> payload, const OtcArrival& arrival)
{
    std::ostringstream line;
    line << Name(arrival.origin) << (arrival.flooded ? " flooded " : " sent ");
    payload->CopyData(&line, payload->GetSize());
    *log += line.str() + "@" + std::to_string(arrival.hops) + " ";
}

void
LogChange(std::string* log, Ipv4Address neighbor, uint32_t before, uint32_t after)
{
    *log += Name(neighbor) + ":" + std::to_string(before) + ">" + std::to_string(after) + " ";
}

Ptr<Packet>
Text(const std::string& text)
{
    return Create<Packet>(reinterpret_cast<const uint8_t*>(text.data()), text.size());
}

class Otc : public MemberTestCase<Otc>
{
  public:
    using MemberTestCase::MemberTestCase;

    /// Node 4 prunes all links that pass over it. Each link that stays is in some end's first
    /// three.
    template <typename Helper>
    void Over()
    {
        TestNetwork network(TestNetwork::Row(10));
        network.Install(Helper());
        Install({}, network, {0, 1, 2, 4, 6, 7, 9}, 4);
        network.Run(100);
        const std::map<uint32_t, std::string> expected{{0, "1@1 2@2 4@4 "},
                                                       {1, "0@1 2@1 4@3 "},
                                                       {2, "1@1 0@2 4@2 "},
                                                       {4, "2@2 6@2 1@3 7@3 0@4 9@5 "},
                                                       {6, "7@1 4@2 9@3 "},
                                                       {7, "6@1 9@2 4@3 "},
                                                       {9, "7@2 6@3 4@5 "}};
        std::map<uint32_t, std::string> logs;
        for (const auto& [node, neighbors] : expected)
        {
            NS_TEST_EXPECT_MSG_EQ(ListNeighbors(network, node), neighbors, "node " << node);
            GetOtc(network, node)->SetReceiveCallback(MakeBoundCallback(&LogArrival, &logs[node]));
            NS_TEST_EXPECT_MSG_EQ(GetOtc(network, node)->GetCounters()["malformed_packets"],
                                  0,
                                  "the routing protocol forwarded a broadcast");
        }
        GetOtc(network, 0)->Flood(Text("news"));
        network.Run(5);
        for (const auto& [node, log] : logs)
        {
            NS_TEST_EXPECT_MSG_EQ(log.substr(0, 14), (node > 0 ? "0 flooded news" : ""), node);
            NS_TEST_EXPECT_MSG_EQ(log.find("0 flooded", 1), std::string::npos, "a second copy");
        }
    }

    /// The largest payload follows the MTU, and crosses a link in one frame that fills it.
    void LargestPayload()
    {
        for (uint16_t mtu : {2296, 600})
        {
            TestNetwork network(TestNetwork::Row(2));
            network.Get(0)->GetDevice(0)->SetMtu(mtu);
            network.Install(OlsrHelper());
            Install({}, network, {0, 1}, 2);
            auto first = GetOtc(network, 0);
            NS_TEST_EXPECT_MSG_EQ(first->GetMaxPayloadSize(), 0, "before the start");
            network.Run(30);
            NS_TEST_EXPECT_MSG_EQ(first->GetMaxPayloadSize(), mtu - 45U, "");

            uint32_t largest = 0;
            auto note = [](uint32_t* largest, Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t) {
                *largest = std::max(*largest, packet->GetSize());
            };
            network.Get(1)->GetObject<Ipv4>()->TraceConnectWithoutContext(
                "Rx",
                MakeBoundCallback(+note, &largest));
            std::string log;
            GetOtc(network, 1)->SetReceiveCallback(MakeBoundCallback(&LogArrival, &log));
            std::string payload(first->GetMaxPayloadSize(), 'x');
            first->Flood(Text(payload));
            network.Run(2);
            NS_TEST_EXPECT_MSG_EQ(log, "0 flooded " + payload + "@1 ", "");
            NS_TEST_EXPECT_MSG_EQ(largest, mtu, "the packet on the air");
        }
    }

    void Api()
    {
        TestNetwork network(TestNetwork::Row(5));
        network.Install(OlsrHelper());
        Install({}, network, {0, 1, 4}, 2);
        auto first = GetOtc(network, 0);
        auto last = GetOtc(network, 4);
        std::string log;
        last->SetReceiveCallback(MakeBoundCallback(&LogArrival, &log));
        NS_TEST_EXPECT_MSG_EQ(first->Flood(Text("early")), false, "before the start");
        network.Run(30);

        NS_TEST_EXPECT_MSG_EQ(first->GetAddress(), TestNetwork::GetAddress(0), "the identifier");
        NS_TEST_EXPECT_MSG_EQ(GetOtc(network, 2)->Flood(Text("x")), false, "from a relay");
        NS_TEST_EXPECT_MSG_EQ(first->Send(TestNetwork::GetAddress(2), Text("x")), false, "to one");
        NS_TEST_EXPECT_MSG_EQ(first->Send(last->GetAddress(), Text("hi")), true, "to a neighbour");
        network.Run(1);
        NS_TEST_EXPECT_MSG_EQ(log, "0 sent hi@4 ", "what arrived");

        log.clear();
        last->TraceConnectWithoutContext("NeighborChange", MakeBoundCallback(&LogChange, &log));
        first->Leave();
        network.Run(5);
        NS_TEST_EXPECT_MSG_EQ(first->IsMember(), false, "after Leave");
        first->Join();
        network.Run(15);
        NS_TEST_EXPECT_MSG_EQ(log, "0:4>0 0:0>4 ", "the trace");
    }

    void Relays()
    {
        for (bool isRelayed : {true, false})
        {
            TestNetwork network(TestNetwork::Row(4));
            OtcHelper otc;
            if (!isRelayed)
            {
                otc.SetRelays(network.Get(1));
            }
            Install(otc, network, {0, 3}, 1); // Before the nodes have IPv4.
            network.Install(OlsrHelper());
            network.Run(30);
            NS_TEST_EXPECT_MSG_EQ(ListNeighbors(network, 0), (isRelayed ? "3@3 " : ""), "relays");
            NS_TEST_EXPECT_MSG_EQ(GetOtc(network, 1)->IsMember(), false, "a relay");
            NS_TEST_EXPECT_MSG_EQ(GetOtc(network, 1)->GetCounters()["hellos_sent"], 0, "a relay");
            NS_TEST_EXPECT_MSG_EQ(static_cast<bool>(GetOtc(network, 2)), isRelayed, "the other");
        }
    }

    void LateMember()
    {
        TestNetwork network(TestNetwork::Row(5));
        network.Install(OlsrHelper());
        OtcHelper early;
        early.Set("Alpha", DoubleValue(2));
        Install(early, network, {0, 4}, 1);
        network.Run(30);
        OtcHelper late;
        late.ExcludeInterface(network.Get(2), 0);
        Install(late, network, {2}, 2);
        network.Run(15);

        NS_TEST_EXPECT_MSG_EQ(ListNeighbors(network, 2), "0@2 4@2 ", "the new member");
        NS_TEST_EXPECT_MSG_EQ(ListNeighbors(network, 0), "2@2 ", "the long link is deleted");
        UintegerValue k;
        DoubleValue alpha;
        GetOtc(network, 2)->GetAttribute("K", k);
        GetOtc(network, 2)->GetAttribute("Alpha", alpha);
        NS_TEST_EXPECT_MSG_EQ(k.Get(), 2, "what the second helper set");
        NS_TEST_EXPECT_MSG_EQ(alpha.Get(), 1.5, "what it left alone");
        NS_TEST_EXPECT_MSG_EQ(GetOtc(network, 2)->GetInterfaceExclusions().size(), 1, "exclusions");
    }

    void InterfaceOutage()
    {
        TestNetwork network(TestNetwork::Row(3));
        network.Install(OlsrHelper());
        Install({}, network, {0, 2}, 1);
        network.Run(20);
        network.SetUp(0, false);
        network.Run(1.5);
        NS_TEST_EXPECT_MSG_EQ(ListNeighbors(network, 0), "", "while it is down");
        NS_TEST_EXPECT_MSG_EQ(GetOtc(network, 0)->Flood(Text("x")), false, "while it is down");
        network.SetUp(0, true);
        network.Run(20);
        NS_TEST_EXPECT_MSG_EQ(ListNeighbors(network, 0), "2@2 ", "after its return");
    }
};

class OtcTestSuite : public TestSuite
{
  public:
    OtcTestSuite()
        : TestSuite("rustmanet-otc")
    {
        AddTestCase(new Otc("over our OLSR", &Otc::Over<OlsrHelper>));
        AddTestCase(new Otc("over our OSPF", &Otc::Over<OspfHelper>));
        AddTestCase(new Otc("over the built-in OLSR", &Otc::Over<ns3::OlsrHelper>));
        AddTestCase(new Otc("over AODV", &Otc::Over<AodvHelper>));
        AddTestCase(new Otc("the API", &Otc::Api));
        AddTestCase(new Otc("the largest payload", &Otc::LargestPayload));
        AddTestCase(new Otc("relays", &Otc::Relays));
        AddTestCase(new Otc("a late member", &Otc::LateMember));
        AddTestCase(new Otc("an outage of the interface", &Otc::InterfaceOutage));
    }
} g_otcTestSuite; //!< Registers the suite.

} // namespace

} // namespace rustmanet
} // namespace ns3
