//! Protocols by name: ours, and those behind a plug-in's function.

use rustmanet_host::remote::connect;
use rustmanet_host::{Assignment, Machine, Prompt, Registry, Value};
use rustmanet_protocols::olsr::{self, Olsr};
use rustmanet_protocols::ospf::{self, Ospf};
use rustmanet_protocols::{Contents, Interface, Medium, Time, Transmit, settings};

settings! {
    struct Usual {
        /// Changes nothing.
        spare: u8 = 1, 1..=3;
    }
}
impl olsr::Rules for Usual {}
impl ospf::Rules for Usual {}

rustmanet_host::export!(|registry| {
    registry.add_variant::<Olsr, Usual>("usual", "OLSR again");
    registry.add_variant::<Ospf, Usual>("usual-ospf", "OSPF again");
});

fn plugin(library: &str) -> Registry {
    connect(rustmanet_plugin, library, |cause| panic!("{cause}"))
}

fn seconds(name: &str, value: f64) -> Assignment {
    (name.to_owned(), Value::Seconds(value))
}

fn first_packets(mut machine: Box<dyn Machine>) -> Vec<(Time, Transmit)> {
    let radio = Interface {
        id: 1,
        addresses: vec!["10.0.0.1/24".parse().unwrap()],
        mtu: 1500,
        medium: Medium::Wireless,
        metric: 1,
        excluded: false,
    };
    (machine.handle(Time::ZERO, Prompt::InterfaceUp(radio))).unwrap();
    let mut packets = Vec::new();
    while packets.len() < 10 {
        let now = machine.deadline();
        machine.handle(now, Prompt::Timeout).unwrap();
        packets.extend(std::iter::from_fn(|| Some((now, machine.take_transmit()?))));
    }
    packets
}

#[test]
fn a_protocol_in_a_plugin_does_what_it_does_here() {
    let mut registry = Registry::built_in();
    registry.merge(plugin("a.so")).unwrap();
    let given = [seconds("HelloInterval", 1.0)];
    let [here, there] = ["olsr", "usual"].map(|name| registry.find(name).unwrap());
    let [expected, packets] =
        [here, there].map(|it| first_packets(it.start(&given, 7, Time::ZERO).unwrap()));
    assert_eq!(packets, expected);
    let hello = &packets[0].1;
    let parts = vec![("hello".to_owned(), hello.payload.len() - 4)];
    assert_eq!(
        there.contents(698, &hello.payload),
        Contents::Several(parts)
    );
    assert_eq!(there.description.settings[1..], here.description.settings);
}

#[test]
fn a_variant_refuses_bad_settings_of_either_part() {
    let registry = plugin("a.so");
    let distance = ("LinkCost".to_owned(), Value::Text("Distance".into()));
    for (name, given, cause) in [
        (
            "usual",
            ("Spare".to_owned(), Value::Count(4)),
            "between 1 and 3, but is 4",
        ),
        (
            "usual",
            seconds("HelloInterval", 0.0),
            "between 0.01 and 1300 seconds",
        ),
        (
            "usual-ospf",
            distance,
            "HopCount, Etx or Quality in a plug-in",
        ),
    ] {
        let started = registry.find(name).unwrap().start(&[given], 1, Time::ZERO);
        let error = started.err().unwrap();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_name_that_is_taken_is_refused_with_both_owners() {
    let mut registry = Registry::built_in();
    registry.merge(plugin("a.so")).unwrap();
    assert_eq!(
        registry.merge(plugin("b.so")).unwrap_err(),
        "the plug-in b.so has a protocol named usual, but so has the plug-in a.so: rename it"
    );
    let mut clash = Registry::default();
    clash.add_variant::<Olsr, Usual>("ospf-slot", "");
    assert!(registry.merge(clash).unwrap_err().contains("ospf-slot"));
}

#[test]
fn a_setting_that_no_attribute_can_be_is_refused() {
    settings! {
        struct Listed {
            /// A list.
            nodes: Vec<u8> = Vec::new();
        }
    }
    settings! {
        struct Repeated {
            /// OLSR has this too.
            willingness: u8 = 0;
        }
    }
    impl olsr::Rules for Listed {}
    impl olsr::Rules for Repeated {}
    let (mut listed, mut repeated) = (Registry::default(), Registry::default());
    listed.add_variant::<Olsr, Listed>("a", "");
    repeated.add_variant::<Olsr, Repeated>("b", "");
    let refusal = |plugin| Registry::default().merge(plugin).unwrap_err();
    assert!(refusal(listed).contains("the setting Nodes must be a bool"));
    assert!(refusal(repeated).contains("the setting Willingness is taken"));
}

#[test]
fn a_setting_that_is_left_alone_follows_one_that_is_not() {
    let registry = Registry::built_in();
    let flag = |name: &str, value| (name.to_owned(), Value::Flag(value));
    let real = |name: &str, value| (name.to_owned(), Value::Real(value));
    // The user's choice, a value that a preset or the class has, and what that becomes.
    #[rustfmt::skip]
    let cases = [
        ("olsr", seconds("HelloInterval", 0.5), seconds("MaxJitter", 0.5), seconds("MaxJitter", 0.0)),
        ("olsr", flag("LinkLayerFeedback", false), flag("Reroute", true), flag("Reroute", false)),
        ("olsr", seconds("RouteWaitTime", 0.0), seconds("LoopDelay", 0.3), seconds("LoopDelay", 0.0)),
        ("olsr", seconds("TopHoldTime", 45.0), seconds("TcInterval", 60.0), seconds("TcInterval", 0.0)),
        ("olsr", real("HystThresholdHigh", 0.2), real("HystThresholdLow", 0.3), real("HystThresholdLow", 0.2)),
        ("olsr", real("HystThresholdLow", 0.9), real("HystThresholdHigh", 0.8), real("HystThresholdHigh", 0.9)),
        ("olsr", seconds("SignatureMaxAge", 1.0), seconds("SignatureMinAge", 2.0), seconds("SignatureMinAge", 1.0)),
        ("ospf", seconds("HelloInterval", 10.0), seconds("RouterDeadInterval", 6.0), seconds("RouterDeadInterval", 30.0)),
        ("ospf", seconds("RxmtInterval", 1.0), seconds("AckInterval", 1.8), seconds("AckInterval", 0.3)),
        ("ospf", seconds("MinLSInterval", 0.5), seconds("MinLSArrival", 1.0), seconds("MinLSArrival", 0.1)),
    ];
    for (name, choice, other, followed) in cases {
        let protocol = registry.find(name).unwrap();
        let (given, names) = ([choice.clone(), other.clone()], [choice.0.clone(), other.0]);
        assert!(protocol.start(&given, 1, Time::ZERO).is_err(), "{given:?}");
        assert_eq!(protocol.follow(&given, &names), []);
        assert_eq!(
            protocol.follow(&given, &names[..1]),
            std::slice::from_ref(&followed)
        );
        assert!(protocol.start(&[choice, followed], 1, Time::ZERO).is_ok());
    }
    let (quick, chosen) = ([seconds("RxmtInterval", 0.1)], ["RxmtInterval".to_owned()]);
    let both = [
        seconds("AckInterval", 0.032666666),
        seconds("MaxJitter", 0.002),
    ];
    assert_eq!(registry.find("ospf").unwrap().follow(&quick, &chosen), both);
    let valid = [seconds("HelloInterval", 1.0), seconds("MaxJitter", 0.5)];
    assert_eq!(registry.find("olsr").unwrap().follow(&valid, &[]), []);
}
