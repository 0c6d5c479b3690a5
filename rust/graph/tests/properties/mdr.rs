use fastrand::Rng;
use rustmanet_graph::Graph;
use rustmanet_graph::mdr::{
    Edge, Level, MinCost, Neighbor, Neighborhood, Rank, Selection, Settings,
};

use crate::networks::{self, least_costs, linked, of_pairs};

/// A network in which one router after another selects, until none changes.
struct Election {
    graph: Graph,
    settings: Vec<Settings>,
    chosen: Vec<Selection<usize>>,
}

impl Election {
    fn settled(graph: Graph, connectivity: u32, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (constraint, top_priority) = (rng.u32(2..=4), rng.u8(1..=2));
        let settings = graph.nodes().map(|_| Settings {
            priority: rng.u8(1..=top_priority),
            constraint,
            connectivity,
        });
        let mut election = Self {
            settings: settings.collect(),
            chosen: vec![Selection::default(); graph.nodes().len()],
            graph,
        };
        let mut order: Vec<_> = election.graph.nodes().collect();
        for _ in 0..50 {
            let before = election.chosen.clone();
            rng.shuffle(&mut order);
            order.iter().for_each(|&node| election.select(node));
            if before == election.chosen {
                return election;
            }
        }
        panic!("seed {seed} does not settle");
    }

    fn rank(&self, id: usize) -> Rank<usize> {
        let (priority, level) = (self.settings[id].priority, self.chosen[id].level);
        Rank {
            priority,
            level,
            id,
        }
    }

    fn select(&mut self, me: usize) {
        let neighbor = |id| {
            let neighbor = Neighbor {
                rank: self.rank(id),
                complete: true,
                adjacent: self.are_adjacent(me, id),
            };
            (neighbor, self.graph.neighbors(id))
        };
        let view = Neighborhood::new(self.graph.neighbors(me).map(neighbor));
        self.chosen[me] = view.select(me, &self.chosen[me], self.settings[me]);
    }

    /// §7.2.
    fn are_adjacent(&self, a: usize, b: usize) -> bool {
        let asks = |a: usize, b: usize| {
            let chosen = &self.chosen[a];
            let is_parent = [chosen.parent, chosen.backup_parent].contains(&Some(b));
            self.chosen[b].level > Level::Other && (is_parent || chosen.dependents.contains(&b))
        };
        asks(a, b) || asks(b, a)
    }

    /// Whether the routers of level `least` or more form a connected dominating set without `gone`.
    fn dominates(&self, least: Level, gone: Option<usize>) -> bool {
        let present = |node| Some(node) != gone;
        let relays = |node: usize| present(node) && self.chosen[node].level >= least;
        self.graph
            .nodes()
            .find(|&node| relays(node))
            .is_some_and(|start| {
                let hops = hops(&self.graph, start, |from, _| relays(from));
                (self.graph.nodes()).all(|node| !present(node) || hops[node].is_some())
            })
    }

    /// Whether it is some router's Rmax, and all that joins the neighbours which outrank that one.
    fn is_lone_rmax(&self, rmax: usize) -> bool {
        self.graph.neighbors(rmax).any(|me| {
            let mut higher: Vec<_> = self.graph.neighbors(me).collect();
            higher.retain(|&node| self.rank(node) > self.rank(me));
            higher.sort_by_key(|&node| self.rank(node));
            higher.pop() == Some(rmax)
                && higher.first().is_some_and(|&start| {
                    let hops = hops(&self.graph, start, |_, to| higher.contains(&to));
                    higher.iter().any(|&node| hops[node].is_none())
                })
        })
    }

