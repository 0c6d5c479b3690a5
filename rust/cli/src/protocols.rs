//! `rustmanet protocols`: what can be run, and each protocol's settings.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::Result;

use crate::campaign::{Program, SCENARIO_PROGRAM};
use crate::catalog::{Catalog, Family};
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Show this protocol's settings.
    name: Option<String>,
    /// Also list the protocols of this plug-in, which is built if it is stale.
    #[arg(long, value_name = "DIR")]
    plugin: Vec<PathBuf>,
    /// Print the settings as the tables of the manual.
    #[arg(long)]
    markdown: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let catalog = Catalog::new(&Program::find(SCENARIO_PROGRAM, None)?, &args.plugin)?;
    let text = match (&args.name, args.markdown) {
        (None, false) => list(&catalog)?,
        (Some(name), false) => describe(catalog.find(name)?, name)?,
        (Some(name), true) => tables(catalog.find(name)?)?,
        (None, true) => catalog.0.iter().map(tables).collect::<Result<_>>()?,
    };
    output::print(text.trim_end())
}

fn list(catalog: &Catalog) -> Result<String> {
    let runnable = catalog.0.iter().filter(|family| family.routes);
    let presets = Vec::from_iter(runnable.flat_map(|family| &family.presets));
    let width = presets.iter().map(|it| it.name.len()).max().unwrap_or(0);
    let mut text = String::new();
    for preset in presets {
        writeln!(text, "{:width$}  {}", preset.name, preset.summary)?;
    }
    Ok(text)
}

fn describe(family: &Family, name: &str) -> Result<String> {
    let preset = family.presets.iter().find(|preset| preset.name == name);
    let mut text = match preset {
        Some(preset) => format!("{name}: {}\n", preset.summary),
        None => format!("{name}\n"),
    };
    writeln!(text, "Its ns-3 class is {}.\n", family.class)?;
    for setting in &family.settings {
        let (name, default) = (&setting.name, &setting.default);
        match preset.and_then(|preset| preset.attributes.get(name)) {
            Some(value) => writeln!(text, "{name} = {value} (the class has {default})")?,
            None if default.is_empty() => writeln!(text, "{name} = \"\"")?,
            None => writeln!(text, "{name} = {default}")?,
        }
        text += &output::wrap("   ", setting.help.split_whitespace());
    }
    Ok(text)
}

fn tables(family: &Family) -> Result<String> {
    let mut text = format!("## {}\n\nThe class is `{}`.\n\n", family.name, family.class);
    text += "| name | what it is | attributes that it changes |\n| --- | --- | --- |\n";
    for preset in &family.presets {
        let changes = preset.attributes.iter().map(|(n, v)| format!("`{n}={v}`"));
        let changes = Vec::from_iter(changes).join(", ");
        writeln!(
            text,
            "| `{}` | {} | {changes} |",
            preset.name, preset.summary
        )?;
    }
    text += "\n| attribute | default | meaning [and valid values] |\n| --- | --- | --- |\n";
    for it in &family.settings {
        let help = it.help.replace('|', "\\|");
        writeln!(text, "| `{}` | {} | {help} |", it.name, it.default)?;
    }
    Ok(text.replace("|  |", "| |") + "\n")
}
