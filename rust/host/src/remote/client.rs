//! The host's end: a plug-in's protocols, behind the same traits as its own.
//!
//! It checks what a plug-in answers, since ns-3 would crash or spin on a mistake without a word.

use std::collections::{BTreeSet, VecDeque};
use std::net::IpAddr;
use std::sync::Arc;

use rustmanet_journal::Decision;
use rustmanet_protocols::{
    Contents, DataPacket, Forwarding, InterfaceId, Need, NextHop, Rescue, Route, Time, Transmit,
    log,
};
use serde::de::DeserializeOwned;

use super::pipe::{self, Entry, decode, encode};
use super::request::{Call, LEVELS, Reply, Request, Status, ToFamily, ToMachine, ToReplayer};
use crate::description::{Carrier, Description};
use crate::family::Family;
use crate::machine::{Machine, Prompt};
use crate::registry::{Registered, Registry};
use crate::replay::{Progress, Replayer, Step};
use crate::values::Assignment;

/// The protocols behind `entry`, which is in the file `library`.
///
/// `end_run` gets the cause if one of them panics, or breaks the contract.
pub fn connect(entry: Entry, library: &str, end_run: fn(&str) -> !) -> Registry {
    let link = |subject: String| Link {
        entry,
        subject: subject.into(),
        end_run,
    };
    let descriptions: Vec<Description> = link(library.to_owned()).ask(Request::Describe, None);
    let register = |(index, mut description): (usize, Description)| {
        // A class can reach only a protocol that is compiled into its own library.
        description.class = None;
        let family = RemoteFamily {
            link: link(description.name.clone()),
            index,
            carrier: description.carrier.clone(),
        };
        Registered {
            description,
            library: Some(library.to_owned()),
            family: Box::new(family),
        }
    };
    let protocols = descriptions.into_iter().enumerate().map(register).collect();
    Registry { protocols }
}

#[derive(Clone)]
struct Link {
    entry: Entry,
    /// What an error calls the plug-in.
    subject: Arc<str>,
    end_run: fn(&str) -> !,
}

impl Link {
    fn ask<T: DeserializeOwned>(&self, request: Request<'_>, now: Option<Time>) -> T {
        let logged = LEVELS.iter().filter(|&&level| level <= log::level());
        let call: Call<'_> = (request, logged.count());
        let (answer, lines): Reply = decode(&pipe::call(self.entry, encode(&call)));
        for (level, text) in lines {
            log::add(LEVELS[level], text);
        }
        decode(&answer.unwrap_or_else(|panic| self.fail(&panic, now)))
    }

    fn fail(&self, cause: &str, now: Option<Time>) -> ! {
        let when = now.map(|now| format!("at {now}, ")).unwrap_or_default();
        (self.end_run)(&format!("{when}the plug-in {} {cause}", self.subject))
    }
}

/// A machine or a replay in the plug-in, which ends with this.
struct Handle {
    link: Link,
    number: u64,
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.link.ask(Request::Drop(self.number), None)
    }
}

struct RemoteFamily {
    link: Link,
    index: usize,
    carrier: Carrier,
}

impl RemoteFamily {
    fn ask<T: DeserializeOwned>(&self, request: ToFamily<'_>) -> T {
        self.link.ask(Request::Family(self.index, request), None)
    }

    fn handle(&self, number: u64) -> Handle {
        let link = self.link.clone();
        Handle { link, number }
    }
}

impl Family for RemoteFamily {
    fn start(
        &self,
        given: &[Assignment],
        seed: u64,
        now: Time,
    ) -> Result<Box<dyn Machine>, String> {
        let started: Result<(u64, Status), String> =
            self.ask(ToFamily::Start(given.to_vec(), seed, now));
        let (number, status) = started?;
        Ok(Box::new(RemoteMachine {
            handle: self.handle(number),
            carrier: self.carrier.clone(),
            now,
            interfaces: BTreeSet::new(),
            is_ipv6: false,
            transmits: VecDeque::new(),
            status,
        }))
    }

    fn follow(&self, given: &[Assignment], chosen: &[String]) -> Vec<Assignment> {
        self.ask(ToFamily::Follow(given.to_vec(), chosen.to_vec()))
    }

    fn contents(&self, port: u16, payload: &[u8]) -> Contents {
        self.ask(ToFamily::Contents(port, payload))
    }

    fn replay(&self, path: &[u8], keep_going: bool) -> Result<Box<dyn Replayer>, String> {
        let number: Result<u64, String> = self.ask(ToFamily::Replay(path, keep_going));
        Ok(Box::new(self.handle(number?)))
    }
}

impl Handle {
    fn ask_replayer<T: DeserializeOwned>(&self, request: ToReplayer) -> T {
        self.link.ask(Request::Replayer(self.number, request), None)
    }
}

impl Replayer for Handle {
    fn progress(&self) -> Progress {
        self.ask_replayer(ToReplayer::Progress)
    }

