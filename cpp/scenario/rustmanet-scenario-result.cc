// SPDX-License-Identifier: MIT

/**
 * \file
 * The JSON of a result. docs/scenario-program.md gives its keys.
 */

#include "rustmanet-scenario-experiment.h"
#include "rustmanet-scenario-flags.h"
#include "rustmanet-scenario-recording.h"

#include <algorithm>
#include <numeric>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

constexpr int FORMAT = 1;

Json
VersionsToJson()
{
    return Json::Object()
        .Add("format", FORMAT)
        .Add("version", RUSTMANET_VERSION)
        .Add("ns3_version", RUSTMANET_NS3_VERSION);
}

Json&
AddFigures(Json& json, const DataFigures& data)
{
    return json.Add("sent", data.sent)
        .Add("delivered", data.delivered)
        .Add("delivery_ratio", data.deliveryRatio)
        .Add("throughput_kbps", data.throughputKbps)
        .Add("delay_ms", data.delayMeanMs)
        .Add("jitter_ms", data.jitterMs)
        .Add("hops", data.hops);
}

void
AddData(Json& json, const DataSummary& data)
{
    AddFigures(json, data)
        .Add("connected_ratio", static_cast<double>(data.connected) / data.sent)
        .Add("delay_median_ms", data.delayMedianMs)
        .Add("delay_p95_ms", data.delayP95Ms)
        .Add("losses", data.losses);
}

void
AddEnergy(Json& json, const std::optional<EnergySummary>& energy)
{
    if (!energy)
    {
        json.Add("energy_j", NAN);
        return;
    }
    json.Add("energy_j", std::accumulate(energy->usedJ.begin(), energy->usedJ.end(), 0.0))
        .Add("energy_by_node_j", energy->usedJ)
        .Add("first_death_s", energy->deaths.empty() ? NAN : energy->deaths.front())
        .Add("dead_nodes", energy->deaths.size());
}

Json
FlowsToJson(const DataSummary& data)
{
    Json rows = Json::Array();
    for (size_t index = 0; index < data.flows.size(); index++)
    {
        const FlowSummary& flow = data.flows[index];
        Json row = Json::Object()
                       .Add("flow", index)
                       .Add("source", flow.ends.first)
                       .Add("sink", flow.ends.second)
                       .Add("start_s", flow.start);
        rows.Add(AddFigures(row, flow));
    }
    return rows;
}

Json
TimelineToJson(const Result& result)
{
    Timeline timeline(result.settings.warmup, result.settings.duration);
    Json rows = Json::Array();
    size_t steps = std::min(result.data.timeline.size(), result.control.timelineKbps.size());
    for (size_t step = 0; step < steps; step++)
    {
        Json row = Json::Object().Add("time_s", timeline.GetStart(step));
        AddFigures(row, result.data.timeline[step])
            .Add("control_kbps", result.control.timelineKbps[step]);
        if (result.energy)
        {
            const auto& deaths = result.energy->deaths;
            auto next = std::upper_bound(deaths.begin(), deaths.end(), timeline.GetStart(step));
            row.Add("nodes_alive", result.settings.nodes - (next - deaths.begin()));
        }
        rows.Add(row);
    }
    return rows;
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

Json
DescribeBuild()
{
    return VersionsToJson()
        .Add("netanim", HasNetAnim())
        .Add("protocols", Protocol::GetFamilyNames());
}

Json
DescriptionToJson(const Result& result)
{
    LinkBudget budget = GetLinkBudget(result.settings);
    Settings shown = result.settings;
    shown.txPower = budget.txPowerDbm;
    shown.trafficStart = GetFlowStart(shown, 0);
    return VersionsToJson()
        .Add("protocol", result.settings.protocol)
        .Add("nodes", result.settings.nodes)
        .Add("run", result.settings.run)
        .Add("settings", ToJson(shown))
        .Add("radio",
             Json::Object()
                 .Add("range_m", budget.range)
                 .Add("tx_power_dbm", budget.txPowerDbm)
                 .Add("rx_threshold_dbm", budget.thresholdDbm)
                 .Add("frequency_mhz", budget.frequencyMhz))
        .Add("draft", IsDraft(result.settings))
        .Add("attributes", result.attributes)
        .Add("link_layer_feedback", result.linkLayerFeedback);
}

Json
ToJson(const Result& result)
{
    Json json = DescriptionToJson(result);
    AddData(json, result.data);
    AddControl(json, result.control);
    json.Add("routing_load", static_cast<double>(result.control.packets) / result.data.delivered)
        .Add("routing_load_bytes",
             static_cast<double>(result.control.bytes) / result.data.deliveredBytes);
    AddEnergy(json, result.energy);
    AddAdjacencies(json, result);
    json.Add("tc_senders", result.tcSenders)
        .Add("counters", result.counters)
        .Add("counters_at_end", result.countersAtEnd)
        .Add("per_flow", FlowsToJson(result.data))
        .Add("timeline", TimelineToJson(result))
        .Add("delay_percentiles_ms", result.data.delayPercentilesMs)
        .Add("topology", TopologyToJson(result))
        .Add("cpu_s", result.cpuSeconds)
        .Add("peak_memory_mb", result.peakMemoryMb)
        .Add("warnings", result.warnings);
    return result.playback ? json.Add("playback", *result.playback) : json;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
