//! The result of a graph tool as text, as JSON and as a picture.

use rustmanet_graph::senders;
use serde::ser::{SerializeMap, Serializer};

use crate::plot::Topology;
use crate::table::Table;

pub enum Answer {
    Mprs(Vec<Vec<usize>>),
    Links(Vec<(usize, usize)>),
    Senders(rustmanet_graph::FewestSenders),
}

fn names<'a>(nodes: &[usize], ids: &'a [String]) -> Vec<&'a str> {
    nodes.iter().map(|&node| ids[node].as_str()).collect()
}

/// Serializes as a map that keeps the order of the IDs.
struct Sets<'a>(&'a [Vec<usize>], &'a [String]);

impl serde::Serialize for Sets<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(sets, ids) = self;
        serializer.collect_map(ids.iter().zip(sets.iter().map(|set| names(set, ids))))
    }
}

impl Answer {
    pub fn to_json(&self, ids: &[String]) -> anyhow::Result<String> {
        let mut writer = serde_json::Serializer::new(Vec::new());
        let mut map = writer.serialize_map(None)?;
        match self {
            Self::Mprs(mprs) => map.serialize_entry("mprs", &Sets(mprs, ids))?,
            Self::Links(links) => {
                let links: Vec<_> = links.iter().map(|&(a, b)| names(&[a, b], ids)).collect();
                map.serialize_entry("links", &links)?;
            }
            Self::Senders(found) => {
                map.serialize_entry("mprs", &Sets(&found.mprs, ids))?;
                map.serialize_entry("senders", &names(&found.senders, ids))?;
                map.serialize_entry("optimal", &found.optimal)?;
                map.serialize_entry("bound", &found.bound)?;
            }
        }
        map.end()?;
        Ok(String::from_utf8(writer.into_inner())?)
    }

    pub fn to_text(&self, ids: &[String]) -> String {
        let sets = |mprs: &[Vec<usize>]| {
            let mut table = Table::new(["node", "MPRs"]);
            for (id, set) in ids.iter().zip(mprs) {
                table.row([id, &names(set, ids).join(", ")]);
            }
            let senders = names(&senders(mprs), ids).join(", ");
            let senders = if senders.is_empty() { "none" } else { &senders };
            format!("{table}\n\nChosen by some node: {senders}")
        };
        match self {
            Self::Mprs(mprs) => sets(mprs),
            Self::Senders(found) => sets(&found.mprs),
            Self::Links(links) => {
                let mut table = Table::new(["from", "to"]);
                links
                    .iter()
                    .for_each(|&(a, b)| table.row(names(&[a, b], ids)));
                table.to_string()
            }
        }
    }

    /// The figures that sum the answer up.
    pub fn summary(&self, nodes: usize) -> String {
        let per_node = |count: usize| count as f64 / nodes as f64;
        match self {
            Self::Mprs(mprs) => {
                let (relays, each) = (senders(mprs).len(), per_node(mprs.concat().len()));
                format!("{relays} of {nodes} nodes are relays, {each:.2} for each node")
            }
            Self::Links(links) => {
                let (count, each) = (links.len(), per_node(2 * links.len()));
                format!("{count} links, {each:.2} at each node")
            }
            Self::Senders(found) => {
                let (count, bound) = (found.senders.len(), found.bound);
                if found.optimal {
                    format!("{count} of {nodes} nodes, which is optimal")
                } else {
                    format!("{count} of {nodes} nodes so far; the optimum has {bound} or more")
                }
            }
        }
    }

    /// Marks the overlay, or the relays and the links to them.
    pub fn mark(&self, picture: &mut Topology) {
        let mprs = match self {
            Self::Links(links) => return picture.marked_links.clone_from(links),
            Self::Mprs(mprs) => mprs,
            Self::Senders(found) => &found.mprs,
        };
        let selects = |a: usize, b: usize| mprs[a].contains(&b);
        let links = picture.links.iter().copied();
        picture.marked_links = links
            .filter(|&(a, b)| selects(a, b) || selects(b, a))
            .collect();
        picture.marked_nodes = senders(mprs);
    }
}
