// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SENSORS_PRIVATE_H
#define RUSTMANET_SENSORS_PRIVATE_H

#include "rustmanet-bridge/src/sensors.rs.h"

#include "ns3/mobility-model.h"
#include "ns3/node.h"

#include <functional>
#include <map>
#include <memory>

namespace ns3
{
namespace rustmanet
{

/// What one radio has received.
struct Hearing
{
    double dbm{0};       //!< The strength of the last frame.
    uint32_t intact{0};  //!< The frames that it could read since the last report.
    uint32_t damaged{0}; //!< Those that it could not.
};

/// Reads a node's position, its charge, its queues and what its radios hear, for a protocol that
/// asks.
class Sensors
{
  public:
    /// Measure on \p node what \p needs name, from now on.
    void SetNeeds(Ptr<Node> node, const ffi::Needs& needs);
    /// Also measure on \p device, which is that of \p interface, unless that is done already.
    void Watch(uint32_t interface, Ptr<NetDevice> device);
    /// Give \p engine the position, the charge and the queues at \p now.
    void Report(ffi::Engine& engine, uint64_t now) const;
    /// Give \p engine what the radio knows as a packet comes \p from a neighbour.
    void ReportSignal(ffi::Engine& engine, uint64_t now, const ffi::Envelope& from) const;

  private:
    ffi::Needs m_needs{};          //!< What to measure.
    Ptr<MobilityModel> m_mobility; //!< The node's, if it is needed.
    Ptr<Object> m_batteries; //!< The node's energy sources, if it has any and they are needed.
    std::map<uint32_t, std::shared_ptr<Hearing>> m_radios;  //!< What each radio has received.
    std::map<uint32_t, std::function<uint32_t()>> m_queues; //!< Count each interface's packets.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SENSORS_PRIVATE_H */
