//! The protocols that users can name. The scenario program knows them, with the plug-ins loaded.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use serde::Deserialize;

use crate::campaign::{Input, Job, PLUGIN, Program};
use crate::{plugin, text};

pub(crate) struct Catalog(pub Vec<Family>);

/// A protocol, as `--mode=protocols` describes it.
#[derive(Deserialize)]
pub(crate) struct Family {
    pub name: String,
    pub class: String,
    pub routes: bool,
    pub presets: Vec<Preset>,
    pub settings: Vec<Setting>,
    plugin: bool,
    /// The plug-in that it comes from, as the user has named it, and its library.
    #[serde(skip)]
    pub source: Option<(PathBuf, Input)>,
}

#[derive(Deserialize)]
pub(crate) struct Preset {
    pub name: String,
    pub summary: String,
    pub attributes: BTreeMap<String, String>,
}

#[derive(Deserialize)]
pub(crate) struct Setting {
    pub name: String,
    pub default: String,
    pub help: String,
}

impl Catalog {
    /// Builds the `plugins` that are stale, and asks the program what it can run.
    pub fn new(program: &Program, plugins: &[PathBuf]) -> Result<Self> {
        let mut catalog = Self(ask(program, Job::new(1))?);
        let mut libraries = Vec::new();
        for path in plugins {
            let library = Input::library(&plugin::build(path)?)?;
            if !libraries.contains(&library) {
                catalog.add(program, path, &library)?;
                libraries.push(library);
            }
        }
        Ok(catalog)
    }

    fn add(&mut self, program: &Program, path: &Path, library: &Input) -> Result<()> {
        let families = ask(program, Job::new(1).input(PLUGIN, library.clone()));
        let families = families.with_context(|| path.display().to_string())?;
        for mut family in families.into_iter().filter(|family| family.plugin) {
            // The program has each plug-in on its own, so it cannot see this clash.
            let is_taken = |name: &&str| self.0.iter().any(|it| it.names().any(|n| n == *name));
            if let Some(name) = family.names().find(is_taken) {
                let (other, _) = self
                    .find(name)?
                    .source
                    .as_ref()
                    .context("a plug-in's name")?;
                let (other, path) = (other.display(), path.display());
                bail!(
                    "the plug-ins {other} and {path} both have a protocol named {name}: rename one"
                );
            }
            family.source = Some((path.to_owned(), library.clone()));
            self.0.push(family);
        }
        Ok(())
    }

    /// The protocol of this name, or the one that has a preset of this name.
    pub fn find(&self, name: &str) -> Result<&Family> {
        let found = self.0.iter().find(|it| it.names().any(|own| own == name));
        found.ok_or_else(|| {
            let presets = self
                .0
                .iter()
                .filter(|it| it.routes)
                .flat_map(|it| &it.presets);
            let names = Vec::from_iter(presets.map(|preset| preset.name.as_str()));
            let nearest = text::nearest(name, names.iter().copied()).unwrap_or_default();
            anyhow!(
                "unknown protocol {name:?}; did you mean {nearest:?}? The protocols are {}. \
                 --plugin DIR adds your own",
                names.join(", ")
            )
        })
    }
}

impl Family {
    fn names(&self) -> impl Iterator<Item = &str> {
        let presets = self.presets.iter().map(|preset| preset.name.as_str());
        presets.chain([self.name.as_str()])
    }
}

fn ask(program: &Program, job: Job) -> Result<Vec<Family>> {
    let answer = program.ask("protocols", &job)?;
    let answer = answer.map_err(|crash| anyhow!("cannot list the protocols: {crash}"))?;
    serde_json::from_value(answer).context("cannot read the list of protocols")
}
