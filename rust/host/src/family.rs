//! What can be done with a protocol before an instance of it runs, with its type hidden.

use std::marker::PhantomData;

use rustmanet_protocols::{Contents, Plugin, Time};

use crate::instance::Instance;
use crate::machine::Machine;
use crate::replay::{self, Replayer};
use crate::values::{self, Assignment};

/// The methods of [`Registered`](crate::Registered).
pub(crate) trait Family: Send + Sync {
    fn start(&self, given: &[Assignment], seed: u64, now: Time)
    -> Result<Box<dyn Machine>, String>;
    fn follow(&self, given: &[Assignment], chosen: &[String]) -> Vec<Assignment>;
    fn contents(&self, port: u16, payload: &[u8]) -> Contents;
    fn replay(&self, path: &[u8], keep_going: bool) -> Result<Box<dyn Replayer>, String>;
}

/// A protocol that is compiled into this library.
pub(crate) struct Local<P> {
    name: String,
    protocol: PhantomData<fn() -> P>,
}

impl<P> Local<P> {
    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            protocol: PhantomData,
        }
    }
}

impl<P: Plugin> Family for Local<P> {
    fn start(
        &self,
        given: &[Assignment],
        seed: u64,
        now: Time,
    ) -> Result<Box<dyn Machine>, String> {
        Ok(Box::new(Instance::<P>::new(&self.name, given, seed, now)?))
    }

    fn follow(&self, given: &[Assignment], chosen: &[String]) -> Vec<Assignment> {
        // The start refuses bad values, with the cause.
        let Ok(mut config) = values::parse_checked::<P::Config>(given) else {
            return Vec::new();
        };
        let before = values::list(&config);
        P::follow(&mut config, &|name| !chosen.iter().any(|it| it == name));
        let mut changed = values::list(&config);
        changed.retain(|assignment| !before.contains(assignment));
        changed
    }

    fn contents(&self, port: u16, payload: &[u8]) -> Contents {
        P::contents(port, payload)
    }

    fn replay(&self, path: &[u8], keep_going: bool) -> Result<Box<dyn Replayer>, String> {
        replay::open::<P>(path, keep_going)
    }
}
