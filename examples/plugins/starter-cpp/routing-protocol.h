#ifndef STARTER_CPP_ROUTING_PROTOCOL_H
#define STARTER_CPP_ROUTING_PROTOCOL_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/object-factory.h"
#include "ns3/random-variable-stream.h"
#include "ns3/rustmanet-route-callback.h"

#include <map>

namespace ns3
{
namespace starter_cpp_plugin
{

/**
 * A small distance-vector protocol, for you to change or to replace with your own class.
 *
 * Every node tells its neighbours, at each interval, how many hops it is from every node that it
 * knows. It sends a packet to the neighbour that is nearest to the packet's destination. It runs on
 * a node's first interface, and takes every link to work in both directions.
 */
class RoutingProtocol : public Ipv4RoutingProtocol
{
  public:
    static constexpr uint16_t PORT = 7103; //!< The UDP port of its updates.

    /// \return The object TypeId.
    static TypeId GetTypeId();

    /// Fix the random \p stream. \return The number of streams used.
    int64_t AssignStreams(int64_t stream);

    /// How RouteInput takes a callback, which differs between versions of ns-3.
    template <typename T>
    using Given = rustmanet::compat::RouteCallback<T>;

    // Inherited from Ipv4RoutingProtocol
    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> p,
                               const Ipv4Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& sockerr) override;
    bool RouteInput(Ptr<const Packet> p,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    Given<UnicastForwardCallback> ucb,
                    Given<MulticastForwardCallback> mcb,
                    Given<LocalDeliverCallback> lcb,
                    Given<ErrorCallback> ecb) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override;
    void NotifyInterfaceUp(uint32_t) override;
    void NotifyInterfaceDown(uint32_t) override;
    void NotifyAddAddress(uint32_t, Ipv4InterfaceAddress) override;
    void NotifyRemoveAddress(uint32_t, Ipv4InterfaceAddress) override;

  private:
    /// What a neighbour said in its last update.
    struct Neighbor
    {
        std::map<Ipv4Address, uint8_t> hops; //!< Its hops to each destination.
        Time expiry;                         //!< When that stops counting.
    };

    void DoDispose() override;
    /// Open the socket and set the timer.
    void Start();
    /// Tell the neighbours of all routes.
    void SendUpdate();
    /// Read a neighbour's update from \p socket, and compute the routes again.
    void Receive(Ptr<Socket> socket);
    /// Take the nearest neighbour to each destination as its next hop.
    void ComputeRoutes();
    /// \return The route to \p destination, or null.
    Ptr<Ipv4Route> FindRoute(Ipv4Address destination) const;

    Time m_interval;                             //!< The attribute UpdateInterval.
    Ptr<Ipv4> m_ipv4;                            //!< The node's IP layer.
    Ptr<Socket> m_socket;                        //!< Carries the updates.
    Ipv4Address m_address;                       //!< The node's own.
    std::map<Ipv4Address, Neighbor> m_neighbors; //!< By their addresses.
    /// The hops and the next hop to each destination.
    std::map<Ipv4Address, std::pair<uint8_t, Ipv4Address>> m_routes;
    /// Keeps the nodes from all speaking at the same moment.
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
};

/// Installs RoutingProtocol.
class Helper : public Ipv4RoutingHelper
{
  public:
    /// Give the attribute \p name of the instances that are made from now on this \p value.
    void Set(std::string name, const AttributeValue& value);

    // Inherited from Ipv4RoutingHelper
    Helper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

  private:
    ObjectFactory m_factory{RoutingProtocol::GetTypeId().GetName()}; //!< Makes the instances.
};

} // namespace starter_cpp_plugin
} // namespace ns3

#endif /* STARTER_CPP_ROUTING_PROTOCOL_H */
