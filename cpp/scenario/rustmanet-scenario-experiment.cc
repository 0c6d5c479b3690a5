// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-experiment.h"

#include "rustmanet-scenario-playback.h"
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
    if (const Batteries* batteries = network->GetBatteries())
    {
        result->energy = batteries->Summarize();
    }
    result->countersAtEnd = network->SumCounters();
    for (const auto& [name, value] : result->countersAtEnd)
    {
        result->counters[name] += value;
    }
}

Result
Run(const Settings& settings, std::vector<Trajectory> trajectories, bool hasPlayback)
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
    auto playback = hasPlayback ? std::make_unique<Playback>(network, data) : nullptr;
    network.Run();

    if (playback)
    {
        result.playback = playback->ToJson();
    }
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

} // namespace

Result
RunExperiment(const Settings& settings, std::vector<Trajectory> trajectories)
{
    return Run(settings, std::move(trajectories), false);
}

Result
RunWithPlayback(const Settings& settings, std::vector<Trajectory> trajectories)
{
    return Run(settings, std::move(trajectories), true);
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

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
