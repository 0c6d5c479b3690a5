// SPDX-License-Identifier: MIT

#include "rustmanet-test-network.h"

#include "ns3/arp-cache.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/error-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-generator.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/ipv6.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/rustmanet-compat.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

#include <queue>

namespace ns3
{
namespace rustmanet
{
namespace
{

constexpr double HEARD_DB = 60;    //!< The loss on a link.
constexpr double UNHEARD_DB = 200; //!< The loss where there is none.

/// The standards, by what follows "802.11".
const std::map<std::string, WifiStandard> STANDARDS{{"a", WIFI_STANDARD_80211a},
                                                    {"b", WIFI_STANDARD_80211b},
                                                    {"g", WIFI_STANDARD_80211g},
                                                    {"n", compat::WIFI_80211N},
                                                    {"ac", WIFI_STANDARD_80211ac},
                                                    {"p", WIFI_STANDARD_80211p}};

Ptr<MobilityModel>
Place(Ptr<Node> node)
{
    return node->GetObject<MobilityModel>();
}

} // namespace

TestNetwork::TestNetwork(std::vector<Vector> positions, const TestRadio& radio)
    : m_loss(CreateObject<MatrixPropagationLossModel>())
{
    m_nodes.Create(positions.size());
    m_loss->SetDefaultLoss(UNHEARD_DB);
    for (uint32_t a = 0; a < positions.size(); a++)
    {
        Get(a)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        Place(Get(a))->SetPosition(positions[a]);
    }
    Mend();
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(m_loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    for (const auto& [name, value] : radio.mac)
    {
        mac.SetType("ns3::AdhocWifiMac", name, StringValue(value));
    }
    WifiHelper wifi;
    wifi.SetStandard(STANDARDS.at(radio.standard));
    StringValue rate(radio.mode);
    bool isHt = radio.mode.find("Mcs") != std::string::npos;
    StringValue basic(!isHt                   ? radio.mode
                      : radio.standard == "n" ? "ErpOfdmRate6Mbps"
                                              : "OfdmRate6Mbps");
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 rate,
                                 "ControlMode",
                                 basic,
                                 "NonUnicastMode",
                                 basic);
    m_devices = wifi.Install(phy, mac, m_nodes);
    wifi.AssignStreams(m_devices, 1000);
}

TestNetwork::~TestNetwork()
{
    Simulator::Destroy();
    Ipv4AddressGenerator::Reset();
}

std::vector<Vector>
TestNetwork::Row(uint32_t count)
{
    std::vector<Vector> positions;
    for (uint32_t i = 0; i < count; i++)
    {
        positions.emplace_back(100.0 * i, 0, 0);
    }
    return positions;
}

std::vector<Vector>
TestNetwork::Scattered(uint32_t count, double side, int64_t stream)
{
    auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(stream);
    std::vector<Vector> positions(count);
    for (auto& position : positions)
    {
        position.x = random->GetValue(0, side);
        position.y = random->GetValue(0, side);
    }
    return positions;
}

void
TestNetwork::Install(std::function<const Ipv4RoutingHelper&(uint32_t)> choose)
{
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    for (uint32_t i = 0; i < m_nodes.GetN(); i++)
    {
        internet.SetRoutingHelper(choose(i));
        internet.Install(Get(i));
    }
    auto interfaces = Ipv4AddressHelper("10.1.0.0", "/16").Assign(m_devices);
    // By hand, because ns-3.35 has no NeighborCacheHelper.
    for (uint32_t i = 0; i < m_nodes.GetN(); i++)
    {
        auto [ipv4, interface] = interfaces.Get(i);
        auto cache = DynamicCast<Ipv4L3Protocol>(ipv4)->GetInterface(interface)->GetArpCache();
        for (uint32_t other = 0; other < m_nodes.GetN(); other++)
        {
            ArpCache::Entry* entry = cache->Add(interfaces.GetAddress(other));
            entry->SetMacAddress(m_devices.Get(other)->GetAddress());
            entry->MarkPermanent();
        }
    }
}

void
TestNetwork::Install(const Ipv4RoutingHelper& routing)
{
    Install([&routing](uint32_t) -> const Ipv4RoutingHelper& { return routing; });
}

void
TestNetwork::Run(double seconds)
{
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

Ptr<Node>
TestNetwork::Get(uint32_t i) const
{
    return m_nodes.Get(i);
}

NodeContainer
TestNetwork::GetNodes() const
{
    return m_nodes;
}

Ipv4Address
TestNetwork::GetAddress(uint32_t i)
{
    return Ipv4Address(Ipv4Address("10.1.0.1").Get() + i);
}

void
TestNetwork::SetUp(uint32_t i, bool up)
{
    auto ipv4 = Get(i)->GetObject<Ipv4>();
    up ? ipv4->SetUp(1) : ipv4->SetDown(1);
}

void
TestNetwork::Cut(uint32_t from, uint32_t to)
{
    m_loss->SetLoss(Place(Get(from)), Place(Get(to)), UNHEARD_DB, false);
}

void
TestNetwork::Mend()
{
    for (uint32_t a = 0; a < m_nodes.GetN(); a++)
    {
        for (uint32_t b = 0; b < a; b++)
        {
            if (Place(Get(a))->GetDistanceFrom(Place(Get(b))) <= RANGE)
            {
                m_loss->SetLoss(Place(Get(a)), Place(Get(b)), HEARD_DB);
            }
        }
    }
}

void
TestNetwork::SetLoss(double share)
{
    auto errors = CreateObject<RateErrorModel>();
    errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
    errors->SetRate(share);
    errors->AssignStreams(999);
    for (uint32_t i = 0; i < m_devices.GetN(); i++)
    {
        DynamicCast<WifiNetDevice>(m_devices.Get(i))->GetPhy()->SetPostReceptionErrorModel(errors);
    }
}

bool
TestNetwork::IsLinked(uint32_t a, uint32_t b) const
{
    auto reaches = [this](Ptr<Node> from, Ptr<Node> to) {
        auto ipv4 = from->GetObject<Ipv4>();
        return (ipv4 ? ipv4->IsUp(1) : from->GetObject<Ipv6>()->IsUp(1)) &&
               m_loss->CalcRxPower(0, Place(from), Place(to)) > -UNHEARD_DB;
    };
    return reaches(Get(a), Get(b)) && reaches(Get(b), Get(a));
}

std::vector<int>
TestNetwork::CountHops(uint32_t source) const
{
    std::vector<int> hops(m_nodes.GetN(), -1);
    hops[source] = 0;
    for (std::queue<uint32_t> queue({source}); !queue.empty(); queue.pop())
    {
        for (uint32_t next = 0; next < hops.size(); next++)
        {
            if (hops[next] < 0 && IsLinked(queue.front(), next))
            {
                hops[next] = hops[queue.front()] + 1;
                queue.push(next);
            }
        }
    }
    return hops;
}

Ptr<Ipv4Route>
TestNetwork::GetRoute(Ptr<Node> node, Ipv4Address destination)
{
    Ipv4Header header;
    header.SetDestination(destination);
    Socket::SocketErrno error;
    auto routing = node->GetObject<Ipv4>()->GetRoutingProtocol();
    return routing->RouteOutput(Create<Packet>(), header, nullptr, error);
}

std::optional<uint32_t>
TestNetwork::FindNextNode(uint32_t from, uint32_t to) const
{
    auto route = GetRoute(Get(from), GetAddress(to));
    return route ? std::optional(route->GetGateway().Get() - GetAddress(0).Get()) : std::nullopt;
}

std::string
TestNetwork::FindRouteFault() const
{
    for (uint32_t to = 0; to < m_nodes.GetN(); to++)
    {
        // If each next hop is a neighbour one hop nearer, all paths are shortest and free of loops.
        std::vector<int> hops = CountHops(to);
        for (uint32_t from = 0; from < hops.size(); from++)
        {
            auto route = FindNextNode(from, to);
            uint32_t next = route.value_or(UINT32_MAX);
            bool isNearer =
                next < hops.size() && IsLinked(from, next) && hops[next] == hops[from] - 1;
            if (from != to && (hops[from] < 0 ? route.has_value() : !isNearer))
            {
                return "node " + std::to_string(from) + ", " + std::to_string(hops[from]) +
                       " hops from node " + std::to_string(to) + ", has " +
                       (route ? "a route through node " + std::to_string(next) : "no route");
            }
        }
    }
    return "";
}

uint32_t
TestNetwork::Deliver(Ptr<Node> from, Ptr<Node> to, Ipv4Address destination, uint32_t count)
{
    InetSocketAddress any(Ipv4Address::GetAny(), 9);
    return Deliver(from, to, InetSocketAddress(destination, 9), any, count);
}

uint32_t
TestNetwork::Deliver(Ptr<Node> from,
                     Ptr<Node> to,
                     const Address& destination,
                     const Address& local,
                     uint32_t count)
{
    auto sink = Socket::CreateSocket(to, UdpSocketFactory::GetTypeId());
    sink->Bind(local);
    auto source = Socket::CreateSocket(from, UdpSocketFactory::GetTypeId());
    source->SetAllowBroadcast(true);
    for (uint32_t i = 0; i < count; i++)
    {
        Simulator::ScheduleWithContext(from->GetId(), MilliSeconds(100 * i), [=]() {
            source->SendTo(Create<Packet>(100), 0, destination);
        });
    }
    Run(0.1 * count + 0.5);
    uint32_t received = 0;
    while (sink->Recv())
    {
        received++;
    }
    sink->Close();
    source->Close();
    return received;
}

} // namespace rustmanet
} // namespace ns3
