//! A [`Machine`] whose protocol is compiled into this library.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::net::IpAddr;

use rustmanet_journal::{Decision, Start, Stimulus};
use rustmanet_protocols::{
    Input, Need, NextHop, Output, Plugin, Refusal, Rescue, Route, Time, Transmit,
};

use crate::journal_file::JournalFile;
use crate::machine::{Machine, Prompt};
use crate::values::{self, Assignment};

/// A protocol with the outputs that its host has not taken yet.
pub struct Instance<P: Plugin> {
    protocol: P,
    transmits: VecDeque<Transmit>,
    events: VecDeque<P::Event>,
    needs: Vec<Need>,
    origin: Box<Origin<P::Config>>,
    journal: Option<RefCell<JournalFile>>,
}

/// How a protocol was made.
struct Origin<C> {
    name: String,
    config: C,
    seed: u64,
    now: Time,
}

impl<P: Plugin> Instance<P> {
    pub(crate) fn new(
        name: &str,
        given: &[Assignment],
        seed: u64,
        now: Time,
    ) -> Result<Self, String> {
        let config: P::Config = values::parse_checked(given)?;
        let protocol = P::new(config.clone(), seed, now);
        Ok(Self {
            protocol: protocol.map_err(|error| values::explain(&error, given))?,
            transmits: VecDeque::new(),
            events: VecDeque::new(),
            needs: P::needs(&config),
            origin: Box::new(Origin {
                name: name.to_owned(),
                config,
                seed,
                now,
            }),
            journal: None,
        })
    }

    /// The protocol, for queries that only it understands.
    pub fn protocol(&self) -> &P {
        &self.protocol
    }

    /// Makes a request that only this protocol understands.
    pub fn command(&mut self, now: Time, command: P::Command) -> Result<(), Refusal> {
        let stimulus = Stimulus::Input(Input::Command(command));
        self.apply(now, stimulus).map(drop)
    }

    /// The next event to report.
    pub fn take_event(&mut self) -> Option<P::Event> {
        self.events.pop_front()
    }

    /// The one place where inputs enter a protocol.
    fn apply(&mut self, now: Time, stimulus: Stimulus<'_, P>) -> Result<Option<Decision>, Refusal> {
        let protocol = &mut self.protocol;
        let take = |output| match output {
            Output::Transmit(packet) => self.transmits.push_back(packet),
            Output::Event(event) if P::CLASS.is_some() => self.events.push_back(event),
            Output::Event(event) => tracing::debug!("{event:?}"),
        };
        let Some(journal) = &mut self.journal else {
            return stimulus.apply(protocol, now, take);
        };
        let journal = journal.get_mut();
        let written = journal.write(|recorder| recorder.apply(protocol, now, stimulus, take));
        written.map_err(Refusal::Unsupported)?
    }

    fn configure(&mut self, now: Time, given: &[Assignment]) -> Result<(), String> {
        let config: P::Config = values::parse_checked(given)?;
        let needs = P::needs(&config);
        let is_fixed = |need: &&Need| matches!(need, Need::Data | Need::Motion);
        if !(needs.iter().filter(is_fixed)).eq(self.needs.iter().filter(is_fixed)) {
            return Err("what a protocol needs from its host cannot change in mid-run".to_owned());
        }
        let verdict = self.apply(now, Stimulus::Input(Input::Configure(config)));
        verdict.map_err(|refusal| explain(refusal, given))?;
        self.needs = needs;
        Ok(())
    }
}

fn explain(refusal: Refusal, given: &[Assignment]) -> String {
    match refusal {
        Refusal::Config(error) => values::explain(&error, given),
        Refusal::Unsupported(cause) => cause,
    }
}

impl<P: Plugin> Machine for Instance<P> {
    fn start_journal(&mut self, path: &str, node: u32) -> Result<(), String> {
        let origin = &*self.origin;
        let start = Start::new(&origin.name, node, &origin.config, origin.seed, origin.now);
        self.journal = Some(RefCell::new(JournalFile::create(path, start)?));
        Ok(())
    }

    fn handle(&mut self, now: Time, prompt: Prompt<'_>) -> Result<Option<Decision>, String> {
        let stimulus = match prompt {
            Prompt::Timeout => Stimulus::Input(Input::Timeout),
            Prompt::Packet(packet) => Stimulus::Input(Input::Packet(packet)),
            Prompt::InterfaceUp(interface) => Stimulus::Input(Input::InterfaceUp(interface)),
            Prompt::InterfaceDown(interface) => Stimulus::Input(Input::InterfaceDown(interface)),
            Prompt::LinkFailure(..) if !self.needs.contains(&Need::LinkFailures) => {
                return Ok(None);
            }
            Prompt::LinkFailure(interface, neighbor) => Stimulus::Input(Input::LinkFailure {
                interface,
                neighbor,
            }),
            Prompt::Settings(given) => return self.configure(now, &given).map(|()| None),
            Prompt::Observation(seen) => Stimulus::Observation(seen),
            Prompt::Data(packet) => Stimulus::Data(packet),
        };
        (self.apply(now, stimulus)).map_err(|refusal| explain(refusal, &[]))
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

    fn needs(&self) -> &[Need] {
        &self.needs
    }

    fn rescue(&self) -> Rescue {
        self.protocol.rescue()
    }

    fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        let answer = self.protocol.next_hop(destination);
        if let Some(journal) = &self.journal {
            // The next input reports a failure.
            let _ = (journal.borrow_mut()).write(|recorder| recorder.lookup(destination, answer));
        }
        answer
    }

    fn routes(&self) -> Vec<Route> {
        self.protocol.routes()
    }

    fn counters(&self, now: Time) -> Vec<(String, u64)> {
        let counters = self.protocol.counters_at(now).into_iter();
        (counters.map(|(name, value)| (name.to_owned(), value))).collect()
    }

    fn relays(&self) -> Option<Vec<IpAddr>> {
        self.protocol.relays()
    }

    fn adjacencies(&self) -> Option<Vec<IpAddr>> {
        self.protocol.adjacencies()
    }
}
