//! The protocols of a scenario, with the user's labels and attributes.

use anyhow::Result;

use super::defaults;
use super::item::Item;
use super::setting::{Setting, combinations};
use crate::campaign::{Input, Job, MAX_RUNS, PLUGIN, PROTOCOL};
use crate::catalog::Catalog;

const MAX_LABEL_LENGTH: usize = 100;

#[derive(Clone)]
pub(super) struct Protocol {
    pub label: String,
    pub at: String,
    /// The name of a protocol or a preset.
    name: String,
    /// The library of the plug-in that has it.
    plugin: Option<Input>,
    pub attributes: Vec<Setting>,
}

impl Protocol {
    pub fn named(name: &Item) -> Result<Self> {
        let word = name.word("a protocol's name")?;
        Ok(Self {
            label: word.to_owned(),
            at: name.at.clone(),
            name: word.to_owned(),
            plugin: None,
            attributes: Vec::new(),
        })
    }

    /// A `[[protocol]]` table, which gives several protocols if its name is a list.
    pub fn from_table(table: &Item) -> Result<Vec<Self>> {
        let (mut names, mut label, mut attributes) = (&[][..], None, &[][..]);
        for (key, item) in table.table("protocol")? {
            match key.as_str() {
                "name" => names = item.members(),
                "label" => label = Some(read_label(item)?),
                "attributes" => attributes = item.table("attributes")?,
                _ if key.starts_with(char::is_uppercase) && key != "Name" && key != "Label" => {
                    let valid = format!("attributes.{key}");
                    return Err(item.unknown(key, [valid.as_str()]));
                }
                _ => return Err(item.unknown(key, ["name", "label", "attributes"])),
            }
        }
        if names.is_empty() {
            return Err(table.error("this protocol needs a name"));
        }
        let protocol = |name| {
            let mut protocol = Self::named(name)?;
            protocol.label = match label {
                Some(label) if names.len() == 1 => label.to_owned(),
                Some(label) => format!("{} {label}", protocol.label),
                None => protocol.label,
            };
            for (name, item) in attributes {
                protocol.set_attribute(name, item)?;
            }
            Ok(protocol)
        };
        names.iter().map(protocol).collect()
    }

    pub fn set_attribute(&mut self, name: &str, item: &Item) -> Result<()> {
        let full_name = defaults::full_name(name);
        let name = full_name.as_deref().unwrap_or(name);
        self.attributes.retain(|attribute| attribute.name != name);
        self.attributes.push(Setting {
            name: name.to_owned(),
            values: item.attribute_values(name)?,
            at: item.at.clone(),
        });
        Ok(())
    }

    /// For each combination of the attributes' values, its label and those values.
    pub fn variants(&self) -> impl Iterator<Item = (String, Vec<&str>)> {
        combinations(&self.attributes).map(|values| {
            let chosen = self.attributes.iter().zip(&values);
            let swept = chosen.filter(|(attribute, _)| attribute.values.len() > 1);
            let suffix: String = swept.map(|(a, v)| format!(" {}={v}", a.name)).collect();
            (format!("{}{suffix}", self.label), values)
        })
    }

    pub fn has_variant(&self, label: &str) -> bool {
        self.variants().take(MAX_RUNS).any(|(own, _)| own == label)
    }

    /// Makes sure that `catalog` has it, and notes its plug-in.
    pub fn look_up(&mut self, catalog: &Catalog) -> Result<()> {
        let family = catalog.find(&self.name);
        let family = family.map_err(|error| Item::of_word(&self.name, &self.at).error(error))?;
        self.plugin = family.source.as_ref().map(|(_, library)| library.clone());
        Ok(())
    }

    /// `job` with this protocol, but none of the user's attributes.
    pub fn choose(&self, job: Job) -> Job {
        let libraries = self.plugin.iter().cloned();
        libraries.fold(job.protocol(&self.name), |job, it| job.input(PLUGIN, it))
    }

    /// `job` with each of the [variants](Self::variants).
    pub fn jobs(&self, job: &Job) -> Vec<Job> {
        let variant = |(label, values): (String, Vec<&str>)| {
            let job = self.choose(job.clone()).label(PROTOCOL, label);
            let chosen = self.attributes.iter().zip(values);
            chosen.fold(job, |job, (a, value)| job.attribute(&a.name, value))
        };
        self.variants().map(variant).collect()
    }
}

fn read_label(item: &Item) -> Result<&str> {
    let label = item.word("label")?;
    let fits = (1..=MAX_LABEL_LENGTH).contains(&label.trim().chars().count());
    if !fits || label.contains(char::is_control) {
        let cause = format!("a label must be one line of 1 to {MAX_LABEL_LENGTH} characters");
        return Err(item.error(cause));
    }
    Ok(label)
}
