// SPDX-License-Identifier: MIT

/**
 * \file
 * What a Driver tells its protocol of the layers below IP.
 */

#include "rustmanet-address-learner-private.h"
#include "rustmanet-driver.h"
#include "rustmanet-ffi-private.h"
#include "rustmanet-link-monitor-private.h"
#include "rustmanet-sensors-private.h"

#include "ns3/node-list.h"

namespace ns3
{
namespace rustmanet
{

void
Driver::ServeNeeds()
{
    ffi::Needs needs = m_engine ? m_engine->needs() : ffi::Needs{};
    if (!m_sensors &&
        (needs.motion || needs.signal || needs.receptions || needs.queue || needs.energy))
    {
        m_sensors = std::make_shared<Sensors>();
    }
    if (!m_learner && needs.addresses)
    {
        m_learner = std::make_shared<AddressLearner>();
    }
    if (m_sensors)
    {
        m_sensors->SetNeeds(NodeList::GetNode(m_nodeId), needs);
    }
    for (auto interface = m_reported.begin(); m_engine && interface != m_reported.end();
         interface++)
    {
        Ptr<NetDevice> device = m_stack->GetDevice(*interface);
        if (needs.link_failures && !IsExcluded(*interface))
        {
            WarnIfNoFeedback(device);
        }
        if (m_sensors)
        {
            m_sensors->Watch(*interface, device);
        }
        if (m_learner)
        {
            m_learner->Watch(device, m_stack->IsIpv6());
        }
    }
}

void
Driver::StartAttack(const std::string& kind, const std::vector<Address>& victims)
{
    std::vector<ffi::Address> addresses;
    for (const auto& victim : victims)
    {
        addresses.push_back(ToRust(victim));
    }
    Submit([kind, addresses](ffi::Engine& engine, uint64_t now) {
        ffi::order_attack(engine, now, kind, AsSlice(addresses));
    });
}

void
Driver::MonitorLinks(uint32_t interface, Ptr<NetDevice> device)
{
    std::weak_ptr<ffi::Engine> running = m_engine;
    LinkListener listener;
    listener.takesBack = [this, running, interface]() {
        return !running.expired() && Reroutes(interface);
    };
    listener.reportFailure = [this, running, interface](auto& mac, auto& packets) {
        if (!running.expired())
        {
            HandleLinkFailure(interface, mac, packets);
        }
    };
    listener.wantsFrames = [this, running]() {
        return !running.expired() && m_engine->needs().frames;
    };
    listener.reportFrame = [this, running, interface](auto& mac, uint32_t tries, bool isAcked) {
        if (running.expired())
        {
            return;
        }
        for (const auto& neighbor : m_stack->FindNeighbor(interface, mac))
        {
            Submit([=](ffi::Engine& engine, uint64_t now) {
                ffi::sense_frames(engine, now, interface, ToRust(neighbor), tries, isAcked);
            });
        }
    };
    MonitorLinkFailures(device, m_stack->IsIpv6(), listener);
}

void
Driver::ReportLinkFailure(uint32_t interface, const Address& neighbor)
{
    Submit([interface, neighbor](ffi::Engine& engine, uint64_t now) {
        engine.handle_link_failure(now, interface, ToRust(neighbor));
    });
}

void
Driver::HandleLinkFailure(uint32_t interface,
                          const Address& mac,
                          const std::vector<Ptr<Packet>>& packets)
{
    for (const auto& neighbor : m_stack->FindNeighbor(interface, mac))
    {
        ReportLinkFailure(interface, neighbor);
    }
    for (size_t i = 0; i < packets.size() && !IsExcluded(interface); i++)
    {
        NotifyUndelivered(packets[i]);
    }
}

} // namespace rustmanet
} // namespace ns3
