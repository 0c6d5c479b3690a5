// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-recording.h"

#include "rustmanet-scenario-files.h"

#include "ns3/abort.h"
#include "ns3/fatal-impl.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/rustmanet-error.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#ifdef RUSTMANET_HAVE_NETANIM
#include "ns3/animation-interface.h"
#endif

#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <optional>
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

/// \return The size of \p path, unless it is a pipe or the like, which cannot be read back.
std::optional<uint64_t>
GetFileSize(const std::string& path)
{
    std::error_code error;
    uint64_t size = std::filesystem::file_size(path, error);
    return error ? std::nullopt : std::optional(size);
}

[[noreturn]] void
ExitForFailedWrite(const std::string& path)
{
    std::cerr << "rustmanet: " << path << " is cut off, because a write failed. The disk may be "
              << "full, or a quota or `ulimit -f` reached" << std::endl;
    std::_Exit(1);
}

/// \return The number of frames that the capture in \p path, of \p size bytes, holds whole.
uint64_t
CountFrames(const std::string& path, uint64_t size)
{
    constexpr uint64_t FILE_HEADER = 24;
    std::ifstream file(path, std::ios::binary);
    file.ignore(FILE_HEADER);
    uint64_t frames = 0;
    uint64_t end = FILE_HEADER;
    // Seconds, microseconds, the stored length and the original one. ns-3 writes little-endian.
    uint8_t header[16];
    while (file.read(reinterpret_cast<char*>(header), sizeof(header)))
    {
        uint32_t length = header[8] | header[9] << 8 | header[10] << 16 | header[11] << 24;
        file.ignore(length);
        end += sizeof(header) + length;
        frames += end <= size;
    }
    return frames;
}

/// ns-3 ignores failed writes. So this counts the frames of a capture, and looks for them at the
/// end.
class CaptureCheck
{
  public:
    CaptureCheck(std::string path, Ptr<WifiPhy> phy)
        : m_path(std::move(path))
    {
        phy->TraceConnectWithoutContext("MonitorSnifferTx", MakeBoundCallback(&Sent, m_frames));
        phy->TraceConnectWithoutContext("MonitorSnifferRx", MakeBoundCallback(&Heard, m_frames));
    }

    /// The capture must have been flushed.
    void Verify() const
    {
        if (auto size = GetFileSize(m_path);
            size && (*size == 0 || CountFrames(m_path, *size) < *m_frames))
        {
            ExitForFailedWrite(m_path);
        }
    }

  private:
    using Count = std::shared_ptr<uint64_t>; //!< Shared, since the radio may outlive the check.

    static void Sent(Count frames, Ptr<const Packet>, uint16_t, WifiTxVector, MpduInfo, uint16_t)
    {
        ++*frames;
    }

    static void Heard(Count frames,
                      Ptr<const Packet>,
                      uint16_t,
                      WifiTxVector,
                      MpduInfo,
                      SignalNoiseDbm,
                      uint16_t)
    {
        ++*frames;
    }

    std::string m_path;                            //!< The capture.
    Count m_frames{std::make_shared<uint64_t>(0)}; //!< The frames that it should hold.
};

#ifdef RUSTMANET_HAVE_NETANIM
/// Writes a NetAnim file, and checks at the end that it has every byte that ns-3 gave it.
class Animation
{
  public:
    explicit Animation(std::string path)
        : m_path(std::move(path)),
          m_writer(std::make_unique<AnimationInterface>(m_path))
    {
        m_writer->SetMaxPktsPerTraceFile(UINT64_MAX);
        // The writer has begun the file already. The callback hears of the rest, but for its end.
        if (std::fflush(nullptr) != 0)
        {
            ExitForFailedWrite(m_path);
        }
        s_bytes = GetFileSize(m_path).value_or(0);
        m_writer->SetAnimWriteCallback([](const char* text) { s_bytes += std::strlen(text); });
    }

    ~Animation()
    {
        m_writer.reset();
        if (auto size = GetFileSize(m_path); size && *size < s_bytes + std::strlen("</anim>\n"))
        {
            ExitForFailedWrite(m_path);
        }
    }

  private:
    static inline uint64_t s_bytes{0};            //!< Static, since the callback has no context.
    std::string m_path;                           //!< The file.
    std::unique_ptr<AnimationInterface> m_writer; //!< What writes it.
};
#endif

/// The recordings of a run, which are checked when this is destroyed.
struct Recordings
{
    ~Recordings()
    {
        if (!captures.empty())
        {
            FatalImpl::FlushStreams(); // The only way to reach the streams of ns-3's captures.
        }
        for (const auto& capture : captures)
        {
            capture.Verify();
        }
    }

    std::vector<CaptureCheck> captures; //!< One for each node, or none.
    std::shared_ptr<void> animation;    //!< Writes the NetAnim file, if any.
};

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
        return std::make_shared<Animation>(settings.netanim);
    }
#endif
    return nullptr;
}

std::shared_ptr<void>
StartRecordings(const Settings& settings)
{
    auto recordings = std::make_shared<Recordings>();
    for (uint32_t node = 0; node < settings.nodes && !settings.pcap.empty(); node++)
    {
        auto device = DynamicCast<WifiNetDevice>(NodeList::GetNode(node)->GetDevice(0));
        NS_ABORT_MSG_UNLESS(device, "only the captures of Wi-Fi devices can be checked");
        recordings->captures.emplace_back(GetCaptureName(settings, node), device->GetPhy());
    }
    recordings->animation = StartAnimation(settings);
    return recordings;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
