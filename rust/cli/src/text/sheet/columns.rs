//! The kinds of table: their columns, the names that people give these, and their units.

use std::ops::RangeInclusive;

/// The bound on costs and coordinates. Its inverse is the smallest cost.
pub const MAX_NUMBER: f64 = 1e9;
/// Leaves room for Unix times in seconds, but not in milliseconds.
const MAX_TIME: f64 = 1e10;

/// The columns of one kind of table, those that name nodes first. The last is optional.
pub type Layout = &'static [Column];

pub const LINKS: Layout = &[FROM, TO, COST];
pub const POSITIONS: Layout = &[ID, X, Y, Z];
pub const WAYPOINTS: Layout = &[ID, TIME, X, Y, Z];

#[derive(PartialEq)]
pub struct Column {
    pub(super) kind: Kind,
    /// Its names, the usual one first, in lower case and with nothing between the words of one.
    names: &'static str,
    /// Names that count only if no column has one of those above.
    lesser_names: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Node,
    Cost,
    Length,
    Time,
}

const fn column(kind: Kind, names: &'static str, lesser_names: &'static str) -> Column {
    Column {
        kind,
        names,
        lesser_names,
    }
}

const FROM: Column = column(
    Kind::Node,
    "from source src",
    "fromnode fromid sourceid node1 nodea",
);
const TO: Column = column(
    Kind::Node,
    "to target dst",
    "tonode toid targetid node2 nodeb dest destination",
);
const COST: Column = column(Kind::Cost, "cost weight", "");
const ID: Column = column(
    Kind::Node,
    "id node nodeid vehicleid vehid uavid droneid",
    "name nodename label vehicle veh car carid uav drone host hostid agent agentid user userid \
     device deviceid trackid nodeno nodenumber nodeindex",
);
const TIME: Column = column(
    Kind::Time,
    "time t",
    "timestamp timestep timesteptime simtime simulationtime seconds sec secs",
);
const X: Column = column(
    Kind::Length,
    "x",
    "posx xpos positionx xposition coordx xcoord xcoordinate locx vehiclex east easting",
);
const Y: Column = column(
    Kind::Length,
    "y",
    "posy ypos positiony yposition coordy ycoord ycoordinate locy vehicley north northing",
);
const Z: Column = column(
    Kind::Length,
    "z",
    "posz zpos positionz zposition coordz zcoord zcoordinate locz vehiclez alt altitude height elevation",
);

/// The names of each unit, and its size in metres.
const LENGTHS: &[(&str, f64)] = &[
    ("m metre metres meter meters", 1.0),
    ("km kilometre kilometres kilometer kilometers", 1e3),
    ("cm", 1e-2),
    ("mm", 1e-3),
    ("ft foot feet", 0.3048),
    ("mi mile miles", 1609.344),
];

/// The names of each unit, and its size in seconds.
const TIMES: &[(&str, f64)] = &[
    ("s sec secs second seconds", 1.0),
    ("ms msec millisecond milliseconds", 1e-3),
    ("us µs μs microsecond microseconds", 1e-6),
    ("ns nanosecond nanoseconds", 1e-9),
    ("min minute minutes", 60.0),
    ("h hour hours", 3600.0),
];

fn is_among(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

/// A name in lower case, without what stands between its words.
pub(super) fn squeezed(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

/// How a header's cell names a column.
pub(super) struct Naming<'a> {
    pub is_lesser: bool,
    pub unit: Option<&'a str>,
}

impl Column {
    pub(super) fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    /// Reads a cell such as `Pos X`, `x (km)`, `x_km` or `x in km`, if it names this column.
    pub(super) fn named_by<'a>(&self, cell: &'a str) -> Option<Naming<'a>> {
        let naming = |name: &str, unit| {
            let name = squeezed(name);
            let is_lesser = is_among(&name, self.lesser_names);
            (is_lesser || is_among(&name, self.names)).then_some(Naming { is_lesser, unit })
        };
        if let Some((name, rest)) = cell.split_once(['(', '[', '（']) {
            let unit = rest.trim_end_matches([')', ']', '）']).trim();
            return naming(name, Some(unit.strip_prefix("in ").unwrap_or(unit)));
        }
        naming(cell, None).or_else(|| {
            let (name, unit) = cell.rsplit_once(|c: char| !c.is_alphanumeric())?;
            let bare = name.strip_suffix(" in").or(name.strip_suffix("_in"));
            self.kind
                .size_of(unit)
                .and(naming(bare.unwrap_or(name), Some(unit)))
        })
    }
}

impl Kind {
    fn units(self) -> &'static [(&'static str, f64)] {
        match self {
            Self::Length => LENGTHS,
            Self::Time => TIMES,
            Self::Node | Self::Cost => &[],
        }
    }

    /// The metres or seconds in a unit.
    pub fn size_of(self, unit: &str) -> Option<f64> {
        let unit = unit.to_lowercase();
        let found = self
            .units()
            .iter()
            .find(|(names, _)| is_among(&unit, names));
        found.map(|&(_, size)| size)
    }

    /// The short name of each unit. Costs have none, since only their ratios count.
    pub fn unit_names(self) -> Vec<&'static str> {
        let names = self
            .units()
            .iter()
            .map(|(names, _)| names.split(' ').next());
        names.flatten().collect()
    }

    pub fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Cost => 1.0 / MAX_NUMBER..=MAX_NUMBER,
            Self::Time => 0.0..=MAX_TIME,
            Self::Node | Self::Length => -MAX_NUMBER..=MAX_NUMBER,
        }
    }
}
