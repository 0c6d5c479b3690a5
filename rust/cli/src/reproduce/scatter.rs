//! Random static networks for the experiments on graphs.

use fastrand::Rng;
use rustmanet_graph::Graph;

/// Nodes on a plane, and their radio range.
pub struct Scatter {
    pub positions: Vec<(f64, f64)>,
    pub range: f64,
}

impl Scatter {
    /// Scatters `nodes` uniformly over `area`, again and again until they are connected.
    pub fn connected(nodes: usize, area: (f64, f64), range: f64, rng: &mut Rng) -> Self {
        loop {
            let place = |_| (rng.f64() * area.0, rng.f64() * area.1);
            let positions = (0..nodes).map(place).collect();
            let scatter = Self { positions, range };
            if scatter.graph().is_connected() {
                return scatter;
            }
        }
    }

    pub fn distance(&self, a: usize, b: usize) -> f64 {
        let ((ax, ay), (bx, by)) = (self.positions[a], self.positions[b]);
        (ax - bx).hypot(ay - by)
    }

    /// The links, each with cost 1.
    pub fn graph(&self) -> Graph {
        let cost = |a, b| (self.distance(a, b) <= self.range).then_some(1);
        Graph::from_fn(self.positions.len(), cost)
    }
}

/// The generator of one run of one case, which no other run or case affects.
pub fn generator(case: usize, run: u32) -> Rng {
    let key = (case as u64) << 32 | u64::from(run);
    Rng::with_seed(xxhash_rust::xxh3::xxh3_64(&key.to_le_bytes()))
}
