//! OLSRv2 and its packet format in the test network.

mod airtime;
mod bad_packets;
mod bounds;
mod flooding;
mod format;
mod gateways;
mod interfaces;
mod links;
mod messages;
mod motion;
mod relays;
mod routes;
mod scripted;
mod settings;
mod support;
