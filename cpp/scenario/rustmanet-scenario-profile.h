// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_PROFILE_H
#define RUSTMANET_SCENARIO_PROFILE_H

#include <map>
#include <string>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/**
 * \ingroup rustmanet
 * Finds out in which ns-3 module the process spends its CPU time, while this object exists.
 *
 * It samples the call stack on the SIGPROF timer. A sample counts for the innermost frame outside
 * the C and C++ runtime, so a module pays for the allocations and copies that it asks for. It needs
 * ns-3 built as shared libraries. Only one profile may exist at a time.
 */
class CpuProfile
{
  public:
    CpuProfile();
    ~CpuProfile();

    CpuProfile(const CpuProfile&) = delete;
    CpuProfile& operator=(const CpuProfile&) = delete;

    /**
     * Stop sampling.
     * \return The share of the samples by module, such as "wifi" or "olsr". "rustmanet" is our
     * protocols, Rust and C++ together, and "scenario" is our measuring code.
     */
    std::map<std::string, double> Finish();
};

} // namespace scenario

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_PROFILE_H */
