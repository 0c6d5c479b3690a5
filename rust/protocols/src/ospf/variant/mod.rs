//! The variants, and the seam between them and the OSPF core.
//!
//! The core keeps the neighbours, the database and every list and timer. Wherever the variants
//! differ, it asks the [`Policy`] of the interface concerned.

mod classic;
mod mdr;
mod mpr;
mod policy;
mod slot;
mod view;

use self::classic::Classic;
use self::mdr::Mdr;
use self::mpr::{Mpr, MprOverlay};
pub(crate) use self::policy::{
    Arrival, Flood, Forward, Heard, HelloContent, Policy, Receipt, Reply,
};
use self::slot::SlotOverlay;
pub(crate) use self::view::View;
use super::port::Port;
use super::{Config, Variant};

/// Point-to-point interfaces are always [`Classic`]. MANET interfaces share the variant's policy.
#[derive(Debug)]
pub(crate) struct Policies {
    wire: Classic,
    manet: Box<dyn Policy>,
}

impl Policies {
    pub(crate) fn new(config: &Config) -> Self {
        let manet: Box<dyn Policy> = match config.variant {
            Variant::Mpr => Box::new(Mpr::new(MprOverlay::default())),
            Variant::Slot => Box::new(Mpr::new(SlotOverlay::default())),
            Variant::Full => Box::new(Classic),
            Variant::Mdr => Box::new(Mdr::new(config.dialect)),
        };
        Self {
            wire: Classic,
            manet,
        }
    }

    pub(crate) fn of(&self, port: &Port) -> &dyn Policy {
        match port.is_manet {
            true => &*self.manet,
            false => &self.wire,
        }
    }

    pub(crate) fn of_mut(&mut self, port: &Port) -> &mut dyn Policy {
        match port.is_manet {
            true => &mut *self.manet,
            false => &mut self.wire,
        }
    }

    pub(crate) fn manet(&self) -> &dyn Policy {
        &*self.manet
    }

    pub(crate) fn manet_mut(&mut self) -> &mut dyn Policy {
        &mut *self.manet
    }
}
