//! Building a plug-in in Rust.
//!
//! Its manifest names rustmanet's crates by version alone, so that it can be passed on. Where they lie
//! on this machine is a setting of cargo's.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use serde_json::Value;

use super::sources;
use crate::output;

const CRATES: [&str; 5] = ["graph", "host", "journal", "protocols", "testnet"];
const CONFIG: &str = ".cargo/config.toml";
const HEADING: &str = "# Where rustmanet's crates are. The rustmanet command writes this file.\n";

/// cargo's settings for finding the crates in `sources`.
fn patches(sources: &Path) -> impl Iterator<Item = String> {
    CRATES.into_iter().map(move |name| {
        // A string in JSON is one in TOML too.
        let path = Value::from(sources.join("rust").join(name).to_string_lossy());
        format!("patch.crates-io.rustmanet-{name}.path = {path}")
    })
}

/// Lets a bare `cargo test` work in `folder`, unless the user has settings of their own there.
pub(super) fn write_config(folder: &Path, sources: &Path) -> Result<()> {
    let path = folder.join(CONFIG);
    let text = patches(sources).fold(HEADING.to_owned(), |text, line| text + &line + "\n");
    match fs::read_to_string(&path) {
        Ok(present) if present == text || !present.starts_with(HEADING) => Ok(()),
        _ => output::write(&path, text),
    }
}

pub(super) fn build(folder: &Path) -> Result<PathBuf> {
    let sources = sources::find()?;
    // The examples in a clone are members of its workspace.
    if !folder.starts_with(&sources) || folder.join(CONFIG).exists() {
        write_config(folder, &sources).context("copy it to a folder of your own")?;
    }
    let mut cargo = Command::new("cargo");
    cargo.args(["build", "--release", "--lib"]);
    cargo.arg("--message-format=json-render-diagnostics");
    for patch in patches(&sources) {
        cargo.args(["--config", &patch]);
    }
    // A relative path means the same to cargo as it does to the user.
    if let Some(target) = std::env::var_os("CARGO_TARGET_DIR").filter(|it| !it.is_empty()) {
        cargo.env("CARGO_TARGET_DIR", std::path::absolute(target)?);
    }
    let cargo = cargo.current_dir(folder).stdin(Stdio::null());
    let ran = cargo.stderr(Stdio::inherit()).output();
    let ran = ran.context("cannot start cargo: install Rust with rustup")?;
    if !ran.status.success() {
        bail!(other_version(folder).unwrap_or("cargo's messages are above".to_owned()));
    }
    let messages = String::from_utf8_lossy(&ran.stdout);
    let library = messages.lines().rev().find_map(|line| {
        let message: Value = serde_json::from_str(line).ok()?;
        let kinds = message["target"]["crate_types"].as_array()?;
        let mut files = message["filenames"].as_array()?.iter();
        let file = files.find_map(|it| it.as_str().filter(|it| it.ends_with(".so")))?;
        kinds.contains(&"cdylib".into()).then(|| file.into())
    });
    library.context(r#"its Cargo.toml needs crate-type = ["cdylib"] under [lib]"#)
}

/// Says so if the plug-in asks for a series of rustmanet other than this one.
fn other_version(folder: &Path) -> Option<String> {
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).ok()?;
    let manifest: toml::Table = manifest.parse().ok()?;
    let host = manifest.get("dependencies")?.get("rustmanet-host")?;
    let wanted = host.get("version").unwrap_or(host).as_str()?;
    let this = env!("CARGO_PKG_VERSION");
    (!this.starts_with(wanted.trim_start_matches(['=', '^', '~']))).then(|| {
        format!("it is written for rustmanet {wanted}, and this is {this}: see its Cargo.toml")
    })
}
