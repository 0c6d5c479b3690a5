//! The reader of journals, and the replay of what it reads.
//!
//! An input whose first byte is even is a file. Any other holds the bodies of the entries, set
//! apart as the steps of a script are, and gets the right header, lengths and checksums.
//! The next bit of that byte makes the replay stop at its first difference.

use std::io;

use rustmanet_journal::{Ending, Error, Journal, Recorder, Start, VERSION};
use rustmanet_protocols::olsr::Olsr;
use rustmanet_protocols::ospf::Ospf;
use rustmanet_protocols::otc::Otc;
use rustmanet_protocols::{Input, Interface, Medium, Received, Time};
use rustmanet_testnet::Family;

use crate::player::{NODE, Subject, port};
use crate::recording::record;
use crate::script::{Bits, join, split};

const MAGIC: &[u8] = b"rustmanet journal\n";

pub(crate) fn run(input: &[u8]) {
    let file = to_file(input);
    let keep_going = input.first().is_some_and(|first| first & 2 == 0);
    match replay(&file, keep_going) {
        Ok(Some(Ending::Cut(offset))) | Err(Error::Damaged { offset, .. }) => {
            assert!(offset <= file.len() as u64);
        }
        Ok(_) => {}
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

pub(crate) fn to_file(input: &[u8]) -> Vec<u8> {
    match input.split_first() {
        Some((first, bodies)) if first % 2 == 1 => {
            let mut file = [MAGIC, &VERSION.to_le_bytes()].concat();
            for body in split(bodies) {
                let length = body.len() as u32;
                let prefix = [length, !length, crc32fast::hash(body)].map(u32::to_le_bytes);
                file.extend_from_slice(prefix.as_flattened());
                file.extend_from_slice(body);
            }
            file
        }
        Some((_, file)) => file.to_vec(),
        None => Vec::new(),
    }
}

/// How the journal ends, if it is of a known protocol.
pub(crate) fn replay(file: &[u8], keep_going: bool) -> Result<Option<Ending>, Error> {
    let mut journal = Journal::open(file)?;
    journal.keep_going = keep_going;
    match journal.start.protocol.as_str() {
        "olsr" => replay_as::<Olsr>(journal).map(Some),
        "ospf" => replay_as::<Ospf>(journal).map(Some),
        "otc" => replay_as::<Otc>(journal).map(Some),
        _ => Ok(None),
    }
}

fn replay_as<P: Subject>(journal: Journal<&[u8]>) -> Result<Ending, Error> {
    let mut replay = journal.replay::<P>()?;
    while replay.next_input().is_some() {
        replay.step(|_| {}, drop)?;
    }
    replay.protocol().routes();
    replay.protocol().inspect(replay.now());
    Ok(replay.ending().expect("an ending after the last input"))
}

/// Journals of each protocol, in both forms.
pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    files.extend(journals::<Olsr>("olsr"));
    files.extend(journals::<Ospf>("ospf"));
    files.extend(journals::<Otc>("otc"));
    let both = |file: &Vec<u8>| [[&[0], &file[..]].concat(), [vec![1], bodies(file)].concat()];
    files.iter().flat_map(both).collect()
}

fn bodies(file: &[u8]) -> Vec<u8> {
    let mut rest = &file[MAGIC.len() + 4..];
    join(std::iter::from_fn(|| {
        let length = u32::from_le_bytes(*rest.split_off(..12)?.first_chunk()?);
        rest.split_off(..length as usize)
    }))
}

fn journals<P: Subject>(name: &str) -> impl Iterator<Item = Vec<u8>> {
    let journal = move |&bits| journal::<P>(name, Bits(bits)).expect("room in memory");
    P::RECORDED.iter().map(journal)
}

/// That of the node in a recording.
fn radio(family: Family) -> Interface {
    let address = match family {
        Family::V4 => "10.1.0.1/16",
        Family::V6 => "fe80::1:1/64",
    };
    Interface {
        id: port(false).interface,
        addresses: vec![address.parse().expect("an address")],
        mtu: 1500,
        medium: Medium::Wireless,
        metric: 1,
        excluded: false,
    }
}

/// A node that hears the first packets of a recording, and then has every other kind of input.
fn journal<P: Subject>(name: &str, settings: Bits) -> io::Result<Vec<u8>> {
    let (config, family) = P::settings(settings);
    let mut file = Vec::new();
    let mut recorder = Recorder::new(&mut file, Start::new(name, 0, &config, 1, Time::ZERO))?;
    let mut node = P::new(config.clone(), 1, Time::ZERO).expect("valid settings");
    let heard = record::<P>(settings);
    let mut inputs = vec![(Time::ZERO, Input::InterfaceUp(radio(family)))];
    inputs.extend(P::routine(NODE, 0).map(|command| (Time::ZERO, Input::Command(command))));
    let on_radio = heard.iter().filter(|(_, to)| *to == port(false));
    let (mut end, mut neighbor) = (Time::ZERO, heard[0].0.packet.source);
    for (sent, to) in on_radio.take(8) {
        let packet = &*sent.packet;
        (end, neighbor) = (sent.time, packet.source);
        let received = Received {
            interface: to.interface,
            source: packet.source,
            destination: packet.destination,
            port: packet.port,
            ttl: packet.ttl,
            payload: &packet.payload,
        };
        inputs.push((end, Input::Packet(received)));
    }
    let interface = port(false).interface;
    let last = [
        Input::Command(P::command(settings)),
        Input::Configure(config),
        Input::LinkFailure {
            interface,
            neighbor,
        },
        Input::InterfaceDown(interface),
    ];
    for (now, input) in inputs.into_iter().chain(last.map(|input| (end, input))) {
        while let due = node.deadline()
            && due < now
        {
            drop(recorder.handle(&mut node, due, Input::Timeout, drop)?);
        }
        recorder.lookup(neighbor, node.next_hop(neighbor))?;
        drop(recorder.handle(&mut node, now, input, drop)?);
    }
    recorder.finish()?;
    Ok(file)
}
