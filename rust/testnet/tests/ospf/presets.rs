//! Every preset keeps OSPF's promise: once the network is still, all databases agree and all routes
//! are shortest. So does `ospf-plus` with each of its parts taken out.

use std::time::Duration;

use rustmanet_protocols::ospf::{Config, Ospf, Variant};
use rustmanet_protocols::{Input, Plugin};
use rustmanet_testnet::{Family, Topology};

use crate::support::*;

const NODES: usize = 30;

/// Ten RxmtIntervals of the presets. It is also four MinorLSIntervals of `ospf-plus`.
fn settle(net: &mut Net) {
    net.run_secs(120);
    assert_converged(net);
    assert_quiet(net, 15);
}

/// Links come and go, and then the MAC gives up on some links that are still there.
fn upset(net: &mut Net, seed: u64) {
    shake(net, seed);
    for (node, other) in net.topology().links.into_iter().step_by(7) {
        let (interface, neighbor) = (1, net.address(other));
        let false_alarm = Input::LinkFailure {
            interface,
            neighbor,
        };
        net.input(node, false_alarm).unwrap();
    }
}

fn survives_loss_a_partition_and_restarts(config: &Config, family: Family, seed: u64) {
    eprintln!("{family:?}, seed {seed}: {config:?}");
    let topology = Topology::random_connected(NODES, 0.32, seed);
    let mut net = Net::build(&topology, config, family, seed);
    upset(&mut net, seed);
    settle(&mut net);

    let hops = net.topology().hops_from(0);
    let mut cut = topology.links;
    cut.retain(|&(a, b)| (hops[a] <= Some(1)) != (hops[b] <= Some(1)));
    cut.iter().for_each(|&(a, b)| net.disconnect(a, b));
    upset(&mut net, seed + 1);
    settle(&mut net);
    cut.iter().for_each(|&(a, b)| net.connect(a, b));
    settle(&mut net);

    // Two come back late, and two before anyone has missed them.
    let failing = [0, NODES - 1];
    failing.iter().for_each(|&node| net.stop(node));
    settle(&mut net);
    net.set_loss(0.2);
    for node in failing.into_iter().chain([1, 17]) {
        net.start(node, config.clone());
    }
    net.run_secs(15);
    net.set_loss(0.0);
    settle(&mut net);
    assert_eq!(total(&net, "malformed_packets"), 0);
    assert_eq!(total(&net, "rejected_packets"), 0);
}

#[test]
fn each_preset_converges_on_both_ip_versions() {
    let kinds = Ospf::PRESETS.iter().flat_map(|p| FAMILIES.map(|f| (p, f)));
    for (seed, (entry, family)) in (first_seed()..).zip(kinds) {
        survives_loss_a_partition_and_restarts(&preset::<Ospf>(entry.name), family, seed);
    }
}

#[test]
fn plus_converges_without_any_one_of_its_parts() {
    let changes: [fn(&mut Config); 7] = [
        |c| c.variant = Variant::Mpr,
        |c| c.signatures = false,
        |c| c.steady_mprs = false,
        |c| c.minor_ls_interval = Duration::ZERO,
        |c| c.one_sided_links = false,
        |c| c.packed_hellos = false,
        |c| c.prefix_repeat_time = Duration::ZERO,
    ];
    for (seed, change) in (first_seed()..).zip(changes) {
        let mut config = plus();
        change(&mut config);
        survives_loss_a_partition_and_restarts(&config, FAMILIES[seed as usize % 2], seed);
    }
}
