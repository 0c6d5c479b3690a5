//! The flooding procedure (RFC 2328 §13, §13.3; RFC 5340 §4.5; RFC 5449 §5.4.1; RFC 5614 §8).
//!
//! | file | what it does |
//! | --- | --- |
//! | `receive` | §13 steps 1 to 8 |
//! | this one, `queue` | §13.3 |
//! | `acknowledgment` | §13.5 |
//! | `backup_wait` | RFC 5614 §8.1.2 |
//!
//! Each adjacency has its own retransmission list (§13.6, §13.7).

mod acknowledgment;
mod backup_wait;
mod queue;
mod receive;

use std::cmp::Ordering;
use std::time::Duration;

use self::acknowledgment::DelayedAcks;
pub(crate) use self::acknowledgment::Replies;
use self::backup_wait::BackupWaits;
use self::queue::FloodQueue;
pub(crate) use self::receive::{Verdict, judge};
use super::clock::Clock;
use super::database::{Database, Key};
use super::interface::{Handle, Interface, Interfaces};
use super::neighbor::Neighbor;
use super::outbox::Outbox;
use super::port::Port;
use super::update::Updates;
use super::variant::{Flood, Forward, Policies, Receipt, Reply};
use super::wire::lsa::Header;
use super::{Config, RouterId};
use crate::Time;

/// How a received LSA came.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) from: Handle,
    pub(crate) multicast: bool,
}

/// An instance that has just been installed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Instance {
    pub(crate) key: Key,
    pub(crate) header: Header,
    /// Nothing if this router made it, or gave it MaxAge.
    pub(crate) origin: Option<Origin>,
}

/// What waits to go out of one interface.
#[derive(Debug)]
struct Outlet {
    port: Port,
    queue: FloodQueue,
    backup_waits: BackupWaits,
    acks: DelayedAcks,
}

impl Outlet {
    /// Follows the variant's decision, and tells whether the instance goes out now.
    fn forward(&mut self, key: Key, forward: Forward, clock: &mut Clock) -> bool {
        if forward == Forward::Now {
            self.queue.push(key, self.port.is_manet, clock);
            return true;
        }
        self.queue.cancel(&key);
        if let Forward::UnlessAllHear(neighbors) = forward {
            self.backup_waits.start(key, neighbors, clock);
        }
        false
    }
}

/// The floods and acknowledgments that the router has yet to multicast.
#[derive(Debug, Default)]
pub(crate) struct Flooding {
    /// One for each of the [`Interfaces`], at the same index.
    outlets: Vec<Outlet>,
    min_ls_arrival: Duration,
}

impl Flooding {
    pub(crate) fn add_interface(
        &mut self,
        index: usize,
        port: Port,
        policies: &Policies,
        config: &Config,
    ) {
        let outlet = Outlet {
            port,
            queue: FloodQueue::default(),
            backup_waits: BackupWaits::default(),
            acks: DelayedAcks::default(),
        };
        self.outlets.insert(index, outlet);
        self.configure(policies, config);
    }

    pub(crate) fn remove_interface(&mut self, index: usize) {
        self.outlets.remove(index);
    }

    pub(crate) fn configure(&mut self, policies: &Policies, config: &Config) {
        self.min_ls_arrival = config.min_ls_arrival;
        for outlet in &mut self.outlets {
            let hold = policies.of(&outlet.port).ack_hold(config);
            outlet.acks.set_timing(hold, config.ack_interval);
            (outlet.backup_waits).set_interval(config.backup_wait_interval);
        }
    }

    pub(crate) fn deadline(&self) -> Time {
        let first = |o: &Outlet| {
            o.queue
                .deadline()
                .min(o.acks.deadline())
                .min(o.backup_waits.deadline())
        };
        self.outlets.iter().map(first).fold(Time::NEVER, Time::min)
    }

    /// Whether an LSA may yet be multicast.
    pub(crate) fn holds(&self, key: &Key) -> bool {
        let mut outlets = self.outlets.iter();
        outlets.any(|outlet| outlet.queue.contains(key) || outlet.backup_waits.contains(key))
    }

    /// §13.3. It tells whether the instance goes back out of the interface that it came from.
    pub(crate) fn flood(
        &mut self,
        instance: &Instance,
        me: RouterId,
        interfaces: &mut Interfaces,
        policies: &Policies,
        database: &Database,
        clock: &mut Clock,
    ) -> bool {
        let Instance {
            key,
            header,
            origin,
        } = *instance;
        let from = origin.map(|origin| origin.from);
        let manet_sender = from.filter(|&from| interfaces.port(from).is_manet);
        let manet_sender = manet_sender.map(|from| interfaces.link(from));
        let is_own = from.is_none() && key.id.router == me;
        let mut flooded_back = false;
        for (index, outlet) in self.outlets.iter_mut().enumerate() {
            if key.link.is_some_and(|link| link != outlet.port.id) {
                continue;
            }
            // A late acknowledgment of an earlier instance would be false if that came round again
            // after a flush.
            outlet.acks.cancel(&key);
            outlet.backup_waits.cancel(&key);
            // RFC 5449 §5.4.1: on a MANET, only its originator sends an LSA of link scope.
            let passes_on = key.link.is_none() || !outlet.port.is_manet || is_own;
            let awaited = update_lists(instance, passes_on, index, interfaces, clock);
            // Steps 2 to 4.
            let policy = policies.of(&outlet.port);
            let flood = Flood {
                interface: &interfaces[index],
                manet_sender,
                multicast: origin.is_some_and(|origin| origin.multicast),
                me,
                key,
                awaited,
            };
            let forward = match passes_on {
                true => policy.floods(&flood),
                false => Forward::No,
            };
            // Step 5.
            if outlet.forward(key, forward, clock) {
                flooded_back |= from.is_some_and(|from| from.interface == index);
            } else if from.is_some() && policy.acks_what_it_does_not_flood() {
                outlet.acks.add(key, header, database, clock);
            }
        }
        flooded_back
    }

