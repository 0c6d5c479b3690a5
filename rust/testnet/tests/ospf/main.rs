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
mod rules;
mod settings;
mod support;
