//! The small version of each experiment that runs ns-3.

use crate::support::{Bench, assert_holds};

/// The experiment must print `heading`, and draw `figure`.
fn assert_runs(experiment: &str, heading: &str, figure: &str) {
    let bench = Bench::real();
    let ran = bench.run(&format!(
        "reproduce {experiment} --quick --runs 1 --out out"
    ));
    assert_holds(&ran.succeeded().stdout, heading);
    assert_holds(&bench.read(&format!("out/{figure}")), "</svg>");
}

#[test]
fn slot_ospf() {
    assert_runs(
        "slot-ospf",
        "SLOT sends fewer bytes",
        "disk-11/delivery.svg",
    );
}

#[test]
fn signatures() {
    assert_runs("signatures", "Under motion", "times.svg");
}

#[test]
fn tc_senders() {
    assert_runs("tc-senders", "olsr-coop / optimum", "senders.svg");
}

#[test]
fn otc() {
    assert_runs("otc", "Flooding, over AODV", "overlay.svg");
}
