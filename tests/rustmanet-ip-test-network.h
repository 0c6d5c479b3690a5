// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_IP_TEST_NETWORK_H
#define RUSTMANET_IP_TEST_NETWORK_H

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
#include "ns3/rustmanet-routing-helper.h"

namespace ns3
{
namespace rustmanet
{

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
    using AnyHelper = RoutingHelper;              //!< Installs any protocol.
    using AnyRouter = Ipv4Routing;                //!< Any protocol.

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
    using AnyHelper = Routing6Helper;             //!< Installs any protocol.
    using AnyRouter = Ipv6Routing;                //!< Any protocol.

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

/// A TestNetwork that runs a protocol over one IP \p Version, with empty neighbour caches.
template <typename Version>
class IpTestNetwork : public TestNetwork
{
  public:
    using Ip = typename Version::Ip; //!< The IP layer.

    /// Nodes at \p positions, on which \p routing is installed: above static routing if \p
    /// isListed.
    template <typename Helper>
    IpTestNetwork(const std::vector<Vector>& positions, Helper routing, bool isListed = false)
        : TestNetwork(positions)
    {
        InternetStackHelper internet;
        internet.SetIpv4StackInstall(std::is_same_v<Ip, Ipv4>);
        internet.SetIpv6StackInstall(std::is_same_v<Ip, Ipv6>);
        typename Version::ListHelper list;
        list.Add(typename Version::StaticHelper(), 0);
        list.Add(routing, 10);
        isListed ? internet.SetRoutingHelper(list) : internet.SetRoutingHelper(routing);
        internet.Install(GetNodes());
        internet.AssignStreams(GetNodes(), 5000);
        routing.AssignStreams(GetNodes(), 100);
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

    ~IpTestNetwork() override
    {
        Ipv6AddressGenerator::Reset();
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
        auto router = Get(from)->template GetObject<typename Version::AnyRouter>();
        auto route = router->RouteOutput(Create<Packet>(), header, nullptr, error);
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

    /// \return How many of five UDP packets from \p from reach \p interface of \p to.
    uint32_t Send(uint32_t from, uint32_t to, uint32_t interface = 1) const
    {
        typename Version::SocketAddress sink(Version::GetAddress(Get(to), interface), 9);
        return Deliver(Get(from), Get(to), sink, sink, 5);
    }

  private:
    /// The addresses of the radios.
    std::vector<typename Version::IpAddress> m_addresses;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_IP_TEST_NETWORK_H */
