//! One of our protocols with a user's rules in it, as a protocol of its own.

use std::marker::PhantomData;
use std::net::IpAddr;

use rustmanet_protocols::settings::Setting;
use rustmanet_protocols::{
    Accepts, ConfigError, Contents, Counter, DataPacket, Forwarding, Input, Need, NextHop,
    Observation, Output, Plugin, Protocol, Refusal, Rescue, Route, Settings, Time, Transport,
};
use serde::{Deserialize, Serialize};

/// The protocol `P` with the rules `R`, whose fields are settings.
#[derive(Debug)]
pub(crate) struct Variant<P, R>(P, PhantomData<R>);

/// The settings of a protocol and of its rules, side by side.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Both<C, R> {
    #[serde(flatten)]
    rules: R,
    #[serde(flatten)]
    base: C,
}

impl<C: Settings, R: Settings> Settings for Both<C, R> {
    fn list() -> Vec<Setting> {
        [R::list(), C::list()].concat()
    }

    fn check_ranges(&self) -> Result<(), ConfigError> {
        self.rules.check_ranges().and(self.base.check_ranges())
    }
}

impl<P: Accepts<R>, R: Settings> Protocol for Variant<P, R> {
    type Config = Both<P::Config, R>;
    type Command = P::Command;
    type Event = P::Event;

    fn new(Both { rules, base }: Self::Config, seed: u64, now: Time) -> Result<Self, ConfigError> {
        P::check_without_class(&base)?;
        let mut protocol = P::new(base, seed, now)?;
        protocol.accept(rules);
        Ok(Self(protocol, PhantomData))
    }

    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        let input = match input {
            Input::Timeout => Input::Timeout,
            Input::Packet(packet) => Input::Packet(packet),
            Input::InterfaceUp(interface) => Input::InterfaceUp(interface),
            Input::InterfaceDown(interface) => Input::InterfaceDown(interface),
            Input::LinkFailure {
                interface,
                neighbor,
            } => Input::LinkFailure {
                interface,
                neighbor,
            },
            Input::Command(command) => Input::Command(command),
            Input::Configure(Both { rules, base }) => {
                P::check_without_class(&base)?;
                self.0.handle(now, Input::Configure(base))?;
                self.0.accept(rules);
                return Ok(());
            }
        };
        self.0.handle(now, input)
    }

    fn poll_output(&mut self) -> Option<Output<Self::Event>> {
        self.0.poll_output()
    }

    fn deadline(&self) -> Time {
        self.0.deadline()
    }

    fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        self.0.next_hop(destination)
    }

    fn routes(&self) -> Vec<Route> {
        self.0.routes()
    }

    fn counters(&self) -> Vec<Counter> {
        self.0.counters()
    }

    fn rescue(&self) -> Rescue {
        self.0.rescue()
    }

    fn counters_at(&self, now: Time) -> Vec<Counter> {
        self.0.counters_at(now)
    }

    fn relays(&self) -> Option<Vec<IpAddr>> {
        self.0.relays()
    }

    fn adjacencies(&self) -> Option<Vec<IpAddr>> {
        self.0.adjacencies()
    }

    fn observe(&mut self, now: Time, observation: &Observation) {
        self.0.observe(now, observation);
    }

    fn forward(&mut self, now: Time, packet: &mut DataPacket) -> Forwarding {
        self.0.forward(now, packet)
    }
}

impl<P: Accepts<R>, R: Settings + 'static> Plugin for Variant<P, R> {
    const NAME: &str = P::NAME;
    const SUMMARY: &str = P::SUMMARY;
    const TRANSPORT: Transport = P::TRANSPORT;
    const IPV6: bool = P::IPV6;
    const GROUPS: &[IpAddr] = P::GROUPS;
    const ATTACKS: &[&str] = P::ATTACKS;

    fn needs(config: &Self::Config) -> Vec<Need> {
        P::needs(&config.base)
    }

    fn follow(config: &mut Self::Config, is_left_alone: &dyn Fn(&str) -> bool) {
        P::follow(&mut config.base, is_left_alone);
    }

    fn contents(port: u16, payload: &[u8]) -> Contents {
        P::contents(port, payload)
    }

    fn neighbor_table(&self) -> Vec<Vec<String>> {
        self.0.neighbor_table()
    }
}
