//! OSPFv3 (RFC 5340 on RFC 2328) in one area, for IPv6 or IPv4 (RFC 5838, RFC 7949), with the
//! MANET interfaces of RFC 5449, its variant SLOT, and RFC 5614.
//!
//! Each part keeps its own state and uses only parts further down this table. `router/` owns them
//! all, and passes on what one part means for another. A bare § is a section of RFC 2328.
//!
//! | file | what it does |
//! | --- | --- |
//! | `router/` | [`Ospf`]: takes the inputs, runs the timers and wires the parts together |
//! | `receive`, `hello` | RFC 5340 §4.2.2; §9.5, §10.5 |
//! | `origination/`, `ageing` | §12.4, §13.4; §14 |
//! | `flooding/` | §13, §13.3, §13.5, RFC 5614 §8.1.2 |
//! | `variant/` | every decision in which the variants differ |
//! | `routing_table`, `spf` | §11, §16.1 |
//! | `attachments`, `interface`, `neighbor` | the host's addresses; §9; §10.1 to §10.3 |
//! | `adjacency/` | §10.6 to §10.9, §13.6, §13.7, RFC 5243 |
//! | `signatures` | not in the RFCs: keeping databases equal by comparing hashes |
//! | `link_cost`, `role`, `rules` | what a link costs, what a neighbour is for, and a user's say |
//! | `update`, `database` | LSAs into packets; §12.2, §13.2 |
//! | `outbox`, `port`, `clock`, `counters` | output, its addressees, time and jitter, totals |
//! | `wire/` | packets, LLS blocks and LSAs as bytes |

mod adjacency;
mod ageing;
mod attachments;
mod clock;
mod config;
mod counters;
mod database;
mod flooding;
mod hello;
mod interface;
mod link_cost;
mod messages;
mod neighbor;
mod origination;
mod outbox;
mod plugin;
mod port;
mod receive;
mod role;
mod router;
mod routing_table;
mod rules;
mod signatures;
mod spf;
mod update;
mod variant;
mod wire;

pub use config::{Config, Dialect, LinkCost, PathMpr, SlotCost, Variant};
pub use messages::{
    Command, Event, InterfaceType, LsaSummary, NeighborState, NeighborSummary, RouterId,
};
pub use router::Ospf;
pub use rules::{AdjacencyQuestion, CostQuestion, MprCandidate, MprQuestion, Relay, Rules};
pub use wire::IP_PROTOCOL;
