//! Dense numbers for the nodes that one node knows of.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// The number of the computing node.
pub(crate) const ME: usize = 0;

/// Numbers nodes in the order in which they are first mentioned.
#[derive(Debug, Clone)]
pub(crate) struct Numbering<Id>(IndexSet<Id, FxBuildHasher>);

impl<Id: Copy + Eq + Hash> Numbering<Id> {
    pub(crate) fn new(me: Id) -> Self {
        const USUAL_SIZE: usize = 112;
        let mut ids = IndexSet::with_capacity_and_hasher(USUAL_SIZE, FxBuildHasher);
        ids.insert(me);
        Self(ids)
    }

    pub(crate) fn number(&mut self, id: Id) -> usize {
        // Most are known, and a lookup is cheaper than an insertion that finds one.
        let known = self.0.get_index_of(&id);
        known.unwrap_or_else(|| self.0.insert_full(id).0)
    }

    pub(crate) fn id(&self, number: usize) -> Id {
        self.0[number]
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }
}
