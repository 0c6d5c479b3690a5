// SPDX-License-Identifier: MIT

/**
 * \file
 * The signature exchange and the cooperative MPRs over real 802.11b, alone and among nodes that run
 * ns-3's own OLSR.
 */

#include "rustmanet-test-case.h"
#include "rustmanet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/olsr-helper.h"
#include "ns3/rustmanet-olsr-helper.h"
#include "ns3/string.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

constexpr uint32_t NODES = 30;

class OlsrOptions : public MemberTestCase<OlsrOptions>
{
  public:
    using MemberTestCase::MemberTestCase;

    /// No periodic TC comes within the test, so all is the work of triggers and repairs.
    void Signatures()
    {
        m_olsr.Set("Signatures", BooleanValue(true));
        m_olsr.Set("TcInterval", TimeValue(Seconds(600)));
        ThroughAnOutage(false, 30);
    }

    /// The built-in nodes learn from floods alone, so they may need a whole hold time.
    void SignaturesMixed()
    {
        m_olsr.Set("Signatures", BooleanValue(true));
        m_olsr.Set("ReliableTcs", BooleanValue(true));
        m_olsr.Set("TcInterval", TimeValue(Seconds(10)));
        ThroughAnOutage(true, 40);
    }

    void CooperativeMixed()
    {
        m_olsr.Set("MprSelection", StringValue("Cooperative"));
        ThroughAnOutage(true, 35);
    }

    void BothTogether()
    {
        m_olsr.Set("MprSelection", StringValue("Cooperative"));
        m_olsr.Set("Signatures", BooleanValue(true));
        ThroughAnOutage(false, 35);
    }

  private:
    /// Check the routes \p settle seconds after the start, an outage and its end.
    void ThroughAnOutage(bool mixed, double settle)
    {
        TestNetwork network(TestNetwork::Scattered(NODES, 500, 3));
        ns3::OlsrHelper builtIn;
        Ipv4RoutingHelper* helpers[] = {&m_olsr, &builtIn};
        network.Install([&](uint32_t i) -> auto& { return *helpers[mixed && i % 2]; });
        builtIn.AssignStreams(network.GetNodes(), 200);
        m_olsr.AssignStreams(network.GetNodes(), 100);
        for (uint32_t phase = 0; phase < 3; phase++)
        {
            for (uint32_t i = 0; phase > 0 && i < NODES; i += 5)
            {
                network.SetUp(i, phase == 2);
            }
            network.Run(settle);
            NS_TEST_ASSERT_MSG_EQ(network.FindRouteFault(), "", "in phase " << phase);
        }
    }

    OlsrHelper m_olsr; //!< Installs the protocol under test.
};

class OlsrOptionsTestSuite : public TestSuite
{
  public:
    OlsrOptionsTestSuite()
        : TestSuite("rustmanet-olsr-options")
    {
        AddTestCase(new OlsrOptions("signatures", &OlsrOptions::Signatures));
        AddTestCase(new OlsrOptions("signatures, mixed", &OlsrOptions::SignaturesMixed));
        AddTestCase(new OlsrOptions("cooperative, mixed", &OlsrOptions::CooperativeMixed));
        AddTestCase(new OlsrOptions("both together", &OlsrOptions::BothTogether));
    }
} g_olsrOptionsTestSuite; //!< Registers the suite.

} // namespace

} // namespace rustmanet
} // namespace ns3
