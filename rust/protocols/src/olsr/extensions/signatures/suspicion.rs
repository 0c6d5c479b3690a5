//! An info signature that differed, kept for a second look once floods have had time to arrive.

use super::channel::Peer;
use super::database::Database;
use super::wire::Signature;
use crate::Time;
use crate::olsr::topology::TopologySet;
use crate::signature::Region;

#[derive(Debug)]
pub(super) struct Suspicion {
    pub peer: Peer,
    pub signature: Signature,
    pub received: Time,
    /// How many records this node has where the signature speaks.
    pub mine: u32,
    /// How many the neighbour has.
    pub theirs: u32,
}

impl Suspicion {
    /// Section 4.4: compares a neighbour's info signature, and gives nothing if it agrees.
    pub fn raise(
        now: Time,
        peer: Peer,
        signature: Signature,
        topology: &TopologySet,
    ) -> Option<Self> {
        let database = Database::new(topology, now, signature.ages, signature.key);
        let regions = database.compare(&signature);
        regions.iter().any(Region::differs).then(|| Self {
            peer,
            signature,
            received: now,
            mine: regions.iter().map(|it| u32::from(it.mine.count)).sum(),
            theirs: regions.iter().map(|it| u32::from(it.theirs.count)).sum(),
        })
    }

    /// The database now, and the regions in which it still differs.
    pub fn second_look(&self, now: Time, topology: &TopologySet) -> (Database, Vec<Region>) {
        let ages = self.signature.ages.after(now - self.received);
        let database = Database::new(topology, now, ages, self.signature.key);
        let mut regions = database.compare(&self.signature);
        regions.retain(Region::differs);
        (database, regions)
    }
}
