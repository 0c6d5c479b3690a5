// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_PLAYBACK_H
#define RUSTMANET_SCENARIO_PLAYBACK_H

#include "rustmanet-scenario-data-meter.h"
#include "rustmanet-scenario-json.h"

#include <set>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/**
 * \ingroup rustmanet
 * Takes pictures of a run for the report to play back: the nodes, their links, their MPRs or
 * adjacencies, and the ways of some packets. It changes nothing in the run.
 */
class Playback
{
  public:
    /// Watch \p network and the packets of \p meter, from the end of the warm-up to the duration.
    Playback(Network& network, DataMeter& meter);

    Playback(const Playback&) = delete;
    Playback& operator=(const Playback&) = delete;

    /// \return The pictures so far. docs/scenario-program.md gives their form.
    Json ToJson() const;

  private:
    /// Add a picture of the network as it is now.
    void TakeFrame();

    Network& m_network;           //!< The nodes.
    DataMeter& m_meter;           //!< Follows the packets.
    Json m_frames{Json::Array()}; //!< The pictures.
    std::set<NodePair> m_links;   //!< The links in the last of them.
    std::set<NodePair> m_chosen;  //!< Its MPRs or adjacencies.
    std::string m_kind;           //!< Which of the two the protocol has, if any.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_PLAYBACK_H */
