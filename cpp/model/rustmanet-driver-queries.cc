// SPDX-License-Identifier: MIT

/**
 * \file
 * The part of Driver that asks a protocol for routes and counters. None of it changes a run.
 */

#include "rustmanet-driver.h"
#include "rustmanet-ffi-private.h"

#include "ns3/names.h"
#include "ns3/simulator.h"

namespace ns3
{
namespace rustmanet
{

std::optional<NextHop>
Driver::FindNextHop(const Address& destination) const
{
    ffi::NextHop hop{};
    bool isFound = false;
    Query([&](auto& engine) { isFound = engine.next_hop(ToRust(destination), hop); });
    return isFound ? std::optional(NextHop{hop.interface, FromRust(hop.gateway)}) : std::nullopt;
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
    auto relays = GetRelayAddresses();
    if (!relays || (m_stack && m_stack->IsIpv6()))
    {
        return std::nullopt;
    }
    std::vector<Ipv4Address> addresses;
    for (const auto& relay : *relays)
    {
        addresses.push_back(Ipv4Address::ConvertFrom(relay));
    }
    return addresses;
}

std::optional<std::vector<Address>>
Driver::GetRelayAddresses() const
{
    // Before the start, a fresh instance can tell whether the protocol has relays.
    rust::Vec<ffi::Address> found;
    bool hasSuch = (m_engine ? m_engine : CreateEngine(0, 0))->relays(found);
    return hasSuch ? std::optional(FromRust(found)) : std::nullopt;
}

std::optional<std::vector<Address>>
Driver::GetAdjacencies() const
{
    rust::Vec<ffi::Address> found;
    bool hasSuch = m_engine && m_engine->adjacencies(found);
    return hasSuch ? std::optional(FromRust(found)) : std::nullopt;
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
    std::vector<rust::String> names;
    for (uint32_t i = 0; m_stack && i < m_stack->GetNInterfaces(); i++)
    {
        names.push_back(rust::String::lossy(Names::FindName(m_stack->GetDevice(i))));
    }
    os << "Node: " << m_nodeId << ", Time: " << Now().As(unit) << ", rustmanet " << m_protocol
       << " routing table\n"
       << ffi::routes_text(m_engine ? m_engine->routes() : rust::Vec<ffi::Route>(), AsSlice(names))
       << std::endl;
}

} // namespace rustmanet
} // namespace ns3