    /// The level by the words of §2.1, with Menger's theorem for the disjoint paths.
    fn defined_level(&self, me: usize) -> Level {
        let around: Vec<_> = self.graph.neighbors(me).collect();
        let relays = |node| around.contains(&node) && self.rank(node) > self.rank(me);
        let higher = around.iter().copied().filter(|&node| relays(node));
        let Some(rmax) = higher.max_by_key(|&node| self.rank(node)) else {
            return Level::Mdr;
        };
        let search = |usable: &dyn Fn(usize, usize) -> bool| {
            hops(&self.graph, rmax, |a, b| relays(a) && usable(a, b))
        };
        let (all, most) = (search(&|_, _| true), self.settings[me].constraint);
        let is_weak = |u: usize| {
            let is_cut = |&w: &usize| w != rmax && w != u && search(&|a, _| a != w)[u].is_none();
            search(&|a, b| (a, b) != (rmax, u))[u].is_none() || around.iter().any(is_cut)
        };
        if around
            .iter()
            .any(|&u| all[u].is_none_or(|hops| hops > most))
        {
            Level::Mdr
        } else if around.iter().any(|&u| is_weak(u)) {
            Level::Backup
        } else {
            Level::Other
        }
    }
}

fn hops(graph: &Graph, start: usize, usable: impl Fn(usize, usize) -> bool) -> Vec<Option<u32>> {
    let mut hops = vec![None; graph.nodes().len()];
    hops[start] = Some(0);
    let mut queue = std::collections::VecDeque::from([start]);
    while let Some(from) = queue.pop_front() {
        for to in graph.neighbors(from).filter(|&to| usable(from, to)) {
            if hops[to].is_none() {
                hops[to] = hops[from].map(|hops| hops + 1);
                queue.push_back(to);
            }
        }
    }
    hops
}

fn survives(graph: &Graph, gone: usize) -> bool {
    let hops = hops(graph, usize::from(gone == 0), |_, to| to != gone);
    hops.iter().flatten().count() == hops.len() - 1
}

fn is_biconnected(graph: &Graph) -> bool {
    graph.nodes().len() > 2 && graph.nodes().all(|gone| survives(graph, gone))
}

#[test]
fn levels_follow_their_definition() {
    for seed in 0..200 {
        let election = Election::settled(networks::any(seed, 16), seed as u32 % 3, seed);
        for node in election.graph.nodes() {
            let level = election.chosen[node].level;
            assert_eq!(level, election.defined_level(node), "seed {seed}");
        }
    }
}

#[test]
fn mdrs_form_a_connected_dominating_set_and_adjacencies_connect_everyone() {
    for seed in 0..200 {
        let election = Election::settled(networks::any(seed, 30), 1, seed);
        assert!(election.dominates(Level::Mdr, None), "seed {seed}");
        let hops = hops(&election.graph, 0, |a, b| election.are_adjacent(a, b));
        assert!(hops.iter().all(Option::is_some), "seed {seed}");
    }
}

/// The RFC promises this without exception, but step 3.2 never asks what happens if Rmax fails.
#[test]
fn with_backups_both_are_biconnected_where_the_graph_is_but_for_a_lone_rmax() {
    let graphs = (0..300).map(|seed| (seed, networks::any(seed, 24)));
    let graphs: Vec<_> = graphs.filter(|(_, graph)| is_biconnected(graph)).collect();
    assert!(graphs.len() > 100);
    let mut exceptions = 0;
    for (seed, graph) in &graphs {
        let election = Election::settled(graph.clone(), 2, *seed);
        let adjacent = graph.pairs().filter(|&(a, b)| election.are_adjacent(a, b));
        let adjacencies = of_pairs(graph.nodes().len(), adjacent);
        for gone in graph.nodes() {
            if !election.dominates(Level::Backup, Some(gone)) || !survives(&adjacencies, gone) {
                assert!(election.is_lone_rmax(gone), "seed {seed}");
                exceptions += 1;
            }
        }
    }
    assert!(exceptions < graphs.len() / 20, "{exceptions}");
}

