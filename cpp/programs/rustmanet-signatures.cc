// SPDX-License-Identifier: MIT

/**
 * \file
 * How fast OLSR learns of a joining node or a merging network, and how well its databases agree
 * under loss. The nodes stand still; the event comes at the end of the warm-up. Prints JSON.
 *
 *     rustmanet-signatures --event=merge --attributes='Signatures=true;TcInterval=60s'
 */

#include "ns3/error-model.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/rustmanet-error.h"
#include "ns3/rustmanet-olsr-routing-protocol.h"
#include "ns3/rustmanet-scenario-control-meter.h"
#include "ns3/rustmanet-scenario-flags.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <iostream>
#include <set>

using namespace ns3;
using namespace ns3::rustmanet;
using namespace ns3::rustmanet::scenario;

namespace
{

using Places = std::vector<Waypoint>;

/// \return Whether the nodes from \p first to before \p last form one network by themselves.
bool
IsConnected(Places::const_iterator first, Places::const_iterator last, double range)
{
    Places places(first, last);
    auto unreached = places.begin() + std::min<size_t>(1, places.size());
    for (auto node = places.begin(); node != unreached; node++)
    {
        unreached = std::partition(unreached, places.end(), [&](const Waypoint& other) {
            return IsWithin(*node, other, range);
        });
    }
    return unreached == places.end();
}

/// \return Random places at which all nodes, the first \p residents and the rest are connected.
Places
DrawPlaces(const Settings& settings, uint32_t residents, bool westToEast)
{
    RngSeedManager::SetRun(settings.run);
    auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(FIRST_FREE_STREAM);
    Places places(settings.nodes);
    for (int attempt = 0; attempt < 1000; attempt++)
    {
        for (auto& place : places)
        {
            place = {0,
                     random->GetValue(0, settings.width),
                     random->GetValue(0, settings.height),
                     0};
        }
        if (westToEast)
        {
            std::sort(places.begin(), places.end(), [](auto a, auto b) { return a.x < b.x; });
        }
        auto border = places.begin() + residents;
        if (IsConnected(places.begin(), places.end(), settings.range) &&
            IsConnected(places.begin(), border, settings.range) &&
            IsConnected(border, places.end(), settings.range))
        {
            return places;
        }
    }
    Refuse("so few nodes are never connected in this field: raise nodes or range");
}

/// \return Trajectories on which all but the first \p residents are far away in the warm-up.
std::vector<Trajectory>
ArriveAfterWarmup(const Settings& settings, const Places& places, uint32_t residents)
{
    std::vector<Trajectory> trajectories;
    for (Waypoint place : places)
    {
        place.time = settings.warmup;
        Waypoint before = place;
        before.x += trajectories.size() < residents ? 0 : settings.width + 100 * settings.range;
        trajectories.push_back({before, place});
    }
    return trajectories;
}

/// Make each radio lose each frame with probability \p loss.
void
AddLoss(Network& network, double loss)
{
    const NetDeviceContainer& devices = network.GetRadios().GetDevices();
    for (uint32_t node = 0; node < devices.GetN(); node++)
    {
        auto errors = CreateObject<RateErrorModel>();
        errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
        errors->SetRate(loss);
        errors->AssignStreams(FIRST_FREE_STREAM + 1 + node);
        PointerValue phy;
        devices.Get(node)->GetAttribute("Phy", phy);
        phy.GetObject()->SetAttribute("PostReceptionErrorModel", PointerValue(errors));
    }
}

/// Samples the routes and the topology sets from the end of the warm-up on.
class Observer
{
  public:
    Observer(Network& network, const Places& places, uint32_t residents)
        : m_settings(network.GetSettings()),
          m_places(places),
          m_residents(residents)
    {
        for (uint32_t node = 0; node < places.size(); node++)
        {
            m_nodes.push_back(DynamicCast<OlsrRoutingProtocol>(network.GetRouting(node)));
            m_nodes[node]->TraceConnectWithoutContext("Tx", MakeCallback(&Observer::NoteTcs, this));
        }
        Simulator::Schedule(Seconds(m_settings.warmup), &Observer::AwaitRoutes, this);
        Simulator::Schedule(Seconds(m_settings.warmup), &Observer::Sample, this);
    }

    /// Add the results to the object \p json.
    void Report(Json& json) const
    {
        json.Add("all_routes_s", m_allRoutes)
            .Add("newcomer_routes_s", m_newcomerRoutes)
            .Add("working_routes", m_workingRoutes / m_samples)
            .Add("agreement", m_agreeing / m_records);
    }

  private:
    /// The neighbours that each originator lists.
    using Database = std::map<Ipv4Address, std::set<Ipv4Address>>;

    void NoteTcs(const olsr::PacketHeader&, const olsr::MessageList& messages)
    {
        for (const auto& message : messages)
        {
            if (message.GetMessageType() == olsr::MessageHeader::TC_MESSAGE &&
                message.GetHopCount() == 0)
            {
                const auto& listed = message.GetTc().neighborAddresses;
                m_lastTcs[message.GetOriginatorAddress()] = {listed.begin(), listed.end()};
            }
        }
    }

    void AwaitRoutes()
    {
        double elapsed = (Simulator::Now() - Seconds(m_settings.warmup)).GetSeconds();
        if (!m_newcomerRoutes && m_residents < m_nodes.size() && ShareWorking(m_residents) == 1)
        {
            m_newcomerRoutes = elapsed;
        }
        if (ShareWorking(0) == 1)
        {
            m_allRoutes = elapsed;
            return;
        }
        Simulator::Schedule(MilliSeconds(100), &Observer::AwaitRoutes, this);
    }

