//! The paper's random walk (§VI), and the overlays on it. Range and speed are 1.

use std::f64::consts::TAU;

use fastrand::Rng;
use rustmanet_graph::Link;
use rustmanet_graph::slot::{self, Metric};

/// Seconds between two looks at the links. A change that is undone sooner goes unseen.
const STEP: f64 = 0.001;
const STEPS_PER_LEG: u32 = 10;
/// The cost of a link as long as the range. Being a power of two, it ends an octave.
const RANGE_COST: f64 = (1_u32 << 31) as f64;

pub const METRICS: [Metric; 3] = [Metric::Exact, Metric::Uniform, Metric::Quantized];

type Vector = [f64; 3];

/// A line, square or cube of nodes.
#[derive(Clone, Copy)]
pub struct Map {
    pub dimensions: usize,
    pub side: f64,
    /// Whether opposite borders are joined. Otherwise nodes bounce off them.
    pub is_torus: bool,
    pub density: f64,
}

/// What one walk showed of one set of links, for each node.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub links: f64,
    /// New links a second.
    pub rate: f64,
    /// The part of `rate` whose ends had just come within range.
    pub from_beyond_range: f64,
}

/// The tally of all links, and that of the overlay of each of the [`METRICS`].
pub type Tallies = (Tally, [Tally; 3]);

struct Nodes {
    map: Map,
    positions: Vec<Vector>,
    velocities: Vec<Vector>,
}

impl Nodes {
    fn scatter(map: Map, rng: &mut Rng) -> Self {
        let count = (map.density * map.side.powi(map.dimensions as i32)).round() as usize;
        let mut coordinate = |axis| f64::from(axis < map.dimensions) * rng.f64() * map.side;
        Self {
            map,
            positions: (0..count).map(|_| [0, 1, 2].map(&mut coordinate)).collect(),
            velocities: vec![[0.0; 3]; count],
        }
    }

    fn turn(&mut self, rng: &mut Rng) {
        for velocity in &mut self.velocities {
            let (y, x) = (TAU * rng.f64()).sin_cos();
            let z = 2.0 * rng.f64() - 1.0;
            let level = (1.0 - z * z).sqrt();
            *velocity = match self.map.dimensions {
                1 => [z.signum(), 0.0, 0.0],
                2 => [x, y, 0.0],
                _ => [level * x, level * y, z],
            };
        }
    }

    fn advance(&mut self) {
        let side = self.map.side;
        let places = self.positions.as_flattened_mut().iter_mut();
        for (place, speed) in places.zip(self.velocities.as_flattened_mut()) {
            *place += *speed * STEP;
            if self.map.is_torus {
                *place = place.rem_euclid(side);
            } else if !(0.0..=side).contains(place) {
                *place = 2.0 * place.clamp(0.0, side) - *place;
                *speed = -*speed;
            }
        }
    }

    fn distance(&self, a: usize, b: usize) -> f64 {
        let (a, b, map) = (&self.positions[a], &self.positions[b], &self.map);
        let around = if map.is_torus { map.side } else { f64::MAX };
        let squared = |axis: usize| {
            let gap = (a[axis] - b[axis]).abs();
            let gap = if gap < around - gap {
                gap
            } else {
                around - gap
            };
            gap * gap
        };
        (squared(0) + squared(1) + squared(2)).sqrt()
    }
}

/// The links at one moment, as a matrix of costs. From [`RANGE_COST`] up there is no link.
struct Links {
    nodes: usize,
    costs: Vec<u32>,
}

impl Links {
    fn new(nodes: usize) -> Self {
        let costs = vec![u32::MAX; nodes * nodes];
        Self { nodes, costs }
    }

    fn measure(&mut self, nodes: &Nodes, (a, b): (usize, usize)) {
        let cost = (nodes.distance(a, b) * RANGE_COST) as u32;
        self.costs[a * self.nodes + b] = cost;
        self.costs[b * self.nodes + a] = cost;
    }

