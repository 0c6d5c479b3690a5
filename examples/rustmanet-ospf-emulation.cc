// SPDX-License-Identifier: MIT

// OSPF for IPv6 in real time, with a router that is not simulated. n0 has a radio, and also sends
// and receives on a Linux network device. docs/ospf-peers.md shows how to put BIRD on its far end.
//
//   real router ---- device | n0 ~~~ n1 ~~~ n2
//          fd00:2::/64      |    fd00:1::/64

#include "ns3/boolean.h"
#include "ns3/command-line.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/fd-net-device-helper.h"
#include "ns3/global-value.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/rustmanet-module.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

#include <arpa/inet.h>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <net/ethernet.h>
#include <net/if.h>
#include <netpacket/packet.h>
#include <sys/socket.h>

using namespace ns3;

namespace
{

/// Ends the program with the cause in errno, unless `succeeded`.
void
Require(bool succeeded, const std::string& failure)
{
    if (!succeeded)
    {
        rustmanet::Refuse(failure + ": " + std::strerror(errno));
    }
}

/// Gives a socket for all frames on a device. EmuFdNetDeviceHelper would start a program for this,
/// which packaged builds of ns-3 do not find.
int
OpenPacketSocket(const std::string& device)
{
    sockaddr_ll address{};
    address.sll_family = AF_PACKET;
    address.sll_protocol = htons(ETH_P_ALL);
    address.sll_ifindex = if_nametoindex(device.c_str());
    Require(address.sll_ifindex != 0, "cannot use --device=" + device);

    int fd = socket(AF_PACKET, SOCK_RAW, 0); // It receives nothing until it is bound.
    Require(fd >= 0, "cannot open a packet socket, which needs CAP_NET_RAW");
    Require(bind(fd, reinterpret_cast<sockaddr*>(&address), sizeof(address)) == 0,
            "cannot bind to " + device);

    // The simulated device has a MAC address of its own.
    packet_mreq request{};
    request.mr_ifindex = address.sll_ifindex;
    request.mr_type = PACKET_MR_PROMISC;
    Require(setsockopt(fd, SOL_PACKET, PACKET_ADD_MEMBERSHIP, &request, sizeof(request)) == 0,
            "cannot make " + device + " promiscuous");

    int error = 0;
    socklen_t size = sizeof(error);
    getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &size);
    errno = error;
    Require(error == 0, "cannot use --device=" + device);
    return fd;
}

bool
IsRoutablePrefix(const std::string& text)
{
    uint8_t bytes[16]{};
    bool isAddress = inet_pton(AF_INET6, text.c_str(), bytes) == 1;
    Ipv6Address prefix(bytes);
    return isAddress && prefix.CombinePrefix(64) == prefix && !prefix.IsAny() &&
           !prefix.IsLinkLocal() && !prefix.IsMulticast();
}

void
PrintState(Ptr<Node> node, std::ostream& os)
{
    auto router = node->GetObject<rustmanet::Ospf6RoutingProtocol>();
    for (const auto& neighbor : router->GetNeighbors())
    {
        os << "Neighbor " << neighbor.routerId << " on interface " << neighbor.interface << ": "
           << neighbor.state << '\n';
    }
    auto stream = Create<OutputStreamWrapper>(&os);
    router->PrintDatabase(stream);
    router->PrintRoutingTable(stream);
    for (const auto& [name, value] : router->GetCounters())
    {
        os << name << ' ' << value << '\n';
    }
}

/// Keeps a file for each node up to date. A reader never sees half of one.
void
WriteStates(NodeContainer nodes, std::string folder)
{
    for (uint32_t i = 0; i < nodes.GetN(); i++)
    {
        std::string path = folder + "/n" + std::to_string(i);
        std::string draft = path + ".new";
        std::ofstream file(draft);
        Require(file.good(), "cannot write " + path);
        PrintState(nodes.Get(i), file);
        file.close();
        Require(file && std::rename(draft.c_str(), path.c_str()) == 0, "cannot write " + path);
    }
    Simulator::Schedule(Seconds(0.5), &WriteStates, nodes, folder);
}

