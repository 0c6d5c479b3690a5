/**
 * \file
 * Tells rustmanet of the protocol. Every .cc file in this folder is compiled with it, so for a
 * class that you have already, copy its files here and change the names below.
 */

#include "routing-protocol.h"

#include "ns3/rustmanet-catalog.h"

using namespace ns3;

static rustmanet::ProtocolFamily
Describe()
{
    using starter_cpp_plugin::Helper;
    using starter_cpp_plugin::RoutingProtocol;
    auto family =
        rustmanet::DescribeProtocol<Helper, RoutingProtocol>("starter-cpp",
                                                             "A small distance-vector protocol");
    // What it sends to these ports is its control traffic.
    family.udpPorts = {RoutingProtocol::PORT};
    // ALWAYS if it listens to the Wi-Fi MAC's failures, and ARP_CACHE if it does so as AODV does.
    family.feedback = rustmanet::Feedback::NONE;
    return family;
}

RUSTMANET_REGISTER_PROTOCOL(Describe);
