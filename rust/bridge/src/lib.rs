//! The boundary between the protocols and ns-3.
//!
//! Each module declares one part of it. `engine` is what C++ can do with any protocol, and a module
//! named after a protocol adds that protocol's commands, events and accessors. Times are nanoseconds
//! since the start of the run. Calls go one way, from C++ to Rust. An `Err` arrives as a
//! `rust::Error`; a panic prints its message and aborts without unwinding into C++.

#![allow(unsafe_code)]

mod address;
mod catalog;
mod engine;
mod log;
mod olsr;
mod ospf;
mod otc;
mod packets;
mod sensors;
