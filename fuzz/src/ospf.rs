//! OSPF as the subject of a script.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::Duration;

use rustmanet_protocols::ospf::{
    Command, Config, Dialect, IP_PROTOCOL, InterfaceType, LinkCost, Ospf, PathMpr, RouterId,
    SlotCost, Variant,
};
use rustmanet_protocols::{IpNet, Time, Transmit};
use rustmanet_testnet::Family;

use crate::checksum;
use crate::framing::{items, length_at, set_length};
use crate::player::Subject;
use crate::script::Bits;

const HEADER_SIZE: usize = 16;
const LSA_HEADER_SIZE: usize = 20;
const UPDATE: u8 = 4;

impl Subject for Ospf {
    const PORTS: [u16; 2] = [0; 2];
    const MIN_MTU: u16 = 128;
    const SENDER_AT: u16 = 6;
    /// Each variant on each IP version; then with ETX, and MDR with differential Hellos, in both
    /// dialects; then with the parts of `ospf-plus`, by hops, by ETX and by quality.
    const RECORDED: &[u64] = &[
        0,
        1,
        2,
        3,
        4,
        5,
        6,
        7,
        0x188,
        0x129,
        0x1703,
        0x100_5807,
        0xe00_0101,
        0xe00_010c,
        0x8e00_0101,
    ];

    fn settings(mut bits: Bits) -> (Config, Family) {
        use {LinkCost::*, SlotCost::*};
        let mut config = Config::default();
        config.variant = bits.one_of([Variant::Mpr, Variant::Slot, Variant::Full, Variant::Mdr]);
        let family = bits.one_of([Family::V4, Family::V6]);
        config.link_cost = bits.one_of([HopCount, Etx, Callback, Distance]);
        config.slot_cost = bits.one_of([Uniform, Exact, Quantized]);
        config.path_mpr = bits.one_of([PathMpr::Corrected, PathMpr::Rfc]);
        config.link_layer_feedback = bits.flag();
        config.summary_list_optimization = bits.flag();
        config.adj_connectivity = bits.one_of([1, 2, 0]);
        config.two_hop_refresh = bits.one_of([1, 3]);
        config.lsa_fullness = bits.one_of([1, 0, 2, 3, 4]);
        config.adjacency_persistency = !bits.flag();
        config.willingness = bits.one_of([3, 1, 6]);
        config.mdr_constraint = bits.one_of([3, 2]);
        for span in [
            &mut config.max_jitter,
            &mut config.ack_interval,
            &mut config.min_ls_arrival,
            &mut config.backup_wait_interval,
        ] {
            *span = bits.one_of([*span, Duration::ZERO]);
        }
        config.dialect = bits.one_of([Dialect::Rfc, Dialect::Nrl]);
        if bits.flag() {
            config.signatures = matches!(config.variant, Variant::Mpr | Variant::Slot);
            config.minor_ls_interval = Duration::from_secs(if config.signatures { 30 } else { 0 });
        }
        config.packed_hellos = bits.flag() && config.signatures;
        config.one_sided_links = bits.flag();
        config.late_acks = bits.flag();
        config.steady_mprs = !bits.flag();
        config.hello_routes = !bits.flag() || config.signatures;
        if bits.flag() && config.link_cost == HopCount {
            config.link_cost = Quality;
        }
        (config, family)
    }

    fn command(mut bits: Bits) -> Command {
        use InterfaceType::*;
        let (kind, interface, host) = (bits.below(4), 1 + bits.below(2), bits.byte());
        let v4 = IpNet::new_assert(Ipv4Addr::new(10, 1, 0, host).into(), host % 33);
        let v6 = Ipv6Addr::new(0x2001, 0xdb8, 1, 0, 0, 0, 0, host.into());
        let prefix = bits.one_of([v4, IpNet::new_assert(v6.into(), host % 129)]);
        let cost = bits.one_of([1, 0, 300, u16::MAX]);
        match kind {
            0 => Command::AttachPrefix { prefix, cost },
            1 => Command::DetachPrefix(prefix),
            // To a witness that runs MDR, a point-to-point Hello on the radio would be malformed.
            2 if interface == 1 => Command::SetInterfaceType(1, bits.one_of([Manet, Stub])),
            2 => Command::SetInterfaceType(2, bits.one_of([Manet, PointToPoint, Stub])),
            _ => Command::SetLinkCost {
                interface,
                neighbor: RouterId(bits.one_of([0x0a01_0000, 0x0001_0000]) + u32::from(host % 8)),
                cost: cost.into(),
            },
        }
    }

    fn repair(packet: &mut Transmit, config: &Config) {
        let size = packet.payload.len();
        if size < HEADER_SIZE {
            return;
        }
        // Only Hellos and descriptions have an LLS block after their length.
        let stated = length_at(&packet.payload, 2);
        let has_block = packet.payload[1] <= 2 && (HEADER_SIZE..size).contains(&stated);
        let length = if has_block { stated } else { size };
        let (ospf, block) = packet.payload.split_at_mut(length);
        set_length(ospf, 2, length);
        if block.len() >= 4 {
            let words = block.len() / 4;
            set_length(block, 2, words);
            checksum::set_internet(&[], &mut block[..4 * words], 0);
        }
        if ospf[1] == UPDATE {
            repair_update(&mut ospf[HEADER_SIZE..]);
        }
        set_checksum(packet, config.dialect);
    }

    /// The witness decodes what it hears. This checks the framing of what goes to others too.
    fn check_sent(packet: &Transmit, config: &Config) {
        let mut repaired = packet.clone();
        if packet.payload[1] == UPDATE {
            // An LSA's checksum that was valid when it came may have 0 where the repair writes 255.
            let mut lsas = &packet.payload[HEADER_SIZE + 4..];
            for _ in 0..length_at(&packet.payload, HEADER_SIZE + 2) {
                lsas = &lsas[length_at(lsas, 18)..];
            }
            assert!(lsas.is_empty(), "an update's count is wrong");
            set_checksum(&mut repaired, config.dialect);
        } else {
            Self::repair(&mut repaired, config);
        }
        assert_eq!(&repaired, packet, "a length or a checksum is wrong");
    }

    fn inspect(&self, now: Time) {
        self.neighbors();
        self.is_synch_router();
        assert!(self.database(now).iter().all(|lsa| lsa.age <= 3600));
        self.database_text(now).to_string();
    }
}

fn set_checksum(packet: &mut Transmit, dialect: Dialect) {
    let covered = match dialect {
        Dialect::Nrl => packet.payload.len(),
        _ => length_at(&packet.payload, 2),
    };
    let mut pseudo_header = vec![0, IP_PROTOCOL, 0, 0];
    set_length(&mut pseudo_header, 2, covered);
    for address in [packet.source, packet.destination] {
        match address {
            IpAddr::V4(address) => pseudo_header.extend(address.octets()),
            IpAddr::V6(address) => pseudo_header.extend(address.octets()),
        }
    }
    checksum::set_internet(&pseudo_header, &mut packet.payload[..covered], 12);
}

fn repair_update(body: &mut [u8]) {
    if let Some((count, lsas)) = body.split_first_chunk_mut() {
        let lsas = items(lsas, LSA_HEADER_SIZE, 18).map(checksum::set_fletcher);
        *count = (lsas.count() as u32).to_be_bytes();
    }
}
