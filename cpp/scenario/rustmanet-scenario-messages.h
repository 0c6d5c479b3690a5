// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_MESSAGES_H
#define RUSTMANET_SCENARIO_MESSAGES_H

#include "ns3/rustmanet-catalog.h"

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// The UDP port of the scenario's data: that of the discard service.
constexpr uint16_t DATA_PORT = 9;

/// An amount of control traffic.
struct Volume
{
    uint64_t bytes{0};    //!< Bytes at IP.
    uint64_t packets{0};  //!< IP packets. Each fragment is one.
    uint64_t messages{0}; //!< The protocol's messages, of which a packet may hold several.
};

/// Control traffic, by type of message.
using VolumeByType = std::map<std::string, Volume>;

/// An IP datagram as it was sent.
struct Datagram
{
    uint8_t protocol{0};          //!< IP's protocol number.
    std::vector<uint8_t> payload; //!< What follows the IP header, over all fragments.
    uint64_t bytes{0};            //!< The size of all fragments, with their headers.
    uint64_t packets{0};          //!< The number of fragments.
};

/// \return The UDP port that \p datagram is for, or 0.
uint16_t GetPort(const Datagram& datagram);

/// \return Whether \p datagram has a port or the protocol number of \p family.
bool IsOf(const Datagram& datagram, const ProtocolFamily& family);
/// \return Whether it has those of any protocol in the catalog.
bool IsControl(const Datagram& datagram);

/// \return What \p datagram holds, read from its bytes. The parts' bytes add up to its own.
VolumeByType Classify(const Datagram& datagram);
/// \return The same for a \p datagram of \p family.
VolumeByType Classify(const Datagram& datagram, const ProtocolFamily& family);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_MESSAGES_H */
