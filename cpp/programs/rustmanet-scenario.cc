// SPDX-License-Identifier: MIT

/**
 * \file
 * Runs one scenario and prints the result as JSON. The `rustmanet` command starts this program for
 * each run of a campaign. docs/scenario-program.md gives its flags and its output.
 */

#include "ns3/rustmanet-error.h"
#include "ns3/rustmanet-scenario-experiment.h"
#include "ns3/rustmanet-scenario-flags.h"

#include <filesystem>
#include <iostream>

using namespace ns3::rustmanet;
using namespace ns3::rustmanet::scenario;

namespace
{

/// ns-3 ignores failed writes, so a full disk is the only sign that a recording was cut off.
void
ExitIfDiskIsFull(const std::string& recording)
{
    std::error_code ignored;
    auto folder = std::filesystem::path(recording).parent_path() / ".";
    if (!recording.empty() && std::filesystem::space(folder, ignored).available == 0)
    {
        std::cerr << "rustmanet: the disk is full, so " << recording << " may be cut off\n";
        std::exit(1);
    }
}

Json
Answer(const std::string& mode, const Settings& settings)
{
    if (mode == "run")
    {
        Result result = RunExperiment(settings);
        ExitIfDiskIsFull(settings.pcap);
        ExitIfDiskIsFull(settings.netanim);
        return ToJson(result);
    }
    if (mode == "check")
    {
        return CheckExperiment(settings);
    }
    if (mode == "version")
    {
        return DescribeBuild();
    }
    Refuse("mode must be one of run, check, version, not \"" + mode + "\"");
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string mode = "run";
    Settings settings = ParseFlags(argc,
                                   argv,
                                   "Runs one scenario and prints the result as JSON.",
                                   {},
                                   {{"mode", "What to do: run, check, version", &mode}});
    if (!(std::cout << Answer(mode, settings).GetText() << std::endl))
    {
        std::cerr << "rustmanet: cannot write the result to standard output\n";
        return 1;
    }
    return 0;
}
