//! A replayed node's neighbours and routes, as tables.

use anyhow::Result;
use rustmanet_protocols::olsr::Olsr;
use rustmanet_protocols::ospf::Ospf;
use rustmanet_protocols::otc::Otc;
use rustmanet_protocols::{Protocol, Time};

use crate::output;
use crate::table::Table;

/// A protocol whose neighbours can be shown.
pub(super) trait Show: Protocol {
    /// Whether it has a routing table.
    const ROUTES: bool = true;

    fn neighbor_table(&self) -> Table;
}

pub(super) fn print<P: Show>(protocol: &P, title: &str, time: Time) -> Result<()> {
    let neighbors = protocol.neighbor_table();
    output::print(format_args!("{title} at {time}\n\n{neighbors}\n"))?;
    if !P::ROUTES {
        return Ok(());
    }
    let mut table = Table::new(["destination", "next hop", "interface", "cost"]);
    for route in protocol.routes() {
        table.row([
            route.destination.to_string(),
            route.next_hop.gateway.to_string(),
            route.next_hop.interface.to_string(),
            route.cost.to_string(),
        ]);
    }
    output::print(format_args!("{table}\n"))
}

fn mark(is_so: bool) -> String {
    if is_so { "yes" } else { "no" }.to_owned()
}

impl Show for Olsr {
    fn neighbor_table(&self) -> Table {
        let (mprs, selectors) = (self.mpr_set(), self.mpr_selectors());
        let mut table = Table::new(["neighbour", "symmetric", "willingness", "MPR", "selector"]);
        for neighbor in self.neighbors() {
            table.row([
                neighbor.address.to_string(),
                mark(neighbor.symmetric),
                neighbor.willingness.to_string(),
                mark(mprs.contains(&neighbor.address)),
                mark(selectors.iter().any(|it| it.address == neighbor.address)),
            ]);
        }
        table
    }
}

impl Show for Ospf {
    fn neighbor_table(&self) -> Table {
        let mut table = Table::new([
            "neighbour",
            "address",
            "interface",
            "state",
            "cost",
            "Flooding MPR",
            "Path MPR",
        ]);
        for neighbor in self.neighbors() {
            table.row([
                neighbor.router.to_string(),
                neighbor.address.to_string(),
                neighbor.interface.to_string(),
                format!("{:?}", neighbor.state),
                neighbor.cost.to_string(),
                mark(neighbor.flooding_mpr),
                mark(neighbor.path_mpr),
            ]);
        }
        table
    }
}

impl Show for Otc {
    const ROUTES: bool = false;

    fn neighbor_table(&self) -> Table {
        let mut table = Table::new(["candidate", "hops", "neighbour", "monitored"]);
        for peer in self.peers() {
            table.row([
                peer.address.to_string(),
                peer.distance.to_string(),
                mark(peer.selected),
                mark(peer.monitored),
            ]);
        }
        table
    }
}
