//! Journals of nodes in the test network: whole, cut, damaged, and of another behaviour.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::net::IpAddr;

use rustmanet_journal::{Ending, Error, Journal, Recorder, Start};
use rustmanet_protocols::olsr::{self, Olsr};
use rustmanet_protocols::ospf::{self, Ospf};
use rustmanet_protocols::otc::{self, Otc};
use rustmanet_protocols::{
    ConfigError, Counter, Input, NextHop, Output, Protocol, Refusal, Route, Time,
};
use rustmanet_testnet::{Family, Network, Topology};

/// A protocol that keeps its own journal.
#[derive(Debug)]
struct Recorded<P: Protocol> {
    protocol: P,
    outputs: VecDeque<Output<P::Event>>,
    recorder: RefCell<Recorder<Shared>>,
    bytes: Shared,
}

#[derive(Debug, Clone, Default)]
struct Shared(std::rc::Rc<RefCell<Vec<u8>>>);

impl std::io::Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl<P: Protocol> Protocol for Recorded<P> {
    type Config = P::Config;
    type Command = P::Command;
    type Event = P::Event;

    fn new(config: P::Config, seed: u64, now: Time) -> Result<Self, ConfigError> {
        let bytes = Shared::default();
        let recorder = Recorder::new(bytes.clone(), Start::new("test", 0, &config, seed, now));
        Ok(Self {
            protocol: P::new(config, seed, now)?,
            outputs: VecDeque::new(),
            recorder: RefCell::new(recorder.unwrap()),
            bytes,
        })
    }

    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        let input = match input {
            Input::Timeout => Input::Timeout,
            Input::Packet(packet) => Input::Packet(packet),
            Input::InterfaceUp(interface) => Input::InterfaceUp(interface),
            Input::InterfaceDown(id) => Input::InterfaceDown(id),
            Input::LinkFailure {
                interface,
                neighbor,
            } => Input::LinkFailure {
                interface,
                neighbor,
            },
            Input::Configure(config) => Input::Configure(config),
            Input::Command(command) => Input::Command(command),
        };
        let take = |output| self.outputs.push_back(output);
        let recorder = self.recorder.get_mut();
        (recorder.handle(&mut self.protocol, now, input, take)).unwrap()
    }

    fn poll_output(&mut self) -> Option<Output<P::Event>> {
        self.outputs.pop_front()
    }

    fn deadline(&self) -> Time {
        self.protocol.deadline()
    }

    fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        let answer = self.protocol.next_hop(destination);
        let mut recorder = self.recorder.borrow_mut();
        recorder.lookup(destination, answer).unwrap();
        answer
    }

    fn routes(&self) -> Vec<Route> {
        self.protocol.routes()
    }

    fn counters(&self) -> Vec<Counter> {
        self.protocol.counters()
    }
}

/// Gives node 1 of a lossy chain every kind of input.
fn record<P: Protocol>(
    config: P::Config,
    family: Family,
    command: impl Fn() -> P::Command,
) -> Network<Recorded<P>> {
    let mut net = Network::<Recorded<P>>::build(&Topology::chain(4), &config, family, 5);
    net.set_loss(0.1);
    for node in 0..4 {
        net.input(node, Input::Command(command())).unwrap();
    }
    net.run_secs(15);
    let failure = Input::LinkFailure {
        interface: 1,
        neighbor: net.address(2),
    };
    net.input(1, failure).unwrap();
    net.input(1, Input::Configure(config)).unwrap();
    net.set_up(1, false);
    net.set_up(1, true);
    net.run_secs(15);
    net.node(1).next_hop(net.address(3));
    net
}

fn bytes_of<P: Protocol>(net: &Network<Recorded<P>>) -> Vec<u8> {
    net.node(1).bytes.0.borrow().clone()
}

fn replay<P: Protocol>(bytes: &[u8]) -> Result<rustmanet_journal::Replay<P, &[u8]>, Error> {
    let mut replay = Journal::open(bytes)?.replay::<P>()?;
    while replay.next_input().is_some() {
        replay.step(|_| (), drop)?;
    }
    Ok(replay)
}

fn assert_replays<P: Protocol>(net: Network<Recorded<P>>) {
    let bytes = bytes_of(&net);
    let replay = replay::<P>(&bytes).unwrap();
    assert_eq!(replay.protocol().counters(), net.node(1).counters());
    assert_eq!(replay.protocol().routes(), net.node(1).routes());
    let (inputs, lookups) = replay.progress();
    assert!(inputs > 30 && lookups > 0, "{inputs} and {lookups}");
}

fn olsr_journal() -> Network<Recorded<Olsr>> {
    let config = olsr::Config {
        link_layer_feedback: true,
        signatures: true,
        hyst_scaling: 0.1 + 0.2,
        ..Default::default()
    };
    let network = "10.9.0.0/16".parse().unwrap();
    record(config, Family::V4, || {
        olsr::Command::AddAssociation(network)
    })
}

