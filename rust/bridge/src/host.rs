//! Hides a protocol's type, so that one C++ driver serves them all.

use std::any::Any;
use std::collections::VecDeque;
use std::net::IpAddr;

use rustmanet_protocols::{
    Counter, Input, Interface, InterfaceId, NextHop, Output, Protocol, Received, Refusal, Route,
    Time, Transmit,
};

use crate::ffi::Setting;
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
    fn handle(&mut self, now: Time, input: CommonInput<'_>) -> Result<(), String>;
    fn has_transmit(&self) -> bool;
    fn take_transmit(&mut self) -> Option<Transmit>;
    fn has_event(&self) -> bool;
    fn deadline(&self) -> Time;
    fn next_hop(&self, destination: IpAddr) -> Option<NextHop>;
    fn routes(&self) -> Vec<Route>;
    fn counters(&self) -> Vec<Counter>;
}

/// A protocol with the outputs that C++ has not taken yet.
pub(crate) struct Host<P: Protocol> {
    pub(crate) protocol: P,
    transmits: VecDeque<Transmit>,
    pub(crate) events: VecDeque<P::Event>,
}

impl<P: Protocol> Host<P> {
    pub(crate) fn new(given: &[Setting], seed: u64, now: Time) -> Result<Self, String> {
        let protocol = P::new(settings::parse(given)?, seed, now)
            .map_err(|error| settings::explain(&error, given))?;
        Ok(Self {
            protocol,
            transmits: VecDeque::new(),
            events: VecDeque::new(),
        })
    }

    /// The one place where inputs enter a protocol.
    pub(crate) fn input(&mut self, now: Time, input: Input<'_, P>) -> Result<(), Refusal> {
        self.protocol.handle(now, input)?;
        while let Some(output) = self.protocol.poll_output() {
            match output {
                Output::Transmit(packet) => self.transmits.push_back(packet),
                Output::Event(event) => self.events.push_back(event),
            }
        }
        Ok(())
    }
}

impl<P: Protocol + 'static> AnyHost for Host<P> {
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
        self.protocol.next_hop(destination)
    }

    fn routes(&self) -> Vec<Route> {
        self.protocol.routes()
    }

    fn counters(&self) -> Vec<Counter> {
        self.protocol.counters()
    }
}
