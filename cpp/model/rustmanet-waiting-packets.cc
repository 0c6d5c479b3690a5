// SPDX-License-Identifier: MIT

#include "rustmanet-waiting-packets-private.h"

#include "ns3/simulator.h"

#include <utility>

namespace ns3
{
namespace rustmanet
{
namespace
{

constexpr size_t CAPACITY = 64; //!< The most packets that wait.

/// The time between two tries. A try after every input would recompute the routes far more often.
constexpr int64_t RETRY_MS = 20;

} // namespace

WaitingPackets::WaitingPackets(Ptr<Ipv4> ipv4, Finder find)
    : m_ipv4(ipv4),
      m_find(std::move(find))
{
}

WaitingPackets::~WaitingPackets()
{
    if (!m_entries.empty())
    {
        m_retry.Cancel();
    }
}

void
WaitingPackets::Add(Ptr<const Packet> payload, const Ipv4Header& header, Time least, Time most)
{
    if (m_entries.empty())
    {
        m_retry = Simulator::ScheduleNow(&WaitingPackets::Retry, this);
    }
    m_entries.push_back({payload->Copy(), header, Now() + least, Now() + Max(least, most)});
    if (m_entries.size() > CAPACITY)
    {
        Entry oldest = m_entries.front();
        m_entries.pop_front();
        m_ipv4->SendWithHeader(oldest.payload, oldest.header, nullptr);
    }
}

void
WaitingPackets::Retry()
{
    std::vector<std::pair<Entry, Ptr<Ipv4Route>>> leaving;
    Ptr<Ipv4Route> route;
    for (const auto& entry : std::exchange(m_entries, {}))
    {
        // One packet is sent at a time: a burst collides with itself further on, and breaks links.
        bool isTried = !route && entry.earliest <= Now();
        route = isTried ? m_find(entry.header.GetDestination()) : route;
        if (isTried && (route || entry.latest <= Now()))
        {
            leaving.emplace_back(entry, route);
        }
        else
        {
            m_entries.push_back(entry);
        }
    }
    if (!m_entries.empty())
    {
        m_retry = Simulator::Schedule(MilliSeconds(RETRY_MS), &WaitingPackets::Retry, this);
    }
    // Sending fires traces, whose sinks may destroy this object.
    Ptr<Ipv4> ipv4 = m_ipv4;
    for (const auto& [entry, route] : leaving)
    {
        ipv4->SendWithHeader(entry.payload, entry.header, route);
    }
}

} // namespace rustmanet
} // namespace ns3
