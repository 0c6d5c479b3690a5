//! The network that a file of links or of positions describes.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use rustmanet_graph::{Cost, Graph, Link};

use crate::output;
use crate::text::sheet::{self, Header, LINKS, POSITIONS, Row, Sheet};
use crate::text::{self, Fault};

const MAX_FILE_MB: u64 = 20;
const MAX_NODES: usize = 10_000;
const MAX_LINKS: usize = 200_000;
/// The bound on costs, coordinates and ranges. Its inverse is the smallest cost.
pub const MAX_NUMBER: f64 = sheet::MAX_NUMBER;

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
        let text = text::read_lossy(path, MAX_FILE_MB)?;
        Self::parse(&text, range).with_context(|| path.display().to_string())
    }

    fn parse(text: &str, range: Option<f64>) -> Result<Self> {
        ensure!(!text.trim().is_empty(), "the file is empty");
        let layouts = range.map_or([LINKS, POSITIONS], |_| [POSITIONS, LINKS]);
        let header = Header::find(text, &layouts).or_else(|| Header::assume(text, layouts[0]));
        let header = header.ok_or_else(|| Header::missing(text, &layouts));
        let sheet = header
            .and_then(|header| Sheet::read(text, &header))
            .map_err(|Fault { line, cause }| anyhow!("line {line}: {}", text::printable(&cause)))?;
        sheet.warnings.iter().for_each(output::warn);
        match (sheet.layout == POSITIONS, range) {
            (true, Some(range)) => Self::of_positions(&sheet, range),
            (false, None) => Self::of_links(&sheet),
            (true, None) => bail!("it holds positions, so give the radio range with --range"),
            (false, Some(_)) => bail!("it holds links, and --range is only for positions"),
        }
    }

    fn of_links(sheet: &Sheet) -> Result<Self> {
        let (ids, numbers) = numbered(&sheet.names)?;
        let mut given = BTreeMap::new();
        for row in &sheet.rows {
            let ([from, to], line) = (row.nodes.map(|node| numbers[node]), row.line);
            let (a, b) = (&ids[from], &ids[to]);
            ensure!(a != b, "line {line}: {a} is linked to itself");
            let cost = if sheet.has_optional {
                row.numbers[0]
            } else {
                1.0
            };
            let (known, first) = *given.entry((from, to)).or_insert((cost, line));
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
        let lengths = match sheet.has_optional {
            true => Lengths::CostColumn,
            false => Lengths::Unknown,
        };
        Ok(Self {
            ids,
            lengths,
            links,
        })
    }

    fn of_positions(sheet: &Sheet, range: f64) -> Result<Self> {
        if sheet.metres_per_unit.is_some_and(|metres| metres != 1.0) {
            output::note("The positions were converted to metres, the unit of --range.");
        }
        let (ids, numbers) = numbered(&sheet.names)?;
        let mut places = vec![[0.0; 3]; ids.len()];
        let mut lines = BTreeMap::new();
        for &Row {
            line,
            nodes,
            numbers: [x, y, z, _],
        } in &sheet.rows
        {
            let node = numbers[nodes[0]];
            if let Some(first) = lines.insert(node, line) {
                bail!("line {line}: {} is on line {first} already", ids[node]);
            }
            places[node] = [x, y, z];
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

/// The `names` in order, as numbers if all are integers, and the place that each has taken.
fn numbered(names: &[String]) -> Result<(Vec<String>, Vec<usize>)> {
    let count = names.len();
    ensure!(
        count <= MAX_NODES,
        "{count} nodes: the limit is {MAX_NODES}"
    );
    let are_integers = names.iter().all(|name| name.parse::<i128>().is_ok());
    let key = |name: &String| {
        (
            name.parse::<i128>().ok().filter(|_| are_integers),
            name.clone(),
        )
    };
    let mut ids = names.to_vec();
    ids.sort_by_cached_key(key);
    let place = |name| ids.partition_point(|id| key(id) < key(name));
    let places = names.iter().map(place).collect();
    Ok((ids, places))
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
