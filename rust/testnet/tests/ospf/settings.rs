//! Settings and set-ups that are refused.

use std::time::Duration;

use rustmanet_protocols::ospf::{Command, Config, Ospf, RouterId, SlotCost, Variant};
use rustmanet_protocols::{Input, Interface, Medium, Protocol, Time};
use rustmanet_testnet::{Family, Topology};

use crate::support::*;

#[test]
fn a_bad_setting_is_named() {
    type Change = fn(&mut Config);
    let cases: [(&str, Change); 18] = [
        ("RouterId", |c| c.router_id = "7".into()),
        ("HelloInterval", |c| c.hello_interval /= 4),
        ("RouterDeadInterval", |c| c.router_dead_interval /= 3),
        ("RxmtInterval", |c| c.rxmt_interval = Duration::ZERO),
        ("ExchangeRxmtInterval", |c| {
            c.exchange_rxmt_interval = Duration::from_millis(1)
        }),
        ("AckInterval", |c| c.ack_interval = Duration::MAX),
        ("InfTransDelay", |c| c.inf_trans_delay = Duration::ZERO),
        ("MinLSInterval", |c| c.min_ls_interval = Duration::ZERO),
        ("MinLSArrival", |c| c.min_ls_arrival *= 6),
        ("MaxJitter", |c| c.max_jitter *= 6),
        ("Willingness", |c| c.willingness = 7),
        ("SlotCost", |c| c.slot_cost = SlotCost::Exact),
        ("AdjConnectivity", |c| c.adj_connectivity = 3),
        ("LSAFullness", |c| c.lsa_fullness = 5),
        ("LSAFullness", |c| {
            (c.adj_connectivity, c.lsa_fullness) = (0, 3)
        }),
        ("MDRConstraint", |c| c.mdr_constraint = 1),
        ("2HopRefresh", |c| c.two_hop_refresh = 0),
        ("BackupWaitInterval", |c| c.backup_wait_interval *= 1000),
    ];
    for (attribute, change) in cases {
        let refused = Ospf::new(config_with(Variant::Slot, change), 1, Time::ZERO);
        assert_eq!(refused.unwrap_err().attribute, attribute);
    }
}

#[test]
fn a_part_of_plus_is_refused_where_it_cannot_work() {
    type Change = fn(&mut Config);
    let cases: [(&str, Change); 4] = [
        ("Signatures", |c| c.signatures = true),
        ("PackedHellos", |c| c.packed_hellos = true),
        ("MinorLSInterval", |c| c.minor_ls_interval = c.rxmt_interval),
        ("Reroute", |c| c.reroute = true),
    ];
    for variant in [Variant::Mdr, Variant::Full] {
        for (attribute, change) in cases {
            let refused = Ospf::new(config_with(variant, change), 1, Time::ZERO);
            assert_eq!(refused.unwrap_err().attribute, attribute);
        }
    }
    let (mut blind, mut unsigned) = (plus(), plus());
    (blind.hello_routes, unsigned.signatures) = (false, false);
    let mut net = Net::build(&Topology::chain(1), &plus(), Family::V4, 1);
    for (config, cause) in [(blind, "MinorLSInterval"), (unsigned, "Signatures")] {
        let refusal = net.input(0, Input::Configure(config)).unwrap_err();
        assert!(refusal.to_string().starts_with(cause), "{refusal}");
    }
}

#[test]
fn an_unsupported_set_up_is_refused_with_its_cause() {
    let up = |medium, mtu, address| {
        Input::InterfaceUp(Interface {
            id: 2,
            addresses: vec![prefix(address)],
            mtu,
            medium,
            metric: 1,
            excluded: false,
        })
    };
    let attach = |text| {
        let prefix = prefix(text);
        Input::Command(Command::AttachPrefix { prefix, cost: 1 })
    };
    let detach = Input::Command(Command::DetachPrefix(prefix("fd00::/8")));
    let mut net = settled(&Topology::chain(2), &config(Variant::Mpr), Family::V6, 1);
    for (input, cause) in [
        (up(Medium::Broadcast, 1500, "fe80::9/64"), "Designated"),
        (up(Medium::Wireless, 100, "fe80::9/64"), "MTU of 100"),
        (up(Medium::Wireless, 1500, "fd00::9/64"), "link-local"),
        (up(Medium::Wireless, 1500, "10.0.0.1/8"), "IPv4 and IPv6"),
        (attach("10.0.0.0/8"), "IP version"),
        (attach("fd00::1/64"), "beyond its length"),
        (attach("ff05::/16"), "multicast"),
        (detach, "not attached"),
        (Input::Configure(config(Variant::Full)), "Variant must be"),
    ] {
        let refusal = net.input(0, input).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert_quiet(&mut net, 15);
}

#[test]
fn the_router_id_can_be_chosen_and_timers_changed_in_mid_run() {
    let mut net = Net::build(&Topology::chain(3), &config(Variant::Mpr), Family::V4, 1);
    let mut configs = [(); 3].map(|()| config(Variant::Mpr));
    configs[1].router_id = "0.0.1.2".into();
    net.start(1, configs[1].clone());
    net.run_secs(30);
    assert_eq!(id(&net, 1), RouterId(0x102));
    for (node, mut config) in configs.into_iter().enumerate() {
        config.hello_interval = Duration::from_secs(4);
        net.input(node, Input::Configure(config)).unwrap();
    }
    assert_quiet(&mut net, 40);
    assert!((30..=33).contains(&net.sent.len()));
    assert_converged(&net);
}
