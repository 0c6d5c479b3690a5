// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_LOG_SCOPE_PRIVATE_H
#define RUSTMANET_LOG_SCOPE_PRIVATE_H

#include "ns3/log.h"

namespace ns3
{
namespace rustmanet
{

/// Shows, through NS_LOG, what Rust logs during the life of this object.
class LogScope
{
  public:
    /**
     * \param log The protocol's component, whose enabled levels decide what is logged.
     * \param nodeId The node on which the protocol runs.
     */
    LogScope(LogComponent& log, uint32_t nodeId);
    ~LogScope();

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
