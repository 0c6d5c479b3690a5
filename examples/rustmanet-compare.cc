// SPDX-License-Identifier: MIT

/**
 * \file
 * Runs our OLSR, ns-3's OLSR and ns-3's AODV on the same motion and traffic, and prints a table.
 *
 * It takes the flags of docs/scenario-program.md, such as `--nodes=50 --run=2`. One run is an
 * anecdote: `rustmanet compare` repeats it and gives intervals.
 */

#include "ns3/rustmanet-scenario-experiment.h"
#include "ns3/rustmanet-scenario-flags.h"
#include "ns3/rustmanet-scenario-text.h"

#include <cstdio>

using namespace ns3::rustmanet::scenario;

int
main(int argc, char* argv[])
{
    Settings defaults;
    defaults.protocol = "olsr,ns3-olsr,ns3-aodv";
    defaults.duration = 40;
    const Settings given = ParseFlags(argc, argv, "Compares routing protocols.", defaults);

    std::vector<Settings> runs;
    for (auto protocol : Split(given.protocol, ','))
    {
        Settings settings = given;
        settings.protocol = protocol;
        // Each protocol records to files of its own.
        settings.pcap += given.pcap.empty() ? "" : "-" + settings.protocol;
        settings.netanim += given.netanim.empty() ? "" : "-" + settings.protocol + ".xml";
        runs.push_back(Network::Check(settings));
    }

    std::puts("protocol  MAC feedback    sent  delivery  delay ms  hops  control kb/s   CPU s");
    for (const auto& settings : runs)
    {
        Result result = RunExperiment(settings);
        std::printf("%-8s  %-12s  %6s  %8.3f  %8.1f  %4.2f  %12.1f  %6.1f\n",
                    settings.protocol.c_str(),
                    result.linkLayerFeedback ? "yes" : "no",
                    std::to_string(result.data.sent).c_str(),
                    result.data.deliveryRatio,
                    result.data.delayMeanMs,
                    result.data.hops,
                    result.control.kbps,
                    result.cpuSeconds);
        std::fflush(stdout);
        for (const auto& warning : result.warnings)
        {
            std::fprintf(stderr, "%s: %s\n", settings.protocol.c_str(), warning.c_str());
        }
    }
    return 0;
}
