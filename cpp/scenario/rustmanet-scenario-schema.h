// SPDX-License-Identifier: MIT

/**
 * \file
 * Every setting of a scenario, once. C++ expands these rows into the members of Settings and into
 * flags. The `rustmanet` command reads them as text, for the keys of scenario files, its help, and
 * the tables of the docs. docs/scenario-program.md says how to add one.
 *
 * RUSTMANET_SETTING(type, flag, default, values, key, condition, title, help)
 *     A member of Settings, the flag of the same name, and the key of a scenario file, if any.
 * RUSTMANET_KEY(type, flags, default, values, key, condition, title, help)
 *     A key from which the command makes the flags named, which have spaces between them.
 *     Its type may also be Nodes, Pairs or Path.
 * RUSTMANET_CAMPAIGN_KEY(type, default, values, key, help)
 *     A key that applies to a whole campaign, and so cannot be swept.
 *
 * - default: a literal. With RUSTMANET_UNSET(literal) the member is zero until Resolve sets it.
 *   With RUSTMANET_NONE() it is not a number unless the user gives one.
 * - values: "LOWEST to HIGHEST", "one|of|these", or "" for any.
 * - condition: "KEY=one|of|these" if the key has no effect otherwise, or "".
 * - title: for the axis of a figure.
 *
 * There is no include guard: define RUSTMANET_SETTING, and include this where the rows belong.
 */

#ifdef RUSTMANET_SETTING
#ifndef RUSTMANET_UNSET
#define RUSTMANET_UNSET(fallback) 0
#endif
#define RUSTMANET_NONE() NAN
#define RUSTMANET_KEY(...)
#define RUSTMANET_CAMPAIGN_KEY(...)
// clang-format off

RUSTMANET_CAMPAIGN_KEY(uint32_t, 1, "", "format", "The version of this file format.")
RUSTMANET_CAMPAIGN_KEY(std::string, "Comparison of routing protocols", "", "title",
    "The report's heading.")
RUSTMANET_CAMPAIGN_KEY(uint32_t, 5, "1 to 100000", "runs", "Runs of each case.")
RUSTMANET_CAMPAIGN_KEY(double, "", "0 to 1", "precision",
    "Add runs until the delivery ratio of each case is known to ± this much.")
RUSTMANET_CAMPAIGN_KEY(uint32_t, 50, "2 to 100000", "max_runs",
    "The most runs of a case that `precision` may ask for.")
RUSTMANET_CAMPAIGN_KEY(uint32_t, 1, "1 to 1000000000", "first_run",
    "The first run number. For one run number, every protocol gets the same motion and traffic.")
RUSTMANET_CAMPAIGN_KEY(std::string, "olsr, ns3-olsr, ns3-aodv", "", "protocols",
    "A list of protocols, with their usual attributes.")
RUSTMANET_CAMPAIGN_KEY(std::string, "", "", "plugins",
    "A list of the folders of [plug-ins](plugins.md), whose protocols can then be named.")
RUSTMANET_CAMPAIGN_KEY(std::string, "ns3-olsr", "", "baseline",
    "The label that paired differences are taken from. If the default is not run, it is the first.")
RUSTMANET_CAMPAIGN_KEY(bool, false, "", "output.pcap", "Keep a capture of every node in every run.")
RUSTMANET_CAMPAIGN_KEY(bool, false, "", "output.netanim", "Keep a NetAnim file of every run.")

RUSTMANET_SETTING(std::string, protocol, "olsr", "", "", "", "",
    "The routing protocol, or one of its presets. `--mode=protocols` lists them.")
RUSTMANET_SETTING(std::string, attributes, "", "", "", "", "",
    "`Name=Value;Name=Value`: the protocol's attributes in ns-3's syntax (`2s`, `true`, `Slot`). "
    "A full name such as `ns3::WifiMacQueue::MaxDelay` sets that ns-3 default.")
RUSTMANET_SETTING(uint32_t, run, 1, "0 to 4294967295", "", "", "",
    "The run number, which chooses every random stream.")
RUSTMANET_SETTING(uint32_t, nodes, RUSTMANET_UNSET(25), "2 to 10000", "nodes", "", "Nodes",
    "The number of nodes. A file of movements sets it, and a different value is then an error.")
