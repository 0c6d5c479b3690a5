//! Drawing a network with its relays or its overlay.

use std::f64::consts::TAU;

use anyhow::{Result, ensure};
use rustmanet_graph::Graph;

use super::network::{Lengths, Network};
use crate::plot::Topology;

const MAX_LAID_OUT: usize = 1000;
const MAX_LABELLED: usize = 100;
const LAYOUT_ROUNDS: usize = 100;

type Point = (f64, f64);

/// The network with nothing marked yet.
pub fn plain(network: &Network) -> Result<Topology> {
    let graph = network.graph(|_| 1);
    let (positions, unit) = match &network.lengths {
        Lengths::Positions { places, .. } => (places.iter().map(|p| (p[0], p[1])).collect(), "m"),
        _ => (lay_out(&graph)?, ""),
    };
    let is_crowded = network.ids.len() > MAX_LABELLED;
    let labels = if is_crowded { &[][..] } else { &network.ids };
    Ok(Topology {
        positions,
        unit: unit.to_owned(),
        labels: labels.to_vec(),
        links: graph.pairs().collect(),
        ..Topology::default()
    })
}

/// Places nodes so that their distances come close to their hop counts (stress majorization).
fn lay_out(graph: &Graph) -> Result<Vec<Point>> {
    let count = graph.nodes().len();
    ensure!(
        count <= MAX_LAID_OUT,
        "--svg lays out at most {MAX_LAID_OUT} nodes of a file of links, not {count}"
    );
    let hops = hop_counts(graph);
    let farthest = |score: &dyn Fn(usize) -> f64| {
        let order = |&a: &usize, &b: &usize| score(a).total_cmp(&score(b));
        graph.nodes().max_by(order).unwrap_or(0)
    };
    // Hop counts from three far corners give a start without folds.
    let a = farthest(&|node| hops[0][node]);
    let b = farthest(&|node| hops[a][node]);
    let c = farthest(&|node| hops[a][node] * hops[b][node]);
    let start = |node: usize| {
        let (dy, dx) = (TAU * node as f64 / count as f64).sin_cos();
        (hops[a][node] - hops[b][node] + dx, hops[c][node] + dy)
    };
    let mut points: Vec<_> = graph.nodes().map(start).collect();
    for _ in 0..LAYOUT_ROUNDS {
        for node in graph.nodes() {
            points[node] = relaxed(points[node], &points, &hops[node]);
        }
    }
    Ok(points)
}

/// Between all pairs. Nodes without a path count as a hop further apart than any others.
fn hop_counts(graph: &Graph) -> Vec<Vec<f64>> {
    let paths: Vec<_> = graph.nodes().map(|n| graph.shortest_paths(n)).collect();
    let longest = paths.iter().flatten().flatten().map(|path| path.hops).max();
    let apart = longest.unwrap_or(0) + 1;
    let hops = |path: Option<rustmanet_graph::Path>| f64::from(path.map_or(apart, |p| p.hops));
    let row = |row: Vec<_>| row.into_iter().map(hops).collect();
    paths.into_iter().map(row).collect()
}

/// The weighted mean of the places where the other nodes would have this one.
fn relaxed((x, y): Point, points: &[Point], hops: &[f64]) -> Point {
    let (mut sum_x, mut sum_y, mut weights) = (0.0, 0.0, 0.0);
    for (&(ox, oy), &wanted) in points.iter().zip(hops).filter(|&(_, &hops)| hops > 0.0) {
        let stretch = wanted / ((x - ox).powi(2) + (y - oy).powi(2)).sqrt().max(1e-6);
        let weight = wanted.powi(-2);
        sum_x += weight * (ox + (x - ox) * stretch);
        sum_y += weight * (oy + (y - oy) * stretch);
        weights += weight;
    }
    (sum_x / weights, sum_y / weights)
}
