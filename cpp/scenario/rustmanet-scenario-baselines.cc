// SPDX-License-Identifier: MIT

/**
 * \file
 * ns-3's own protocols, registered as a plug-in in C++ would be.
 */

#include "rustmanet-scenario-dsr-private.h"
#include "rustmanet-scenario-lies-private.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/olsr-helper.h"
#include "ns3/olsr-routing-protocol.h"
#include "ns3/rustmanet-catalog.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

using Bytes = std::vector<uint8_t>;

/// \return The family, whose timers check nothing, and would spin at an interval of 0.
template <typename Helper, typename Routing>
ProtocolFamily
Describe(const std::string& name, const std::string& summary, uint16_t port)
{
    ProtocolFamily family = DescribeProtocol<Helper, Routing>(name, summary);
    family.udpPorts = {port};
    family.shortestInterval = MilliSeconds(1);
    return family;
}

ProtocolFamily
DescribeOlsr()
{
    using Routing = olsr::RoutingProtocol;
    const ProtocolFamily& ours = FindProtocolFamily("olsr"); // The packets are the same.
    auto family = Describe<OlsrHelper, Routing>("ns3-olsr", "ns-3's own OLSR", ours.udpPorts[0]);
    family.shortestInterval = MicroSeconds(62'500); // It aborts below 1/16 s.
    family.readMessages = ours.readMessages;
    family.attacks[BLACK_HOLE] = &LieInOlsr;
    family.getRelays = [](Ptr<Object> instance) {
        olsr::MprSet mprs = DynamicCast<Routing>(instance)->GetMprSet();
        return std::vector<Ipv4Address>(mprs.begin(), mprs.end());
    };
    return family;
}

/// RFC 3561 §5. A Hello is a reply whose destination is its originator.
std::vector<Message>
ReadAodv(uint16_t, const Bytes& bytes)
{
    constexpr uint8_t REPLY = 2;
    static const std::map<uint8_t, const char*> names{{1, "rreq"},
                                                      {REPLY, "rrep"},
                                                      {3, "rerr"},
                                                      {4, "rrep_ack"}};
    if (bytes.size() >= 16 && bytes[0] == REPLY && std::equal(&bytes[4], &bytes[8], &bytes[12]))
    {
        return {{"hello"}};
    }
    auto name = bytes.empty() ? names.end() : names.find(bytes[0]);
    return {{name == names.end() ? "other" : name->second}};
}

ProtocolFamily
DescribeAodv()
{
    using Routing = aodv::RoutingProtocol;
    auto family = Describe<AodvHelper, Routing>("ns3-aodv",
                                                "ns-3's own AODV, which finds routes on demand",
                                                Routing::AODV_PORT);
    family.feedback = Feedback::ARP_CACHE;
    family.readMessages = &ReadAodv;
    family.attacks[BLACK_HOLE] = &LieInAodv;
    return family;
}

ProtocolFamily
DescribeDsdv()
{
    using Routing = dsdv::RoutingProtocol;
    auto family = Describe<DsdvHelper, Routing>("ns3-dsdv",
                                                "ns-3's own DSDV, a distance-vector protocol",
                                                Routing::DSDV_PORT);
    family.readMessages = [](uint16_t, const Bytes&) { return std::vector<Message>{{"update"}}; };
    return family;
}

RUSTMANET_REGISTER_PROTOCOL(DescribeOlsr);
RUSTMANET_REGISTER_PROTOCOL(DescribeAodv);
RUSTMANET_REGISTER_PROTOCOL(DescribeDsdv);
RUSTMANET_REGISTER_PROTOCOL(DescribeDsr);

} // namespace
} // namespace rustmanet
} // namespace ns3
