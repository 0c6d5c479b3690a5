// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_TEST_CASE_H
#define RUSTMANET_TEST_CASE_H

#include "ns3/config.h"
#include "ns3/test.h"

namespace ns3
{
namespace rustmanet
{

/// A test case that runs one member function of \p Cases, so that a case needs no class of its own.
template <typename Cases>
class MemberTestCase : public TestCase
{
  public:
    /// A case with \p name that runs \p body.
    MemberTestCase(const std::string& name, void (Cases::*body)())
        : TestCase(name),
          m_body(body)
    {
    }

  private:
    void DoRun() override
    {
        (static_cast<Cases*>(this)->*m_body)();
    }

    void (Cases::*m_body)(); //!< The test.
};

/// Gives every attribute its original default back when it is destroyed.
struct KeptDefaults
{
    ~KeptDefaults()
    {
        Config::Reset();
    }
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_TEST_CASE_H */
