// SPDX-License-Identifier: MIT

/**
 * \file
 * Times protocols one after the other on the same scenario, and shows what share of each run's CPU
 * time the protocol's own code takes. It takes the flags of docs/scenario-program.md.
 */

#include "ns3/rustmanet-scenario-experiment.h"
#include "ns3/rustmanet-scenario-flags.h"
#include "ns3/rustmanet-scenario-profile.h"
#include "ns3/rustmanet-scenario-text.h"

#include <algorithm>
#include <cstdio>

using namespace ns3::rustmanet::scenario;

int
main(int argc, char* argv[])
{
    Settings defaults;
    defaults.protocol = "olsr,ns3-olsr";
    defaults.nodes = 100;
    defaults.duration = 40;
    const Settings given = ParseFlags(argc, argv, "Times routing protocols.", defaults);

    std::vector<Settings> runs;
    for (auto protocol : Split(given.protocol, ','))
    {
        Settings settings = given;
        settings.protocol = protocol;
        runs.push_back(Network::Check(settings));
    }

    std::printf("%u nodes, %g s simulated, run %u\n\n",
                runs.at(0).nodes,
                given.duration,
                given.run);
    std::puts("protocol  delivery    CPU s  times the first  protocol's share  Wi-Fi's share"
              "  peak MiB so far");
    double first = 0;
    for (const auto& settings : runs)
    {
        std::fflush(stdout);
        CpuProfile profile;
        Result result = RunExperiment(settings);
        auto shares = profile.Finish();
        // A module is named like the group of its classes.
        std::string module =
            ns3::rustmanet::FindProtocolFamily(settings.protocol).GetTypeId().GetGroupName();
        std::transform(module.begin(), module.end(), module.begin(), ::tolower);
        first = first > 0 ? first : result.cpuSeconds;
        std::printf("%-8s  %8.3f  %7.1f  %15.2f  %15.1f%%  %12.1f%%  %15.1f\n",
                    settings.protocol.c_str(),
                    result.data.deliveryRatio,
                    result.cpuSeconds,
                    result.cpuSeconds / first,
                    100 * shares[module],
                    100 * shares["wifi"],
                    result.peakMemoryMb);
    }
    return 0;
}
