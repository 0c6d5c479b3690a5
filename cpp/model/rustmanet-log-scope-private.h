// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_LOG_SCOPE_PRIVATE_H
#define RUSTMANET_LOG_SCOPE_PRIVATE_H

#include "rust/cxx.h"
#include "rustmanet-bridge/src/log.rs.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <sstream>

namespace ns3
{
namespace rustmanet
{

/// The levels of ns-3, indexed by ffi::LogLevel.
constexpr LogLevel LEVELS[] = {LOG_NONE, LOG_ERROR, LOG_WARN, LOG_INFO, LOG_DEBUG, LOG_LOGIC};

/// Show \p line through \p g_log, which has the name that NS_LOG expects.
inline void
Log(LogComponent& g_log, uint32_t nodeId, const ffi::LogLine& line)
{
    // A line is of no use without its time and node, so add those that NS_LOG will not.
    std::ostringstream text;
    if (!g_log.IsEnabled(LOG_PREFIX_TIME))
    {
        text << std::fixed << Simulator::Now().As(Time::S) << " ";
    }
    if (!g_log.IsEnabled(LOG_PREFIX_NODE) || Simulator::GetContext() != nodeId)
    {
        text << "[node " << nodeId << "] ";
    }
    NS_LOG(LEVELS[static_cast<uint8_t>(line.level)], text.str() << line.text);
}

/// Shows, through NS_LOG, what Rust logs during the life of this object.
class LogScope
{
  public:
    /// Log at the levels that \p log has enabled, for a protocol on the node \p nodeId.
    LogScope(LogComponent& log, uint32_t nodeId)
        : m_log(log),
          m_nodeId(nodeId),
          m_active(log.IsEnabled(LOG_ALL))
    {
        if (m_active)
        {
            auto finest = static_cast<uint8_t>(ffi::LogLevel::Trace);
            while (finest > 0 && !log.IsEnabled(LEVELS[finest]))
            {
                finest--;
            }
            ffi::begin_log(static_cast<ffi::LogLevel>(finest));
        }
    }

    ~LogScope()
    {
        if (m_active)
        {
            for (const auto& line : ffi::end_log())
            {
                Log(m_log, m_nodeId, line);
            }
        }
    }

    LogScope(const LogScope&) = delete;
    LogScope& operator=(const LogScope&) = delete;

  private:
    LogComponent& m_log; //!< The protocol's component.
    uint32_t m_nodeId;   //!< The node.
    bool m_active;       //!< Whether any level is enabled.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_LOG_SCOPE_PRIVATE_H */
