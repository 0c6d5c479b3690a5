//! What the scenarios share.

use rustmanet_protocols::olsr::{Config, Olsr};
use rustmanet_testnet::{Family, Network, Topology};

pub type Net = Network<Olsr>;

/// Time enough for the default settings to forget one topology and learn another.
pub const SETTLE: u64 = 35;

pub fn settled(topology: &Topology, config: &Config, seed: u64) -> Net {
    let mut net = Network::build(topology, config, Family::V4, seed);
    net.run_secs(SETTLE);
    net
}