RUSTMANET_SETTING(double, duration, 80, "0.001 to 1000000", "duration", "", "Duration (s)",
    "When traffic and measurement end (s). It includes the warm-up.")
RUSTMANET_SETTING(double, warmup, 20, "0 to 1000000", "warmup", "", "Warm-up (s)",
    "When measurement begins (s).")
RUSTMANET_SETTING(uint32_t, ip, 4, "4|6", "ip", "", "IP version", "The version of IP.")

RUSTMANET_SETTING(double, width, 400, "0.001 to 10000000", "field.width",
    "mobility.model=static|random-waypoint|random-walk|gauss-markov", "Field width (m)",
    "The field's size along x (m).")
RUSTMANET_SETTING(double, height, 400, "0.001 to 10000000", "field.height",
    "mobility.model=static|random-waypoint|random-walk|gauss-markov", "Field height (m)",
    "The field's size along y (m).")
RUSTMANET_SETTING(double, altitude, 0, "0 to 10000000", "field.altitude",
    "mobility.model=static|random-waypoint|random-walk|gauss-markov", "Field altitude (m)",
    "The field's size along z (m). Nodes are placed and move between the ground and this height.")
// A scenario file says "trace" for "waypoints", since the command converts the one to the other.
RUSTMANET_SETTING(std::string, mobility, "random-waypoint",
    "static|random-waypoint|random-walk|gauss-markov|waypoints", "mobility.model", "", "Mobility",
    "How the nodes move.")
RUSTMANET_KEY(double, "speedMin speedMax", "", "", "mobility.speed",
    "mobility.model=random-waypoint|random-walk|gauss-markov", "Speed (m/s)",
    "One speed for every leg (m/s), instead of the next two keys.")
RUSTMANET_SETTING(double, speedMin, 5, "0.001 to 10000", "mobility.speed_min",
    "mobility.model=random-waypoint|random-walk|gauss-markov", "Lowest speed (m/s)",
    "The lowest speed (m/s). Each leg draws its speed uniformly, and in `gauss-markov` each node "
    "its mean speed.")
RUSTMANET_SETTING(double, speedMax, 5, "0.001 to 10000", "mobility.speed_max",
    "mobility.model=random-waypoint|random-walk|gauss-markov", "Highest speed (m/s)",
    "The highest speed (m/s).")
RUSTMANET_KEY(double, "pauseMin pauseMax", "", "", "mobility.pause",
    "mobility.model=random-waypoint", "Pause (s)",
    "One length for every pause (s), instead of the next two keys.")
RUSTMANET_SETTING(double, pauseMin, 0, "0 to 1000000", "mobility.pause_min",
    "mobility.model=random-waypoint", "Shortest pause (s)",
    "The shortest pause (s). Each pause is drawn uniformly.")
RUSTMANET_SETTING(double, pauseMax, 40, "0 to 1000000", "mobility.pause_max",
    "mobility.model=random-waypoint", "Longest pause (s)",
    "The longest pause (s).")
RUSTMANET_SETTING(double, walkTime, 10, "0.001 to 1000000", "mobility.walk_time",
    "mobility.model=random-walk", "Length of a leg (s)",
    "The length of a leg (s).")
RUSTMANET_SETTING(double, memory, 0.85, "0 to 1", "mobility.memory",
    "mobility.model=gauss-markov", "Memory of the motion",
    "The model's alpha: how much of its speed and course a node keeps from one step to the next.")
RUSTMANET_SETTING(double, timeStep, 1, "0.01 to 1000000", "mobility.time_step",
    "mobility.model=gauss-markov", "Time step (s)",
    "The time between two changes of speed and course (s).")
RUSTMANET_SETTING(double, speedDeviation, 0.1, "0 to 1", "mobility.speed_deviation",
    "mobility.model=gauss-markov", "Deviation of the speed",
    "The standard deviation of a node's speed, as a share of its mean.")
RUSTMANET_SETTING(double, directionDeviation, 25, "0 to 360", "mobility.direction_deviation",
    "mobility.model=gauss-markov", "Deviation of the direction (°)",
    "That of its direction (degrees).")
RUSTMANET_SETTING(double, pitchDeviation, 8, "0 to 90", "mobility.pitch_deviation",
    "mobility.model=gauss-markov", "Deviation of the pitch (°)",
    "That of its angle of climb (degrees), in a field with an altitude.")
