//! The part of rustmanet's own source that plug-ins are built with.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::campaign::Program;

/// A clone of rustmanet, or the copy that is installed with the command.
pub(super) fn find() -> Result<PathBuf> {
    let folder = match std::env::var_os("RUSTMANET_SOURCES") {
        Some(folder) if !folder.is_empty() => folder.into(),
        _ => Program::default_folder()?.join("../share/rustmanet"),
    };
    let is_whole = |it: &PathBuf| Path::is_file(&it.join("rust/host/Cargo.toml"));
    folder
        .canonicalize()
        .ok()
        .filter(is_whole)
        .with_context(|| {
            format!(
                "plug-ins are built with rustmanet's crates, which are not in {}. \
             Use ./run in a clone, or name a clone in RUSTMANET_SOURCES",
                folder.display()
            )
        })
}
