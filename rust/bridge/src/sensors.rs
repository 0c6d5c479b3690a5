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
        fn sense_energy(engine: Pin<&mut Engine>, now: u64, left: f64, of: f64) -> Result<()>;
        fn order_attack(
            engine: Pin<&mut Engine>,
            now: u64,
            kind: &str,
            on: &[Address],
        ) -> Result<()>;
        fn sense_queue(engine: Pin<&mut Engine>, now: u64, on: u32, packets: u32) -> Result<()>;
        fn sense_signal(
            engine: Pin<&mut Engine>,
            now: u64,
            on: u32,
            of: Address,
            dbm: f64,
        ) -> Result<()>;
        fn sense_receptions(
            engine: Pin<&mut Engine>,
            now: u64,
            on: u32,
            intact: u32,
            damaged: u32,
        ) -> Result<()>;
        fn sense_frames(
            engine: Pin<&mut Engine>,
            now: u64,
            on: u32,
            to: Address,
            unanswered: u32,
            is_acknowledged: bool,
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

fn sense_energy(engine: Pin<&mut Engine>, now: u64, remaining: f64, initial: f64) -> Outcome {
    let reading = Observation::Energy { remaining, initial };
    (engine.get_mut().node).sense(Time::from_nanos(now), None, reading)
}

fn order_attack(engine: Pin<&mut Engine>, now: u64, kind: &str, on: &[Address]) -> Outcome {
    let order = Observation::Attack {
        kind: kind.to_owned(),
        victims: on.iter().map(|&victim| victim.into()).collect(),
    };
    engine.get_mut().handle(now, Prompt::Observation(order))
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

fn sense_receptions(
    engine: Pin<&mut Engine>,
    now: u64,
    interface: u32,
    intact: u32,
    damaged: u32,
) -> Outcome {
    let counts = Observation::Receptions {
        interface,
        intact,
        damaged,
    };
    engine.get_mut().handle(now, Prompt::Observation(counts))
}

fn sense_frames(
    engine: Pin<&mut Engine>,
    now: u64,
    on: u32,
    to: Address,
    unanswered: u32,
    is_acknowledged: bool,
) -> Outcome {
    let frames = Observation::Frames {
        interface: on,
        neighbor: to.into(),
        unanswered,
        is_acknowledged,
    };
    engine.get_mut().handle(now, Prompt::Observation(frames))
}
