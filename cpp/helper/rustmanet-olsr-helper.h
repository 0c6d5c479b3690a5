// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_OLSR_HELPER_H
#define RUSTMANET_OLSR_HELPER_H

#include "rustmanet-driver-helper.h"

#include "ns3/ipv4-routing-helper.h"

namespace ns3
{
namespace rustmanet
{

/**
 * \ingroup rustmanet
 * Installs OlsrRoutingProtocol. It is used just like ns3::OlsrHelper.
 */
class OlsrHelper : public Ipv4RoutingHelper, public DriverHelper
{
  public:
    OlsrHelper();

    /// \return A helper with the attributes of the preset olsr-plus, which Set can still change.
    static OlsrHelper Plus();

    // Inherited from Ipv4RoutingHelper
    OlsrHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

  private:
    /// \param preset One of OLSR's.
    explicit OlsrHelper(const std::string& preset);
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_OLSR_HELPER_H */
