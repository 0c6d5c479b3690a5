// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_TEST_NETWORK_H
#define RUSTMANET_TEST_NETWORK_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/vector.h"

#include <functional>
#include <map>
#include <optional>

namespace ns3
{
namespace rustmanet
{

/// A kind of Wi-Fi, at one bit rate.
struct TestRadio
{
    std::string standard{"b"};          //!< What follows "802.11".
    std::string mode{"DsssRate11Mbps"}; //!< The rate of data.
    /// Attributes of the MAC, such as QosSupported.
    std::map<std::string, std::string> mac{};
};

/// Static nodes with one Wi-Fi radio each, for tests. Destroying it ends the simulation.
class TestNetwork
{
  public:
    static constexpr double RANGE = 150; //!< How far a radio reaches, in metres.

    /// Nodes at \p positions, each with a \p radio and no IP stack yet.
    explicit TestNetwork(std::vector<Vector> positions, const TestRadio& radio = {});
    virtual ~TestNetwork();

    /// \return \p count places in a row, each in reach of the next alone.
    static std::vector<Vector> Row(uint32_t count);
    /// \return \p count seeded places in a square of \p side metres.
    static std::vector<Vector> Scattered(uint32_t count, double side, int64_t stream);

    /// Give node i the routing that \p choose gives for i, and the address 10.1.0.0/16 plus i + 1.
    void Install(std::function<const Ipv4RoutingHelper&(uint32_t)> choose);
    /// Give every node \p routing.
    void Install(const Ipv4RoutingHelper& routing);

    /// Run the simulation for \p seconds more.
    static void Run(double seconds);

    /// \return Node \p i.
    Ptr<Node> Get(uint32_t i) const;
    /// \return All nodes.
    NodeContainer GetNodes() const;
    /// \return The first address of node \p i.
    static Ipv4Address GetAddress(uint32_t i);

    /// Take the interface of node \p i up or down.
    void SetUp(uint32_t i, bool up);
    /// Make node \p to deaf to node \p from. The other direction stays as it is.
    void Cut(uint32_t from, uint32_t to);
    /// Undo every Cut.
    void Mend();
    /// Make each radio lose this \p share of the frames that it would receive.
    void SetLoss(double share);

    /// \return The hop count from \p source to each node, or -1.
    std::vector<int> CountHops(uint32_t source) const;

    /// \return The route that \p node has to \p destination, or null.
    static Ptr<Ipv4Route> GetRoute(Ptr<Node> node, Ipv4Address destination);
    /// \return The node to which \p from sends its packets for \p to, if it has a route.
    virtual std::optional<uint32_t> FindNextNode(uint32_t from, uint32_t to) const;
    /// \return The first way in which the routes are not the shortest over two-way links for every
    /// connected pair, and absent for every other pair. Empty if there is none.
    std::string FindRouteFault() const;

    /// Send \p count UDP packets, ten a second, and run until they are due.
    /// \return The number that \p to received at \p destination.
    static uint32_t Deliver(Ptr<Node> from, Ptr<Node> to, Ipv4Address destination, uint32_t count);

  protected:
    /// \return Whether nodes \p a and \p b are up and hear each other.
    bool IsLinked(uint32_t a, uint32_t b) const;
    /// Deliver, from a socket that sends to \p destination to one that is bound to \p local.
    static uint32_t Deliver(Ptr<Node> from,
                            Ptr<Node> to,
                            const Address& destination,
                            const Address& local,
                            uint32_t count);

  private:
    NodeContainer m_nodes;                  //!< The nodes.
    NetDeviceContainer m_devices;           //!< Their radios.
    Ptr<MatrixPropagationLossModel> m_loss; //!< Says who hears whom.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_TEST_NETWORK_H */
