// SPDX-License-Identifier: MIT

/**
 * \file
 * The part of Driver that asks a protocol for routes and counters. None of it changes a run.
 */

#include "rustmanet-driver.h"
#include "rustmanet-ffi-private.h"
#include "rustmanet-log-scope-private.h"

#include "ns3/names.h"
#include "ns3/simulator.h"

#include <iomanip>
#include <sstream>

namespace ns3
{
namespace rustmanet
{
namespace
{

std::string
ToString(const Address& address)
{
    std::ostringstream text;
    if (Ipv4Address::IsMatchingType(address))
    {
        text << Ipv4Address::ConvertFrom(address);
    }
    else
    {
        text << Ipv6Address::ConvertFrom(address);
    }
    return text.str();
}

} // namespace

void
Driver::Query(const std::function<void(const ffi::Engine&)>& query) const
{
    LogScope scope(*m_log, m_nodeId);
    query(*m_engine);
}

std::optional<NextHop>
Driver::FindNextHop(const Address& destination) const
{
    LogScope scope(*m_log, m_nodeId);
    ffi::NextHop hop{};
    if (m_engine && m_engine->next_hop(ToRust(destination), hop))
    {
        return NextHop{hop.interface, FromRust(hop.gateway)};
    }
    return std::nullopt;
}

Rescue
Driver::GetRescue() const
{
    auto [reroute, wait, loopDelay, watchLoops] = m_engine ? m_engine->rescue() : ffi::Rescue{};
    return {reroute, NanoSeconds(wait), NanoSeconds(loopDelay), watchLoops};
}

bool
Driver::Reroutes(uint32_t interface) const
{
    return GetRescue().reroute && !IsExcluded(interface);
}

std::optional<std::vector<Ipv4Address>>
Driver::GetRelays() const
{
    // Before the start, a fresh instance can tell whether the protocol has relays.
    rust::Vec<ffi::Address> relays;
    if (!(m_engine ? m_engine : CreateEngine(0, 0))->relays(relays))
    {
        return std::nullopt;
    }
    std::vector<Ipv4Address> addresses;
    for (const auto& relay : relays)
    {
        addresses.push_back(Ipv4Address::Deserialize(relay.bytes.data()));
    }
    return addresses;
}

std::vector<Route>
Driver::GetRoutes() const
{
    std::vector<Route> routes;
    for (const auto& [to, hop, cost] : m_engine ? m_engine->routes() : rust::Vec<ffi::Route>())
    {
        routes.push_back(
            {{FromRust(to.address), to.length}, {hop.interface, FromRust(hop.gateway)}, cost});
    }
    return routes;
}

bool
Driver::HaveRoutesChanged()
{
    return m_engine && m_engine->routes_changed();
}

std::map<std::string, uint64_t>
Driver::GetCounters() const
{
    std::map<std::string, uint64_t> counters;
    uint64_t now = Now().GetNanoSeconds();
    for (const auto& [name, value] : m_engine ? m_engine->counters(now) : rust::Vec<ffi::Counter>())
    {
        counters.emplace(name, value);
    }
    return counters;
}

void
Driver::PrintRoutes(std::ostream& os, Time::Unit unit) const
{
    std::ostringstream table;
    table << "Node: " << m_nodeId << ", Time: " << Now().As(unit) << ", rustmanet " << m_protocol
          << " routing table\n";
    auto printRow = [&table](auto destination, auto gateway, auto interface, auto cost) {
        table << std::left << std::setw(30) << destination << ' ' << std::setw(26) << gateway << ' '
              << std::setw(10) << interface << ' ' << cost << '\n';
    };
    printRow("Destination", "NextHop", "Interface", "Distance");
    for (const auto& [to, hop, cost] : GetRoutes())
    {
        bool isHost = to.length == 8 * to.address.GetLength();
        std::string name = Names::FindName(m_stack->GetDevice(hop.interface));
        printRow(ToString(to.address) + (isHost ? "" : "/" + std::to_string(to.length)),
                 ToString(hop.gateway),
                 name.empty() ? std::to_string(hop.interface) : name,
                 cost);
    }
    os << table.str() << std::endl;
}

} // namespace rustmanet
} // namespace ns3
