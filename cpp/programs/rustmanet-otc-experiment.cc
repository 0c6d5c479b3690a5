// SPDX-License-Identifier: MIT

/**
 * \file
 * One run of the flooding experiment of Calomme and Leduc (§4.2), printed as JSON.
 * `rustmanet reproduce otc` starts this program, and docs/results/otc.md defines its figures.
 */

#include "ns3/rustmanet-error.h"
#include "ns3/rustmanet-otc-helper.h"
#include "ns3/rustmanet-otc-protocol.h"
#include "ns3/rustmanet-scenario-control-meter.h"
#include "ns3/rustmanet-scenario-flags.h"
#include "ns3/rustmanet-scenario-text.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>
#include <cstring>
#include <ctime>
#include <iostream>
#include <numeric>

using namespace ns3;
using namespace ns3::rustmanet;
using namespace ns3::rustmanet::scenario;

namespace
{

constexpr uint32_t PAYLOAD_SIZE = 64;
constexpr uint32_t IP_AND_UDP_HEADER_SIZE = 28;

/// The start of a payload.
struct Label
{
    uint32_t flood; //!< The number of the flood.
    uint32_t hops;  //!< The hops so far, in plain flooding.
};

Ptr<Packet>
MakePayload(Label label)
{
    uint8_t bytes[PAYLOAD_SIZE] = {};
    std::memcpy(bytes, &label, sizeof(label));
    return Create<Packet>(bytes, PAYLOAD_SIZE);
}

Label
ReadLabel(const Packet& payload)
{
    Label label{};
    payload.CopyData(reinterpret_cast<uint8_t*>(&label), sizeof(label));
    return label;
}

/// \return The hops from \p source to each node that it reaches along the one-way \p links.
std::map<uint32_t, uint32_t>
CountHops(uint32_t source, const std::multimap<uint32_t, uint32_t>& links)
{
    std::map<uint32_t, uint32_t> hops{{source, 0}};
    std::vector<uint32_t> queue{source};
    for (size_t next = 0; next < queue.size(); next++)
    {
        uint32_t node = queue[next];
        for (auto [link, end] = links.equal_range(node); link != end; link++)
        {
            if (hops.emplace(link->second, hops[node] + 1).second)
            {
                queue.push_back(link->second);
            }
        }
    }
    return hops;
}

/// A running mean.
struct Mean
{
    double sum{0};   //!< Of the samples.
    double count{0}; //!< Their number.

    /// Take one \p sample.
    void Add(double sample)
    {
        sum += sample;
        count++;
    }

    /// \return The mean, which is not a number without samples.
    double Get() const
    {
        return sum / count;
    }
};

/// Floods from the first member once a second, on the overlay or through all nodes, and measures.
class Experiment
{
  public:
    /// \p percent of the nodes of \p network receive. With \p otc they form an overlay.
    Experiment(Network& network, double percent, OtcHelper* otc)
        : m_network(network),
          m_control(network),
          m_random(CreateObject<UniformRandomVariable>())
    {
        m_random->SetStream(FIRST_FREE_STREAM);
        ChooseMembers(percent);
        const Settings& settings = network.GetSettings();
        for (double second = settings.warmup; second + 1 <= settings.duration; second++)
        {
            Simulator::ScheduleWithContext(m_members[0],
                                           Seconds(second + m_random->GetValue(0, 1)),
                                           &Experiment::StartFlood,
                                           this);
        }
        Simulator::Schedule(Seconds(settings.warmup), &Experiment::RecordTopology, this);
        otc ? InstallOverlay(*otc) : InstallPlainFlooding();
    }

    /// \return The figures.
    Json Summarize() const
    {
        Mean delivery;
        Mean reachableDelivery;
        Mean diffusionMs;
        for (const auto& flood : m_floods)
        {
            for (auto member = m_members.begin() + 1; member != m_members.end(); member++)
            {
                delivery.Add(flood.receivers.count(*member));
                if (flood.shortest.count(*member) > 0)
                {
                    reachableDelivery.Add(flood.receivers.count(*member));
                }
            }
            if (flood.lastArrival > flood.start)
            {
                diffusionMs.Add((flood.lastArrival - flood.start).GetSeconds() * 1e3);
            }
        }
        Json json = Json::Object();
        json.Add("format", 1)
            .Add("settings", ToJson(m_network.GetSettings()))
            .Add("members", m_members.size())
            .Add("floods", m_floods.size())
            .Add("delivery_ratio", delivery.Get())
            .Add("connected_ratio", reachableDelivery.count / delivery.count)
            .Add("connected_delivery_ratio", reachableDelivery.Get())
            .Add("overlay_connected_ratio", m_overlayReach.Get())
            .Add("diffusion_ms", diffusionMs.Get())
            .Add("stretch", m_stretch.Get());
        AddTraffic(json);
        return json.Add("topology", m_topology).Add("overlay", m_overlay);
    }