#[test]
fn rmax_at_the_knot_of_a_bow_tie_has_no_backup() {
    // Nodes 0 and 5 hear everyone. The wings are 1-2 and 3-4.
    let wings = [(1, 2), (3, 4)];
    let graph = Graph::from_fn(6, |a, b| {
        (a == 0 || b == 5 || wings.contains(&(a, b))).then_some(1)
    });
    assert!(is_biconnected(&graph));
    let mut election = Election::settled(graph, 2, 1);
    (0..)
        .zip(&mut election.settings)
        .for_each(|(id, s)| s.priority = id);
    (0..6).rev().for_each(|node| election.select(node));
    assert_eq!(
        [election.chosen[0].level, election.defined_level(0)],
        [Level::Other; 2]
    );
    assert!(!election.dominates(Level::Backup, Some(5)));
}

#[test]
fn a_dense_network_needs_few_mdrs() {
    let graph = networks::disk(100, (1.4, 1.4), &mut Rng::with_seed(1));
    assert!(graph.nodes().any(|node| graph.links(node).len() > 64));
    let election = Election::settled(graph, 1, 1);
    let mdrs = election.chosen.iter().filter(|c| c.level == Level::Mdr);
    assert!(mdrs.count() < 10 && election.dominates(Level::Mdr, None));
}

#[test]
fn a_link_needs_the_word_of_each_end_that_has_sent_a_full_hello() {
    let is_linked = |ends: [(bool, bool); 2]| {
        let neighbors = ends.into_iter().zip(0..).map(|((complete, lists), id)| {
            let (priority, level, adjacent) = (1, Level::Other, false);
            let rank = Rank {
                priority,
                level,
                id,
            };
            (
                Neighbor {
                    rank,
                    complete,
                    adjacent,
                },
                lists.then_some(1 - id),
            )
        });
        Neighborhood::new(neighbors).are_linked(0, 1)
    };
    assert!(is_linked([(true, true), (true, true)]));
    assert!(is_linked([(true, true), (false, false)]));
    assert!(!is_linked([(true, true), (true, false)]));
    assert!(!is_linked([(true, false), (false, true)]));
    assert!(!is_linked([(false, true), (false, true)]));
}

fn advertised_by(graph: &Graph, me: usize, sans: &[Vec<usize>], paths: usize) -> Vec<usize> {
    let routers: Vec<_> = [me].into_iter().chain(graph.neighbors(me)).collect();
    let mut view = MinCost::new(routers.iter().map(|&id| (1, id)).collect());
    for (from, &a) in routers.iter().enumerate() {
        for (to, &b) in routers
            .iter()
            .enumerate()
            .filter(|b| linked(graph, a, *b.1))
        {
            let edge = Edge {
                cost: graph.link(a, b).unwrap().cost_out as u32,
                backbone: false,
                selected: sans[a].contains(&b),
            };
            view.add(from, to, edge);
        }
    }
    let needed = (1..routers.len()).filter(|&j| view.needs(j, paths));
    needed.map(|j| routers[j]).collect()
}

#[test]
fn min_cost_lsas_keep_every_least_cost_with_fewer_links() {
    let mut links = [0; 3];
    for (seed, paths) in (0..60).flat_map(|seed| [(seed, 1), (seed, 2)]) {
        let graph = networks::any(seed, 18);
        let mut sans = vec![Vec::new(); graph.nodes().len()];
        for node in (0..6).flat_map(|_| graph.nodes()) {
            sans[node] = advertised_by(&graph, node, &sans, paths);
        }
        links[0] += graph.pairs().count();
        links[paths] += sans.iter().map(Vec::len).sum::<usize>();
        for (source, least) in least_costs(&graph).into_iter().enumerate() {
            let known = |node: usize| {
                let sans = &sans[node];
                let links = graph.links(node).iter();
                let links = links.filter(move |link| node == source || sans.contains(&link.to));
                links.map(|link| (link.to, link.cost_out))
            };
            let found = rustmanet_graph::shortest_paths(sans.len(), source, known);
            let costs = found.iter().map(|path| path.map(|path| path.cost));
            assert!(costs.eq(least), "seed {seed}");
        }
    }
    assert!(links[1] < links[2] && links[2] < links[0], "{links:?}");
}
