//! OLSR in the test network.

mod bad_packets;
mod cooperative;
mod determinism;
mod digests;
mod etx;
mod flooding;
mod gateways;
mod interfaces;
mod link_costs;
mod link_probing;
mod link_quality;
mod local_repair;
mod loops;
#[path = "../common/preset.rs"]
mod preset;
mod quick_join;
mod relays;
mod rules;
mod scoping;
mod scripted;
mod settings;
mod signature_messages;
mod signatures;
mod static_routes;
mod support;
mod topology_control;
mod wire_format;
