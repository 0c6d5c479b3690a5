// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_DRIVER_H
#define RUSTMANET_DRIVER_H

#include "rustmanet-ip-stack.h"
#include "rustmanet-transport.h"

#include "ns3/attribute.h"
#include "ns3/event-impl.h"
#include "ns3/ipv4-address.h"
#include "ns3/log.h"
#include "ns3/nstime.h"
#include "ns3/random-variable-stream.h"

#include <functional>
#include <map>
#include <optional>
#include <set>

/**
 * \defgroup rustmanet Rustmanet
 * MANET protocols that are state machines in Rust.
 */

namespace ns3
{
namespace rustmanet
{
namespace ffi
{
struct Engine;
}
class AddressLearner;
class Sensors;

/// Where to send a packet next.
struct NextHop
{
    uint32_t interface; //!< The outgoing interface.
    Address gateway;    //!< The neighbour, or the unspecified address for direct delivery.
};

/// One row of a routing table.
struct Route
{
    Prefix destination; //!< A host or a network.
    NextHop nextHop;    //!< The first hop.
    uint32_t cost;      //!< The length of the path in the protocol's metric.
};

/// What a protocol wants done with data packets that cannot go on.
struct Rescue
{
    bool reroute;           //!< Whether one that the link layer gave up on is routed again.
    Time wait;              //!< For how long one may wait for a route.
    Time loopDelay;         //!< For how long one that loops, and has no other way, is held.
    bool watchLoops{false}; //!< Whether forwarded ones are remembered, to know those that loop.
};

/**
 * \ingroup rustmanet
 * Runs one Rust state machine on one node.
 *
 * It passes in the time, packets, interface changes, link failures and a seed, sends what comes
 * out, and keeps the one timer. A protocol's class derives from it and from an ns-3 Object.
 */
class Driver
{
  public:
    virtual ~Driver();

    Driver(const Driver&) = delete;
    Driver& operator=(const Driver&) = delete;

    /**
     * Fix the stream from which the protocol's seed is drawn when it starts.
     * \param stream The first stream to use.
     * \return The number of streams used.
     */
    int64_t AssignStreams(int64_t stream);

    /// Keep the protocol from sending and receiving on \p interfaces.
    void SetInterfaceExclusions(std::set<uint32_t> interfaces);
    /// \return The interfaces on which the protocol does not run.
    std::set<uint32_t> GetInterfaceExclusions() const;

    /// \return The protocol's totals since it started, such as "malformed_packets".
    std::map<std::string, uint64_t> GetCounters() const;
    /// \return The routing table, ordered by destination.
    std::vector<Route> GetRoutes() const;

    /// \return The neighbours that relay this node's floods, if the protocol chooses such in IPv4.
    std::optional<std::vector<Ipv4Address>> GetRelays() const;
    /// \return The same in either version of IP.
    std::optional<std::vector<Address>> GetRelayAddresses() const;
    /// \return The neighbours with which it keeps its database in step, if it runs and has such.
    std::optional<std::vector<Address>> GetAdjacencies() const;

    /// Have the protocol carry out an attack of this \p kind on the nodes at \p victims.
    void StartAttack(const std::string& kind, const std::vector<Address>& victims);

    /// Before the start, fit the other attributes to those that the user has \p chosen.
    void FollowSettings(const std::set<std::string>& chosen);
    /// \return Whether, with its present attributes, it heeds the frames that the MAC gives up on.
    bool UsesLinkLayerFeedback() const;
    /// \return What is wrong with the attributes, or an empty string. Starts nothing.
    std::string CheckSettings() const;

    /**
     * \param name The name of an attribute, which is also that of a field of the Rust `Config`.
     * \return Its accessor. The value may be a Boolean, Uinteger, Double, Time or StringValue.
     */
    static Ptr<const AttributeAccessor> MakeSettingAccessor(const std::string& name);

  protected:
    /// A call into Rust at the time `now`. If Rust refuses it, the run ends with the cause.
    using Input = std::function<void(ffi::Engine& engine, uint64_t now)>;

    /**
     * \param protocol The name under which the bridge knows the protocol.
     * \param log The component that shows the protocol's log.
     */
    Driver(std::string protocol, LogComponent& log);

    /// For a class that calls SetProtocol before the start.
    Driver();
    /// Set the \p protocol and the \p log, as the other constructor does.
    void SetProtocol(std::string protocol, LogComponent& log);

    /// The checkers of settings that take more forms than their type, by name.
    using OwnForms = std::map<std::string, Ptr<const AttributeChecker>>;

    /// \return \p type, with an attribute for each setting of \p protocol, and the journal's.
    static TypeId AddSettings(TypeId type, const std::string& protocol, const OwnForms& own = {});
    /// \return \p type, with the attributes JournalFile and JournalNode added.
    static TypeId AddJournalAttributes(TypeId type);

    /// \return The transport that the protocol declares, on IPv6 if \p isIpv6.
    std::unique_ptr<Transport> MakeTransport(Ptr<Node> node, bool isIpv6) const;
    /// Start the protocol on the interfaces of \p stack, then give it the inputs that waited.
    void Start(Ptr<Node> node,
               std::unique_ptr<IpStack> stack,
               std::unique_ptr<Transport> transport);
    /// Stop for good and release the node.
    void Stop();
    /// \return The state machine for queries, or null before Start and after Stop.
    const ffi::Engine* GetEngine() const;

