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

Propagation
MakeLogDistance(const Settings& settings, double floorDbm)
{
    auto distanceAt = [&settings](double powerDbm) {
        return settings.range *
               std::pow(10, (RX_THRESHOLD_DBM - powerDbm) / (10 * settings.pathLossExponent));
    };
    auto loss = CreateObject<LogDistancePropagationLossModel>();
    loss->SetPathLossExponent(settings.pathLossExponent);
    loss->SetReference(distanceAt(TX_POWER_DBM), 0);
    if (settings.fading > 0)
    {
        auto fading = CreateObject<NakagamiPropagationLossModel>();
        for (auto name : {"m0", "m1", "m2"})
        {
            fading->SetAttribute(name, DoubleValue(settings.fading));
        }
        loss->SetNext(fading);
    }
    return {loss, distanceAt(floorDbm - FADING_MARGIN_DB)};
}

} // namespace

Propagation
MakePropagation(const Settings& settings, double floorDbm)
{
    double certain = settings.radio == "lossy" ? settings.alpha * settings.range : settings.range;
    Propagation propagation =
        settings.radio == "log-distance"
            ? MakeLogDistance(settings, floorDbm)
            : Propagation{CreateObject<LossyModel>(certain, settings.range), settings.range};
    propagation.loss->AssignStreams(CHANNEL_STREAM);
    return propagation;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
