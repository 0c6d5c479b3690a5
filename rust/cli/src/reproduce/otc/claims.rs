//! Each claim of §4.3 beside its measurement.

use std::path::Path;

use anyhow::Result;

use super::{DENSITIES, MOTIONS};
use crate::campaign::{Record, Results};
use crate::reproduce::claims::Claims;
use crate::reproduce::claims::Expected::{Above, Below};

const DELIVERY: &str = "delivery_ratio";
/// A change in delivery that is within this counts as none.
const STABLE: f64 = 0.05;

pub(super) fn report(olsr: &Results, aodv: &Results, out: &Path) -> Result<()> {
    let mut claims = Claims::new();
    for (motion, _) in MOTIONS {
        for density in DENSITIES {
            let runs = olsr.with("motion", motion).with("density", density);
            let mut add = |claim, quantity: &str, expected, measured| {
                let quantity = format!("{quantity}, {motion} at {density}%");
                claims.add(claim, quantity, expected, measured);
            };
            let least = if (motion, density) == ("fast", 10) {
                0.83
            } else {
                0.94
            };
            let mut bound = |claim, key, expected| add(claim, key, expected, runs.estimate(key));
            bound("Floods are delivered", DELIVERY, Above(least));
            bound("Paths are short", "stretch", Below(1.6));
            if density < 90 {
                bound("A flood is cheap", "packets.data", Below(1.0));
            }
            // A third of all is half of the rest, so the claims on bytes are one.
            for unit in ["bytes", "packets"] {
                let part = |run: &Record, kind| run.number(&format!("{unit}.{kind}"));
                let ratio = runs.estimate_by(|run| Some(part(run, "otc")? / part(run, "routing")?));
                let quantity = format!("OTC's {unit} over OLSR's");
                add("OTC is under a third", &quantity, Below(0.5), ratio);
            }
        }
    }
    for density in DENSITIES {
        let mut add = |claim, results: &Results, key, expected| {
            let case = |motion| results.with("motion", motion).with("density", density);
            let change = case("fast").paired(&case("static"), key);
            let quantity = format!("{key}, fast minus static at {density}%");
            claims.add(claim, quantity, expected, change);
        };
        add("Motion slows floods", olsr, "diffusion_ms", Above(0.0));
        match density {
            10 => add("Over AODV, it is stable", aodv, DELIVERY, Above(-STABLE)),
            _ => add("Over AODV, it degrades", aodv, DELIVERY, Below(-STABLE)),
        }
    }
    claims.report(out)
}
