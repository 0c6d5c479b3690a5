//! The boundary between the protocols and ns-3, and the only crate with unsafe code.
//!
//! `ffi` declares what C++ can do with any protocol. A module named after a protocol adds that
//! protocol's commands, events and accessors. Calls go one way, from C++ to Rust. An `Err` arrives
//! as a `rust::Error`; a panic prints its message and aborts without unwinding into C++.

#![allow(unsafe_code)]

mod address;
mod engine;
mod ffi;
mod host;
mod journal;
mod log;
mod olsr;
mod ospf;
mod otc;
mod settings;

use engine::Engine;
use ffi::Setting;

/// Starts the protocol that C++ names.
fn new_engine(
    protocol: &str,
    settings: &[Setting],
    seed: u64,
    now: u64,
) -> Result<Box<Engine>, String> {
    match protocol {
        "olsr" => Engine::start::<rustmanet_protocols::olsr::Olsr>(settings, seed, now),
        "ospf" => Engine::start::<rustmanet_protocols::ospf::Ospf>(settings, seed, now),
        "otc" => Engine::start::<rustmanet_protocols::otc::Otc>(settings, seed, now),
        _ => Err(format!("no protocol is named {protocol}")),
    }
}
