// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_EXPERIMENT_H
#define RUSTMANET_SCENARIO_EXPERIMENT_H

#include "rustmanet-scenario-control-meter.h"
#include "rustmanet-scenario-data-meter.h"
#include "rustmanet-scenario-json.h"
#include "rustmanet-scenario-network.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// Everything that one run measured. docs/measurement.md defines each figure.
struct Result
{
    Settings settings;                   //!< The resolved settings.
    AttributeMap attributes;             //!< The protocol's effective attributes.
    bool linkLayerFeedback{false};       //!< Whether it hears of the MAC's failures.
    DataSummary data;                    //!< What became of the data.
    ControlSummary control;              //!< The control traffic after the warm-up.
    std::optional<uint32_t> tcSenders;   //!< OLSR's TC senders at the end of the warm-up.
    Counters counters;                   //!< The change of the counters after the warm-up.
    Counters countersAtEnd;              //!< Their values at the duration.
    std::vector<Waypoint> positions;     //!< The nodes at the end of the warm-up.
    std::vector<NodePair> links;         //!< The links at that time.
    double cpuSeconds{0};                //!< The CPU time of building and running the network.
    double peakMemoryMb{0};              //!< The most memory that the process has had, in MiB.
    std::vector<std::string> warnings;   //!< Sentences for the user.
    std::optional<EnergySummary> energy; //!< The batteries at the duration, if there are any.
    std::optional<Json> playback;        //!< Pictures of the run, if they were asked for.
};

/// Build, run and measure a scenario. The parameters are those of a Network.
Result RunExperiment(const Settings& settings, std::vector<Trajectory> trajectories = {});
/// The same, with a Playback.
Result RunWithPlayback(const Settings& settings, std::vector<Trajectory> trajectories = {});

/// \return The object of the scenario program's mode "version".
Json DescribeBuild();
/// \return The object of its mode "check". Bad \p settings end the program.
Json CheckExperiment(const Settings& settings);
/// \return The part of that object which describes the run of \p result.
Json DescriptionToJson(const Result& result);
/// \return The object of its mode "run".
Json ToJson(const Result& result);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_EXPERIMENT_H */
