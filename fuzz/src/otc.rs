//! OTC as the subject of a script.

use std::time::Duration;

use rustmanet_protocols::otc::wire::Message;
use rustmanet_protocols::otc::{Command, Config, Otc, PORT};
use rustmanet_protocols::{Time, Transmit};
use rustmanet_testnet::Family;

use crate::checksum;
use crate::player::Subject;
use crate::script::Bits;

impl Subject for Otc {
    const PORTS: [u16; 2] = [PORT; 2];
    const SENDER_AT: u16 = 6;
    const RECORDED: &[u64] = &[0, 0b01_01, 0b1_10_10];

    fn settings(mut bits: Bits) -> (Config, Family) {
        let mut config = Config::default();
        config.k = bits.one_of([config.k, 3, 1, 64]);
        config.alpha = bits.one_of([config.alpha, 1.0, 2.0]);
        for (span, other_ms) in [
            (&mut config.max_jitter, 0),
            (&mut config.hello_interval, 500),
            (&mut config.advertise_interval, 500),
            (&mut config.ring_interval, 100),
            (&mut config.max_ring_interval, 500),
            (&mut config.request_interval, 1000),
            (&mut config.tie_interval, 2000),
            (&mut config.duplicate_hold_time, 5000),
        ] {
            *span = bits.one_of([*span, Duration::from_millis(other_ms)]);
        }
        (config, Family::V4)
    }

    fn command(mut bits: Bits) -> Command {
        let kind = bits.below(4);
        let payload = vec![7; bits.one_of([4, 0, 1455, 1456])];
        match kind {
            0 => Command::Flood(payload),
            1 => Command::Send([10, 1, 0, bits.byte()].into(), payload),
            2 => Command::Leave,
            _ => Command::Join,
        }
    }

    /// Node 2 only relays, so that some members are several hops apart.
    fn routine(node: usize, second: u64) -> Option<Command> {
        match (node, second) {
            (2, _) => None,
            (_, 0) => Some(Command::Join),
            (4 | 5, 8 | 16) => Some(Command::Flood(vec![1, 2, 3])),
            (5, 6) => Some(Command::Send([10, 1, 0, 1].into(), vec![4, 5])),
            (3 | 4, 20) => Some(Command::Leave),
            _ => None,
        }
    }

    fn repair(packet: &mut Transmit, _: &Config) {
        checksum::set_internet(&[], &mut packet.payload, 2);
    }

    /// A message has one encoding, but for the two ways to write a checksum of zero.
    fn check_received(packet: &Transmit) {
        if let Ok(message) = Message::parse(&packet.payload) {
            let (bytes, given) = (message.to_bytes(), &packet.payload);
            assert_eq!((&bytes[..2], &bytes[4..]), (&given[..2], &given[4..]));
            assert_eq!(Message::parse(&bytes), Ok(message));
        }
    }

    fn check_sent(packet: &Transmit, _: &Config) {
        Message::parse(&packet.payload).expect("our own message");
    }

    fn inspect(&self, _: Time) {
        let peers = self.peers();
        assert!(peers.len() <= 255 && peers.is_sorted_by_key(|peer| peer.distance));
        assert!(self.is_member() || peers.is_empty());
    }
}
