//! State for departed members and old floods is freed.

use rustmanet_protocols::{Protocol, Time};

use crate::support::*;

#[test]
fn a_relay_forgets_everything_and_sets_no_timer_once_the_members_are_gone() {
    let mut net = far_pair(1);
    net.run_secs(30);
    assert!(net.counter(1, "remembered_messages") > 0);
    net.stop(0);
    net.stop(3);
    net.run_secs(76);
    assert_eq!(net.counter(1, "remembered_messages"), 0);
    assert_eq!(net.node(1).deadline(), Time::NEVER);
}
