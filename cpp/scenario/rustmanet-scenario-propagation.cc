// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-propagation.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"

#include <cmath>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// The deepest fading, at m = 0.5, adds more than this to 2 frames in 100 million.
constexpr double FADING_MARGIN_DB = 15;
/// On a channel of 10 MHz, ns-3's receivers notice signals that are weaker by 3 dB.
constexpr double NARROW_CHANNEL_MARGIN_DB = 3.1;

/// Each frame arrives whole or not at all, with a chance that falls linearly with distance.
class LossyModel : public PropagationLossModel
{
  public:
    /// Reception is certain up to \p certain metres, and impossible from \p range.
    LossyModel(double certain, double range)
        : m_certain(certain),
          m_range(range),
          m_random(CreateObject<UniformRandomVariable>())
    {
    }

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override
    {
        constexpr double NO_SIGNAL_DBM = -1000;
        double distance = a->GetDistanceFrom(b);
        bool arrives = distance <= m_certain || distance < m_random->GetValue(m_certain, m_range);
        return arrives ? txPowerDbm : NO_SIGNAL_DBM;
    }

    int64_t DoAssignStreams(int64_t stream) override
    {
        m_random->SetStream(stream);
        return 1;
    }

    double m_certain;                    //!< Where losses begin.
    double m_range;                      //!< Where reception ends.
    Ptr<UniformRandomVariable> m_random; //!< Draws how far a frame carries to one receiver.
};

Ptr<PropagationLossModel>
MakeLogDistance(const Settings& settings, const LinkBudget& budget)
{
    auto loss = CreateObject<LogDistancePropagationLossModel>();
    loss->SetPathLossExponent(settings.pathLossExponent);
    loss->SetReference(GetHorizon(settings, TX_POWER_DBM - budget.thresholdDbm).distance, 0);
    if (settings.fading > 0)
    {
        auto fading = CreateObject<NakagamiPropagationLossModel>();
        for (auto name : {"m0", "m1", "m2"})
        {
            fading->SetAttribute(name, DoubleValue(settings.fading));
        }
        loss->SetNext(fading);
    }
    return loss;
}

template <typename Model>
Ptr<Model>
MakeFreeSpace(const LinkBudget& budget)
{
    auto loss = CreateObject<Model>();
    loss->SetFrequency(budget.frequencyMhz * 1e6);
    loss->SetSystemLoss(1);
    return loss;
}

} // namespace

Propagation
MakePropagation(const Settings& settings, double floorDbm)
{
    LinkBudget budget = GetLinkBudget(settings);
    bool isLogDistance = settings.radio == "log-distance";
    double margin = isLogDistance ? FADING_MARGIN_DB : NARROW_CHANNEL_MARGIN_DB;
    Horizon horizon = GetHorizon(settings, floorDbm - margin - budget.thresholdDbm);
    Propagation propagation{nullptr, horizon.distance, TX_POWER_DBM, horizon};
    if (isLogDistance)
    {
        propagation.loss = MakeLogDistance(settings, budget);
    }
    else if (settings.radio == "friis")
    {
        propagation.loss = MakeFreeSpace<FriisPropagationLossModel>(budget);
        propagation.txPowerDbm = budget.txPowerDbm;
    }
    else if (settings.radio == "two-ray")
    {
        auto loss = MakeFreeSpace<TwoRayGroundPropagationLossModel>(budget);
        loss->SetHeightAboveZ(settings.antennaHeight);
        propagation.loss = loss;
        propagation.txPowerDbm = budget.txPowerDbm;
    }
    else
    {
        double certain = settings.radio == "lossy" ? settings.alpha * budget.range : budget.range;
        propagation.loss = CreateObject<LossyModel>(certain, budget.range);
    }
    propagation.loss->AssignStreams(CHANNEL_STREAM);
    return propagation;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
