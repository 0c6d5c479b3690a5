//! Writing a journal.

use std::io::{self, Write};
use std::net::IpAddr;

use rustmanet_protocols::{Input, NextHop, Output, Protocol, Refusal, Time};

use crate::entry::{Effect, Entry, StoredInput};
use crate::frame::{write_entry, write_header};
use crate::{Decision, Start, Stimulus};

/// Writes the journal of one instance. It holds nothing back, so a crash loses no entry.
#[derive(Debug)]
pub struct Recorder<W: Write> {
    out: W,
}

impl<W: Write> Recorder<W> {
    /// Begins the journal of an instance that has had no input yet.
    pub fn new(mut out: W, start: Start) -> io::Result<Self> {
        write_header(&mut out)?;
        write_entry(&mut out, &Entry::Start(start))?;
        Ok(Self { out })
    }

    /// Gives `input` to `protocol` and each output to `take`, and records both.
    pub fn handle<P: Protocol>(
        &mut self,
        protocol: &mut P,
        now: Time,
        input: Input<'_, P>,
        take: impl FnMut(Output<P::Event>),
    ) -> io::Result<Result<(), Refusal>> {
        let verdict = self.apply(protocol, now, Stimulus::Input(input), take)?;
        Ok(verdict.map(drop))
    }

    /// [Applies](Stimulus::apply) any kind of input, and records it with its effects.
    pub fn apply<P: Protocol>(
        &mut self,
        protocol: &mut P,
        now: Time,
        stimulus: Stimulus<'_, P>,
        take: impl FnMut(Output<P::Event>),
    ) -> io::Result<Result<Option<Decision>, Refusal>> {
        write_entry(
            &mut self.out,
            &Entry::Input(now, StoredInput::new(&stimulus)),
        )?;
        let (verdict, effects) = Effect::of(protocol, now, stimulus, take);
        write_entry(&mut self.out, &Entry::Effects(effects))?;
        Ok(verdict)
    }

    /// Records the protocol's answer to a lookup.
    pub fn lookup(&mut self, destination: IpAddr, answer: Option<NextHop>) -> io::Result<()> {
        write_entry(&mut self.out, &Entry::Lookup(destination, answer))
    }

    /// Marks the journal as whole.
    pub fn finish(mut self) -> io::Result<()> {
        write_entry(&mut self.out, &Entry::End)?;
        self.out.flush()
    }
}
