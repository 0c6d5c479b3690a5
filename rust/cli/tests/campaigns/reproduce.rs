//! The experiments that need no ns-3, against what geometry and the papers' proofs say.

use std::f64::consts::PI;

use crate::sheet::{Sheet, reproduce};
use crate::support::{Bench, assert_holds};

#[test]
fn only_the_corrected_path_mprs_keep_every_route_cheapest() {
    let (bench, printed) = reproduce(Bench::fake(), "path-mpr", "costlier.svg");
    assert_holds(&printed, "costlier routes");
    let sheet = Sheet::read(&bench, "summary.csv");
    for costs in ["random", "distance", "directed"] {
        for nodes in ["20", "50"] {
            let [rfc, corrected] = ["RFC 5449", "corrected"].map(|rule| [costs, nodes, rule]);
            sheet.expect(&corrected, "costlier routes (%)", ..=0.0);
            sheet.expect(&corrected, "no route (%)", ..=0.0);
            // Each link costs from 1 to 10.
            let hops = sheet.get(&corrected, "hops");
            sheet.expect(&corrected, "path cost", hops..=10.0 * hops);
            sheet.expect(&corrected, "path cost", ..sheet.get(&rfc, "path cost"));
            // A chosen link is advertised at both ends, and may be chosen at one or at both.
            for rule in [rfc, corrected] {
                let relays = sheet.get(&rule, "Path MPRs per node");
                sheet.expect(&rule, "advertised links per node", relays..=2.0 * relays);
            }
        }
    }
}

#[test]
fn slot_keeps_the_links_that_geometry_predicts() {
    let (bench, printed) = reproduce(Bench::fake(), "slot-theory", "links-map.svg");
    assert_holds(&printed, "SLOT: links per node");
    let links = Sheet::read(&bench, "links.csv");
    // By distance, SLOT is the relative neighbourhood graph. Its mean degree is the volume of a
    // ball over that of the lune between two points one radius apart.
    let plane = (PI, 2.0 * PI / 3.0 - 3f64.sqrt() / 2.0);
    for (space, density, (ball, lune)) in [
        ("1", 20, (2.0, 1.0)),
        ("2", 5, plane),
        ("2", 20, plane),
        ("2", 40, plane),
        ("3", 12, (4.0 * PI / 3.0, 5.0 * PI / 12.0)),
    ] {
        let (name, in_range) = (density.to_string(), ball * f64::from(density));
        for (cost, degree) in [("all links", in_range), ("distance", ball / lune)] {
            let row = [space, &name, cost];
            links.expect_near(&row, "corrected", degree, 0.005 * degree);
            links.expect_near(&row, "torus", degree, 0.03 * degree);
        }
    }
    // Two nodes on a plane move at 4/π relative to each other, and each sweeps a width of 2.
    let rates = Sheet::read(&bench, "rates.csv");
    for density in [5, 20, 40] {
        let row = ["2", &density.to_string(), "all links"];
        let rate = 8.0 / PI * f64::from(density);
        rates.expect_near(&row, "corrected", rate, 0.001);
        // Three standard deviations of a count of new links among 720 nodes in 10 ms.
        rates.expect_near(&row, "torus", rate, 3.0 * (rate / 3.6).sqrt());
    }
}
