// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-profile.h"

#include <array>
#include <csignal>
#include <cstring>
#include <dlfcn.h>
#include <execinfo.h>
#include <sys/time.h>
#include <vector>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{
namespace
{

constexpr suseconds_t PERIOD_US = 4000;   //!< The CPU time between samples.
constexpr size_t MAX_SAMPLES = 1'000'000; //!< Over an hour of CPU time. Later ones are not taken.
constexpr size_t OWN_FRAMES = 2;          //!< The signal's handler and the return from it.

/// The innermost return addresses of a call stack, padded with nulls.
using Sample = std::array<void*, 12>;

std::vector<Sample> g_samples; //!< Reserved in advance, so that the handler never allocates.

void
TakeSample(int)
{
    if (g_samples.size() < g_samples.capacity())
    {
        Sample& sample = g_samples.emplace_back();
        backtrace(sample.data(), sample.size());
    }
}

void
SetTimer(suseconds_t period)
{
    itimerval timer{{0, period}, {0, period}};
    setitimer(ITIMER_PROF, &timer, nullptr);
}

/// \return The module that holds \p address, or nothing for the runtime.
std::string
FindModule(void* address)
{
    Dl_info info;
    if (dladdr(address, &info) == 0)
    {
        return "";
    }
    std::string file = info.dli_fname;
    file.erase(0, file.rfind('/') + 1);
    if (file.rfind("lib", 0) != 0)
    {
        return file.rfind("ld-", 0) == 0 || file.rfind("linux-", 0) == 0 ? "" : "script";
    }
    if (file.find("rustmanet") != std::string::npos)
    {
        if (info.dli_sname && !std::strstr(info.dli_sname, "rustmanet"))
        {
            return ""; // A copy of a template, which any module may call.
        }
        return file.find("rustmanet-scenario") == std::string::npos ? "rustmanet" : "scenario";
    }
    if (file.rfind("libns3", 0) != 0)
    {
        return "";
    }
    // libns3-olsr.so.37, libns3.44-olsr.so or libns3-dev-olsr-default.so
    file.erase(0, file.find('-') + 1);
    file.erase(0, file.rfind("dev-", 0) == 0 ? 4 : 0);
    return file.substr(0, file.find_first_of(".-"));
}

} // namespace

CpuProfile::CpuProfile()
{
    g_samples.reserve(MAX_SAMPLES);
    // The first backtrace loads the unwinder, which a signal handler must not do.
    TakeSample(0);
    g_samples.clear();
    struct sigaction action = {};
    action.sa_handler = &TakeSample;
    action.sa_flags = SA_RESTART;
    sigaction(SIGPROF, &action, nullptr);
    SetTimer(PERIOD_US);
}

CpuProfile::~CpuProfile()
{
    SetTimer(0);
    g_samples = std::vector<Sample>();
}

std::map<std::string, double>
CpuProfile::Finish()
{
    SetTimer(0);
    std::map<void*, std::string> modules;
    std::map<std::string, double> shares;
    for (const Sample& sample : g_samples)
    {
        std::string module;
        for (size_t i = OWN_FRAMES; module.empty() && i < sample.size() && sample[i]; i++)
        {
            auto [known, isNew] = modules.try_emplace(sample[i]);
            if (isNew)
            {
                known->second = FindModule(sample[i]);
            }
            module = known->second;
        }
        shares[module.empty() ? "runtime" : module] += 1.0 / g_samples.size();
    }
    return shares;
}

} // namespace scenario

} // namespace rustmanet
} // namespace ns3
