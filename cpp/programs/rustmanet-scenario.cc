// SPDX-License-Identifier: MIT

/**
 * \file
 * Runs one scenario and prints the result as JSON. The `rustmanet` command starts this program for
 * each run of a campaign. docs/scenario-program.md gives its flags and its output.
 */

#include "rustmanet-tuning.h"

#include "ns3/rustmanet-error.h"
#include "ns3/rustmanet-scenario-experiment.h"
#include "ns3/rustmanet-scenario-flags.h"
#include "ns3/rustmanet-scenario-text.h"
#include "ns3/simulator.h"

#include <chrono>
#include <cstdlib>
#include <iostream>

using namespace ns3;
using namespace ns3::rustmanet;
using namespace ns3::rustmanet::scenario;

namespace
{

using Clock = std::chrono::steady_clock;

/**
 * Say how far the run is, at most four times a real second. These events touch nothing of the
 * simulation, and ns-3 keeps the other events in their order.
 */
void
ReportProgress(double duration, Clock::time_point lastReport)
{
    constexpr int STEPS = 10'000;
    double now = Simulator::Now().GetSeconds();
    if (Clock::now() - lastReport >= std::chrono::milliseconds(250))
    {
        std::cerr << "rustmanet-progress " + FormatNumber(now) + " " + FormatNumber(duration) +
                         "\n";
        lastReport = Clock::now();
    }
    if (double step = duration / STEPS; now + step < duration)
    {
        Simulator::Schedule(Seconds(step), &ReportProgress, duration, lastReport);
    }
}

Json
Answer(const std::string& mode, const Settings& settings, bool hasPlayback)
{
    if (mode == "run")
    {
        if (std::getenv("RUSTMANET_PROGRESS"))
        {
            Simulator::ScheduleNow(&ReportProgress, settings.duration, Clock::time_point());
        }
        return ToJson(hasPlayback ? RunWithPlayback(settings) : RunExperiment(settings));
    }
    if (mode == "check")
    {
        return CheckExperiment(settings);
    }
    if (mode == "version")
    {
        return DescribeBuild();
    }
    if (mode == "protocols")
    {
        return DescribeProtocols();
    }
    Refuse("mode must be one of run, check, version, protocols, not \"" + mode + "\"");
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string mode = "run";
    std::string plugin;
    std::string playback = "false";
    Settings settings =
        ParseFlags(argc,
                   argv,
                   "Runs one scenario and prints the result as JSON.",
                   {},
                   {{"mode", "What to do: run, check, version, protocols", &mode},
                    {"plugin", "The library of a plug-in to load", &plugin},
                    {"playback", "Whether to take pictures of the run for the report", &playback}});
    if (playback != "true" && playback != "false")
    {
        Refuse("playback must be true or false, not " + Quote(playback));
    }
    if (!plugin.empty())
    {
        LoadPlugin(plugin);
    }
    if (!(std::cout << Answer(mode, settings, playback == "true").GetText() << std::endl))
    {
        std::cerr << "rustmanet: cannot write the result to standard output\n";
        return 1;
    }
    return 0;
}
