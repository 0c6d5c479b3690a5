// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_DATA_SUMMARY_H
#define RUSTMANET_SCENARIO_DATA_SUMMARY_H

#include "rustmanet-scenario-settings.h"

#include <map>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// A span of time, cut into equal steps of which the last may be shorter.
struct Timeline
{
    /// Cut the time \p from one second \p until another into steps of 1 s, or more if it is long.
    Timeline(double from, double until);

    /// \return The number of steps.
    size_t GetN() const;
    /// \return The step that holds \p time, which is within the span.
    size_t Find(double time) const;
    /// \return When the step \p index begins.
    double GetStart(size_t index) const;
    /// \return How long it lasts.
    double GetLength(size_t index) const;

    double from;  //!< When the first step begins.
    double until; //!< When the last ends.
    double step;  //!< The length of a step.
};

/// What became of some data packets. A mean or a share of nothing is not a number.
struct DataFigures
{
    uint64_t sent{0};         //!< Packets that the applications offered.
    uint64_t delivered{0};    //!< Distinct packets that reached their sink.
    double deliveryRatio{0};  //!< The share that was delivered.
    double delayMeanMs{0};    //!< The mean delay.
    double hops{0};           //!< The mean number of hops.
    double jitterMs{0};       //!< The mean change of the delay from a flow's packet to its next.
    double throughputKbps{0}; //!< The payload that arrived.
};

/// What became of the packets of one flow.
struct FlowSummary : DataFigures
{
    NodePair ends; //!< Its first source and sink.
    double start;  //!< When it began.
};

/// What became of the data.
struct DataSummary : DataFigures
{
    uint64_t connected{0};                  //!< Offered packets whose ends had a path.
    uint64_t deliveredBytes{0};             //!< The payload of the delivered packets.
    double delayMedianMs{0};                //!< The median delay.
    double delayP95Ms{0};                   //!< The 95th percentile of the delay.
    std::vector<double> delayPercentilesMs; //!< All from 0 to 100, if anything was delivered.
    std::map<std::string, uint64_t> losses; //!< The other packets, by every cause's name.
    std::vector<FlowSummary> flows;         //!< By flow.
    /// By the step of the Timeline in which the packets were offered, but for the throughput,
    /// which goes by their arrival.
    std::vector<DataFigures> timeline;
};

/// What a summary needs to know of one packet.
struct DataOutcome
{
    int64_t sentNs;        //!< When it was offered.
    int64_t arrivedNs{-1}; //!< When it was delivered, or -1.
    uint32_t flow{0};      //!< Its flow.
    uint32_t size{0};      //!< Its payload.
    uint32_t hops{0};      //!< The hops that it took.
};

/**
 * \param outcomes The packets, in the order offered.
 * \param flows The ends and the start of each flow.
 * \param timeline The time that is measured.
 * \return Their figures, but for `connected` and `losses`.
 */
DataSummary SummarizeOutcomes(const std::vector<DataOutcome>& outcomes,
                              std::vector<FlowSummary> flows,
                              const Timeline& timeline);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_DATA_SUMMARY_H */
