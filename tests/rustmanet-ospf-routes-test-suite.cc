// SPDX-License-Identifier: MIT

/**
 * \file
 * Each OSPF variant, and ospf-plus, converges on 40 nodes with real 802.11b, in both IP versions.
 */

#include "rustmanet-ospf-test-network.h"

#include "ns3/string.h"
#include "ns3/test.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{
namespace
{

constexpr uint32_t NODES = 40;
constexpr double SIDE = 650;
constexpr const char* PLUS = "ospf-plus";
constexpr double MINOR_LS_INTERVAL = 30; //!< For so long, ospf-plus may keep a change to itself.

/// One network goes through loss, a partition with an outage, and their end.
template <typename Version>
class ConvergenceCase : public TestCase
{
  public:
    ConvergenceCase(const std::string& version, const std::string& variant)
        : TestCase(variant + " over " + version),
          m_variant(variant)
    {
    }

  private:
    using Network = OspfTestNetwork<Version>; //!< The network under test.

    void DoRun() override
    {
        typename Version::Helper ospf;
        if (m_variant == PLUS)
        {
            ospf = typename Version::Helper(PLUS);
        }
        else
        {
            ospf.Set("Variant", StringValue(m_variant));
        }
        auto positions = TestNetwork::Scattered(NODES, SIDE, 1);
        Network network(positions, ospf);
        auto hops = network.CountHops(0);
        NS_TEST_ASSERT_MSG_EQ(std::count(hops.begin(), hops.end(), -1), 0, "one network");

        network.SetLoss(0.2);
        network.Run(15);
        network.SetLoss(0);
        ExpectConvergence(network, "after loss");

        for (uint32_t a = 0; a < NODES; a++)
        {
            for (uint32_t b = 0; b < NODES; b++)
            {
                if ((positions[a].x < SIDE / 2) != (positions[b].x < SIDE / 2))
                {
                    network.Cut(a, b);
                }
            }
        }
        SetEverySeventhUp(network, false);
        ExpectConvergence(network, "in the partition and the outage");

        network.Mend();
        SetEverySeventhUp(network, true);
        ExpectConvergence(network, "after the merge");

        for (uint32_t i = 0; i < NODES; i++)
        {
            auto count = MakeBoundCallback(&CountPackets, &m_others, false);
            network.GetRouter(i)->TraceConnectWithoutContext("Tx", count);
        }
        network.Run(10);
        NS_TEST_EXPECT_MSG_EQ(m_others, 0, "a quiet network sends only Hellos");
        uint32_t farthest = std::max_element(hops.begin(), hops.end()) - hops.begin();
        NS_TEST_EXPECT_MSG_GT(network.Send(0, farthest), 0, "over " << hops[farthest] << " hops");
    }

    /// The last node, whose ID is the highest, is among them.
    static void SetEverySeventhUp(Network& network, bool up)
    {
        for (uint32_t i = (NODES - 1) % 7; i < NODES; i += 7)
        {
            network.SetRadioUp(i, up);
        }
    }

    void ExpectConvergence(const Network& network, const std::string& when)
    {
        network.Run(SETTLE + (m_variant == PLUS ? MINOR_LS_INTERVAL : 0));
        std::string fault = network.FindFault();
        NS_TEST_EXPECT_MSG_EQ(fault, "", when);
    }

    std::string m_variant; //!< The value of Variant, or PLUS.
    uint64_t m_others{0};  //!< The packets other than Hellos that were sent in the end.
};

class OspfRoutesTestSuite : public TestSuite
{
  public:
    OspfRoutesTestSuite()
        : TestSuite("rustmanet-ospf-routes")
    {
        for (const char* variant : {"Mpr", "Slot", "Mdr", "Full", PLUS})
        {
            AddTestCase(new ConvergenceCase<OverIpv4>("IPv4", variant));
            AddTestCase(new ConvergenceCase<OverIpv6>("IPv6", variant));
        }
    }
} g_ospfRoutesTestSuite; //!< Registers the suite.

} // namespace

} // namespace rustmanet
} // namespace ns3