  private:
    /// One flood.
    struct Flood
    {
        Time start;                            //!< When it began.
        std::map<uint32_t, uint32_t> shortest; //!< The hops then to each connected node.
        std::set<uint32_t> receivers{};        //!< The nodes that have it.
        Time lastArrival{};                    //!< When the last member got it.
    };

    /// Draw the members. With the same run number, a denser overlay holds a sparser one.
    void ChooseMembers(double percent)
    {
        m_members.resize(m_network.GetNodes().GetN());
        std::iota(m_members.begin(), m_members.end(), 0);
        for (uint32_t i = m_members.size() - 1; i > 0; i--)
        {
            std::swap(m_members[i], m_members[m_random->GetInteger(0, i)]);
        }
        m_members.resize(std::lround(m_members.size() * percent / 100));
        if (m_members.size() < 2)
        {
            Refuse("density must give at least two members");
        }
    }

    Ptr<OtcProtocol> GetOtc(uint32_t node) const
    {
        return m_network.GetNodes().Get(node)->GetObject<OtcProtocol>();
    }

    void InstallOverlay(OtcHelper& otc)
    {
        NodeContainer members;
        for (uint32_t node : m_members)
        {
            members.Add(m_network.GetNodes().Get(node));
        }
        otc.Install(members);
        otc.AssignStreams(m_network.GetNodes(), FIRST_FREE_STREAM + 1);
        for (uint32_t node : m_members)
        {
            GetOtc(node)->SetReceiveCallback(MakeBoundCallback(&Experiment::Receive, this, node));
        }
    }

    static void Receive(Experiment* self, uint32_t node, Ptr<Packet> payload, const OtcArrival& how)
    {
        self->RecordArrival(node, {ReadLabel(*payload).flood, how.hops});
    }

    /// Each node repeats a flood once, after the same jitter as a member of an overlay.
    void InstallPlainFlooding()
    {
        TimeValue jitter;
        CreateObject<OtcProtocol>()->GetAttribute("MaxJitter", jitter);
        double most = jitter.Get().GetSeconds();
        for (uint32_t node = 0; node < m_network.GetNodes().GetN(); node++)
        {
            m_plain.push_back(Transport::Udp(m_network.GetNodes().Get(node), {DATA_PORT}));
            m_plain[node]->SetReceiver([this, node, most](const Envelope&, Ptr<const Packet> p) {
                if (Label label = ReadLabel(*p); RecordArrival(node, label))
                {
                    Simulator::Schedule(Seconds(m_random->GetValue(most / 2, most)),
                                        &Experiment::Broadcast,
                                        this,
                                        node,
                                        label);
                }
            });
        }
    }

    void Broadcast(uint32_t node, Label label)
    {
        Envelope envelope{WIFI_INTERFACE,
                          Network::GetAddress(node),
                          Ipv4Address::GetBroadcast(),
                          DATA_PORT,
                          1};
        m_plain[node]->Send(envelope, MakePayload({label.flood, label.hops + 1}));
        m_plainPackets++;
    }

    /// \return Each overlay link, from each end that has it.
    std::multimap<uint32_t, uint32_t> GetOverlayLinks() const
    {
        std::multimap<uint32_t, uint32_t> links;
        for (uint32_t node : m_plain.empty() ? m_members : std::vector<uint32_t>())
        {
            for (const auto& neighbor : GetOtc(node)->GetNeighbors())
            {
                links.emplace(node, neighbor.address.Get() - Network::GetAddress(0).Get());
            }
        }
        return links;
    }

    void StartFlood()
    {
        std::multimap<uint32_t, uint32_t> links;
        for (const auto& [a, b] : m_network.GetRadios().GetLinks())
        {
            links.insert({{a, b}, {b, a}});
        }
        uint32_t source = m_members[0];
        Label label{static_cast<uint32_t>(m_floods.size()), 0};
        m_floods.push_back({Now(), CountHops(source, links), {source}});
        if (!m_plain.empty())
        {
            return Broadcast(source, label);
        }
        m_overlayReach.Add((CountHops(source, GetOverlayLinks()).size() - 1.0) /
                           (m_members.size() - 1));
        GetOtc(source)->Flood(MakePayload(label));
    }

    /// \return Whether this is the first copy at \p node.
    bool RecordArrival(uint32_t node, Label label)
    {
        Flood& flood = m_floods.at(label.flood);
        bool isFirst = flood.receivers.insert(node).second;
        if (isFirst && std::count(m_members.begin(), m_members.end(), node) > 0)
        {
            flood.lastArrival = Now();
            if (flood.shortest.count(node) > 0)
            {
                m_stretch.Add(static_cast<double>(label.hops) / flood.shortest[node]);
            }
        }
        return isFirst;
    }

