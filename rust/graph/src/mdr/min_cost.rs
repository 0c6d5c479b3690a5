//! The min-cost LSA algorithm (RFC 5614 appendix C).

use std::cmp::Ordering;

/// A link in one direction: an entry of the matrices COST, BNM and SANM.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Edge {
    /// Its metric, below 2^16.
    pub cost: u32,
    /// Whether its ends are backbone neighbours.
    pub backbone: bool,
    /// Whether the near end has the far end as a Selected Advertised Neighbor.
    pub selected: bool,
}

const NO_EDGE: Edge = Edge {
    cost: 1 << 24,
    backbone: false,
    selected: false,
};

/// The links among a router, which has the number [`ME`](Self::ME), and its neighbours.
#[derive(Debug, Clone)]
pub struct MinCost<Id> {
    /// The Router Priority and Router ID of each.
    routers: Vec<(u8, Id)>,
    edges: Vec<Edge>,
}

impl<Id: Copy + Ord> MinCost<Id> {
    /// The number of the computing router.
    pub const ME: usize = 0;

    /// Numbers `routers`, each a Router Priority and an ID, in their order. None is linked yet.
    pub fn new(routers: Vec<(u8, Id)>) -> Self {
        let edges = vec![NO_EDGE; routers.len() * routers.len()];
        Self { routers, edges }
    }

    /// Adds a link. Of parallel ones, only the cheapest count.
    pub fn add(&mut self, from: usize, to: usize, edge: Edge) {
        let known = &mut self.edges[from * self.routers.len() + to];
        match edge.cost.cmp(&known.cost) {
            Ordering::Less => *known = edge,
            Ordering::Equal => {
                known.backbone |= edge.backbone;
                known.selected |= edge.selected;
            }
            Ordering::Greater => {}
        }
    }

    fn edge(&self, from: usize, to: usize) -> Edge {
        self.edges[from * self.routers.len() + to]
    }

    /// Step 5d: whether some neighbour's way to `j` through this router is among the best `paths`.
    pub fn needs(&self, j: usize, paths: usize) -> bool {
        let others = || (1..self.routers.len()).filter(|&other| other != j);
        let claim = |u| {
            let (back, out) = (self.edge(j, u), self.edge(u, j));
            (back.selected, out.selected, self.routers[u])
        };
        // One less for a rival that wins a tie makes each comparison a strict one.
        let rival = |u| {
            let last = self.edge(u, j);
            let wins_tie = last.backbone || claim(u) > claim(Self::ME);
            (last != NO_EDGE).then(|| (u, i64::from(last.cost) - i64::from(wins_tie)))
        };
        let rivals: Vec<_> = others().filter_map(rival).collect();
        others().any(|k| {
            let through_me = self.edge(k, Self::ME).cost + self.edge(Self::ME, j).cost;
            let is_better = |&&(u, last): &&(usize, i64)| {
                i64::from(self.edge(k, u).cost) + last < i64::from(through_me)
            };
            self.edge(k, j).cost > through_me
                && rivals.iter().filter(is_better).take(paths).count() < paths
        })
    }
}
