//! Each claim of the paper beside its measurement.

use std::path::Path;

use anyhow::{Context, Result};

use super::{MDR, MPR, NODES, SLOT};
use crate::campaign::{PROTOCOL, Results};
use crate::reproduce::claims::{Claims, Expected};

const DELIVERY: &str = "delivery_ratio";
/// A change in delivery that is within this counts as none.
const STABLE: f64 = 0.05;

pub(super) fn report(results: &Results, out: &Path) -> Result<()> {
    use Expected::{About, Above, Below};
    let sizes: Vec<_> = results.by(NODES).into_iter().map(|case| case.0).collect();
    let (first, last) = sizes.first().zip(sizes.last()).context("no results")?;
    let case = |protocol, nodes: &str| results.with(PROTOCOL, protocol).with(NODES, nodes);
    let mut claims = Claims::new();
    for (claim, key, value) in [
        ("RFC 5449 sends 2.96 Mb/s", "control_kbps", 2960.0),
        ("Its paths have 1.7 hops", "hops", 1.7),
    ] {
        let measured = case(MPR, "75").estimate(key);
        claims.add(claim, format!("{key}, 75 nodes"), About(value), measured);
    }
    for (claim, protocol, expected) in [
        ("RFC 5449 loses delivery", MPR, Below(-STABLE)),
        ("RFC 5614 loses delivery", MDR, Below(-STABLE)),
        ("SLOT keeps its delivery", SLOT, Above(-STABLE)),
    ] {
        let change = case(protocol, last).paired(&case(protocol, first), DELIVERY);
        let quantity = format!("{DELIVERY}, {last} minus {first} nodes");
        claims.add(claim, quantity, expected, change);
    }
    let is_dense = |nodes: &&String| *nodes == last || nodes.parse().is_ok_and(|n: u32| n >= 50);
    for (claim, key, expected) in [
        ("SLOT sends fewer bytes", "control_kbps", Below(0.0)),
        ("SLOT sends fewer packets", "control_pps", Below(0.0)),
        ("SLOT delivers no worse", DELIVERY, Above(-STABLE)),
        ("SLOT has less delay", "delay_ms", Below(0.0)),
    ] {
        for rival in [MPR, MDR] {
            for nodes in sizes.iter().filter(is_dense) {
                let difference = case(SLOT, nodes).paired(&case(rival, nodes), key);
                let quantity = format!("{key} minus {rival}'s, {nodes} nodes");
                claims.add(claim, quantity, expected, difference);
            }
        }
    }
    for nodes in sizes.iter().filter(is_dense) {
        for (claim, key, expected) in [
            (
                "SLOT has fewer adjacencies",
                "adjacencies.per_node",
                Below(0.0),
            ),
            ("They last longer", "adjacencies.lifetime_s", Above(0.0)),
        ] {
            let difference = case(SLOT, nodes).paired(&case(MPR, nodes), key);
            let quantity = format!("{key} minus {MPR}'s, {nodes} nodes");
            claims.add(claim, quantity, expected, difference);
        }
    }
    claims.report(out)
}
