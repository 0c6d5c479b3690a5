// SPDX-License-Identifier: MIT

/**
 * \file
 * Runs one scenario and prints the result as JSON. The `rustmanet` command starts this program for
 * each run of a campaign. docs/scenario-program.md gives its flags and its output.
 */

#include "ns3/rustmanet-error.h"
#include "ns3/rustmanet-scenario-experiment.h"
#include "ns3/rustmanet-scenario-flags.h"

#include <iostream>

using namespace ns3::rustmanet;
using namespace ns3::rustmanet::scenario;

namespace
{

Json
Answer(const std::string& mode, const Settings& settings)
{
    if (mode == "run")
    {
        return ToJson(RunExperiment(settings));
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