RUSTMANET_SETTING(std::string, waypointFile, "", "", "", "", "",
    "The file of movements. For `mobility=waypoints`, and only for it.")
RUSTMANET_KEY(Path, "waypointFile", "", "", "mobility.trace", "mobility.model=trace", "Trace",
    "A file of movements, relative to the scenario file. Giving one chooses the model `trace`.")
RUSTMANET_KEY(double, "", 0, "0 to 1000000000", "mobility.start", "mobility.model=trace",
    "Start in the trace (s)",
    "The second of the trace at which the run begins.")

RUSTMANET_SETTING(std::string, radio, "disk", "disk|lossy|log-distance|friis|two-ray",
    "radio.model", "", "Radio",
    "The channel.")
RUSTMANET_SETTING(double, range, 150, "0.001 to 10000000", "radio.range", "", "Range (m)",
    "The radio's range (m): where the mean power meets the receiver's threshold.")
RUSTMANET_SETTING(double, txPower, RUSTMANET_NONE(), "-60 to 100", "radio.tx_power", "",
    "Transmit power (dBm)",
    "The transmit power (dBm), instead of the range. Not for the radios `disk` and `lossy`.")
RUSTMANET_SETTING(double, antennaHeight, 1.5, "0.01 to 10000", "radio.antenna_height",
    "radio.model=two-ray", "Antenna height (m)",
    "The height of the antenna above its node (m).")
RUSTMANET_SETTING(double, alpha, 0.5, "0 to 1", "radio.alpha",
    "radio.model=lossy", "Loss-free share of the range",
    "The share of the range with no loss.")
RUSTMANET_SETTING(double, pathLossExponent, 3, "1 to 10", "radio.path_loss_exponent",
    "radio.model=log-distance", "Path loss exponent",
    "The exponent of the path loss.")
RUSTMANET_SETTING(double, fading, 1, "0 to 1000", "radio.fading",
    "radio.model=log-distance", "Nakagami m",
    "Nakagami's m, from 0.5. 1 is Rayleigh fading, and 0 is none.")
RUSTMANET_SETTING(std::string, standard, "802.11b",
    "802.11b|802.11a|802.11g|802.11n|802.11ac|802.11p|ideal", "radio.standard", "", "Wi-Fi standard",
    "The [Wi-Fi standard](radios.md#standards), or `ideal` for a quick [draft](draft.md).")
RUSTMANET_SETTING(double, linkDelay, 0.0005, "0.000001 to 10", "radio.delay",
    "radio.standard=ideal", "Delay of a hop (s)",
    "What a frame takes beside the time of its bits (s).")
RUSTMANET_SETTING(double, dataRate, 11, "", "radio.data_rate", "",
    "Data rate (Mb/s)",
    "The bit rate of unicast frames (Mb/s). Each standard has its own rates and default.")
RUSTMANET_SETTING(double, broadcastRate, 11, "", "radio.broadcast_rate", "",
    "Broadcast rate (Mb/s)",
    "The same for all other frames.")

RUSTMANET_SETTING(std::string, transport, "udp", "udp|tcp", "traffic.transport", "", "Transport",
    "What carries the data.")
RUSTMANET_SETTING(uint32_t, flows, 10, "0 to 100000", "traffic.flows", "", "Flows",
    "Flows between random pairs of nodes. 0 gives a run with no traffic.")
RUSTMANET_SETTING(std::string, flowPairs, "", "", "", "", "",
    "`SOURCE:SINK,...`: these flows instead. It sets `flows`.")
RUSTMANET_KEY(Pairs, "flowPairs", "", "", "traffic.pairs", "", "Flows",
    "Sources and sinks, as in `[[0, 5], [2, 7]]`, instead of random pairs.")
RUSTMANET_SETTING(double, packetRate, 85, "0.001 to 1000000", "traffic.packet_rate", "",
    "Offered packets/s",
    "Packets a second, over all flows.")
RUSTMANET_SETTING(uint32_t, packetSize, 1472, "1 to 2268", "traffic.packet_size", "",
    "Payload (bytes)",
    "The payload of UDP, or of a TCP segment (bytes).")
RUSTMANET_SETTING(double, trafficStart, RUSTMANET_NONE(), "0 to 1000000", "traffic.start", "",
    "Start of the traffic (s)",
    "When the first flow begins (s). By default, and at the earliest, that is after the warm-up.")