#[test]
fn every_protocol_replays_to_the_state_that_it_had() {
    assert_replays(olsr_journal());
    assert_replays(record::<Otc>(Default::default(), Family::V4, || {
        otc::Command::Join
    }));
    for (family, prefix) in [(Family::V4, "10.9.0.0/16"), (Family::V6, "fd09::/64")] {
        for variant in ["Mpr", "Slot", "Mdr", "Full"] {
            let config = serde_json::from_value(serde_json::json!({"Variant": variant})).unwrap();
            let prefix = prefix.parse().unwrap();
            let attach = || ospf::Command::AttachPrefix { prefix, cost: 3 };
            assert_replays(record::<Ospf>(config, family, attach));
        }
    }
}

#[test]
fn a_journal_replays_up_to_any_cut() {
    let bytes = bytes_of(&olsr_journal());
    let mut most = 0;
    for size in (0..bytes.len()).step_by(7) {
        match replay::<Olsr>(&bytes[..size]) {
            Err(Error::Empty) => assert_eq!(most, 0),
            Ok(replay) => {
                assert!(matches!(replay.ending(), Some(Ending::Cut(at)) if at <= size as u64));
                assert!(replay.progress().0 >= most);
                most = replay.progress().0;
            }
            Err(error) => panic!("cut at {size}: {error}"),
        }
    }
    assert_eq!(most, replay::<Olsr>(&bytes).unwrap().progress().0);
}

#[test]
fn no_flipped_bit_goes_unnoticed() {
    let bytes = bytes_of(&olsr_journal());
    for position in (0..bytes.len()).step_by(5) {
        let mut damaged = bytes.clone();
        damaged[position] ^= 1 << (position % 8);
        match (position, replay::<Olsr>(&damaged).map(drop)) {
            (..18, Err(Error::NotAJournal)) | (18..22, Err(Error::Version(_))) => {}
            (22.., Err(Error::Damaged { offset, .. })) => assert!(offset <= position as u64),
            (_, other) => panic!("byte {position}: {other:?}"),
        }
    }
}

#[test]
fn only_a_finished_journal_is_whole() {
    let mut bytes = Vec::new();
    let start = Start::new("olsr", 0, &olsr::Config::default(), 1, Time::ZERO);
    Recorder::new(&mut bytes, start).unwrap().finish().unwrap();
    assert_eq!(
        replay::<Olsr>(&bytes).unwrap().ending(),
        Some(Ending::Whole)
    );
    bytes.push(0);
    assert!(matches!(replay::<Olsr>(&bytes), Err(Error::Damaged { .. })));
}

#[test]
fn another_behaviour_is_reported_with_both_outputs() {
    let bytes = bytes_of(&olsr_journal());
    let mut journal = Journal::open(&bytes[..]).unwrap();
    journal.start.config = (journal.start.config).replace("\"Willingness\":3", "\"Willingness\":6");
    let mut replay = journal.replay::<Olsr>().unwrap();
    let error = (0..50).find_map(|_| replay.step(|_| (), drop).err());
    let message = error.unwrap().to_string();
    assert!(message.contains("after a timeout"), "{message}");
    assert!(message.contains("recorded: a packet to") && message.contains("replayed: a packet to"));
}

#[test]
fn a_replay_can_go_on_past_its_differences() {
    let bytes = bytes_of(&olsr_journal());
    let mut journal = Journal::open(&bytes[..]).unwrap();
    (journal.start.seed, journal.keep_going) = (0, true);
    let mut other = journal.replay::<Olsr>().unwrap();
    while other.next_input().is_some() {
        other.step(|_| (), drop).unwrap();
    }
    assert_eq!(other.progress(), replay::<Olsr>(&bytes).unwrap().progress());
    assert!(other.differences() > 1);
}

#[test]
fn a_setting_of_a_later_release_is_not_taken_for_damage() {
    let bytes = bytes_of(&olsr_journal());
    let mut journal = Journal::open(&bytes[..]).unwrap();
    journal.start.config = r#"{"Telepathy": true}"#.to_owned();
    let message = journal.replay::<Olsr>().unwrap_err().to_string();
    assert!(message.contains("cannot follow it: unknown field `Telepathy`"));
}

#[test]
fn another_answer_to_a_lookup_is_reported() {
    let net = olsr_journal();
    let mut recorder = net.node(1).recorder.borrow_mut();
    recorder.lookup(net.address(0), None).unwrap();
    let error = replay::<Olsr>(&bytes_of(&net)).unwrap_err();
    assert!(error.to_string().contains("a lookup of"), "{error}");
}
