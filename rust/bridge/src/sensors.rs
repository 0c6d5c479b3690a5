//! What a node measures for a protocol that asks.

use std::pin::Pin;

use rustmanet_host::Prompt;
use rustmanet_protocols::{Observation, Time};

use crate::address::Address;
use crate::engine::Engine;

#[cxx::bridge(namespace = "ns3::rustmanet::ffi")]
mod bridge {
    extern "C++" {
        include!("rustmanet-bridge/src/engine.rs.h");
        type Engine = crate::engine::Engine;
        type Address = crate::address::Address;
    }

    extern "Rust" {
        fn sense_motion(
            engine: Pin<&mut Engine>,
            now: u64,
            at: [f64; 3],
            by: [f64; 3],
        ) -> Result<()>;
        fn sense_queue(engine: Pin<&mut Engine>, now: u64, on: u32, packets: u32) -> Result<()>;
        fn sense_signal(
            engine: Pin<&mut Engine>,
            now: u64,
            on: u32,
            of: Address,
            dbm: f64,
        ) -> Result<()>;
    }
}

type Outcome = Result<(), String>;

fn sense_motion(engine: Pin<&mut Engine>, now: u64, at: [f64; 3], by: [f64; 3]) -> Outcome {
    let reading = Observation::Motion {
        position: at,
        velocity: by,
    };
    (engine.get_mut().node).sense(Time::from_nanos(now), None, reading)
}

fn sense_queue(engine: Pin<&mut Engine>, now: u64, interface: u32, packets: u32) -> Outcome {
    let reading = Observation::Queue { interface, packets };
    (engine.get_mut().node).sense(Time::from_nanos(now), Some(interface), reading)
}

fn sense_signal(engine: Pin<&mut Engine>, now: u64, on: u32, of: Address, dbm: f64) -> Outcome {
    let signal = Observation::Signal {
        interface: on,
        neighbor: of.into(),
        dbm,
    };
    engine.get_mut().handle(now, Prompt::Observation(signal))
}
