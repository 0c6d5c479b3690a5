//! Link costs, and the two rules for Path MPRs.

use std::collections::BTreeSet;
use std::time::Duration;

use rustmanet_protocols::Protocol;
use rustmanet_protocols::ospf::{Command, Config, Event, LinkCost, PathMpr, SlotCost, Variant};
use rustmanet_testnet::{Family, Topology};

use crate::support::*;

const NODES: usize = 30;
const NO_LINK: u32 = 1 << 20;

type Matrix = Vec<Vec<u32>>;

/// Costs from 1 to 10 that differ by direction.
fn random_costs(topology: &Topology, seed: u64) -> Matrix {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut costs = vec![vec![NO_LINK; topology.nodes]; topology.nodes];
    for &(a, b) in &topology.links {
        (costs[a][b], costs[b][a]) = (rng.u32(1..=10), rng.u32(1..=10));
    }
    costs
}

/// Runs the network as a host that answers each question for a cost.
fn run_with_costs(net: &mut Net, costs: &Matrix) {
    for _ in 0..500 {
        net.run_for(Duration::from_millis(100));
        for (_, node, event) in std::mem::take(&mut net.events) {
            if let Event::CostWanted {
                interface,
                neighbor,
                ..
            } = event
            {
                let cost = costs[node][(neighbor.0 & 0xffff) as usize - 1];
                let answer = Command::SetLinkCost {
                    interface,
                    neighbor,
                    cost,
                };
                command(net, node, answer);
            }
        }
    }
}

fn network(config: &Config, family: Family, seed: u64) -> (Net, Matrix) {
    let topology = Topology::random_connected(NODES, 0.4, seed);
    let costs = random_costs(&topology, seed);
    let mut net = Net::build(&topology, config, family, seed);
    run_with_costs(&mut net, &costs);
    (net, costs)
}

/// The pairs whose packets take a dearer path than Floyd and Warshall's.
fn dearer_pairs(net: &Net, costs: &Matrix) -> usize {
    let pairs = || (0..NODES).flat_map(|a| (0..NODES).map(move |b| (a, b)));
    let mut least = costs.clone();
    for via in 0..NODES {
        for (a, b) in pairs() {
            least[a][b] = least[a][b].min(least[a][via] + least[via][b]);
        }
    }
    let is_dearer = |&(a, b): &(usize, usize)| {
        let path = net.path(a, net.address(b)).unwrap();
        let hops = path.windows(2).map(|hop| costs[hop[0]][hop[1]]);
        hops.sum::<u32>() > least[a][b]
    };
    pairs().filter(is_dearer).count()
}

#[test]
fn the_corrected_rule_gives_least_cost_routes() {
    for_each_kind(|mut config, family, seed| {
        config.link_cost = LinkCost::Callback;
        let (mut net, costs) = network(&config, family, seed);
        assert_eq!(dearer_pairs(&net, &costs), 0);
        let costs = random_costs(&net.topology(), !seed);
        run_with_costs(&mut net, &costs);
        assert_eq!(dearer_pairs(&net, &costs), 0);
        assert_identical_databases(&net);
    });
}

#[test]
fn the_rfcs_rule_does_not() {
    for (seed, variant) in [(1, Variant::Mpr), (3, Variant::Slot)] {
        let config = config_with(variant, |config| {
            config.link_cost = LinkCost::Callback;
            config.path_mpr = PathMpr::Rfc;
        });
        let (net, costs) = network(&config, Family::V4, seed);
        assert!(dearer_pairs(&net, &costs) > 0);
    }
}

#[test]
fn slot_ranks_links_by_exact_or_quantized_cost() {
    for slot_cost in [SlotCost::Exact, SlotCost::Quantized] {
        let config = config_with(Variant::Slot, |config| {
            config.link_cost = LinkCost::Distance;
            config.slot_cost = slot_cost;
        });
        let (net, costs) = network(&config, Family::V6, first_seed());
        let rank = |a: usize, b: usize| match costs[a][b].min(costs[b][a]) {
            cost if slot_cost == SlotCost::Quantized => (cost.ilog2(), a.min(b)),
            cost => (cost, a.min(b)),
        };
        let is_kept = |&(a, b): &_| (0..NODES).all(|c| rank(a, c).max(rank(b, c)) >= rank(a, b));
        let overlay: BTreeSet<_> = net.topology().links.into_iter().filter(is_kept).collect();
        assert_eq!(adjacencies(&net), overlay);
        assert_eq!(dearer_pairs(&net, &costs), 0);
    }
}

#[test]
fn etx_leads_around_a_link_that_loses_in_one_direction() {
    for_each_kind(|mut config, family, seed| {
        config.link_cost = LinkCost::Etx;
        config.router_dead_interval = Duration::from_secs(12);
        let mut net = Net::build(&Topology::clique(3), &config, family, seed);
        let mut hellos = 0;
        net.set_filter(move |sent, to| {
            let is_lossy = (sent.node, to.node, sent.packet.payload[1]) == (0, 2, 1);
            hellos += u32::from(is_lossy);
            !is_lossy || hellos % 4 == 0
        });
        net.run_secs(90);
        let costs =
            |node| -> Vec<_> { net.node(node).neighbors().iter().map(|n| n.cost).collect() };
        // A quarter of the Hellos arrive, and a change of under a quarter is not followed.
        let [of_0, of_1, of_2] = [0, 1, 2].map(costs);
        assert_eq!([of_0[0], of_1[0], of_1[1], of_2[1]], [10; 4]);
        assert!((40..50).contains(&of_0[1]) && (40..50).contains(&of_2[0]));
        assert_eq!(net.path(0, net.address(2)).unwrap(), [0, 1, 2]);
        assert_eq!(net.path(2, net.address(0)).unwrap(), [2, 1, 0]);
        assert_eq!(net.node(0).routes()[1].cost, 20);
    });
}
