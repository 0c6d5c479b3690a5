//! Checks of the settings, and changes in mid-run.

use rustmanet_protocols::olsr::wire::HELLO;
use rustmanet_protocols::olsr::{Config, Olsr};
use rustmanet_protocols::{Input, Protocol, Time};
use rustmanet_testnet::Topology;

use crate::scripted::*;
use crate::support::*;

#[test]
fn a_bad_setting_is_refused_by_name() {
    let cases = [
        ("HelloInterval", with(|it| it.hello_interval = secs(0.0))),
        ("TcInterval", with(|it| it.tc_interval = secs(1e9))),
        ("TopHoldTime", with(|it| it.top_hold_time = secs(5.0))),
        ("HnaHoldTime", with(|it| it.hna_hold_time = secs(4000.0))),
        ("DupHoldTime", with(|it| it.dup_hold_time = secs(0.1))),
        ("HoldFactor", with(|it| it.hold_factor = 1.0)),
        ("LoopAvoidTime", with(|it| it.loop_avoid_time = secs(1e9))),
        ("MaxJitter", with(|it| it.max_jitter = secs(1.1))),
        ("Willingness", with(|it| it.willingness = 8)),
        ("TcRedundancy", with(|it| it.tc_redundancy = 3)),
        ("MprCoverage", with(|it| it.mpr_coverage = 0)),
        ("HystScaling", with(|it| it.hyst_scaling = f64::NAN)),
        ("HystThresholdLow", with(|it| it.hyst_threshold_low = 0.9)),
        ("DbxLength", with(|it| it.dbx_length = 1)),
        (
            "SignatureMaxAge",
            with(|it| it.signature_max_age = secs(1.0)),
        ),
    ];
    let mut net = lone_node(&Config::default());
    for (attribute, config) in cases {
        let error = Olsr::new(config.clone(), 0, Time::ZERO).unwrap_err();
        assert_eq!(error.attribute, attribute);
        assert_eq!(net.input(0, Input::Configure(config)), Err(error.into()));
    }
}

#[test]
fn a_shorter_interval_applies_at_once_with_its_hold_time() {
    let mut net = lone_node(&with(|config| config.hello_interval = secs(100.0)));
    net.run_secs(30);
    net.sent.clear();
    configure(&mut net, 0, with(|it| it.hello_interval = secs(1.0)));
    net.run_secs(10);
    let hellos = sent(&net, 0, HELLO);
    assert!((10..=13).contains(&hellos.len()));
    assert_eq!(hellos[0].1.header.validity, secs(3.0));
}

#[test]
fn the_hold_times_of_the_preset_follow_any_interval() {
    for (interval, factor, validity) in [(10.0, plus().hold_factor, 21.0), (1300.0, 100.0, 3968.0)]
    {
        let mut net = lone_node(&Config {
            hello_interval: secs(interval),
            tc_interval: secs(1300.0),
            hold_factor: factor,
            ..plus()
        });
        net.run_secs(1);
        assert_eq!(sent(&net, 0, HELLO)[0].1.header.validity, secs(validity));
    }
}

#[test]
fn the_tcs_of_the_preset_follow_a_short_hold_time() {
    for (hold_time, tcs) in [(0.0, 10), (21.0, 30), (300.0, 10)] {
        let config = Config {
            top_hold_time: secs(hold_time),
            ..plus()
        };
        let mut net = long_settled(&Topology::chain(3), &config, 1);
        net.sent.clear();
        net.run_secs(295);
        assert!(own_tcs(&net, 1).len().abs_diff(tcs) <= 1, "{hold_time}");
    }
}