NetDeviceContainer
InstallRadiosInLine(NodeContainer nodes)
{
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator",
                                  "DeltaX",
                                  DoubleValue(40),
                                  "GridWidth",
                                  UintegerValue(nodes.GetN()));
    mobility.Install(nodes);

    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("DsssRate11Mbps"),
                                 "ControlMode",
                                 StringValue("DsssRate1Mbps"));
    return wifi.Install(phy, mac, nodes);
}

} // namespace

int
main(int argc, char* argv[])
{
    // Short timers, as somebody is waiting. The real router must have the same first two.
    const std::string ospf6 = "ns3::rustmanet::Ospf6RoutingProtocol::";
    Config::SetDefault(ospf6 + "HelloInterval", StringValue("1s"));
    Config::SetDefault(ospf6 + "RouterDeadInterval", StringValue("4s"));
    Config::SetDefault(ospf6 + "RxmtInterval", StringValue("2s"));
    Config::SetDefault(ospf6 + "AckInterval", StringValue("0.5s"));
    Config::SetDefault(ospf6 + "MinLSInterval", StringValue("2s"));

    std::string device;
    bool isManet = false;
    uint32_t count = 3;
    std::string prefix = "fd00:1::";
    double duration = 60;
    std::string state;
    std::string pcap;
    CommandLine cmd(__FILE__);
    cmd.AddValue("device", "The Linux network device that leads to the real router", device);
    cmd.AddValue("manet", "Make it a MANET interface, and not a point-to-point one", isManet);
    cmd.AddValue("variant", ospf6 + "Variant");
    cmd.AddValue("nodes", "The number of simulated routers", count);
    cmd.AddValue("prefix", "The /64 from which their radios take addresses", prefix);
    cmd.AddValue("duration", "The seconds to run", duration);
    cmd.AddValue("state", "A folder in which to keep each router's state up to date", state);
    cmd.AddValue("pcap", "The prefix of a capture file to write for the device", pcap);
    cmd.Parse(argc, argv);
    if (device.empty())
    {
        rustmanet::Refuse("--device must name a Linux network device: see docs/ospf-peers.md");
    }
    if (count == 0 || !(duration > 0 && duration < 1e9))
    {
        rustmanet::Refuse("--nodes must be above 0, and --duration between 0 and 1e9");
    }
    if (!IsRoutablePrefix(prefix))
    {
        rustmanet::Refuse("--prefix must be a routable /64 such as fd00:1::, but is " + prefix);
    }
    GlobalValue::Bind("SimulatorImplementationType", StringValue("ns3::RealtimeSimulatorImpl"));
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));

    NodeContainer nodes;
    nodes.Create(count);
    Ptr<Node> border = nodes.Get(0);
    NetDeviceContainer radios = InstallRadiosInLine(nodes);
    FdNetDeviceHelper emulation;
    NetDeviceContainer wire = emulation.Install(border);
    DynamicCast<FdNetDevice>(wire.Get(0))->SetFileDescriptor(OpenPacketSocket(device));
    DynamicCast<FdNetDevice>(wire.Get(0))->SetIsMulticast(true);
    if (!pcap.empty())
    {
        emulation.EnablePcap(pcap, wire);
    }

    InternetStackHelper internet;
    internet.SetRoutingHelper(rustmanet::Ospf6Helper());
    internet.Install(nodes);
    Ipv6AddressHelper(prefix.c_str(), 64).Assign(radios);
    Ipv6InterfaceContainer onWire = Ipv6AddressHelper("fd00:2::", 64).Assign(wire);
    using Type = rustmanet::OspfInterfaceType;
    border->GetObject<rustmanet::Ospf6RoutingProtocol>()->SetInterfaceType(
        onWire.GetInterfaceIndex(0),
        isManet ? Type::MANET : Type::POINT_TO_POINT);

    if (!state.empty())
    {
        Simulator::ScheduleNow(&WriteStates, nodes, state);
    }
    Simulator::Stop(Seconds(duration));
    Simulator::Run();
    PrintState(border, std::cout);
    Simulator::Destroy();
    return 0;
}