    fn link(&self, a: usize, b: usize) -> Option<Link<usize>> {
        let cost = self.costs[a * self.nodes + b];
        (cost < RANGE_COST as u32).then(|| Link::two_way(b, cost.into()))
    }

    /// Whether `c` takes the `link` from `a` out of the overlay.
    fn removes(&self, c: usize, a: usize, link: &Link<usize>, metric: Metric) -> bool {
        let b = link.to;
        let detour = || {
            Some((
                c,
                metric.of(&self.link(a, c)?),
                metric.of(&self.link(b, c)?),
            ))
        };
        !slot::keeps(a, b, metric.of(link), detour())
    }
}

/// Two nodes that may be linked at some time of the walk.
struct Pair {
    ends: (usize, usize),
    was_linked: bool,
    was_kept: [bool; 3],
    /// For each metric, the node that last removed the link. It nearly always still does.
    removers: [usize; 3],
}

impl Pair {
    /// Adds what has changed since the last look to the counts.
    fn look(&mut self, links: &Links, near: &[Vec<usize>], (all, overlays): &mut Tallies) {
        let (a, b) = self.ends;
        let Some(link) = links.link(a, b) else {
            (self.was_linked, self.was_kept) = (false, [false; 3]);
            return;
        };
        let was_linked = std::mem::replace(&mut self.was_linked, true);
        all.count(was_linked, was_linked);
        for (index, metric) in METRICS.into_iter().enumerate() {
            let suspects = std::iter::once(&self.removers[index]).chain(&near[a]);
            let remover = suspects
                .copied()
                .find(|&c| links.removes(c, a, &link, metric));
            match remover {
                Some(remover) => self.removers[index] = remover,
                None => overlays[index].count(self.was_kept[index], was_linked),
            }
            self.was_kept[index] = remover.is_none();
        }
    }
}

impl Tally {
    fn count(&mut self, is_old: bool, was_in_range: bool) {
        self.links += 1.0;
        self.rate += f64::from(!is_old);
        self.from_beyond_range += f64::from(!was_in_range);
    }

    /// Turns counts into means. Each link counts at both its ends.
    fn per_node(self, nodes: usize, steps: u32) -> Self {
        let share = 2.0 / nodes as f64 / f64::from(steps);
        Self {
            links: self.links * share,
            rate: self.rate * share / STEP,
            from_beyond_range: self.from_beyond_range * share / STEP,
        }
    }
}

/// Scatters nodes afresh and watches them for `steps` milliseconds.
pub fn walk(map: Map, steps: u32, rng: &mut Rng) -> Tallies {
    let mut nodes = Nodes::scatter(map, rng);
    let all = 0..nodes.positions.len();
    let reach = 1.0 + 2.0 * STEP * f64::from(steps);
    let near_to = |a| {
        all.clone()
            .filter(|&b| nodes.distance(a, b) < reach)
            .collect()
    };
    let near: Vec<Vec<usize>> = all.clone().map(near_to).collect();
    let ends = all
        .clone()
        .flat_map(|a| near[a].iter().map(move |&b| (a, b)));
    let pair = |ends: (usize, usize)| Pair {
        ends,
        was_linked: false,
        was_kept: [false; 3],
        removers: [ends.0; 3],
    };
    let mut pairs: Vec<_> = ends.filter(|(a, b)| a < b).map(pair).collect();
    let mut links = Links::new(all.len());
    let mut look = |nodes: &Nodes, counts: &mut Tallies| {
        pairs.iter().for_each(|p| links.measure(nodes, p.ends));
        pairs.iter_mut().for_each(|p| p.look(&links, &near, counts));
    };
    look(&nodes, &mut Tallies::default());
    let mut counts = Tallies::default();
    for step in 0..steps {
        if step % STEPS_PER_LEG == 0 {
            nodes.turn(rng);
        }
        nodes.advance();
        look(&nodes, &mut counts);
    }
    let per_node = |tally: Tally| tally.per_node(all.len(), steps);
    (per_node(counts.0), counts.1.map(per_node))
}
