//! Each claim of the paper beside its measurement.

use std::path::Path;

use anyhow::{Context, Result};

use super::{MDR, MPR, NODES, SLOT, cell};
use crate::campaign::{PROTOCOL, Results};
use crate::output;
use crate::stats::Estimate;
use crate::table::Table;

const DELIVERY: &str = "delivery_ratio";
/// A change in delivery that is within this counts as none.
const STABLE: f64 = 0.05;

/// What a claim says of a quantity.
#[derive(Clone, Copy)]
enum Expected {
    Below(f64),
    Above(f64),
    /// The paper gives this value with no interval, so a quarter either way will do.
    About(f64),
}

impl Expected {
    fn text(self) -> String {
        match self {
            Self::Below(bound) => format!("< {bound}"),
            Self::Above(bound) => format!("> {bound}"),
            Self::About(value) => format!("about {value}"),
        }
    }

    /// The verdict of the whole 95% interval.
    fn verdict(self, measured: Option<Estimate>) -> &'static str {
        let (least, most) = match self {
            Self::Below(bound) => (f64::NEG_INFINITY, bound),
            Self::Above(bound) => (bound, f64::INFINITY),
            Self::About(value) => (0.75 * value, 1.25 * value),
        };
        match measured.map(|estimate| estimate.interval()) {
            None => "not measured",
            Some(Some((low, high))) if least < low && high < most => "holds",
            Some(Some((low, high))) if high <= least || most <= low => "does not hold",
            Some(_) => "undecided",
        }
    }
}

pub(super) fn report(results: &Results, out: &Path) -> Result<()> {
    use Expected::{About, Above, Below};
    let sizes: Vec<_> = results.by(NODES).into_iter().map(|case| case.0).collect();
    let (first, last) = sizes.first().zip(sizes.last()).context("no results")?;
    let case = |protocol, nodes: &str| results.with(PROTOCOL, protocol).with(NODES, nodes);
    let mut table = Table::new(["claim", "quantity", "expected", "measured", "verdict"]);
    let mut row = |claim: &str, quantity: String, expected: Expected, measured| {
        let verdict = expected.verdict(measured);
        table.row([claim, &quantity, &expected.text(), &cell(measured), verdict]);
    };
    for (claim, key, value) in [
        ("RFC 5449 sends 2.96 Mb/s", "control_kbps", 2960.0),
        ("Its paths have 1.7 hops", "hops", 1.7),
    ] {
        let measured = case(MPR, "75").estimate(key);
        row(claim, format!("{key}, 75 nodes"), About(value), measured);
    }
    for (claim, protocol, expected) in [
        ("RFC 5449 loses delivery", MPR, Below(-STABLE)),
        ("RFC 5614 loses delivery", MDR, Below(-STABLE)),
        ("SLOT keeps its delivery", SLOT, Above(-STABLE)),
    ] {
        let change = case(protocol, last).paired(&case(protocol, first), DELIVERY);
        let quantity = format!("{DELIVERY}, {last} minus {first} nodes");
        row(claim, quantity, expected, change);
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
                row(claim, quantity, expected, difference);
            }
        }
    }
    table.write_csv(&out.join("claims.csv"))?;
    output::print(format_args!("The paper's claims\n\n{table}\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_verdict_needs_the_whole_interval_on_one_side() {
        let verdict =
            |samples: &[f64]| Expected::Below(0.0).verdict(Estimate::of(samples.to_vec()));
        assert_eq!(verdict(&[-5.0, -5.1]), "holds");
        assert_eq!(verdict(&[5.0, 5.1]), "does not hold");
        assert_eq!(verdict(&[-5.0, -1.0]), "undecided");
        assert_eq!(verdict(&[-5.0]), "undecided");
        assert_eq!(verdict(&[]), "not measured");
    }
}
