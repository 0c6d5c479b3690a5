// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_OSPF_TEST_NETWORK_H
#define RUSTMANET_OSPF_TEST_NETWORK_H

#include "rustmanet-test-network.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv6-address-generator.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-list-routing-helper.h"
#include "ns3/ipv6-route.h"
#include "ns3/ipv6-static-routing-helper.h"
#include "ns3/rustmanet-ospf-helper.h"
#include "ns3/rustmanet-ospf-routing-protocol.h"

namespace ns3
{
namespace rustmanet
{

/// Long enough to lose a neighbour, choose anew, originate and retransmit a few times, in seconds.
constexpr double SETTLE = 40;

/// A sink of the traces Tx and Rx that counts the packets which are Hellos, or those which are not.
inline void
CountPackets(uint64_t* count, bool hellos, Ptr<const Packet> packet, uint32_t)
{
    uint8_t versionAndType[2];
    packet->CopyData(versionAndType, 2);
    *count += (versionAndType[1] == 1) == hellos ? 1 : 0;
}

/// What a test needs of IPv4.
struct OverIpv4
{
    using Ip = Ipv4;                              //!< The IP layer.
    using IpAddress = Ipv4Address;                //!< Its address.
    using Mask = Ipv4Mask;                        //!< Its mask.
    using Header = Ipv4Header;                    //!< Its header.
    using SocketAddress = InetSocketAddress;      //!< Its socket address.
    using Helper = OspfHelper;                    //!< Installs OSPF.
    using ListHelper = Ipv4ListRoutingHelper;     //!< Installs a routing list.
    using StaticHelper = Ipv4StaticRoutingHelper; //!< Installs static routing.
    using Router = OspfRoutingProtocol;           //!< OSPF.

    /// Give \p devices addresses in the subnet with \p number.
    static void Assign(const NetDeviceContainer& devices, uint32_t number)
    {
        Ipv4AddressHelper(Ipv4Address(10 << 24 | number << 16), "/16").Assign(devices);
    }

    /// \return The address at which other nodes reach \p interface of \p node.
    static Ipv4Address GetAddress(Ptr<Node> node, uint32_t interface = 1)
    {
        return node->GetObject<Ipv4>()->GetAddress(interface, 0).GetLocal();
    }
};

/// What a test needs of IPv6.
struct OverIpv6
{
    using Ip = Ipv6;                              //!< The IP layer.
    using IpAddress = Ipv6Address;                //!< Its address.
    using Mask = Ipv6Prefix;                      //!< Its mask.
    using Header = Ipv6Header;                    //!< Its header.
    using SocketAddress = Inet6SocketAddress;     //!< Its socket address.
    using Helper = Ospf6Helper;                   //!< Installs OSPF.
    using ListHelper = Ipv6ListRoutingHelper;     //!< Installs a routing list.
    using StaticHelper = Ipv6StaticRoutingHelper; //!< Installs static routing.
    using Router = Ospf6RoutingProtocol;          //!< OSPF.

    /// Give \p devices addresses in the subnet with \p number.
    static void Assign(const NetDeviceContainer& devices, uint32_t number)
    {
        std::string subnet = "fd00:" + std::to_string(number) + "::";
        Ipv6AddressHelper(subnet.c_str(), Ipv6Prefix(64)).Assign(devices);
    }

    /// \return The address at which other nodes reach \p interface of \p node.
    static Ipv6Address GetAddress(Ptr<Node> node, uint32_t interface = 1)
    {
        return node->GetObject<Ipv6>()->GetAddress(interface, 1).GetAddress();
    }
};

/// A TestNetwork that runs OSPF over one IP \p Version, with empty neighbour caches.
template <typename Version>
class OspfTestNetwork : public TestNetwork
{
  public:
    using Ip = typename Version::Ip; //!< The IP layer.