    void RecordTopology()
    {
        auto toJson = [](const auto& links) {
            Json pairs = Json::Array();
            for (const auto& [a, b] : links)
            {
                pairs.Add(Json::Array().Add(a).Add(b));
            }
            return pairs;
        };
        Json positions = Json::Array();
        for (const auto& position : m_network.GetRadios().GetPositions())
        {
            positions.Add(Json::Array().Add(position.x).Add(position.y));
        }
        m_topology.Add("positions", positions)
            .Add("links", toJson(m_network.GetRadios().GetLinks()));
        m_overlay.Add("members", m_members).Add("links", toJson(GetOverlayLinks()));
    }

    /// Add the packets and bytes for each flood and node, by kind and by OTC's types of message.
    void AddTraffic(Json& json) const
    {
        std::map<std::string, double> packets;
        std::map<std::string, double> bytes;
        auto add = [&](const std::string& kind, const Volume& volume, double sign = 1) {
            packets[kind] += sign * volume.packets;
            bytes[kind] += sign * volume.bytes;
        };
        ControlSummary control = m_control.Summarize();
        add("routing", {control.bytes, control.packets});
        add("data", {m_plainPackets * (PAYLOAD_SIZE + IP_AND_UDP_HEADER_SIZE), m_plainPackets});
        add("otc", {});
        for (const auto& [type, volume] : control.byType)
        {
            if (type.rfind("otc_", 0) == 0)
            {
                add("routing", volume, -1);
                add(type == "otc_flood" ? "data" : "otc", volume);
                add(type, volume);
            }
        }
        for (auto* totals : {&packets, &bytes})
        {
            for (auto& [kind, total] : *totals)
            {
                total /= m_floods.size() * m_network.GetNodes().GetN();
            }
        }
        json.Add("packets", packets).Add("bytes", bytes);
    }

    Network& m_network;                              //!< The underlay.
    ControlMeter m_control;                          //!< Counts all but plain flooding.
    Ptr<UniformRandomVariable> m_random;             //!< Draws members, times and jitter.
    std::vector<uint32_t> m_members;                 //!< The source, and then the receivers.
    std::vector<std::unique_ptr<Transport>> m_plain; //!< By node, for plain flooding.
    uint64_t m_plainPackets{0};                      //!< What those have sent.
    std::vector<Flood> m_floods;                     //!< The floods so far.
    Mean m_stretch;                                  //!< Over first arrivals.
    Mean m_overlayReach;                             //!< The share that overlay links lead to.
    Json m_topology{Json::Object()};                 //!< The underlay after the warm-up.
    Json m_overlay{Json::Object()};                  //!< The overlay at that time.
};

/// \return The static scenario of §4.2, up to the last of its 100 floods.
Settings
GetPaperSettings()
{
    Settings settings;
    settings.nodes = 100;
    settings.width = settings.height = 1200;
    settings.range = 250;
    settings.mobility = "static";
    settings.warmup = 30;
    settings.duration = 130;
    settings.flows = 0;
    return settings;
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string density = "50";
    std::string flooding = "overlay";
    std::string attributes;
    Settings settings =
        ParseFlags(argc,
                   argv,
                   "Floods once a second on an OTC overlay, and prints the result as JSON.",
                   GetPaperSettings(),
                   {{"density", "The members, in percent of the nodes", &density},
                    {"flooding", "overlay, or plain for a broadcast by every node", &flooding},
                    {"otc", "OTC's attributes, as Name=Value;Name=Value", &attributes}});
    auto percent = ParseNumber<double>(density);
    if (!percent || *percent <= 0 || *percent > 100)
    {
        Refuse("density must be a number above 0 and up to 100, not " + Quote(density));
    }
    if (flooding != "overlay" && flooding != "plain")
    {
        Refuse("flooding must be one of overlay, plain, not " + Quote(flooding));
    }
    if (settings.duration < settings.warmup + 1)
    {
        Refuse("duration must be at least one second after warmup, to leave time for a flood");
    }
    OtcHelper otc;
    for (const auto& [name, value] : ReadAttributes(attributes, OtcProtocol::GetTypeId()))
    {
        otc.Set(name, StringValue(value));
    }

    Network network(settings);
    Experiment experiment(network, *percent, flooding == "overlay" ? &otc : nullptr);
    network.Run();
    Json result = experiment.Summarize();
    result.Add("cpu_s", static_cast<double>(std::clock()) / CLOCKS_PER_SEC);
    return (std::cout << result.GetText() << std::endl) ? 0 : 1;
}
