//! Hides a protocol's type, so that one C++ driver serves them all.

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::net::IpAddr;

use rustmanet_journal::Start;
use rustmanet_protocols::{
    Counter, Input, Interface, InterfaceId, NextHop, Output, Protocol, Received, Refusal, Rescue,
    Route, Time, Transmit,
};

use crate::ffi::Setting;
use crate::journal::JournalFile;
use crate::settings;

/// The inputs that have the same type for every protocol.
pub(crate) enum CommonInput<'a> {
    Timeout,
    Packet(Received<'a>),
    InterfaceUp(Interface),
    InterfaceDown(InterfaceId),
    LinkFailure(InterfaceId, IpAddr),
    Settings(&'a [Setting]),
}

/// A [`Protocol`] as a trait object.
pub(crate) trait AnyHost: Any {
    fn start_journal(&mut self, path: &str, protocol: &str, node: u32) -> Result<(), String>;
    fn handle(&mut self, now: Time, input: CommonInput<'_>) -> Result<(), String>;
    fn has_transmit(&self) -> bool;
    fn take_transmit(&mut self) -> Option<Transmit>;
    fn has_event(&self) -> bool;
    fn deadline(&self) -> Time;
    fn next_hop(&self, destination: IpAddr) -> Option<NextHop>;
    fn rescue(&self) -> Rescue;
    fn routes(&self) -> Vec<Route>;
    fn counters(&self) -> Vec<Counter>;
}

/// A protocol with the outputs that C++ has not taken yet.
pub(crate) struct Host<P: Protocol> {
    pub(crate) protocol: P,
    transmits: VecDeque<Transmit>,
    pub(crate) events: VecDeque<P::Event>,
    /// The settings, the seed and the time with which the protocol was made.
    origin: Box<(P::Config, u64, Time)>,
    journal: Option<RefCell<JournalFile>>,
}

impl<P: Protocol> Host<P> {
    pub(crate) fn new(given: &[Setting], seed: u64, now: Time) -> Result<Self, String> {
        let config: P::Config = settings::parse(given)?;
        let protocol =
            P::new(config.clone(), seed, now).map_err(|error| settings::explain(&error, given))?;
        Ok(Self {
            protocol,
            transmits: VecDeque::new(),
            events: VecDeque::new(),
            origin: Box::new((config, seed, now)),
            journal: None,
        })
    }

    /// The one place where inputs enter a protocol.
    pub(crate) fn input(&mut self, now: Time, input: Input<'_, P>) -> Result<(), Refusal> {
        let protocol = &mut self.protocol;
        let mut take = |output| match output {
            Output::Transmit(packet) => self.transmits.push_back(packet),
            Output::Event(event) => self.events.push_back(event),
        };
        if let Some(journal) = &mut self.journal {
            let journal = journal.get_mut();
            let written = journal.write(|recorder| recorder.handle(protocol, now, input, take));
            return written.map_err(Refusal::Unsupported)?;
        }
        protocol.handle(now, input)?;
        while let Some(output) = protocol.poll_output() {
            take(output);
        }
        Ok(())
    }
}

impl<P: Protocol + 'static> AnyHost for Host<P> {
    fn start_journal(&mut self, path: &str, protocol: &str, node: u32) -> Result<(), String> {
        let (config, seed, now) = &*self.origin;
        let start = Start::new(protocol, node, config, *seed, *now);
        self.journal = Some(RefCell::new(JournalFile::create(path, start)?));
        Ok(())
    }

    fn handle(&mut self, now: Time, input: CommonInput<'_>) -> Result<(), String> {
        let mut given: &[Setting] = &[];
        let input = match input {
            CommonInput::Timeout => Input::Timeout,
            CommonInput::Packet(packet) => Input::Packet(packet),
            CommonInput::InterfaceUp(interface) => Input::InterfaceUp(interface),
            CommonInput::InterfaceDown(interface) => Input::InterfaceDown(interface),
            CommonInput::LinkFailure(interface, neighbor) => Input::LinkFailure {
                interface,
                neighbor,
            },
            CommonInput::Settings(settings) => {
                given = settings;
                Input::Configure(settings::parse(settings)?)
            }
        };
        self.input(now, input).map_err(|refusal| match refusal {
            Refusal::Config(error) => settings::explain(&error, given),
            Refusal::Unsupported(cause) => cause,
        })
    }

    fn has_transmit(&self) -> bool {
        !self.transmits.is_empty()
    }

    fn take_transmit(&mut self) -> Option<Transmit> {
        self.transmits.pop_front()
    }

    fn has_event(&self) -> bool {
        !self.events.is_empty()
    }

    fn deadline(&self) -> Time {
        self.protocol.deadline()
    }

    fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        let answer = self.protocol.next_hop(destination);
        if let Some(journal) = &self.journal {
            // The next input reports a failure.
            let _ = (journal.borrow_mut()).write(|recorder| recorder.lookup(destination, answer));
        }
        answer
    }

    fn rescue(&self) -> Rescue {
        self.protocol.rescue()
    }

    fn routes(&self) -> Vec<Route> {
        self.protocol.routes()
    }

    fn counters(&self) -> Vec<Counter> {
        self.protocol.counters()
    }
}
