//! `rustmanet new`: a copy of an example plug-in under the user's name.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rustmanet_host::Registry;

use super::{rust, sources};
use crate::{output, shell};

/// Each file of an example, with its path in the example's folder.
macro_rules! example {
    ($name:literal: $($path:literal),*) => {
        &[$(($path, include_str!(concat!("../../../../examples/plugins/", $name, "/", $path)))),*]
    };
}

type Files = &'static [(&'static str, &'static str)];

const RUST: Files = example!("starter": "Cargo.toml", "src/lib.rs", "tests/network.rs");
const CPP: Files =
    example!("starter-cpp": "plugin.cc", "routing-protocol.h", "routing-protocol.cc");

#[derive(clap::Args)]
pub(crate) struct NewArgs {
    /// The folder to make. The protocol is named like it.
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write an ordinary ns-3 routing class and its helper, in place of a Rust crate.
    #[arg(long)]
    cpp: bool,
}

pub(crate) fn new(NewArgs { folder, cpp }: &NewArgs) -> Result<()> {
    let name = name_of(folder)?;
    let is_empty = |mut entries: fs::ReadDir| entries.next().is_none();
    let is_free = !folder.exists() || fs::read_dir(folder).is_ok_and(is_empty);
    ensure!(is_free, "{} exists already", folder.display());
    let snake = name.to_lowercase().replace('-', "_");
    let write = |path: &str, text: &str| output::write(&folder.join(path), text);
    if *cpp {
        for (path, text) in CPP {
            let text = text.replace("starter_cpp", &snake);
            let text = text.replace("STARTER_CPP", &snake.to_uppercase());
            write(path, &text.replace("starter-cpp", &name))?;
        }
        write(".gitignore", "/build/\n")?;
    } else {
        let sources = sources::find()?;
        for (path, text) in RUST {
            let text = text.replace("starter_plugin", &format!("{snake}_plugin"));
            let text = text.replace("\"starter-plugin\"", &format!("\"{snake}_plugin\""));
            let mut text = text.replace("\"starter\"", &format!("\"{name}\""));
            if *path == "Cargo.toml" {
                text += "\n# It stands alone, even inside another project's folder.\n[workspace]\n";
            }
            write(path, &text)?;
        }
        write(".gitignore", "/target/\n/.cargo/\n")?;
        // The versions that rustmanet is tested with. cargo drops those that it does not need.
        write(
            "Cargo.lock",
            &fs::read_to_string(sources.join("Cargo.lock"))?,
        )?;
        rust::write_config(folder, &sources)?;
    }
    output::print(format_args!(
        "Wrote the protocol {name} in {place}. Compare it with\n  {} compare --plugin {place} \
         --protocols {name},olsr",
        shell::launcher(),
        place = shell::quote_path(folder),
    ))
}

fn name_of(folder: &Path) -> Result<String> {
    let place = folder.canonicalize().unwrap_or(folder.to_owned());
    let name = place.file_name().context("name a folder")?;
    let name = name.to_string_lossy();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    ensure!(
        name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(is_plain),
        "the protocol is named like its folder, so `{name}` must begin with a letter, and have \
         only letters, digits, `-` and `_`"
    );
    let (ours, small) = (Registry::built_in(), name.to_lowercase());
    let is_ours = ours
        .iter()
        .any(|it| it.description.names().contains(&*small));
    ensure!(
        !is_ours && !small.starts_with("ns3-"),
        "the name {name} is taken, as are all that begin with ns3-: choose another folder"
    );
    Ok(name.into_owned())
}
