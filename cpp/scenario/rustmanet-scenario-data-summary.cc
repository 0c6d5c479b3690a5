// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-data-summary.h"

#include <algorithm>
#include <numeric>
#include <optional>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

constexpr double MAX_STEPS = 200;

/// Adds up packets.
struct Tally
{
    /// Count a packet with its \p delay, and the \p change from that of its flow's last.
    void Add(const DataOutcome& outcome, std::optional<double> delay, std::optional<double> change)
    {
        sent++;
        delivered += delay.has_value();
        delayMs += delay.value_or(0);
        hops += outcome.hops;
        changes += change.has_value();
        changeMs += change.value_or(0);
    }

    /// \return The figures, for a flow of data that lasted these \p seconds.
    DataFigures Finish(double seconds) const
    {
        return {sent,
                delivered,
                static_cast<double>(delivered) / sent,
                delayMs / delivered,
                static_cast<double>(hops) / delivered,
                changeMs / changes,
                bytes * 8 / 1e3 / seconds};
    }

    uint64_t sent{0};      //!< The packets.
    uint64_t delivered{0}; //!< Those that arrived.
    uint64_t hops{0};      //!< The sum of their hops.
    double delayMs{0};     //!< The sum of their delays.
    uint64_t changes{0};   //!< Those that were not the first of their flow to arrive.
    double changeMs{0};    //!< The sum of their changes of delay.
    uint64_t bytes{0};     //!< The payload that arrived in time.
};

/// \return The quantile \p q of \p sorted values, interpolated between the two nearest.
double
Quantile(const std::vector<double>& sorted, double q)
{
    if (sorted.empty())
    {
        return NAN;
    }
    double rank = q * (sorted.size() - 1);
    double below = sorted[std::floor(rank)];
    return below + (rank - std::floor(rank)) * (sorted[std::ceil(rank)] - below);
}

void
AddDelays(DataSummary& summary, std::vector<double> delays)
{
    std::sort(delays.begin(), delays.end());
    // From the smallest up, which loses the least to rounding.
    summary.delayMeanMs = std::accumulate(delays.begin(), delays.end(), 0.0) / delays.size();
    summary.delayMedianMs = Quantile(delays, 0.5);
    summary.delayP95Ms = Quantile(delays, 0.95);
    for (int percent = 0; percent <= 100 && !delays.empty(); percent++)
    {
        summary.delayPercentilesMs.push_back(Quantile(delays, percent / 100.0));
    }
}

} // namespace

Timeline::Timeline(double from, double until)
    : from(from),
      until(until),
      step(std::max(1.0, std::ceil((until - from) / MAX_STEPS)))
{
}

size_t
Timeline::GetN() const
{
    return std::max(1.0, std::ceil((until - from) / step - 1e-9));
}

size_t
Timeline::Find(double time) const
{
    return std::clamp((time - from) / step, 0.0, GetN() - 1.0);
}

double
Timeline::GetStart(size_t index) const
{
    return from + index * step;
}

double
Timeline::GetLength(size_t index) const
{
    return std::min(step, until - GetStart(index));
}

DataSummary
SummarizeOutcomes(const std::vector<DataOutcome>& outcomes,
                  std::vector<FlowSummary> flows,
                  const Timeline& timeline)
{
    DataSummary summary;
    Tally total;
    std::vector<Tally> byFlow(flows.size());
    std::vector<Tally> byStep(timeline.GetN());
    std::vector<std::optional<double>> lastDelays(flows.size());
    std::vector<double> delays;
    for (const auto& outcome : outcomes)
    {
        std::optional<double> delay;
        std::optional<double> change;
        if (outcome.arrivedNs >= 0)
        {
            delay = delays.emplace_back((outcome.arrivedNs - outcome.sentNs) / 1e6);
            if (auto last = std::exchange(lastDelays[outcome.flow], delay))
            {
                change = std::abs(*delay - *last);
            }
            summary.deliveredBytes += outcome.size;
        }
        // What arrives after the end would add bits but no time.
        if (double arrival = outcome.arrivedNs / 1e9; delay && arrival < timeline.until)
        {
            for (Tally* tally : {&total, &byFlow[outcome.flow], &byStep[timeline.Find(arrival)]})
            {
                tally->bytes += outcome.size;
            }
        }
        for (Tally* tally :
             {&total, &byFlow[outcome.flow], &byStep[timeline.Find(outcome.sentNs / 1e9)]})
        {
            tally->Add(outcome, delay, change);
        }
    }

    double firstStart = flows.empty() ? timeline.from : timeline.until;
    for (size_t flow = 0; flow < flows.size(); flow++)
    {
        static_cast<DataFigures&>(flows[flow]) =
            byFlow[flow].Finish(timeline.until - flows[flow].start);
        firstStart = std::min(firstStart, flows[flow].start);
    }
    static_cast<DataFigures&>(summary) = total.Finish(timeline.until - firstStart);
    summary.flows = std::move(flows);
    for (size_t step = 0; step < byStep.size(); step++)
    {
        summary.timeline.push_back(byStep[step].Finish(timeline.GetLength(step)));
    }
    AddDelays(summary, std::move(delays));
    return summary;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
