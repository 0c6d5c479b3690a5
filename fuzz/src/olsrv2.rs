//! OLSRv2 as the subject of a script.

use std::net::{IpAddr, Ipv6Addr};
use std::time::Duration;

use rustmanet_protocols::olsrv2::{AttachedNetwork, Command, Config, LinkMetric, Olsrv2};
use rustmanet_protocols::rfc5444::{PORT, Packet};
use rustmanet_protocols::{IpNet, Protocol, Time, Transmit};
use rustmanet_testnet::Family;

use crate::framing::items;
use crate::player::Subject;
use crate::script::Bits;

/// With a sequence number and no TLVs, as ours are.
const PACKET_HEADER_SIZE: usize = 3;
/// Without its optional fields.
const MESSAGE_HEADER_SIZE: usize = 4;

impl Subject for Olsrv2 {
    const PORTS: [u16; 2] = [PORT; 2];
    const SENDER_AT: u16 = 9;
    /// The defaults; IPv6; hop count with networks; the RFC's routes on IPv6; most options.
    const RECORDED: &[u64] = &[0, 0b1, 0b110, 0b1101, 0x3f4];

    fn settings(mut bits: Bits) -> (Config, Family) {
        let (family, networks) = bits.one_of([
            (Family::V4, "0.0.0.0/0 192.0.2.0/24"),
            (Family::V6, "::/0 2001:db8:f::/48"),
        ]);
        let mut config = Config {
            link_metric: bits.one_of([LinkMetric::Airtime, LinkMetric::HopCount]),
            attached_networks: bits.one_of(["", networks]).into(),
            prefer_hellos: !bits.flag(),
            link_layer_feedback: bits.flag(),
            link_quality: bits.flag(),
            responsive_hellos: bits.flag(),
            responsive_tcs: bits.flag(),
            advertise_all: bits.flag(),
            reroute: bits.flag(),
            flooding_willingness: bits.one_of([7, 0, 15]),
            routing_willingness: bits.one_of([7, 0, 15]),
            tc_hop_limit: bits.one_of([255, 2]),
            ..Config::default()
        };
        for (span, other_ms) in [
            (&mut config.hello_interval, 500),
            (&mut config.tc_interval, 60_000),
            (&mut config.neighb_hold_time, 2100),
            (&mut config.dup_hold_time, 2000),
            (&mut config.max_jitter, 1),
        ] {
            *span = bits.one_of([*span, Duration::from_millis(other_ms)]);
        }
        (config, family)
    }

    fn command(mut bits: Bits) -> Command {
        let (is_added, host) = (bits.flag(), bits.byte());
        let address = bits.one_of(host_addresses(host % 8));
        let network = IpNet::new_assert(address, host % 32 * if address.is_ipv4() { 1 } else { 4 });
        match is_added {
            true => Command::Attach(AttachedNetwork {
                network,
                hops: bits.byte(),
                metric: bits.one_of([1, 0, 5000, 16_776_960]),
            }),
            false => Command::Detach(network),
        }
    }

    fn repair(packet: &mut Transmit, _: &Config) {
        if let Some(messages) = packet.payload.get_mut(PACKET_HEADER_SIZE..) {
            items(messages, MESSAGE_HEADER_SIZE, 2).count();
        }
    }

    fn check_sent(packet: &Transmit, _: &Config) {
        let parsed = Packet::parse(&packet.payload).expect("our own packet");
        for message in parsed.messages() {
            let body = message.body().expect("our own message");
            assert!(body.blocks().all(|block| block.is_ok()));
        }
    }

    fn inspect(&self, _: Time) {
        // The first lookups may be answered without the table, and must agree with it.
        let is_ipv4 = self.originator().is_some_and(|it| it.is_ipv4());
        let hosts = [3, 2, 4, 5, 8, 7].map(|host| host_addresses(host)[usize::from(!is_ipv4)]);
        let hops = hosts.map(|host| self.next_hop(host));
        self.routes();
        assert_eq!(hops, hosts.map(|host| self.next_hop(host)));
        for it in self.neighbors() {
            let has_role = it.is_flooding_mpr || it.is_routing_mpr || it.is_routing_selector;
            assert!(it.is_symmetric || !(has_role || it.is_flooding_selector));
            assert_eq!(it.is_symmetric, it.metric_out.is_some());
        }
    }
}

/// The routable addresses of a radio in the test network.
fn host_addresses(host: u8) -> [IpAddr; 2] {
    let ipv6 = Ipv6Addr::new(0x2001, 0xdb8, 1, 0, 0, 0, 0, host.into());
    [[10, 1, 0, host].into(), ipv6.into()]
}
