//! What C++ can do with any protocol. Times are nanoseconds since the start of the run.

use crate::engine::Engine;
use crate::log::{begin_log, end_log};
use crate::new_engine;

pub(crate) use bridge::*;

#[cxx::bridge(namespace = "ns3::rustmanet::ffi")]
mod bridge {
    /// An IP address in network order. An IPv4 address fills the first four bytes.
    #[derive(Clone, Copy, Default)]
    struct Address {
        bytes: [u8; 16],
        v6: bool,
    }

    #[derive(Clone, Copy)]
    struct Prefix {
        address: Address,
        length: u8,
    }

    enum SettingKind {
        Flag,
        Count,
        Real,
        Seconds,
        Text,
    }

    /// The value of one ns-3 attribute. Every kind but `Text` is in `number`.
    struct Setting {
        name: String,
        kind: SettingKind,
        number: f64,
        text: String,
    }

    enum Medium {
        Wireless,
        PointToPoint,
        Broadcast,
    }

    /// An interface. One with no addresses counts as down.
    struct Interface {
        id: u32,
        addresses: Vec<Prefix>,
        mtu: u16,
        medium: Medium,
        metric: u16,
        excluded: bool,
    }

    /// What IP knows of a packet. An interface of `u32::MAX` leaves the choice to the host.
    struct Envelope {
        interface: u32,
        source: Address,
        destination: Address,
        port: u16,
        ttl: u8,
    }

    struct Transmit {
        envelope: Envelope,
        payload: Vec<u8>,
    }

    struct NextHop {
        interface: u32,
        gateway: Address,
    }

    struct Route {
        destination: Prefix,
        next_hop: NextHop,
        cost: u32,
    }

    /// What to do with data packets that cannot go on.
    struct Rescue {
        reroute: bool,
        wait: u64,
        loop_delay: u64,
        watch_loops: bool,
    }

    /// A range of addresses.
    struct Footprint {
        start: usize,
        size: usize,
    }

    struct Counter {
        name: String,
        value: u64,
    }

    #[derive(PartialOrd)]
    enum LogLevel {
        Off,
        Error,
        Warn,
        Info,
        Debug,
        Trace,
    }

    struct LogLine {
        level: LogLevel,
        text: String,
    }

    extern "Rust" {
        type Engine;

        fn new_engine(
            protocol: &str,
            settings: &[Setting],
            seed: u64,
            now: u64,
        ) -> Result<Box<Engine>>;

        /// Only before the first input.
        fn start_journal(self: &mut Engine, path: String, protocol: &str, node: u32) -> Result<()>;

        /// The memory of the protocol's own fields, as a hint for the CPU's cache.
        fn footprint(self: &Engine) -> Footprint;

        fn handle_timeout(self: &mut Engine, now: u64) -> Result<()>;
        fn handle_packet(
            self: &mut Engine,
            now: u64,
            envelope: &Envelope,
            payload: &[u8],
        ) -> Result<()>;
        fn handle_interface(self: &mut Engine, now: u64, interface: &Interface) -> Result<()>;
        fn handle_link_failure(
            self: &mut Engine,
            now: u64,
            interface: u32,
            neighbor: Address,
        ) -> Result<()>;
        fn handle_settings(self: &mut Engine, now: u64, settings: &[Setting]) -> Result<()>;

        fn has_transmit(self: &Engine) -> bool;
        fn take_transmit(self: &mut Engine) -> Transmit;
        fn has_event(self: &Engine) -> bool;
        fn deadline(self: &Engine) -> u64;

        fn next_hop(self: &Engine, destination: Address, found: &mut NextHop) -> bool;
        fn rescue(self: &Engine) -> Rescue;
        fn routes(self: &Engine) -> Vec<Route>;
        fn routes_changed(self: &mut Engine) -> bool;
        fn counters(self: &Engine) -> Vec<Counter>;

        fn begin_log(level: LogLevel);
        fn end_log() -> Vec<LogLine>;
    }

    impl Vec<Address> {}
}