RUSTMANET_SETTING(double, stagger, 0, "0 to 1000000", "traffic.stagger", "",
    "Time between starts (s)",
    "Each further flow begins this much later than the one before (s).")

RUSTMANET_SETTING(double, initialEnergy, RUSTMANET_NONE(), "0.001 to 1000000000", "energy.initial",
    "", "Initial energy (J)",
    "The charge of each node's battery (J). Without it nodes have no batteries.")

RUSTMANET_SETTING(std::string, outages, "", "", "", "", "",
    "`NODE:FROM:UNTIL,...`: the node's radio is off in between. `4:0:30` is a late start. With "
    "`4:30:` it never returns.")
RUSTMANET_KEY(Nodes, "outages", "", "", "outage.nodes", "", "Nodes that fail",
    "Nodes whose radios go off.")
RUSTMANET_KEY(uint32_t, "outages", "", "0 to 10000", "outage.count", "", "Nodes that fail",
    "The first so many nodes instead.")
RUSTMANET_KEY(double, "outages", "", "", "outage.from", "", "Start of the outage (s)",
    "When they go off (s).")
RUSTMANET_KEY(double, "outages", "", "", "outage.until", "", "End of the outage (s)",
    "When they return (s). Without it they never do.")
RUSTMANET_KEY(Nodes, "outages", "", "", "late_start.nodes", "", "Nodes that start late",
    "Nodes whose radios are off at first.")
RUSTMANET_KEY(uint32_t, "outages", "", "0 to 10000", "late_start.count", "",
    "Nodes that start late",
    "The first so many nodes instead.")
RUSTMANET_KEY(double, "outages", "", "", "late_start.at", "", "Late start (s)",
    "When they come on (s).")
RUSTMANET_SETTING(std::string, droppers, "", "", "", "", "",
    "`NODE,...`: these route as usual, but drop the data that they should forward.")
RUSTMANET_KEY(Nodes, "droppers", "", "", "droppers.nodes", "", "Nodes that drop data",
    "Nodes that route as usual, but drop the data that they should forward.")
RUSTMANET_KEY(uint32_t, "droppers", "", "0 to 10000", "droppers.count", "", "Nodes that drop data",
    "The first so many nodes instead.")
RUSTMANET_SETTING(std::string, attacks, "", "", "", "", "",
    "`NODE:KIND:SHARE:FROM,...`: the node misbehaves. `SHARE` and `FROM` may be empty.")
RUSTMANET_KEY(std::string, "attacks", "", "", "attack.kind", "", "Attack",
    "`blackhole`, `greyhole`, or an [attack](studies.md#attacks) that a plug-in defines.")
RUSTMANET_KEY(Nodes, "attacks", "", "", "attack.nodes", "", "Attackers", "The attackers.")
RUSTMANET_KEY(uint32_t, "attacks", "", "0 to 10000", "attack.count", "", "Attackers",
    "Instead, so many nodes: the first that no other attack has.")
RUSTMANET_KEY(double, "attacks", "", "0 to 1", "attack.share", "", "Share that is dropped",
    "The share of the others' data that each drops: by default 1 for a black hole, 0.5 for a grey "
    "hole, and otherwise 0.")
RUSTMANET_KEY(double, "attacks", 0, "", "attack.from", "", "Start of the attack (s)",
    "When they begin (s).")

RUSTMANET_SETTING(bool, fillArp, true, "", "fill_arp", "", "ARP caches filled",
    "Whether ARP caches, or IPv6's neighbour caches, are filled in advance.")
RUSTMANET_SETTING(std::string, mprFile, "", "", "", "", "", "MPR sets to impose on `olsr`.")
RUSTMANET_SETTING(std::string, pcap, "", "", "", "", "",
    "A prefix. Each node's capture goes to `PREFIX-NODE-0.pcap`.")
RUSTMANET_SETTING(std::string, netanim, "", "", "", "", "", "The NetAnim XML file to write.")

// clang-format on
#undef RUSTMANET_CAMPAIGN_KEY
#undef RUSTMANET_KEY
#undef RUSTMANET_NONE
#undef RUSTMANET_UNSET
#undef RUSTMANET_SETTING
#endif
