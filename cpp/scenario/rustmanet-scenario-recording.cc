// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-recording.h"

#include "rustmanet-scenario-files.h"

#include "ns3/rustmanet-error.h"

#ifdef RUSTMANET_HAVE_NETANIM
#include "ns3/animation-interface.h"
#endif

#include <sys/resource.h>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// Raise the limit on open files to what \p nodes captures need.
void
AllowCaptures(uint32_t nodes)
{
    constexpr rlim_t OTHER_FILES = 32;
    rlimit limit{};
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur < nodes + OTHER_FILES)
    {
        limit.rlim_cur = nodes + OTHER_FILES;
        if (setrlimit(RLIMIT_NOFILE, &limit) != 0)
        {
            Refuse("pcap needs an open file for each of " + std::to_string(nodes) +
                   " nodes, which is more than `ulimit -n` allows");
        }
    }
}

} // namespace

bool
HasNetAnim()
{
#ifdef RUSTMANET_HAVE_NETANIM
    return true;
#else
    return false;
#endif
}

std::string
GetCaptureName(const Settings& settings, uint32_t node)
{
    return settings.pcap + "-" + std::to_string(node) + "-0.pcap";
}

void
CheckRecordings(const Settings& settings)
{
    if (!settings.pcap.empty())
    {
        AllowCaptures(settings.nodes);
        for (uint32_t node = 0; node < settings.nodes; node++)
        {
            CheckWritable("pcap", GetCaptureName(settings, node));
        }
    }
    if (!settings.netanim.empty())
    {
        if (!HasNetAnim())
        {
            Refuse("netanim: this ns-3 was built without its netanim module");
        }
        CheckWritable("netanim", settings.netanim);
    }
}

std::shared_ptr<void>
StartAnimation([[maybe_unused]] const Settings& settings)
{
#ifdef RUSTMANET_HAVE_NETANIM
    if (!settings.netanim.empty())
    {
        auto animation = std::make_shared<AnimationInterface>(settings.netanim);
        animation->SetMaxPktsPerTraceFile(UINT64_MAX);
        return animation;
    }
#endif
    return nullptr;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
