//! What a variant may read of the router.

use crate::Time;
use crate::ospf::attachments::Attachments;
use crate::ospf::database::Database;
use crate::ospf::interface::Interfaces;
use crate::ospf::routing_table::{Routes, RoutingTable};
use crate::ospf::spf::Extras;
use crate::ospf::{Config, RouterId, Rules};

/// It changes nothing: a variant's choices reach the core only as answers.
#[derive(Debug)]
pub(crate) struct View<'a> {
    pub(crate) config: &'a Config,
    pub(crate) rules: Option<&'a dyn Rules>,
    pub(crate) now: Time,
    pub(crate) id: RouterId,
    pub(crate) attachments: &'a Attachments,
    pub(crate) interfaces: &'a Interfaces,
    pub(crate) database: &'a Database,
    pub(crate) routes: &'a Routes,
}

impl<'a> View<'a> {
    pub(crate) fn routing_table(&self) -> RoutingTable<'a> {
        RoutingTable {
            me: self.id,
            attachments: self.attachments,
            interfaces: self.interfaces,
            database: self.database,
            extras: Extras {
                hellos: self.config.hello_routes,
                one_sided: self.config.one_sided_links,
            },
            cache: self.routes,
        }
    }

    /// Whether the router has wires beside its radios (RFC 5449 §5.5).
    pub(crate) fn is_hybrid(&self) -> bool {
        self.interfaces.wires().next().is_some()
    }
}
