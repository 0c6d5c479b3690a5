// SPDX-License-Identifier: MIT

#include "rustmanet-compat.h"
#include "rustmanet-error.h"
#include "rustmanet-sensors-private.h"

#include "ns3/energy-source-container.h"
#include "ns3/pointer.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"

#include <utility>

namespace ns3
{
namespace rustmanet
{
namespace
{

using namespace energy;

void
NoteFrame(std::shared_ptr<Hearing> radio,
          Ptr<const Packet>,
          uint16_t,
          WifiTxVector,
          MpduInfo,
          SignalNoiseDbm power,
          uint16_t)
{
    radio->dbm = power.signal;
    radio->intact++;
}

void
NoteDamage(std::shared_ptr<Hearing> radio, Ptr<const Packet>, double)
{
    radio->damaged++;
}

std::vector<Ptr<QueueBase>>
FindQueues(Ptr<NetDevice> device)
{
    std::vector<Ptr<QueueBase>> queues;
    if (auto wifi = DynamicCast<WifiNetDevice>(device))
    {
        for (const char* name : {"Txop", "VO_Txop", "VI_Txop", "BE_Txop", "BK_Txop"})
        {
            if (PointerValue txop;
                wifi->GetMac()->GetAttributeFailSafe(name, txop) && txop.GetObject())
            {
                queues.push_back(txop.Get<Txop>()->GetWifiMacQueue());
            }
        }
    }
    else if (PointerValue queue; device->GetAttributeFailSafe("TxQueue", queue))
    {
        queues.push_back(queue.Get<QueueBase>());
    }
    return queues;
}

} // namespace

void
Sensors::SetNeeds(Ptr<Node> node, const ffi::Needs& needs)
{
    m_needs = needs;
    m_mobility = needs.motion ? node->GetObject<MobilityModel>() : nullptr;
    m_batteries = needs.energy ? node->GetObject<EnergySourceContainer>() : nullptr;
    if (!needs.queue)
    {
        m_queues.clear();
    }
    if (needs.motion && !m_mobility)
    {
        Refuse("node " + std::to_string(node->GetId()) +
               " has no MobilityModel, but its routing protocol needs its position");
    }
}

void
Sensors::Watch(uint32_t interface, Ptr<NetDevice> device)
{
    auto wifi = DynamicCast<WifiNetDevice>(device);
    if (wifi && (m_needs.signal || m_needs.receptions) && m_radios.count(interface) == 0)
    {
        auto radio = m_radios[interface] = std::make_shared<Hearing>();
        Ptr<WifiPhy> phy = wifi->GetPhy();
        phy->TraceConnectWithoutContext("MonitorSnifferRx", MakeBoundCallback(&NoteFrame, radio));
        phy->GetState()->TraceConnectWithoutContext("RxError",
                                                    MakeBoundCallback(&NoteDamage, radio));
    }
    if (m_needs.queue && m_queues.count(interface) == 0)
    {
        auto layer = device->GetNode()->GetObject<TrafficControlLayer>();
        m_queues[interface] = [device, layer, queues = FindQueues(device)]() {
            Ptr<QueueDisc> above = layer->GetRootQueueDiscOnDevice(device);
            uint32_t packets = above ? above->GetNPackets() : 0;
            for (const auto& queue : queues)
            {
                packets += queue ? queue->GetNPackets() : 0;
            }
            return packets;
        };
    }
}

void
Sensors::Report(ffi::Engine& engine, uint64_t now) const
{
    if (m_mobility)
    {
        Vector at = m_mobility->GetPosition();
        Vector by = m_mobility->GetVelocity();
        ffi::sense_motion(engine, now, {at.x, at.y, at.z}, {by.x, by.y, by.z});
    }
    if (auto batteries = StaticCast<EnergySourceContainer>(m_batteries))
    {
        double remaining = 0;
        double initial = 0;
        for (uint32_t i = 0; i < batteries->GetN(); i++)
        {
            remaining += batteries->Get(i)->GetRemainingEnergy();
            initial += batteries->Get(i)->GetInitialEnergy();
        }
        ffi::sense_energy(engine, now, remaining, initial);
    }
    for (const auto& [interface, count] : m_queues)
    {
        ffi::sense_queue(engine, now, interface, count());
    }
}

void
Sensors::ReportSignal(ffi::Engine& engine, uint64_t now, const ffi::Envelope& from) const
{
    auto found = m_radios.find(from.interface);
    if (found == m_radios.end())
    {
        return;
    }
    Hearing radio = std::exchange(*found->second, {found->second->dbm});
    if (m_needs.receptions)
    {
        ffi::sense_receptions(engine, now, from.interface, radio.intact, radio.damaged);
    }
    if (m_needs.signal)
    {
        ffi::sense_signal(engine, now, from.interface, from.source, radio.dbm);
    }
}

} // namespace rustmanet
} // namespace ns3
