// SPDX-License-Identifier: MIT

/**
 * \file
 * ns-3's Gauss-Markov model draws each step, and the node's own model follows it. Asked directly,
 * it would round its position anew at each question, and so move differently under each protocol.
 */

#include "rustmanet-scenario-mobility.h"

#include "ns3/box.h"
#include "ns3/double.h"
#include "ns3/gauss-markov-mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

constexpr double DEGREE = M_PI / 180;

PointerValue
MakeConstant(double value)
{
    return PointerValue(
        CreateObjectWithAttributes<ConstantRandomVariable>("Constant", DoubleValue(value)));
}

PointerValue
MakeNoise(double deviation)
{
    auto noise = CreateObject<NormalRandomVariable>();
    noise->SetAttribute("Mean", DoubleValue(0));
    noise->SetAttribute("Variance", DoubleValue(deviation * deviation));
    return PointerValue(noise);
}

/// The \p leader has chosen its course for the next \p step.
void
Follow(TrajectoryMobilityModel* follower,
       const Settings* settings,
       Time step,
       Ptr<const MobilityModel> leader)
{
    Vector at = leader->GetPosition();
    Vector by = leader->GetVelocity();
    double seconds = step.GetSeconds();
    follower->Append({(Now() + step).GetNanoSeconds() / 1e9,
                      std::clamp(at.x + by.x * seconds, 0.0, settings->width),
                      std::clamp(at.y + by.y * seconds, 0.0, settings->height),
                      std::clamp(at.z + by.z * seconds, 0.0, settings->altitude)});
}

} // namespace

Ptr<Object>
LeadByGaussMarkov(const Settings& settings, uint32_t node, Ptr<TrajectoryMobilityModel> follower)
{
    constexpr int64_t STREAMS_OF_A_NODE = 16;
    int64_t stream = GAUSS_MARKOV_STREAM + STREAMS_OF_A_NODE * node;
    auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(stream);
    double speed = random->GetValue(settings.speedMin, settings.speedMax);
    Box field(0, settings.width, 0, settings.height, 0, settings.altitude);
    Time step = Seconds(settings.timeStep);

    auto leader = CreateObject<GaussMarkovMobilityModel>();
    leader->SetAttribute("Bounds", BoxValue(field));
    leader->SetAttribute("TimeStep", TimeValue(step));
    leader->SetAttribute("Alpha", DoubleValue(settings.memory));
    leader->SetAttribute("MeanVelocity", MakeConstant(speed));
    leader->SetAttribute("MeanDirection", MakeConstant(random->GetValue(0, 2 * M_PI)));
    leader->SetAttribute("MeanPitch", MakeConstant(0));
    leader->SetAttribute("NormalVelocity", MakeNoise(settings.speedDeviation * speed));
    leader->SetAttribute("NormalDirection", MakeNoise(settings.directionDeviation * DEGREE));
    leader->SetAttribute("NormalPitch",
                         MakeNoise(settings.altitude > 0 ? settings.pitchDeviation * DEGREE : 0));
    leader->AssignStreams(stream + 1);
    leader->SetPosition(follower->GetPosition());
    leader->TraceConnectWithoutContext(
        "CourseChange",
        MakeBoundCallback(&Follow, PeekPointer(follower), &settings, step));
    return leader;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
