//! The Hello protocol (RFC 2328 §9.5, §10.5; RFC 5340 §4.2.1.1, §4.2.2.1).

use super::config::whole_seconds;
use super::interface::{Handle, Interface, Interfaces};
use super::port::Port;
use super::variant::HelloContent;
use super::wire::draft::Draft;
use super::wire::hello::Fields;
use super::wire::{Family, options};
use super::{Config, LinkCost, RouterId, link_cost};

/// The Hello that holds a variant's `content` (§9.5).
pub(crate) fn draft(interface: &Interface, mut content: HelloContent, config: &Config) -> Draft {
    if interface.port.is_manet && config.link_cost == LinkCost::Etx {
        let price = |id| interface.neighbors.get(id).map(|neighbor| &neighbor.price);
        link_cost::write_quality(&mut content.tlvs, content.neighbors.iter().map(price));
    }
    let fields = fields(&interface.port, config);
    if content.is_packed {
        content.neighbors.clear();
    }
    Draft::hello(fields, content.parents, &content.neighbors, content.tlvs)
}

fn fields(port: &Port, config: &Config) -> Fields {
    let signs = port.is_manet && config.signatures;
    Fields {
        interface_id: port.id,
        options: port.family().options() | if signs { options::SIGNATURES } else { 0 },
        hello_interval: whole_seconds(config.hello_interval),
        dead_interval: whole_seconds(config.router_dead_interval),
    }
}

/// Why the sender of a Hello cannot be a neighbour (§10.5).
pub(crate) fn mismatch(theirs: Fields, port: &Port, config: &Config) -> Option<&'static str> {
    let ours = fields(port, config);
    if theirs.hello_interval != ours.hello_interval {
        Some("its HelloInterval differs")
    } else if theirs.dead_interval != ours.dead_interval {
        Some("its RouterDeadInterval differs")
    } else if (theirs.options ^ ours.options) & options::SIGNATURES != 0 {
        Some("its setting Signatures differs")
    } else if theirs.options & options::E == 0 {
        Some("it is in a stub area")
    } else if theirs.options & options::AF == 0 && port.family() == Family::V4 {
        // RFC 5838 §2.4.
        Some("it does not support address families")
    } else {
        None
    }
}

/// Whether a router that is heard for the first time becomes a neighbour.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Admission {
    Granted,
    InPlaceOf(Handle),
    Refused,
}

/// A wire has one neighbour. Past `most` on all radios, the links with the lowest [`rank`] stay.
pub(crate) fn admission(
    me: RouterId,
    newcomer: RouterId,
    heard_on: &Interface,
    interfaces: &Interfaces,
    most: usize,
) -> Admission {
    if !heard_on.port.is_manet {
        return match heard_on.neighbors.is_empty() {
            true => Admission::Granted,
            false => Admission::Refused,
        };
    }
    let counts = interfaces.radios().map(|radio| radio.neighbors.len());
    if counts.sum::<usize>() < most {
        return Admission::Granted;
    }
    let radios = (0..interfaces.len()).filter(|&index| interfaces[index].port.is_manet);
    let neighbors = radios.flat_map(|index| interfaces.handles(index));
    let last = neighbors.max_by_key(|&at| rank(me, interfaces[at].id));
    let loser = last.filter(|&at| rank(me, interfaces[at].id) > rank(me, newcomer));
    loser.map_or(Admission::Refused, Admission::InPlaceOf)
}

/// An arbitrary order of links that both ends of each agree on.
///
/// If crowded routers kept whoever came first, all would keep the same ones and shut the rest out.
fn rank(a: RouterId, b: RouterId) -> u64 {
    let ends = u64::from(a.min(b).0) << 32 | u64::from(a.max(b).0);
    crate::Random::new(ends).bits()
}
