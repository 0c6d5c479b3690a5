//! The network that a file of links or of positions describes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use rustmanet_graph::{Cost, Graph, Link};

use super::sheet::{Layout, Sheet};
use crate::text;

const MAX_FILE_MB: u64 = 20;
const MAX_NODES: usize = 10_000;
const MAX_LINKS: usize = 200_000;
/// The bound on costs, coordinates and ranges. Its inverse is the smallest cost.
pub const MAX_NUMBER: f64 = 1e9;

const LINKS: Layout = &[
    &["from", "source", "src"],
    &["to", "target", "dst"],
    &["cost", "weight"],
];
const POSITIONS: Layout = &[&["id", "node"], &["x"], &["y"], &["z"]];

/// Nodes, numbered in the order of their IDs, and the links between them.
pub struct Network {
    pub ids: Vec<String>,
    pub lengths: Lengths,
    /// Each link, lower end first, with its length from that end and back.
    links: BTreeMap<(usize, usize), [f64; 2]>,
}

/// Where the links' lengths come from.
pub enum Lengths {
    /// Nowhere: they are all 1.
    Unknown,
    CostColumn,
    Positions {
        places: Vec<[f64; 3]>,
        range: f64,
    },
}

impl Network {
    pub fn read(path: &Path, range: Option<f64>) -> Result<Self> {
        let text = text::read(path, MAX_FILE_MB)?;
        Self::parse(&text, range).with_context(|| path.display().to_string())
    }

    fn parse(text: &str, range: Option<f64>) -> Result<Self> {
        let layouts = range.map_or([LINKS, POSITIONS], |_| [POSITIONS, LINKS]);
        let sheet = Sheet::parse(text, &layouts)?;
        match (sheet.layout == POSITIONS, range) {
            (true, Some(range)) => Self::of_positions(&sheet, range),
            (false, None) => Self::of_links(&sheet),
            (true, None) => bail!("it holds positions, so give the radio range with --range"),
            (false, Some(_)) => bail!("it holds links, and --range is only for positions"),
        }
    }

    fn of_links(sheet: &Sheet) -> Result<Self> {
        let mut ends = [sheet.texts(0)?, sheet.texts(1)?].concat();
        drop_zero_decimals(&mut ends);
        let (from, to) = ends.split_at(sheet.rows.len());
        let costs = sheet.optional_numbers(1.0 / MAX_NUMBER, MAX_NUMBER)?;
        let (ids, numbers) = numbered(&ends)?;
        let mut given = BTreeMap::new();
        for (index, row) in sheet.rows.iter().enumerate() {
            let (a, b, line) = (from[index], to[index], row.line);
            ensure!(a != b, "line {line}: {a} is linked to itself");
            let cost = costs.as_ref().map_or(1.0, |costs| costs[index]);
            let (known, first) = *given
                .entry((numbers[a], numbers[b]))
                .or_insert((cost, line));
            ensure!(
                known == cost,
                "line {line}: {a} to {b} costs {cost}, but {known} on line {first}"
            );
        }
        let mut links = BTreeMap::new();
        for (&(a, b), &(cost, _)) in &given {
            // The direction from the lower end sorts first, and the other overrides the way back.
            links.entry((a.min(b), a.max(b))).or_insert([cost; 2])[1] = cost;
        }
        check_links(links.len())?;
        Ok(Self {
            ids,
            lengths: costs.map_or(Lengths::Unknown, |_| Lengths::CostColumn),
            links,
        })
    }

    fn of_positions(sheet: &Sheet, range: f64) -> Result<Self> {
        let mut names = sheet.texts(0)?;
        drop_zero_decimals(&mut names);
        let coordinates = |column| sheet.numbers(column, -MAX_NUMBER, MAX_NUMBER);
        let (x, y) = (coordinates(1)?, coordinates(2)?);
        let z = sheet.optional_numbers(-MAX_NUMBER, MAX_NUMBER)?;
        let (ids, numbers) = numbered(&names)?;
        let mut places = vec![[0.0; 3]; ids.len()];
        let mut lines = BTreeMap::new();
        for (index, (name, row)) in names.iter().zip(&sheet.rows).enumerate() {
            if let Some(first) = lines.insert(name, row.line) {
                bail!("line {}: {name} is on line {first} already", row.line);
            }
            places[numbers[name]] = [x[index], y[index], z.as_ref().map_or(0.0, |z| z[index])];
        }
        Ok(Self {
            ids,
            links: links_within(&places, range)?,
            lengths: Lengths::Positions { places, range },
        })
    }

    /// The graph whose costs `cost` makes of the lengths.
    pub fn graph(&self, cost: impl Fn(f64) -> Cost) -> Graph {
        let link = |(&(from, to), lengths): (&(usize, usize), &[f64; 2])| {
            let [cost_out, cost_in] = lengths.map(&cost);
            let link = Link {
                to,
                cost_out,
                cost_in,
            };
            (from, link)
        };
        Graph::new(self.ids.len(), self.links.iter().map(link))
    }
}

/// Reads `7.0` as `7`, as data frames write it, if that makes all `names` integers.
fn drop_zero_decimals(names: &mut [&str]) {
    fn whole(name: &str) -> &str {
        name.strip_suffix(".0").unwrap_or(name)
    }
    if names.iter().all(|name| whole(name).parse::<i128>().is_ok()) {
        names.iter_mut().for_each(|name| *name = whole(name));
    }
}

/// The distinct `names` in order, as numbers if all are integers, and the place of each.
fn numbered<'a>(names: &[&'a str]) -> Result<(Vec<String>, BTreeMap<&'a str, usize>)> {
    let mut ids: Vec<_> = BTreeSet::from_iter(names).into_iter().copied().collect();
    let count = ids.len();
    ensure!(
        count <= MAX_NODES,
        "{count} nodes: the limit is {MAX_NODES}"
    );
    if ids.iter().all(|id| id.parse::<i128>().is_ok()) {
        ids.sort_by_cached_key(|id| id.parse::<i128>().ok());
    }
    let numbers = ids.iter().copied().zip(0..).collect();
    Ok((ids.into_iter().map(str::to_owned).collect(), numbers))
}

fn links_within(places: &[[f64; 3]], range: f64) -> Result<BTreeMap<(usize, usize), [f64; 2]>> {
    // Nodes at 0.1 and 0.4 are within 0.3 of each other, though not in binary.
    let reach = range * (1.0 + 1e-9);
    let mut links = BTreeMap::new();
    for (a, [ax, ay, az]) in places.iter().enumerate() {
        for (b, [bx, by, bz]) in places.iter().enumerate().skip(a + 1) {
            let distance = ((ax - bx).powi(2) + (ay - by).powi(2) + (az - bz).powi(2)).sqrt();
            if distance <= reach {
                links.insert((a, b), [distance; 2]);
            }
        }
        check_links(links.len())?;
    }
    Ok(links)
}

fn check_links(count: usize) -> Result<()> {
    ensure!(
        count <= MAX_LINKS,
        "more links than the limit of {MAX_LINKS}"
    );
    Ok(())
}
