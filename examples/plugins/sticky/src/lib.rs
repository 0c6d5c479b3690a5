//! OLSR with another rule for its MPRs: keep the present ones for as long as they are needed.

use std::net::Ipv4Addr;

use rustmanet_protocols::olsr::{MprChoice, Olsr, Rules};
use rustmanet_protocols::settings;

rustmanet_host::export!(|registry| {
    registry.add_variant::<Olsr, Sticky>("sticky", "OLSR that keeps its MPRs while it can");
});

settings! {
    /// The rule. Its fields become attributes, beside those of OLSR.
    pub struct Sticky {
        /// Whether a neighbour that reaches more nodes wins among those that are no MPRs yet.
        prefer_reach: bool = true;
    }
}

impl Rules for Sticky {
    fn mprs(&self, choice: &MprChoice<'_>) -> Vec<Ipv4Addr> {
        choice.ranked_cover(|neighbor| match (neighbor.is_mpr, self.prefer_reach) {
            (true, _) => u32::MAX,
            (false, true) => neighbor.reaches.len() as u32,
            (false, false) => 0,
        })
    }
}
