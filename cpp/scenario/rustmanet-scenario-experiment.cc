// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-experiment.h"

#include "rustmanet-scenario-flags.h"
#include "rustmanet-scenario-recording.h"
#include "rustmanet-scenario-traffic.h"
#include "rustmanet-scenario-warnings.h"

#include "ns3/simulator.h"

#include <ctime>
#include <fstream>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

constexpr int FORMAT = 1;

/// getrusage is of no use here: after an exec it still reports the peak of the parent process.
double
GetPeakMemoryMb()
{
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word;)
    {
        if (double kilobytes = 0; word == "VmHWM:" && status >> kilobytes)
        {
            return kilobytes / 1024;
        }
    }
    return NAN;
}

Result
Describe(const Settings& resolved, const Protocol& protocol)
{
    Result result;
    result.settings = resolved;
    result.attributes = protocol.GetEffectiveAttributes();
    result.linkLayerFeedback = protocol.UsesLinkLayerFeedback();
    return result;
}

void
ObserveStart(Network* network, Result* result)
{
    result->positions = network->GetRadios().GetPositions();
    result->links = network->GetRadios().GetLinks();
    result->tcSenders = network->CountTcSenders();
    for (const auto& [name, value] : network->SumCounters())
    {
        result->counters[name] = -value;
    }
}

void
ObserveEnd(Network* network, Result* result)
{
    result->countersAtEnd = network->SumCounters();
    for (const auto& [name, value] : result->countersAtEnd)
    {
        result->counters[name] += value;
    }
}

Json
VersionsToJson()
{
    return Json::Object()
        .Add("format", FORMAT)
        .Add("version", RUSTMANET_VERSION)
        .Add("ns3_version", RUSTMANET_NS3_VERSION);
}

Json
DescriptionToJson(const Result& result)
{
    return VersionsToJson()
        .Add("protocol", result.settings.protocol)
        .Add("nodes", result.settings.nodes)
        .Add("run", result.settings.run)
        .Add("settings", ToJson(result.settings))
        .Add("attributes", result.attributes)
        .Add("link_layer_feedback", result.linkLayerFeedback);
}

void
AddData(Json& json, const DataSummary& data)
{
    json.Add("sent", data.sent)
        .Add("delivered", data.delivered)
        .Add("delivery_ratio", data.deliveryRatio)
        .Add("connected_ratio", static_cast<double>(data.connected) / data.sent)
        .Add("delay_ms", data.delayMeanMs)
        .Add("delay_median_ms", data.delayMedianMs)
        .Add("delay_p95_ms", data.delayP95Ms)
        .Add("hops", data.hops)
        .Add("losses", data.losses);
}

void
AddControl(Json& json, const ControlSummary& control)
{
    Json byType = Json::Object();
    for (const auto& [type, volume] : control.byType)
    {
        byType.Add(type,
                   Json::Object()
                       .Add("bytes", volume.bytes)
                       .Add("packets", volume.packets)
                       .Add("messages", volume.messages));
    }
    json.Add("control_bytes", control.bytes)
        .Add("control_packets", control.packets)
        .Add("control_kbps", control.kbps)
        .Add("control_pps", control.pps)
        .Add("control_by_type", byType);
}

/// Only OSPF has adjacencies. Each end counts its own.
void
AddAdjacencies(Json& json, const Result& result)
{
    auto time = result.counters.find("adjacency_time_ms");
    if (time == result.counters.end())
    {
        return;
    }
    const Settings& settings = result.settings;
    double seconds = time->second / 1e3;
    double nodeSeconds = settings.nodes * (settings.duration - settings.warmup);
    json.Add("adjacencies",
             Json::Object()
                 .Add("per_node", seconds / nodeSeconds)
                 .Add("formed_per_node_s", result.counters.at("adjacencies_formed") / nodeSeconds)
                 .Add("lifetime_s", seconds / result.counters.at("adjacencies_lost")));
}

Json
TopologyToJson(const Result& result)
{
    Json positions = Json::Array();
    for (const auto& position : result.positions)
    {
        positions.Add(Json::Array().Add(position.x).Add(position.y).Add(position.z));
    }
    Json links = Json::Array();
    for (const auto& [a, b] : result.links)
    {
        links.Add(Json::Array().Add(a).Add(b));
    }
    return Json::Object().Add("positions", positions).Add("links", links);
}

} // namespace

Result
RunExperiment(const Settings& settings, std::vector<Trajectory> trajectories)
{
    std::clock_t start = std::clock();
    Network network(settings, std::move(trajectories));
    DataMeter data(network);
    ControlMeter control(network);
    Traffic traffic(network, data);
    network.CheckDefaults();

    Result result = Describe(network.GetSettings(), network.GetProtocol());
    Simulator::Schedule(Seconds(settings.warmup), &ObserveStart, &network, &result);
    Simulator::Schedule(Seconds(settings.duration), &ObserveEnd, &network, &result);
    network.Run();

    result.data = data.Summarize();
    result.control = control.Summarize();
    result.warnings = FindWarnings(network, result.data);
    for (const auto& other : result.control.others)
    {
        result.warnings.push_back("Packets to " + other +
                                  " are not counted as control traffic, "
                                  "because the protocol does not declare it.");
    }
    result.cpuSeconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    result.peakMemoryMb = GetPeakMemoryMb();
    return result;
}

Json
DescribeBuild()
{
    return VersionsToJson()
        .Add("netanim", HasNetAnim())
        .Add("protocols", Protocol::GetFamilyNames());
}

Json
CheckExperiment(const Settings& settings)
{
    Settings resolved = Network::Check(settings);
    if (DefaultsCheck::IsNeeded(resolved))
    {
        // Only the objects themselves show what becomes of a default.
        Settings unrecorded = settings;
        unrecorded.pcap.clear();
        unrecorded.netanim.clear();
        Network network(unrecorded);
        DataMeter data(network);
        Traffic traffic(network, data);
        network.CheckDefaults();
    }
    return DescriptionToJson(Describe(resolved, Protocol(resolved)));
}

Json
ToJson(const Result& result)
{
    Json json = DescriptionToJson(result);
    AddData(json, result.data);
    AddControl(json, result.control);
    AddAdjacencies(json, result);
    return json.Add("tc_senders", result.tcSenders)
        .Add("counters", result.counters)
        .Add("counters_at_end", result.countersAtEnd)
        .Add("topology", TopologyToJson(result))
        .Add("cpu_s", result.cpuSeconds)
        .Add("peak_memory_mb", result.peakMemoryMb)
        .Add("warnings", result.warnings);
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
