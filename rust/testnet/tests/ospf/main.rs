//! OSPF in the test network.

mod adjacencies;
mod convergence;
mod corruption;
mod costs;
mod crowds;
mod dialect;
mod digests;
mod flooding;
mod interfaces;
mod lifetimes;
mod mdr;
mod mdr_flooding;
mod mdr_packets;
mod packets;
mod peer;
mod plus;
#[path = "../common/preset.rs"]
mod preset;
mod presets;
mod rules;
mod settings;
mod signatures;
mod steadiness;
mod support;
