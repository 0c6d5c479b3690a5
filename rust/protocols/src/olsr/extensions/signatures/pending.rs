//! Work that waits for its time.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use crate::Time;

#[derive(Debug)]
pub(super) struct Pending<T>(Option<(Time, T)>);

impl<T> Default for Pending<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Pending<T> {
    pub fn deadline(&self) -> Time {
        self.0.as_ref().map_or(Time::NEVER, |pending| pending.0)
    }

    pub fn get(&self) -> Option<&T> {
        self.0.as_ref().map(|pending| &pending.1)
    }

    /// Replaces the work, but never postpones it.
    pub fn set(&mut self, due: Time, work: T) {
        self.0 = Some((due.min(self.deadline()), work));
    }

    pub fn postpone(&mut self, due: Time) {
        if let Some(pending) = &mut self.0 {
            pending.0 = pending.0.max(due);
        }
    }

    pub fn take_due(&mut self, now: Time) -> Option<T> {
        Some(self.0.take_if(|pending| pending.0 <= now)?.1)
    }

    pub fn cancel_if(&mut self, is_moot: impl FnOnce(&T) -> bool) {
        self.0.take_if(|pending| is_moot(&pending.1));
    }
}

impl<T> Pending<Vec<T>> {
    const CAPACITY: usize = 8;

    /// Joins the batch if it has room. `due` starts one if there is none.
    pub fn push(&mut self, due: Time, work: T) {
        let (_, batch) = self.0.get_or_insert((due, Vec::new()));
        if batch.len() < Self::CAPACITY {
            batch.push(work);
        }
    }

    pub fn retain(&mut self, stays: impl FnMut(&T) -> bool) {
        if let Some((_, batch)) = &mut self.0 {
            batch.retain(stays);
        }
    }
}

impl Pending<BTreeSet<Ipv4Addr>> {
    /// Joins the batch, which `due` starts if there is none.
    pub fn add(&mut self, due: Time, originator: Ipv4Addr) {
        let (_, batch) = self.0.get_or_insert((due, BTreeSet::new()));
        batch.insert(originator);
    }
}
