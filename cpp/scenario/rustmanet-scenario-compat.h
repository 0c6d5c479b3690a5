// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_COMPAT_H
#define RUSTMANET_SCENARIO_COMPAT_H

/**
 * \file
 * What differs between the versions of ns-3 in the making of a scenario's radios.
 */

#include "ns3/type-id.h"

namespace ns3
{
namespace rustmanet
{
namespace compat
{

/// A Wi-Fi PHY whose StartTx, of the type \p Method, calls Transmit. Its parameters have changed.
template <typename Method>
class PhyWithTransmit;

/// \copydoc PhyWithTransmit
template <typename Phy, typename Ppdu, typename... Rest>
class PhyWithTransmit<void (Phy::*)(Ppdu, Rest...)> : public Phy
{
  public:
    using Frame = Ppdu; //!< A pointer to what is sent.

    void StartTx(Frame frame, Rest...) override
    {
        Transmit(frame);
    }

  private:
    /// Put \p frame on the air.
    virtual void Transmit(Frame frame) = 0;
};

/// A Wi-Fi PHY helper that makes a subclass of its usual PHY.
template <typename Helper>
class PhyHelperWithType : public Helper
{
  public:
    /// \param type The subclass.
    explicit PhyHelperWithType(TypeId type)
    {
        GetFactory(*this, 0).SetTypeId(type);
    }

  private:
    /// \return The factory of \p self, under its present name.
    template <typename Self>
    static auto GetFactory(Self& self, int) -> decltype(self.m_phys.at(0))
    {
        return self.m_phys.at(0);
    }

    /// \return The factory of \p self, under its name in ns-3.37.
    template <typename Self>
    static auto GetFactory(Self& self, long) -> decltype(self.m_phy.at(0))
    {
        return self.m_phy.at(0);
    }

    /// \return The factory of \p self in ns-3.35, which has only one.
    template <typename Self>
    static auto& GetFactory(Self& self, ...)
    {
        return self.m_phy;
    }
};

} // namespace compat
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_COMPAT_H */
