//! The protocols that can be run, by name.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use rustmanet_protocols::olsr::Olsr;
use rustmanet_protocols::olsrv2::Olsrv2;
use rustmanet_protocols::ospf::Ospf;
use rustmanet_protocols::otc::Otc;
use rustmanet_protocols::{Accepts, Contents, Plugin, Settings, Time};

use crate::description::Description;
use crate::family::{Family, Local};
use crate::machine::Machine;
use crate::replay::Replayer;
use crate::values::Assignment;
use crate::variant::Variant;

/// A set of protocols.
#[derive(Default)]
pub struct Registry {
    pub(crate) protocols: Vec<Registered>,
}

/// One protocol of a [`Registry`].
pub struct Registered {
    /// What it says of itself.
    pub description: Description,
    /// The library that it comes from, unless it is compiled into this one.
    pub library: Option<String>,
    pub(crate) family: Box<dyn Family>,
}

impl Registry {
    /// rustmanet's own protocols.
    pub fn built_in() -> Self {
        let mut registry = Self::default();
        registry.add::<Olsr>();
        registry.add::<Olsrv2>();
        registry.add::<Ospf>();
        registry.add::<Otc>();
        registry
    }

    /// Adds a protocol.
    pub fn add<P: Plugin>(&mut self) {
        self.add_named::<P>(P::NAME, P::SUMMARY);
    }

    /// Adds the protocol `P` with the rules `R` in place of its own. It has the settings of both.
    pub fn add_variant<P, R>(&mut self, name: &str, summary: &str)
    where
        P: Accepts<R>,
        R: Settings + 'static,
    {
        self.add_named::<Variant<P, R>>(name, summary);
    }

    fn add_named<P: Plugin>(&mut self, name: &str, summary: &str) {
        self.protocols.push(Registered {
            description: Description::of::<P>(name, summary),
            library: None,
            family: Box::new(Local::<P>::named(name)),
        });
    }

    /// Adds the protocols of a plug-in, up to the first that is unsound or whose name is taken.
    pub fn merge(&mut self, plugin: Self) -> Result<(), String> {
        for new in plugin.protocols {
            let (name, origin) = (&new.description.name, new.origin());
            let sound = new.description.check();
            sound.map_err(|cause| format!("the protocol {name} of {origin}: {cause}"))?;
            for name in new.description.names() {
                let has_it = |known: &&Registered| known.description.names().contains(name);
                if let Some(owner) = self.iter().find(has_it).map(Registered::origin) {
                    return Err(format!(
                        "{origin} has a protocol named {name}, but so has {owner}: rename it"
                    ));
                }
            }
            self.protocols.push(new);
        }
        Ok(())
    }

    /// The protocols, in the order in which they were added.
    pub fn iter(&self) -> impl Iterator<Item = &Registered> {
        self.protocols.iter()
    }

    /// The protocol of this name.
    pub fn find(&self, name: &str) -> Result<&Registered, String> {
        let found = self.iter().find(|it| it.description.name == name);
        found.ok_or_else(|| format!("no protocol is named {name}"))
    }
}

impl Registered {
    /// A new instance with these values, and defaults for the rest.
    pub fn start(
        &self,
        given: &[Assignment],
        seed: u64,
        now: Time,
    ) -> Result<Box<dyn Machine>, String> {
        self.family.start(given, seed, now)
    }

    /// The values among `given` that must change to suit those whose names the user has `chosen`.
    pub fn follow(&self, given: &[Assignment], chosen: &[String]) -> Vec<Assignment> {
        self.family.follow(given, chosen)
    }

    /// What one of its packets holds.
    pub fn contents(&self, port: u16, payload: &[u8]) -> Contents {
        self.family.contents(port, payload)
    }

    /// Begins to replay one of its journals.
    pub fn replay(&self, path: &Path, keep_going: bool) -> Result<Box<dyn Replayer>, String> {
        self.family.replay(path.as_os_str().as_bytes(), keep_going)
    }

    fn origin(&self) -> String {
        (self.library.as_ref()).map_or("rustmanet".to_owned(), |it| format!("the plug-in {it}"))
    }
}
