//! The decisions of OLSRv2 that a user may take over.

use std::fmt::{self, Debug};
use std::net::IpAddr;

use crate::InterfaceId;
use crate::mpr_choice::MprChoice;

/// A variant of OLSRv2. Each method is one decision, and by default takes it as OLSRv2 does.
///
/// An answer must depend on nothing but the method's arguments and values fixed at the start.
/// A node asks whenever a Hello or an observer needs to know, and watching must not change a run.
///
/// ```
/// use rustmanet_protocols::olsrv2::{Config, IncomingLink, Olsrv2, Rules};
/// use rustmanet_protocols::{Protocol, Time};
///
/// /// Keeps traffic off the second interface.
/// struct Spare;
///
/// impl Rules for Spare {
///     fn link_metric(&self, link: &IncomingLink) -> u32 {
///         link.built_in * if link.interface == 2 { 10 } else { 1 }
///     }
/// }
///
/// let mut node = Olsrv2::new(Config::default(), 1, Time::ZERO)?;
/// node.set_rules(Spare);
/// # Ok::<(), rustmanet_protocols::ConfigError>(())
/// ```
pub trait Rules: Send {
    /// The originator addresses of the flooding MPRs for one interface (RFC 7181 §18.4).
    ///
    /// The node ignores an address that is not that of a willing neighbour in `choice`. It adds
    /// none, so an answer that leaves a 2-hop neighbour uncovered may cost routes.
    fn flooding_mprs(&self, choice: &MprChoice<'_, IpAddr>) -> Vec<IpAddr> {
        choice.built_in()
    }

    /// The same for the routing MPRs, of all interfaces together (RFC 7181 §18.5). Routes are sure
    /// to cost least only if the answer holds the built-in ones, since `choice` shows no metrics.
    fn routing_mprs(&self, choice: &MprChoice<'_, IpAddr>) -> Vec<IpAddr> {
        choice.built_in()
    }

    /// What it costs a neighbour to send to this node. The node rounds it up to a value that a
    /// Hello can carry, from 1 to 16,776,960 (RFC 7181 §6).
    fn link_metric(&self, link: &IncomingLink) -> u32 {
        link.built_in
    }
}

impl Debug for dyn Rules {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Rules")
    }
}

/// A link towards the node that rates it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct IncomingLink {
    /// The interface on which the node hears the neighbour.
    pub interface: InterfaceId,
    /// The address from which the neighbour sends there.
    pub neighbor: IpAddr,
    /// The metric by the setting `LinkMetric`.
    pub built_in: u32,
}