    fn step(&mut self, with_log: bool) -> Step {
        self.ask_replayer(ToReplayer::Step(with_log))
    }

    fn tables(&self) -> (Vec<Vec<String>>, Option<Vec<Route>>) {
        self.ask_replayer(ToReplayer::Tables)
    }
}

struct RemoteMachine {
    handle: Handle,
    carrier: Carrier,
    /// The time of the last input.
    now: Time,
    /// Those that it has heard of.
    interfaces: BTreeSet<InterfaceId>,
    /// The version of their addresses.
    is_ipv6: bool,
    transmits: VecDeque<Transmit>,
    status: Status,
}

impl RemoteMachine {
    fn ask<T: DeserializeOwned>(&self, request: ToMachine<'_>) -> T {
        let Handle { link, number } = &self.handle;
        link.ask(Request::Machine(*number, request), Some(self.now))
    }

    fn require(&self, holds: bool, fault: std::fmt::Arguments<'_>) {
        if !holds {
            self.handle.link.fail(&fault.to_string(), Some(self.now));
        }
    }

    fn check_way(&self, interface: Option<InterfaceId>, address: IpAddr) {
        if let Some(id) = interface {
            let fault = format_args!("chose the interface {id}, which its node does not have");
            self.require(self.interfaces.contains(&id), fault);
        }
        let version = if self.is_ipv6 { 6 } else { 4 };
        let fault = format_args!("chose {address}, but it runs on IPv{version}");
        self.require(address.is_ipv6() == self.is_ipv6, fault);
    }

    fn check_packet(&self, packet: &Transmit) {
        self.check_way(packet.interface, packet.destination);
        self.check_way(None, packet.source);
        let port = packet.port;
        let is_declared = match &self.carrier {
            Carrier::Udp(ports) => ports.contains(&port),
            Carrier::Ip(..) => port == 0,
        };
        let fault = format_args!("sent to the port {port}, which its TRANSPORT does not name");
        self.require(is_declared, fault);
    }

    fn check_decision(&self, Decision { forwarding, header }: &Decision) {
        if let Forwarding::To(hop) = forwarding {
            self.check_way(Some(hop.interface), hop.gateway);
        }
        let (size, most) = (header.len(), DataPacket::MAX_HEADER);
        let fault = format_args!("put {size} bytes on a data packet, where {most} fit");
        self.require(size <= most, fault);
    }
}

impl Machine for RemoteMachine {
    fn start_journal(&mut self, path: &str, node: u32) -> Result<(), String> {
        self.ask(ToMachine::StartJournal(path, node))
    }

    fn handle(&mut self, now: Time, prompt: Prompt<'_>) -> Result<Option<Decision>, String> {
        self.now = now;
        if let Prompt::InterfaceUp(interface) = &prompt {
            self.interfaces.insert(interface.id);
            self.is_ipv6 |= interface.addresses.iter().any(|it| it.addr().is_ipv6());
        }
        let is_timeout = matches!(prompt, Prompt::Timeout);
        let answer: Result<Option<Decision>, String>;
        (answer, self.status) = self.ask(ToMachine::Handle(now, prompt));
        for packet in std::mem::take(&mut self.status.transmits) {
            self.check_packet(&packet);
            self.transmits.push_back(packet);
        }
        let decision = answer?;
        decision.iter().for_each(|it| self.check_decision(it));
        let fault = format_args!("did not move its deadline past a timeout, so time would stop");
        self.require(!is_timeout || self.status.deadline > now, fault);
        Ok(decision)
    }

    fn has_transmit(&self) -> bool {
        !self.transmits.is_empty()
    }

    fn take_transmit(&mut self) -> Option<Transmit> {
        self.transmits.pop_front()
    }

    fn has_event(&self) -> bool {
        false
    }

    fn deadline(&self) -> Time {
        self.status.deadline
    }

    fn needs(&self) -> &[Need] {
        &self.status.needs
    }

    fn rescue(&self) -> Rescue {
        self.status.rescue
    }

    fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        let hop: Option<NextHop> = self.ask(ToMachine::NextHop(destination));
        hop.inspect(|hop| self.check_way(Some(hop.interface), hop.gateway))
    }

    fn routes(&self) -> Vec<Route> {
        let routes: Vec<Route> = self.ask(ToMachine::Routes);
        for NextHop { interface, gateway } in routes.iter().map(|route| route.next_hop) {
            self.check_way(Some(interface), gateway);
        }
        routes
    }

    fn counters(&self, now: Time) -> Vec<(String, u64)> {
        self.ask(ToMachine::Counters(now))
    }

    fn relays(&self) -> Option<Vec<IpAddr>> {
        self.ask(ToMachine::Relays)
    }

    fn adjacencies(&self) -> Option<Vec<IpAddr>> {
        self.ask(ToMachine::Adjacencies)
    }
}
