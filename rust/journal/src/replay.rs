//! Running a protocol on a journal's inputs.

use std::io::Read;

use rustmanet_protocols::{Output, Protocol, Time};

use crate::entry::{Effect, Entry, recorded_config};
use crate::frame::Frames;
use crate::{Error, Start};

/// A journal of which only the beginning has been read.
#[derive(Debug)]
pub struct Journal<R> {
    /// Whose journal it is.
    pub start: Start,
    /// Whether a replay counts the outputs that differ and goes on, rather than fail at the first.
    pub keep_going: bool,
    frames: Frames<R>,
}

impl<R: Read> Journal<R> {
    /// Reads the header and the first entry.
    pub fn open(input: R) -> Result<Self, Error> {
        let mut frames = Frames::open(input)?;
        if !frames.advance()? {
            return Err(Error::Empty);
        }
        match frames.entry()? {
            Entry::Start(start) => Ok(Self {
                start,
                keep_going: false,
                frames,
            }),
            _ => Err(frames.damaged("its first entry is missing")),
        }
    }

    /// Starts the protocol as it was started in the run. `P` is the one that `start` names.
    pub fn replay<P: Protocol>(self) -> Result<Replay<P, R>, Error> {
        let Self {
            start,
            keep_going,
            frames,
        } = self;
        let config = recorded_config::<P>(&start.config);
        let config = config.map_err(|error| foreign(&start.release, error))?;
        let protocol = P::new(config, start.seed, start.now);
        let mut replay = Replay {
            protocol: protocol.map_err(|error| foreign(&start.release, error))?,
            release: start.release,
            frames,
            now: start.now,
            next_input: None,
            ending: None,
            inputs: 0,
            lookups: 0,
            keep_going,
            differences: 0,
        };
        replay.find_next_input()?;
        Ok(replay)
    }
}

fn foreign(release: &str, cause: impl ToString) -> Error {
    Error::Foreign {
        release: release.to_owned(),
        cause: cause.to_string(),
    }
}

/// How a journal ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// The protocol was stopped.
    Whole,
    /// The file ends early. Its first so many bytes hold whole entries.
    Cut(u64),
}

/// A protocol that is fed from a journal, and checked against it.
#[derive(Debug)]
pub struct Replay<P, R> {
    protocol: P,
    /// The release that recorded the journal.
    release: String,
    frames: Frames<R>,
    now: Time,
    /// The time of the input that `frames` holds.
    next_input: Option<Time>,
    ending: Option<Ending>,
    inputs: u64,
    lookups: u64,
    keep_going: bool,
    differences: u64,
}

impl<P: Protocol, R: Read> Replay<P, R> {
    /// The protocol, after the inputs so far.
    pub fn protocol(&self) -> &P {
        &self.protocol
    }

    /// The time of the last input.
    pub fn now(&self) -> Time {
        self.now
    }

    /// The time of the next input, if there is one.
    pub fn next_input(&self) -> Option<Time> {
        self.next_input
    }

    /// A few words on the next input, if there is one.
    pub fn describe_next_input(&self) -> Option<String> {
        match self.next_input.and(self.frames.entry().ok()) {
            Some(Entry::Input(_, stored)) => Some(stored.describe()),
            _ => None,
        }
    }

    /// How the journal ends, once there is no next input.
    pub fn ending(&self) -> Option<Ending> {
        self.ending
    }

    /// How many inputs, and how many lookups, have been replayed.
    pub fn progress(&self) -> (u64, u64) {
        (self.inputs, self.lookups)
    }

    /// How many of those had another outcome than the recorded one.
    pub fn differences(&self) -> u64 {
        self.differences
    }

    /// Replays the next input, if there is one, and the lookups that followed it. `begin` gets a
    /// few words on the input before the protocol takes it, and `take` gets each output.
    pub fn step(
        &mut self,
        begin: impl FnOnce(&str),
        take: impl FnMut(Output<P::Event>),
    ) -> Result<(), Error> {
        if self.next_input.take().is_none() {
            return Ok(());
        }
        let Entry::Input(now, stored) = self.frames.entry()? else {
            unreachable!("next_input is the time of the entry at hand");
        };
        let input = (stored.restore()).map_err(|error| foreign(&self.release, error))?;
        let description = stored.describe();
        begin(&description);
        let (_, replayed) = Effect::of(&mut self.protocol, now, input, take);
        (self.now, self.inputs) = (now, self.inputs + 1);
        if !self.advance()? {
            return Ok(());
        }
        let Entry::Effects(recorded) = self.frames.entry()? else {
            return Err(self.frames.damaged("an input has no outputs"));
        };
        if recorded != replayed {
            let same = recorded.iter().zip(&replayed).take_while(|(a, b)| a == b);
            let first = same.count();
            let describe =
                |all: &[Effect]| all.get(first).map_or("nothing".into(), Effect::describe);
            self.differs(description, describe(&recorded), describe(&replayed))?;
        }
        self.find_next_input()
    }

    fn find_next_input(&mut self) -> Result<(), Error> {
        while self.advance()? {
            match self.frames.entry()? {
                Entry::Input(now, _) if now >= self.now && now != Time::NEVER => {
                    self.next_input = Some(now);
                    break;
                }
                Entry::Lookup(destination, recorded) => {
                    let replayed = self.protocol.next_hop(destination);
                    if recorded != replayed {
                        let [a, b] = [recorded, replayed].map(|hop| format!("{hop:?}"));
                        self.differs(format!("a lookup of {destination}"), a, b)?;
                    }
                    self.lookups += 1;
                }
                Entry::End => {
                    self.frames.expect_end()?;
                    self.ending = Some(Ending::Whole);
                    break;
                }
                _ => return Err(self.frames.damaged("an entry is out of order")),
            }
        }
        Ok(())
    }

    fn advance(&mut self) -> Result<bool, Error> {
        let is_whole = self.frames.advance()?;
        if !is_whole {
            self.ending = Some(Ending::Cut(self.frames.offset()));
        }
        Ok(is_whole)
    }

    fn differs(&mut self, input: String, recorded: String, replayed: String) -> Result<(), Error> {
        self.differences += 1;
        if self.keep_going {
            return Ok(());
        }
        Err(Error::Differs {
            now: self.now,
            input,
            recorded,
            replayed,
        })
    }
}
