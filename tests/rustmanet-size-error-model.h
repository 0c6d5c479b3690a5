// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SIZE_ERROR_MODEL_H
#define RUSTMANET_SIZE_ERROR_MODEL_H

#include "ns3/error-model.h"
#include "ns3/packet.h"

namespace ns3
{
namespace rustmanet
{

/// Loses every frame whose size is between two bounds.
class SizeErrorModel : public ErrorModel
{
  public:
    /// Lose those from \p least to \p most bytes.
    SizeErrorModel(uint32_t least, uint32_t most)
        : m_least(least),
          m_most(most)
    {
    }

  private:
    bool DoCorrupt(Ptr<Packet> frame) override
    {
        return frame->GetSize() >= m_least && frame->GetSize() <= m_most;
    }

    void DoReset() override
    {
    }

    uint32_t m_least; //!< The smallest size that is lost.
    uint32_t m_most;  //!< The largest.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SIZE_ERROR_MODEL_H */
