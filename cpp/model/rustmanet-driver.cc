// SPDX-License-Identifier: MIT

#include "rustmanet-driver.h"

#include "rustmanet-address-learner-private.h"
#include "rustmanet-error.h"
#include "rustmanet-ffi-private.h"
#include "rustmanet-link-monitor-private.h"
#include "rustmanet-log-scope-private.h"
#include "rustmanet-sensors-private.h"

#include "ns3/loopback-net-device.h"
#include "ns3/simulator.h"

#include <array>
#include <utility>

namespace ns3
{
namespace rustmanet
{
namespace
{

ffi::Medium
GetMedium(Ptr<NetDevice> device)
{
    auto wire = device->IsPointToPoint() ? ffi::Medium::PointToPoint : ffi::Medium::Broadcast;
    return IsWireless(device) ? ffi::Medium::Wireless : wire;
}

} // namespace

Driver::Driver()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

Driver::Driver(std::string protocol, LogComponent& log)
    : Driver()
{
    SetProtocol(std::move(protocol), log);
}

void
Driver::SetProtocol(std::string protocol, LogComponent& log)
{
    m_protocol = std::move(protocol);
    m_log = &log;
}

Driver::~Driver()
{
    Stop();
}

int64_t
Driver::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

void
Driver::SetInterfaceExclusions(std::set<uint32_t> interfaces)
{
    m_exclusions = std::move(interfaces);
    UpdateInterfaces();
}

std::set<uint32_t>
Driver::GetInterfaceExclusions() const
{
    return m_exclusions;
}

bool
Driver::IsExcluded(uint32_t interface) const
{
    return m_exclusions.count(interface) > 0;
}

std::unique_ptr<Transport>
Driver::MakeTransport(Ptr<Node> node, bool isIpv6) const
{
    auto info = ffi::describe_protocol(m_protocol);
    if (!info.udp_ports.empty())
    {
        std::vector<Ipv6Address> groups;
        for (auto& group : info.udp_groups_ipv6)
        {
            groups.emplace_back(group.c_str());
        }
        return isIpv6 ? Transport::UdpIpv6(node, {info.udp_ports.front()}, groups)
                      : Transport::Udp(node, {info.udp_ports.front()});
    }
    auto group = Ipv6Address::Deserialize(info.ip_group.data());
    return isIpv6 ? Transport::RawIpv6(node, info.ip_protocol, info.ip_class, group)
                  : Transport::RawIpv4(node, info.ip_protocol, info.ip_class);
}

void
Driver::Start(Ptr<Node> node, std::unique_ptr<IpStack> stack, std::unique_ptr<Transport> transport)
{
    if (std::string problem = CheckSettings(); !problem.empty())
    {
        Refuse(problem);
    }
    m_nodeId = node->GetId();
    m_stack = std::move(stack);
    m_transport = std::move(transport);
    m_transport->SetReceiver(
        [this](const Envelope& envelope, Ptr<const Packet> packet) { Receive(envelope, packet); });

    auto seed = static_cast<uint64_t>(m_random->GetValue(0, 0x1p63));
    m_engine = CreateEngine(seed, Now().GetNanoSeconds());
    auto [start, size] = m_engine->footprint();
    m_footprint = {start, size};
    SetTimer();
    StartJournal();
    ServeNeeds();
    NotifyStarting();
    UpdateInterfaces();
    for (const auto& input : std::exchange(m_waiting, {}))
    {
        Submit(input);
    }
}

void
Driver::Stop()
{
    if (m_timer)
    {
        m_timer->Cancel();
    }
    m_engine.reset();
    m_transport.reset();
    m_stack.reset();
    m_sensors.reset();
    m_learner.reset();
    m_waiting.clear();
}

const ffi::Engine*
Driver::GetEngine() const
{
    return m_engine.get();
}

void
Driver::Prefetch() const
{
    // The other nodes have pushed all this out of the cache since this node's last packet. Fetched
    // piece by piece, as each pointer is followed, it would take longer than the protocol's work.
    constexpr size_t CACHE_LINE = 64;
    __builtin_prefetch(m_transport.get());
    __builtin_prefetch(m_engine.get());
    auto [start, size] = m_footprint;
    for (uintptr_t address = start; address < start + size; address += CACHE_LINE)
    {
        __builtin_prefetch(reinterpret_cast<const void*>(address));
    }
}

template <typename F>
void
Driver::Run(const F& input)
{
    try
    {
        LogScope scope(*m_log, m_nodeId);
        if (m_sensors)
        {
            m_sensors->Report(*m_engine, Now().GetNanoSeconds());
        }
        input(*m_engine, Now().GetNanoSeconds());
    }
    catch (const rust::Error& error)
    {
        Refuse(m_protocol + " on node " + std::to_string(m_nodeId) + ": " + error.what());
    }
    // A trace sink may make a call of its own. Its outputs then wait their turn.
    if (!m_flushing)
    {
        Flush();
    }
}

void
Driver::Submit(const Input& input)
{
    if (m_engine)
    {
        Run(input);
    }
    else
    {
        m_waiting.push_back(input);
    }
}

void
Driver::Query(const std::function<void(const ffi::Engine&)>& query) const
{
    if (LogScope scope(*m_log, m_nodeId); m_engine)
    {
        query(*m_engine);
    }
}

void
Driver::Flush()
{
    m_flushing = true;
    // A trace sink may also stop the protocol.
    while (m_engine && (m_engine->has_transmit() || m_engine->has_event()))
    {
        if (!m_engine->has_transmit())
        {
            HandleEvent(*m_engine);
            continue;
        }
        auto [to, payload] = m_engine->take_transmit();
        Envelope envelope{to.interface,
                          FromRust(to.source),
                          FromRust(to.destination),
                          to.port,
                          to.ttl};
        NotifyTx(envelope, payload.data(), payload.size());
        if (m_transport)
        {
            m_transport->Send(envelope, Create<Packet>(payload.data(), payload.size()));
        }
    }
    m_flushing = false;
    if (m_engine)
    {
        SetTimer();
        NotifyInputHandled();
    }
}

void
Driver::SetTimer()
{
    // A deadline that moves away leaves the timer alone: an early timeout costs less than
    // rescheduling on every packet.
    uint64_t deadline = m_engine->deadline();
    if (deadline >= m_timerDue || deadline > INT64_MAX)
    {
        return;
    }
    if (m_timer)
    {
        m_timer->Cancel();
    }
    Time due = NanoSeconds(deadline);
    if (static_cast<uint64_t>(due.GetNanoSeconds()) < deadline)
    {
        due += TimeStep(1); // The resolution of time is coarser than a nanosecond.
    }
    m_timerDue = deadline;
    m_timer = Ptr<EventImpl>(MakeEvent(&Driver::Expire, this), false);
    Simulator::ScheduleWithContext(m_nodeId,
                                   Max(due - Simulator::Now(), Time(0)),
                                   GetPointer(m_timer));
}

void
Driver::Expire()
{
    m_timer = nullptr;
    m_timerDue = UINT64_MAX;
    Run([](ffi::Engine& engine, uint64_t now) { engine.handle_timeout(now); });
}

void
Driver::Receive(const Envelope& envelope, Ptr<const Packet> packet)
{
    // On the stack, which is in the CPU's cache where a buffer of the node's own would not be.
    std::array<uint8_t, 2304> frame;
    std::vector<uint8_t> larger(packet->GetSize() > frame.size() ? packet->GetSize() : 0);
    uint8_t* bytes = larger.empty() ? frame.data() : larger.data();
    size_t size = packet->CopyData(bytes, packet->GetSize());
    NotifyRx(envelope, bytes, size);
    if (!m_engine)
    {
        return;
    }
    if (m_learner && m_engine->needs().addresses && !IsExcluded(envelope.interface))
    {
        m_learner->NotifyHeard(envelope);
    }
    ffi::Envelope from{envelope.interface,
                       ToRust(envelope.source),
                       ToRust(envelope.destination),
                       envelope.port,
                       envelope.ttl};
    Run([&](ffi::Engine& engine, uint64_t now) {
        if (m_sensors)
        {
            m_sensors->ReportSignal(engine, now, from);
        }
        engine.handle_packet(now, from, {bytes, size});
    });
}

void
Driver::UpdateInterfaces()
{
    for (uint32_t interface = 0; m_engine && interface < m_stack->GetNInterfaces(); interface++)
    {
        UpdateInterface(interface);
    }
}

void
Driver::UpdateInterface(uint32_t interface)
{
    if (!m_engine)
    {
        return;
    }
    Ptr<NetDevice> device = m_stack->GetDevice(interface);
    if (DynamicCast<LoopbackNetDevice>(device))
    {
        return;
    }
    if (m_reported.insert(interface).second)
    {
        MonitorLinks(interface, device);
    }
    ffi::Interface state{interface,
                         {},
                         device->GetMtu(),
                         GetMedium(device),
                         m_stack->GetMetric(interface),
                         IsExcluded(interface)};
    for (const auto& address : m_stack->GetAddresses(interface))
    {
        state.addresses.push_back(ToRust(address));
    }
    Submit([&](ffi::Engine& engine, uint64_t now) { engine.handle_interface(now, state); });
    ServeNeeds();
}

void
Driver::NotifyStarting()
{
}

void
Driver::HandleEvent(ffi::Engine&)
{
    NS_FATAL_ERROR(m_protocol << " has events, so its class must override HandleEvent");
}

void
Driver::NotifyTx(const Envelope&, const uint8_t*, size_t)
{
}

void
Driver::NotifyRx(const Envelope&, const uint8_t*, size_t)
{
}

void
Driver::NotifyInputHandled()
{
}

void
Driver::NotifyUndelivered(Ptr<Packet>)
{
}

} // namespace rustmanet
} // namespace ns3