    /// §13 step 7. The sender of a duplicate has the LSA, and so have its neighbours (RFC 5614 §8).
    pub(crate) fn take_duplicate(
        &mut self,
        key: &Key,
        from: Handle,
        interfaces: &mut Interfaces,
        policies: &Policies,
    ) -> Receipt {
        let sender = interfaces.link(from);
        let has_it = |id| id == sender.neighbor || policies.manet().reaches(sender, id);
        for outlet in &mut self.outlets {
            outlet.backup_waits.strike(key, has_it);
        }
        let adjacency = interfaces[from].flooding_adjacency();
        let implied_ack = adjacency.is_some_and(|a| a.retransmissions.remove(key));
        Receipt::Duplicate { implied_ack }
    }

    /// Answers one received LSA (§13.5, §13 step 8). What cannot wait is added to `replies`.
    pub(crate) fn answer(
        &mut self,
        reply: Reply,
        key: Key,
        header: Header,
        replies: &mut Replies,
        database: &Database,
        clock: &mut Clock,
    ) {
        let acks = &mut self.outlets[replies.interface].acks;
        match reply {
            Reply::Nothing => {}
            Reply::DirectAck => replies.direct_acks.push(header),
            Reply::MulticastAck => {
                acks.cancel(&key);
                replies.multicast_acks.push(header);
            }
            Reply::DelayedAckOnEveryManet if key.link.is_none() => {
                for outlet in self.outlets.iter_mut().filter(|o| o.port.is_manet) {
                    outlet.acks.add(key, header, database, clock);
                }
            }
            Reply::DelayedAck | Reply::DelayedAckOnEveryManet => {
                acks.add(key, header, database, clock)
            }
            Reply::DatabaseCopy => {
                let sent = database.get(&key).and_then(|entry| entry.sent());
                if sent.is_none_or(|sent| sent + self.min_ls_arrival <= clock.now()) {
                    replies.copies.push(key);
                }
            }
        }
    }

    /// Queues the floods whose backup wait was in vain, and tells how many (RFC 5614 §8.1.2).
    pub(crate) fn end_backup_waits(
        &mut self,
        index: usize,
        interface: &mut Interface,
        clock: &mut Clock,
    ) -> usize {
        let outlet = &mut self.outlets[index];
        let lacks = |id, key: &Key| (interface.neighbors.get(&id)).is_some_and(|n| n.may_lack(key));
        let needed = outlet.backup_waits.take_due(lacks, clock);
        // Steps 1a to 1c.
        for &key in &needed {
            let (now, due) = (clock.now(), clock.next_retransmission());
            outlet.queue.push_due(key, now);
            outlet.acks.cancel(&key);
            let neighbors = interface.neighbors.values_mut();
            for adjacency in neighbors.filter_map(Neighbor::flooding_adjacency) {
                if adjacency.retransmissions.contains(&key) {
                    adjacency.retransmissions.add(key, now, due);
                }
            }
        }
        needed.len()
    }

    /// Sends the floods and acknowledgments that are due on an interface, and tells how many floods.
    pub(crate) fn send_due(
        &mut self,
        index: usize,
        database: &mut Database,
        config: &Config,
        clock: &mut Clock,
        outbox: &mut Outbox,
    ) -> usize {
        let Outlet {
            port, queue, acks, ..
        } = &mut self.outlets[index];
        let keys = queue.take_due(clock.now());
        for update in Updates::new(&keys, port, database, config, clock.now()) {
            outbox.multicast(port, update);
        }
        acks.send_due(port, database, clock, outbox);
        keys.len()
    }
}

/// §13.3 step 1 on one interface. It tells whether any neighbour must acknowledge the instance.
fn update_lists(
    instance: &Instance,
    passes_on: bool,
    index: usize,
    interfaces: &mut Interfaces,
    clock: &mut Clock,
) -> bool {
    let Instance {
        key,
        header,
        origin,
    } = instance;
    let (now, due) = (clock.now(), clock.next_retransmission());
    let sender = origin
        .map(|o| o.from)
        .filter(|from| from.interface == index);
    let (mut awaited, mut deadline) = (false, Time::NEVER);
    for (position, neighbor) in interfaces[index].neighbors.values_mut().enumerate() {
        // Step 1a.
        let Some(adjacency) = neighbor.flooding_adjacency() else {
            continue;
        };
        // Steps 1b and 1c.
        let described = adjacency.requests.settle(key, header, now);
        if described.is_some() {
            deadline = deadline.min(adjacency.deadline());
        }
        let has_it = adjacency.retransmissions.take_early_ack(key, header)
            || described.is_some_and(Ordering::is_le)
            || sender.is_some_and(|sender| sender.neighbor == position);
        // Step 1d, and §13 step 5c.
        if passes_on && !has_it {
            adjacency.retransmissions.add(*key, now, due);
            (awaited, deadline) = (true, deadline.min(due));
        } else {
            adjacency.retransmissions.remove(key);
        }
    }
    interfaces.wake_by(deadline);
    awaited
}
