//! What a node says in its TCs (RFC 7181 §16.1, §16.2, §17.4).

use super::config::Config;
use super::local::Local;
use super::nhdp::Neighborhood;
use super::wire::{TC, Tc, TcEntry, is_routable};
use crate::rfc5444::{Address, Header};
use crate::{Random, Time};

/// The most addresses in a TC. A complete TC cannot be split, and so many always fit a datagram.
const MAX_ENTRIES: usize = 2048;

/// What a complete TC would list now, in the order of the addresses.
pub(super) fn entries(local: &Local, neighborhood: &Neighborhood, config: &Config) -> Vec<TcEntry> {
    let mut entries = Vec::new();
    let neighbors = neighborhood.symmetric();
    for (name, neighbor) in
        neighbors.filter(|it| it.1.advertised_until.is_some() || config.advertise_all)
    {
        let routable = neighbor.addresses.iter().filter(|&&it| is_routable(it));
        let entry = |address, is_originator, is_routable| TcEntry {
            address,
            is_originator,
            is_routable,
            gateway: None,
            metric: neighbor.metrics().outgoing,
        };
        entries.push(entry(name, true, routable.clone().any(|&it| it == name)));
        entries.extend(routable.map(|&address| entry(address, false, true)));
    }
    let networks = local.networks().iter();
    entries.extend(networks.map(|(&address, &(hops, metric))| TcEntry {
        address,
        gateway: Some(hops),
        metric: Some(metric),
        ..TcEntry::default()
    }));
    // Others refuse a TC that says two things of one address.
    entries.sort_by_key(|it| (it.address, !it.is_originator));
    entries.dedup_by_key(|it| it.address);
    entries
}

/// What the node has last advertised.
#[derive(Debug)]
pub(super) struct Advertisement {
    entries: Vec<TcEntry>,
    ansn: u16,
    sequence: u16,
    /// Until when empty TCs take back what others have said.
    due_until: Time,
}

impl Advertisement {
    /// The numbers start at random, or others would take a restarted node's TCs for duplicates.
    pub fn new(random: &mut Random) -> Self {
        Self {
            entries: Vec::new(),
            ansn: random.bits() as u16,
            sequence: random.bits() as u16,
            due_until: Time::ZERO,
        }
    }

    /// Whether the last TC had the addresses of `entries`, with whatever metrics.
    pub fn lists(&self, entries: &[TcEntry]) -> bool {
        let address = |entry: &TcEntry| entry.address;
        self.entries
            .iter()
            .map(address)
            .eq(entries.iter().map(address))
    }

    /// The next TC, unless there has long been nothing to say.
    pub fn next(
        &mut self,
        now: Time,
        originator: Address,
        entries: Vec<TcEntry>,
        config: &Config,
        overflows: &mut u64,
    ) -> Option<Vec<u8>> {
        if !entries.is_empty() {
            self.due_until = now + config.top_hold_time;
        }
        // Only TCs show the ANSN, so one step for all changes since the last is enough.
        if entries != self.entries {
            (self.entries, self.ansn) = (entries, self.ansn.wrapping_add(1));
        }
        if self.due_until <= now {
            return None;
        }
        *overflows += self.entries.len().saturating_sub(MAX_ENTRIES) as u64;
        let mut entries = Vec::from_iter(self.entries.iter().copied().take(MAX_ENTRIES));
        entries.sort_unstable_by_key(TcEntry::writing_order);
        self.sequence = self.sequence.wrapping_add(1);
        let tc = Tc {
            validity: config.top_hold_time,
            ansn: Some(self.ansn),
            is_complete: true,
            entries: &entries,
        };
        let header = Header {
            originator: Some(originator),
            hop_limit: Some(config.tc_hop_limit),
            hop_count: Some(0),
            sequence: Some(self.sequence),
            ..Header::new(TC, originator.size())
        };
        tc.write(header).ok()
    }
}
