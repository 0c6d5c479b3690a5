//! Users' own protocols: writing a first one, and building one for ns-3 to load.

mod cpp;
mod new;
mod rust;
mod sources;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

pub(crate) use self::new::{NewArgs, new};
use crate::output;

#[derive(clap::Args)]
pub(crate) struct BuildArgs {
    /// The plug-in's folder.
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

/// `rustmanet build-plugin`
pub(crate) fn print_library(args: &BuildArgs) -> Result<()> {
    output::print(build(&args.folder)?.display())
}

/// Builds the plug-in at `path` if it is stale, and gives its library. A file is such a library.
pub(crate) fn build(path: &Path) -> Result<PathBuf> {
    let name = path.display();
    let place = path.canonicalize();
    let place = place.with_context(|| format!("there is no plug-in {name}"))?;
    let built = if place.is_file() {
        return Ok(place);
    } else if place.join("Cargo.toml").is_file() {
        rust::build(&place)
    } else if cpp::has_sources(&place) {
        cpp::build(&place)
    } else {
        bail!(
            "{name} is no plug-in: it has no Cargo.toml and no .cc file. `rustmanet new` makes one"
        );
    };
    built.with_context(|| format!("the plug-in {name} did not build"))
}
