// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-batteries.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/rustmanet-compat.h"
#include "ns3/rustmanet-error.h"
#include "ns3/simple-device-energy-model.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-radio-energy-model.h"
#include "ns3/wifi-tx-current-model.h"

#include <algorithm>
#include <optional>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

using namespace energy;

/**
 * One node's battery.
 *
 * A WifiRadioEnergyModel gives the currents and follows the PHY's states, but does not keep the
 * books. It would leave an event in the scheduler at each change of state, until the far-off end
 * of the battery, and it fails its own assertions when that end comes.
 */
class Batteries::Battery
{
  public:
    /// For the radio of \p node among \p radios.
    Battery(const Settings& settings, Radios& radios, uint32_t node)
        : m_radios(radios),
          m_node(node),
          m_end(settings.duration + DRAIN_TIME),
          m_currents(CreateObject<WifiRadioEnergyModel>()),
          m_load(CreateObject<SimpleDeviceEnergyModel>())
    {
        auto device = DynamicCast<WifiNetDevice>(radios.GetDevices().Get(node));
        BasicEnergySourceHelper helper;
        helper.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(settings.initialEnergy));
        helper.Set("BasicEnergyLowBatteryThreshold", DoubleValue(0));
        helper.Set("BasicEnergyHighBatteryThreshold", DoubleValue(1));
        m_source = helper.Install(device->GetNode()).Get(0);
        m_load->SetEnergySource(m_source);
        m_source->AppendDeviceEnergyModel(m_load);
        if (double power = GetLinkBudget(settings).txPowerDbm; !std::isnan(power))
        {
            m_currents->SetTxCurrentA(
                CreateObject<LinearWifiTxCurrentModel>()->CalcTxCurrent(power));
        }
        auto currents = ListCurrents();
        if (m_source->GetSupplyVoltage() <= 0 ||
            *std::min_element(currents.begin(), currents.end()) < 0)
        {
            Refuse("a battery needs a voltage above 0, and its radio no current below 0");
        }
        auto listener = m_currents->GetPhyListener();
        listener->SetChangeStateCallback(MakeCallback(&Battery::ChangeState, this));
        device->GetPhy()->RegisterListener(listener);
        DrawCurrent();
        Check();
    }

    /// Draw from now on what the radio's state calls for.
    void DrawCurrent()
    {
        double current = m_radios.IsOn(m_node) ? GetCurrent(m_state) : 0;
        if (current != m_current)
        {
            m_source->UpdateEnergySource(); // Or it would charge the past with the new current.
            m_load->SetCurrentA(m_current = current);
        }
    }

    /// \return The joules drawn so far.
    double GetUsed() const
    {
        return m_source->GetInitialEnergy() - (death ? 0 : m_source->GetRemainingEnergy());
    }

    std::optional<double> death; //!< When it ran empty.

  private:
    /// Less than this, in joules, is nothing. The source rounds each step to a nanojoule.
    static constexpr double EMPTY = 1e-6;

    double GetCurrent(WifiPhyState state) const
    {
        switch (state)
        {
        case WifiPhyState::TX:
            return m_currents->GetTxCurrentA();
        case WifiPhyState::RX:
            return m_currents->GetRxCurrentA();
        case WifiPhyState::CCA_BUSY:
            return m_currents->GetCcaBusyCurrentA();
        default:
            return m_currents->GetIdleCurrentA(); // An ad hoc radio never sleeps or switches.
        }
    }

    std::array<double, 4> ListCurrents() const
    {
        return {GetCurrent(WifiPhyState::TX),
                GetCurrent(WifiPhyState::RX),
                GetCurrent(WifiPhyState::CCA_BUSY),
                GetCurrent(WifiPhyState::IDLE)};
    }

    void ChangeState(int state)
    {
        m_state = static_cast<WifiPhyState>(state);
        DrawCurrent();
    }

    /// Switch the radio off if the battery is empty. If not, look again before it can be.
    void Check()
    {
        double left = m_source->GetRemainingEnergy();
        if (left < EMPTY)
        {
            death = NowInSeconds();
            m_radios.SwitchOff(m_node);
            return;
        }
        auto currents = ListCurrents();
        double watts =
            *std::max_element(currents.begin(), currents.end()) * m_source->GetSupplyVoltage();
        Time wait = Seconds(std::min(left / watts / 2, m_end));
        Simulator::Schedule(std::max(wait, NanoSeconds(1)), &Battery::Check, this);
    }

    Radios& m_radios;                         //!< Switches the radio.
    uint32_t m_node;                          //!< The node.
    double m_end;                             //!< When the run ends.
    Ptr<WifiRadioEnergyModel> m_currents;     //!< Has the currents, and the PHY's listener.
    Ptr<SimpleDeviceEnergyModel> m_load;      //!< Draws one of them.
    Ptr<EnergySource> m_source;               //!< The battery itself.
    WifiPhyState m_state{WifiPhyState::IDLE}; //!< What the PHY does.
    double m_current{0};                      //!< What is being drawn.
};

Batteries::Batteries(const Settings& settings, Radios& radios)
{
    for (uint32_t node = 0; node < radios.GetDevices().GetN(); node++)
    {
        m_batteries.push_back(std::make_unique<Battery>(settings, radios, node));
    }
    radios.WatchSwitches([this](uint32_t node) { m_batteries[node]->DrawCurrent(); });
}

Batteries::~Batteries() = default;

EnergySummary
Batteries::Summarize() const
{
    EnergySummary summary;
    for (const auto& battery : m_batteries)
    {
        summary.usedJ.push_back(battery->GetUsed());
        if (battery->death)
        {
            summary.deaths.push_back(*battery->death);
        }
    }
    std::sort(summary.deaths.begin(), summary.deaths.end());
    return summary;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