    /// Nodes at \p positions, on which \p ospf is installed: above static routing if \p isListed.
    OspfTestNetwork(const std::vector<Vector>& positions,
                    typename Version::Helper ospf,
                    bool isListed = false)
        : TestNetwork(positions)
    {
        InternetStackHelper internet;
        internet.SetIpv4StackInstall(std::is_same_v<Ip, Ipv4>);
        internet.SetIpv6StackInstall(std::is_same_v<Ip, Ipv6>);
        typename Version::ListHelper list;
        list.Add(typename Version::StaticHelper(), 0);
        list.Add(ospf, 10);
        isListed ? internet.SetRoutingHelper(list) : internet.SetRoutingHelper(ospf);
        internet.Install(GetNodes());
        internet.AssignStreams(GetNodes(), 5000);
        ospf.AssignStreams(GetNodes(), 100);
        NetDeviceContainer radios;
        for (uint32_t i = 0; i < positions.size(); i++)
        {
            radios.Add(Get(i)->GetDevice(0));
        }
        Version::Assign(radios, 1);
        for (uint32_t i = 0; i < positions.size(); i++)
        {
            m_addresses.push_back(Version::GetAddress(Get(i)));
        }
    }

    ~OspfTestNetwork() override
    {
        Ipv6AddressGenerator::Reset();
    }

    /// \return The OSPF of node \p i.
    Ptr<typename Version::Router> GetRouter(uint32_t i) const
    {
        return Get(i)->template GetObject<typename Version::Router>();
    }

    /// Take the radio of node \p i up or down.
    void SetRadioUp(uint32_t i, bool up)
    {
        auto ip = Get(i)->template GetObject<Ip>();
        up ? ip->SetUp(1) : ip->SetDown(1);
        if constexpr (std::is_same_v<Ip, Ipv6>)
        {
            // An IPv6 interface loses its addresses when it goes down.
            if (up)
            {
                ip->AddAddress(1, Ipv6InterfaceAddress(m_addresses[i], Ipv6Prefix(64)));
            }
        }
    }

    std::optional<uint32_t> FindNextNode(uint32_t from, uint32_t to) const override
    {
        typename Version::Header header;
        header.SetDestination(m_addresses[to]);
        Socket::SocketErrno error;
        auto route = GetRouter(from)->RouteOutput(Create<Packet>(), header, nullptr, error);
        if (route &&
            route->GetOutputDevice() == Get(from)->template GetObject<Ip>()->GetNetDevice(0))
        {
            // The packet would go through the loopback interface, to wait for a route.
            return std::nullopt;
        }
        for (uint32_t i = 0; route && i < m_addresses.size(); i++)
        {
            if (Get(i)->template GetObject<Ip>()->GetInterfaceForAddress(route->GetGateway()) > 0)
            {
                return i;
            }
        }
        return route ? std::optional(from) : std::nullopt;
    }

    /// \return The first way in which databases differ or routes are not the shortest, if any.
    std::string FindFault() const
    {
        for (uint32_t a = 0; a < m_addresses.size(); a++)
        {
            for (uint32_t b = 0; b < a; b++)
            {
                if (IsLinked(a, b) && GetInstances(a) != GetInstances(b))
                {
                    return "nodes " + std::to_string(a) + " and " + std::to_string(b) +
                           " have different databases";
                }
            }
        }
        return FindRouteFault();
    }

    /// \return How many of five UDP packets from \p from reach \p interface of \p to.
    uint32_t Send(uint32_t from, uint32_t to, uint32_t interface = 1) const
    {
        typename Version::SocketAddress sink(Version::GetAddress(Get(to), interface), 9);
        return Deliver(Get(from), Get(to), sink, sink, 5);
    }

  private:
    /// \return The originator, sequence number and checksum of each LSA of area scope at node \p i.
    std::vector<std::tuple<uint32_t, int32_t, uint16_t>> GetInstances(uint32_t i) const
    {
        std::vector<std::tuple<uint32_t, int32_t, uint16_t>> instances;
        for (const auto& lsa : GetRouter(i)->GetDatabase())
        {
            if (!lsa.interface)
            {
                instances.emplace_back(lsa.advertisingRouter.Get(), lsa.sequence, lsa.checksum);
            }
        }
        return instances;
    }

    /// The addresses of the radios.
    std::vector<typename Version::IpAddress> m_addresses;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_OSPF_TEST_NETWORK_H */