    void Sample()
    {
        m_samples++;
        m_workingRoutes += ShareWorking(0);
        for (uint32_t node = 0; node < m_nodes.size(); node++)
        {
            Database held;
            for (const auto& tuple : m_nodes[node]->GetTopologySet())
            {
                held[tuple.lastAddr].insert(tuple.destAddr);
            }
            for (const auto& [originator, listed] : m_lastTcs)
            {
                if (originator != Network::GetAddress(node) &&
                    !(listed.empty() && held[originator].empty()))
                {
                    m_records++;
                    m_agreeing += held[originator] == listed;
                }
            }
        }
        Simulator::Schedule(Seconds(1), &Observer::Sample, this);
    }

    /// \return The share of the routes from the nodes from \p first on that lead to their end.
    double ShareWorking(uint32_t first) const
    {
        uint32_t count = m_nodes.size();
        auto index = [](Ipv4Address address) {
            return address.Get() - Network::GetAddress(0).Get();
        };
        // A node with no route over a real link is its own next hop, which makes a loop.
        std::vector<std::vector<uint32_t>> nextHops;
        for (uint32_t node = 0; node < count; node++)
        {
            nextHops.emplace_back(count, node);
            for (const auto& route : m_nodes[node]->GetRoutingTableEntries())
            {
                if (IsWithin(m_places[node], m_places[index(route.nextAddr)], m_settings.range))
                {
                    nextHops[node][index(route.destAddr)] = index(route.nextAddr);
                }
            }
        }
        double working = 0;
        for (uint32_t source = first; source < count; source++)
        {
            for (uint32_t sink = 0; sink < count; sink++)
            {
                uint32_t node = source;
                for (uint32_t hop = 0; hop < count && node != sink; hop++)
                {
                    node = nextHops[node][sink];
                }
                working += node == sink && source != sink;
            }
        }
        return working / ((count - first) * (count - 1.0));
    }

    const Settings& m_settings;                    //!< The scenario.
    const Places& m_places;                        //!< Where the nodes are after the warm-up.
    uint32_t m_residents;                          //!< The nodes from this one on arrive late.
    std::vector<Ptr<OlsrRoutingProtocol>> m_nodes; //!< Each node's protocol.
    Database m_lastTcs;                            //!< What each node last advertised.
    std::optional<double> m_allRoutes;             //!< Seconds until every pair had a route.
    std::optional<double> m_newcomerRoutes;        //!< Seconds until the late nodes had theirs.
    double m_samples{0};                           //!< The number of samples.
    double m_workingRoutes{0};                     //!< The sum of their shares of working routes.
    double m_records{0};                           //!< The records that nodes held or should have.
    double m_agreeing{0};                          //!< Those that matched the originator's last TC.
};

/// Add the control traffic to \p json. Topology traffic is what Hellos alone would not have cost.
void
ReportControl(ControlSummary control, double seconds, Json& json)
{
    constexpr uint64_t IP_UDP_AND_PACKET_HEADERS = 32;
    const Volume& hellos = control.byType["hello"];
    uint64_t topology = control.bytes - hellos.bytes - IP_UDP_AND_PACKET_HEADERS * hellos.packets;
    auto kbps = [seconds](uint64_t bytes) { return bytes * 8e-3 / seconds; };
    json.Add("control_kbps", control.kbps)
        .Add("topology_kbps", kbps(topology))
        .Add("signature_kbps", kbps(control.byType["signature"].bytes));
}

} // namespace

int
main(int argc, char* argv[])
{
    Settings defaults;
    defaults.nodes = 50;
    defaults.flows = 0;
    std::string event = "join";
    std::string lossText = "0";
    Settings settings =
        ParseFlags(argc,
                   argv,
                   "Times a joining node or a merger in a static OLSR network.",
                   defaults,
                   {{"event", "What happens after the warm-up: join, merge, none", &event},
                    {"loss", "The probability that a radio loses a frame", &lossText}});
    settings = Network::Check(settings);
    const std::map<std::string, uint32_t> lateNodes{{"join", 1},
                                                    {"merge", settings.nodes / 2},
                                                    {"none", 0}};
    char* end = nullptr;
    double loss = std::strtod(lossText.c_str(), &end);
    if (!lateNodes.count(event))
    {
        Refuse("event must be one of join, merge, none, not \"" + event + "\"");
    }
    if (lossText.empty() || *end || !(loss >= 0 && loss <= 1))
    {
        Refuse("loss must be a number between 0 and 1, not \"" + lossText + "\"");
    }
    if (FindProtocolFamily(settings.protocol).GetTypeId() != OlsrRoutingProtocol::GetTypeId())
    {
        Refuse("protocol must be olsr or one of its presets in this program, not \"" +
               settings.protocol + "\"");
    }

    uint32_t residents = settings.nodes - lateNodes.at(event);
    Places places = DrawPlaces(settings, residents, event == "merge");
    Network network(settings, ArriveAfterWarmup(settings, places, residents));
    AddLoss(network, loss);
    ControlMeter control(network);
    Observer observer(network, places, residents);
    network.Run();

    Json result = Json::Object().Add("format", 1);
    observer.Report(result);
    ReportControl(control.Summarize(), settings.duration - settings.warmup, result);
    std::cout << result.Add("counters_at_end", network.SumCounters()).GetText() << std::endl;
    return std::cout ? 0 : 1;
}
