//! OTC in the test network, which carries its unicasts on shortest paths.

mod bad_packets;
mod loss;
mod membership;
mod memory;
mod payloads;
mod search;
mod settling;
mod support;
