//! Each setting takes effect or is refused.

use rustmanet_protocols::olsrv2::wire::HELLO;
use rustmanet_protocols::olsrv2::{Config, Olsrv2};
use rustmanet_protocols::{Input, Need, Plugin, Protocol, Rescue, Time};
use rustmanet_testnet::{Family, Topology};

use crate::scripted::*;
use crate::support::*;

#[test]
fn a_bad_or_void_setting_is_refused_by_name() {
    let slow = Config {
        hello_interval: secs(40.0),
        ..Config::default()
    };
    let forgetful = Config {
        hello_interval: secs(0.5),
        airtime_memory: 1,
        ..Config::default()
    };
    let cases = [
        ("AirtimeMemory", forgetful),
        ("HelloInterval", with(|it| it.hello_interval = secs(0.0))),
        (
            "HelloMinInterval",
            with(|it| it.hello_min_interval = secs(3.0)),
        ),
        ("TcMinInterval", with(|it| it.tc_min_interval = secs(6.0))),
        ("NeighbHoldTime", with(|it| it.neighb_hold_time = secs(2.0))),
        ("TopHoldTime", with(|it| it.top_hold_time = secs(5.0))),
        ("DupHoldTime", with(|it| it.dup_hold_time = secs(1.5))),
        ("MaxJitter", with(|it| it.max_jitter = secs(1.1))),
        ("TcHopLimit", with(|it| it.tc_hop_limit = 1)),
        ("RoutingWillingness", with(|it| it.routing_willingness = 16)),
        (
            "AdvertiseAll",
            with(|it| (it.advertise_all, it.routing_willingness) = (true, 0)),
        ),
        ("BitRate", with(|it| it.bit_rate = 11_000_000)),
        ("AirtimeMemory", with(|it| it.airtime_memory = 8)),
        ("AirtimeMemory", slow),
        ("HystAccept", with(|it| it.hyst_accept = 0.9)),
        (
            "HystReject",
            with(|it| (it.link_quality, it.hyst_reject) = (true, 0.9)),
        ),
        ("Reroute", with(|it| it.reroute = true)),
        (
            "AttachedNetworks",
            with(|it| it.attached_networks = "10.0.0.0".into()),
        ),
    ];
    let mut net = lone_node(&hops());
    for (attribute, config) in cases {
        let error = Olsrv2::new(config.clone(), 0, Time::ZERO).unwrap_err();
        assert_eq!(error.attribute, attribute);
        assert_eq!(net.input(0, Input::Configure(config)), Err(error.into()));
    }
    let refusal = net
        .input(0, Input::Configure(Config::default()))
        .unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "LinkMetric must be set before the node starts"
    );
}

#[test]
fn each_setting_of_times_and_contents_changes_what_is_sent() {
    let run = |change: fn(&mut Config)| {
        let config = with(|it| {
            (it.link_layer_feedback, it.dup_hold_time) = (true, secs(2.0));
            change(it);
        });
        let mut net = Net::build(
            &Topology::from_fn(8, |a, b| b - a < 3),
            &config,
            Family::V4,
            1,
        );
        for round in 0..20 {
            net.run_for(secs(1.3));
            let (interface, neighbor) = (1, net.address(round % 3 + 3));
            net.input(
                round % 3 + 2,
                Input::LinkFailure {
                    interface,
                    neighbor,
                },
            )
            .unwrap();
        }
        net.sent
    };
    let changes: [fn(&mut Config); 11] = [
        |it| it.hello_interval = secs(1.0),
        |it| it.hello_min_interval = secs(1.5),
        |it| it.tc_interval = secs(4.0),
        |it| it.tc_min_interval = secs(4.0),
        |it| it.neighb_hold_time = secs(9.0),
        |it| it.top_hold_time = secs(30.0),
        |it| it.max_jitter = secs(0.1),
        |it| it.responsive_hellos = true,
        |it| it.responsive_tcs = true,
        |it| it.tc_hop_limit = 2,
        |it| it.advertise_all = true,
    ];
    let usual = run(|_| ());
    for (index, change) in changes.into_iter().enumerate() {
        assert!(run(change) != usual, "{index}");
    }
}

#[test]
fn a_tc_is_a_duplicate_for_the_hold_time() {
    let mut net = with_peer();
    configure(&mut net, 0, with(|it| it.dup_hold_time = secs(5.0)));
    for forwarded in [1, 1, 2] {
        inject(&mut net, PEER, &tc(tc_header(address(PEER), 1), 1, &[]));
        assert_eq!(net.counter(0, "messages_forwarded"), forwarded);
        net.run_secs(3);
    }
}

#[test]
fn a_shorter_interval_applies_at_once_with_its_hold_time() {
    let mut net = lone_node(&with(|it| it.hello_interval = secs(100.0)));
    net.run_secs(30);
    net.sent.clear();
    configure(&mut net, 0, with(|it| it.hello_interval = secs(1.0)));
    net.run_secs(10);
    let hellos = sent(&net, 0, HELLO);
    assert!((10..=13).contains(&hellos.len()));
    assert_eq!(hellos[0].1.validity(), secs(3.0));
}

#[test]
fn the_host_is_asked_for_the_help_that_the_settings_name() {
    let config = with(|it| {
        (it.link_layer_feedback, it.reroute, it.learn_addresses) = (true, true, true);
        it.route_wait_time = secs(2.0);
    });
    assert_eq!(Olsrv2::needs(&hops()), []);
    assert_eq!(
        Olsrv2::needs(&config),
        [Need::LinkFailures, Need::Addresses]
    );
    assert_eq!(
        lone_node(&config).node(0).rescue(),
        Rescue::new(secs(2.0), true)
    );
}
