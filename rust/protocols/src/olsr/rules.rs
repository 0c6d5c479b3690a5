//! The decisions of OLSR that a user may take over.

use std::fmt::{self, Debug};
use std::net::Ipv4Addr;

pub use crate::mpr_choice::{MprCandidate, MprChoice};

/// A variant of OLSR. Each method is one decision, and by default takes it as OLSR does.
///
/// An answer must depend on nothing but the method's arguments and values fixed at the start.
/// A node asks whenever a Hello or an observer needs to know, and watching must not change a run.
///
/// ```
/// use std::net::Ipv4Addr;
///
/// use rustmanet_protocols::olsr::{Config, MprChoice, Olsr, Rules};
/// use rustmanet_protocols::{Protocol, Time};
///
/// /// Keeps the present MPRs for as long as they are needed.
/// struct Sticky;
///
/// impl Rules for Sticky {
///     fn mprs(&self, choice: &MprChoice<'_>) -> Vec<Ipv4Addr> {
///         choice.ranked_cover(|neighbor| u32::from(neighbor.is_mpr))
///     }
/// }
///
/// let mut node = Olsr::new(Config::default(), 1, Time::ZERO)?;
/// node.set_rules(Sticky);
/// # Ok::<(), rustmanet_protocols::ConfigError>(())
/// ```
pub trait Rules: Send {
    /// The main addresses of the MPRs for one interface, in any order (RFC 3626 §8.3).
    ///
    /// The node ignores an address that is not that of a willing neighbour in `choice`. It adds
    /// none, so an answer that leaves a 2-hop neighbour uncovered may cost routes.
    fn mprs(&self, choice: &MprChoice<'_>) -> Vec<Ipv4Addr> {
        choice.built_in()
    }
}

impl Debug for dyn Rules {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Rules")
    }
}
