//! OLSR as the subject of a script.

use std::net::Ipv4Addr;
use std::time::Duration;

use rustmanet_protocols::olsr::wire::{Body, Message, Packet};
use rustmanet_protocols::olsr::{
    Command, Config, LinkCost, MprSelection, Olsr, PORT, SIGNATURE_PORT, TcScope,
    reencode_signature_message,
};
use rustmanet_protocols::{Ipv4Net, Time, Transmit};
use rustmanet_testnet::Family;

use crate::framing::{items, set_length};
use crate::player::Subject;
use crate::script::Bits;

const PACKET_HEADER_SIZE: usize = 4;
const MESSAGE_HEADER_SIZE: usize = 12;

impl Subject for Olsr {
    const PORTS: [u16; 2] = [PORT, SIGNATURE_PORT];
    const SENDER_AT: u16 = 10;
    /// The RFC's; signatures; reliable TCs too; local repair and its kin; the other options; all of
    /// these; olsr-plus; ETX.
    const RECORDED: &[u64] = &[
        0,
        0b1,
        0b11,
        0x71c_002c,
        0x1fc,
        0x700_ffff,
        0x571c_002c,
        0x2000_0004,
    ];

    fn settings(mut bits: Bits) -> (Config, Family) {
        let mut config = Config {
            signatures: bits.flag(),
            reliable_tcs: bits.flag(),
            link_layer_feedback: bits.flag(),
            local_repair: bits.flag(),
            link_hysteresis: bits.flag(),
            mpr_selection: bits.one_of([MprSelection::Rfc, MprSelection::Cooperative]),
            mpr_coverage: bits.one_of([1, 2]),
            tc_redundancy: bits.one_of([0, 1, 2]),
            info_length: bits.one_of([1, 64]),
            dbx_length: bits.one_of([16, 2]),
            repair_size: bits.one_of([16, 1]),
            ..Config::default()
        };
        for (span, other_ms) in [
            (&mut config.signature_interval, 2000),
            (&mut config.signature_min_age, 0),
            (&mut config.exchange_interval, 100),
            (&mut config.signature_max_age, 8000),
            (&mut config.tc_interval, 60_000),
            (&mut config.dup_hold_time, 2000),
            (&mut config.route_wait_time, 10_000),
            (&mut config.loop_delay, 300),
        ] {
            *span = bits.one_of([*span, Duration::from_millis(other_ms)]);
        }
        config.reroute = config.link_layer_feedback && bits.flag();
        config.spread_repairs = !bits.flag();
        config.willingness = bits.one_of([3, 0, 7]);
        (config.link_probing, config.quick_join) = (bits.flag(), bits.flag());
        config.loop_avoid_time = Duration::from_secs(bits.one_of([0, 2]));
        config.hold_factor = bits.one_of([3.0, 1.1]);
        if !config.signatures {
            use LinkCost::*;
            config.link_cost = bits.one_of([HopCount, Quality, Etx]);
            config.tc_scope = bits.one_of([TcScope::Whole, TcScope::Paced]);
        }
        (config, Family::V4)
    }

    fn command(mut bits: Bits) -> Command {
        let (kind, host) = (bits.below(5), bits.byte());
        let address = Ipv4Addr::new(10, 1, 0, host % 8);
        let network = Ipv4Net::new_assert(address, host % 33);
        match kind {
            0 => Command::AddAssociation(network),
            1 => Command::RemoveAssociation(network),
            2 => Command::SetMainInterface(bits.below(4)),
            3 => Command::ReportLoop {
                destination: Ipv4Addr::new(10, 1, 0, bits.byte()),
                gateway: address,
            },
            _ => Command::ImposeMprs(bits.flag().then(|| vec![address])),
        }
    }

    fn routine(node: usize, second: u64) -> Option<Command> {
        let network = Ipv4Net::new_assert(Ipv4Addr::new(192, 168, 0, 0), 20 + node as u8);
        matches!((node, second), (2 | 6, 3)).then_some(Command::AddAssociation(network))
    }

    fn repair(packet: &mut Transmit, _: &Config) {
        let (size, bytes) = (packet.payload.len(), &mut packet.payload);
        if size >= PACKET_HEADER_SIZE {
            set_length(bytes, 0, size);
            items(&mut bytes[PACKET_HEADER_SIZE..], MESSAGE_HEADER_SIZE, 2).count();
        }
    }

    fn check_received(packet: &Transmit) {
        let Ok(parsed) = Packet::parse(&packet.payload) else {
            return;
        };
        let sizes = parsed.messages().map(|message| message.size());
        assert_eq!(
            PACKET_HEADER_SIZE + sizes.sum::<usize>(),
            packet.payload.len()
        );
        for message in parsed.messages() {
            check_lists(&message);
            if let Ok(Some(body)) = reencode_signature_message(&message) {
                // Only the fields that stand for "no scope" and "no claim" have several spellings.
                let differing = body.iter().zip(message.body).filter(|(a, b)| a != b);
                assert!(body.len() == message.body.len() && differing.count() <= 12);
                let again = reencode_signature_message(&Message {
                    body: &body,
                    ..message
                });
                assert_eq!(again, Ok(Some(body)));
            }
        }
    }

    fn check_sent(packet: &Transmit, config: &Config) {
        // Under ETX the RFC's Hellos and TCs are of unknown types, and are forwarded unread.
        if config.link_cost == LinkCost::Etx {
            return;
        }
        let parsed = Packet::parse(&packet.payload).expect("our own packet");
        for message in parsed.messages().filter(|_| packet.port == SIGNATURE_PORT) {
            let body = reencode_signature_message(&message).expect("our own message");
            assert!(body.is_some(), "a message of an unknown type");
        }
    }

    fn inspect(&self, _: Time) {
        let neighbors = self.neighbors();
        for mpr in self.mpr_set() {
            assert!(neighbors.iter().any(|it| it.address == mpr && it.symmetric));
        }
        self.mpr_selectors();
        self.two_hop_neighbors();
        self.topology_set();
        self.associations();
    }
}

/// Lists are read only when they are used. They hold no more than the bytes can.
fn check_lists(message: &Message) {
    let addresses = match message.decode().expect("a message of a valid packet") {
        Body::Hello(hello) => hello.links().flat_map(|(_, list)| list.iter()).count(),
        Body::Tc(tc) => tc.neighbors.iter().count(),
        Body::Mid(aliases) => aliases.iter().count(),
        Body::Hna(hna) => 2 * hna.networks().count(),
        _ => 0,
    };
    assert!(4 * addresses <= message.body.len());
}