    /// Have the CPU fetch the protocol's state, which a packet that has arrived will need.
    void Prefetch() const;

    /// Make a call and act on its outputs. Before Start, the call waits.
    void Submit(const Input& input);
    /// Make a call that changes nothing, with the protocol's log on, if it runs.
    void Query(const std::function<void(const ffi::Engine& engine)>& query) const;
    /// Tell the protocol the present state of \p interface.
    void UpdateInterface(uint32_t interface);
    /// Tell the protocol the present state of every interface.
    void UpdateInterfaces();
    /// Tell the protocol that \p neighbor, an IP address on \p interface, does not answer.
    void ReportLinkFailure(uint32_t interface, const Address& neighbor);

    /// \return Whether the user excluded \p interface.
    bool IsExcluded(uint32_t interface) const;
    /// \return The first hop towards \p destination, if there is a route.
    std::optional<NextHop> FindNextHop(const Address& destination) const;
    /// \return What to do with data packets that cannot go on.
    Rescue GetRescue() const;
    /// \return Whether the packets that the link layer of \p interface gives up on are wanted back.
    bool Reroutes(uint32_t interface) const;
    /// \return Whether the table differs from that at the last call. This computes the routes.
    bool HaveRoutesChanged();
    /// Print the routing table to \p os, with the time in \p unit.
    void PrintRoutes(std::ostream& os, Time::Unit unit) const;

    /// Called once the state machine exists, before it hears of any interface.
    virtual void NotifyStarting();
    /// Take one event out of \p engine and report it. A protocol that has events overrides this.
    virtual void HandleEvent(ffi::Engine& engine);
    /// Called with each packet before it is sent.
    virtual void NotifyTx(const Envelope& envelope, const uint8_t* bytes, size_t size);
    /// Called with each packet that arrives, before the protocol gets it.
    virtual void NotifyRx(const Envelope& envelope, const uint8_t* bytes, size_t size);
    /// Called after each input, once its outputs are handled.
    virtual void NotifyInputHandled();
    /// Called with a whole IP packet that the link layer gave up on, once the protocol knows.
    virtual void NotifyUndelivered(Ptr<Packet> packet);

  private:
    class SettingAccessor;

    /// \return A new state machine with the attributes' values. Throws if Rust refuses them.
    std::shared_ptr<ffi::Engine> CreateEngine(uint64_t seed, uint64_t now) const;
    /// Submit, without the cost of a std::function.
    template <typename F>
    void Run(const F& input);
    /// Send the packets and report the events that wait.
    void Flush();
    /// Make sure that the timer expires no later than the protocol's deadline.
    void SetTimer();
    /// The timer's handler.
    void Expire();
    /// The transport's handler.
    void Receive(const Envelope& envelope, Ptr<const Packet> packet);
    /// Provide what the protocol now needs from its interfaces, and warn where that cannot be done.
    void ServeNeeds();
    /// Listen to the MAC of \p device, which is that of \p interface.
    void MonitorLinks(uint32_t interface, Ptr<NetDevice> device);
    /// The link monitor's handler.
    void HandleLinkFailure(uint32_t interface,
                           const Address& mac,
                           const std::vector<Ptr<Packet>>& packets);
    /// Set the attribute JournalFile to \p path.
    void SetJournalFile(std::string path);
    /// \return The attribute JournalFile.
    std::string GetJournalFile() const;
    /// Have the inputs recorded, if the attributes ask that of this node.
    void StartJournal();

    std::string m_protocol;                                      //!< The bridge's name for it.
    LogComponent* m_log{nullptr};                                //!< Shows the protocol's log.
    std::map<std::string, Ptr<const AttributeValue>> m_settings; //!< The attributes, by name.
    std::set<uint32_t> m_exclusions;                             //!< The excluded interfaces.
    Ptr<UniformRandomVariable> m_random;                         //!< The source of the seed.
    std::vector<Input> m_waiting;                                //!< The inputs from before Start.
    std::string m_journalFile;                                   //!< Where to record the inputs.
    int32_t m_journalNode{-1};                                   //!< The node that does, or -1.

    std::shared_ptr<ffi::Engine> m_engine; //!< The state machine. Late callbacks watch it expire.
    std::pair<uintptr_t, size_t> m_footprint;  //!< The start and the size of its fields.
    uint32_t m_nodeId{0};                      //!< The context of the timer and the log.
    std::unique_ptr<IpStack> m_stack;          //!< The node's interfaces.
    std::unique_ptr<Transport> m_transport;    //!< Carries the packets.
    std::shared_ptr<Sensors> m_sensors;        //!< Null unless the protocol asks for any.
    std::shared_ptr<AddressLearner> m_learner; //!< The same.
    std::set<uint32_t> m_reported;             //!< The interfaces that the protocol has heard of.
    Ptr<EventImpl> m_timer;                    //!< The pending timeout, if any.
    uint64_t m_timerDue{UINT64_MAX};           //!< When it expires, in nanoseconds.
    bool m_flushing{false};                    //!< Whether Flush is on the call stack.
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_DRIVER_H */
