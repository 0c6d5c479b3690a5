//! The keys of a scenario that can be swept: their values, and the flags that they become.

use Kind::{Choice, Nodes, Number, Pairs, Path, Whole};
use anyhow::Result;

use super::item::Item;
use crate::trace::MAX_NODES;

pub(super) const MODEL: &str = "mobility.model";
pub(super) const TRACE: &str = "mobility.trace";
pub(super) const RADIO: &str = "radio.model";

/// Tables that can be repeated. The second `[[outage]]` has the keys `outage2.from` and so on.
pub(super) const FAULTS: [&str; 3] = ["outage", "late_start", "droppers"];

pub(super) const MOBILITY_MODELS: &[&str] = &["static", "random-waypoint", "random-walk", "trace"];

pub(super) struct Key {
    pub name: &'static str,
    /// For the axis of a figure.
    pub title: &'static str,
    pub kind: Kind,
    /// The scenario program's flags that take the value as it is.
    pub flags: &'static [&'static str],
    pub only_in: Models,
}

/// What a value must be. The scenario program checks the finer ranges.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Whole(usize, usize),
    Number,
    Choice(&'static [&'static str]),
    Path,
    Nodes,
    Pairs,
}

/// The key that chooses a model, and the models in which some other key has an effect.
type Models = Option<(&'static str, &'static [&'static str])>;

const ALWAYS: Models = None;
const PLACED: Models = Some((MODEL, &["static", "random-waypoint", "random-walk"]));
const MOVING: Models = Some((MODEL, &["random-waypoint", "random-walk"]));
const PAUSING: Models = Some((MODEL, &["random-waypoint"]));
const WALKING: Models = Some((MODEL, &["random-walk"]));
const TRACED: Models = Some((MODEL, &["trace"]));
const LOSSY: Models = Some((RADIO, &["lossy"]));
const FADING: Models = Some((RADIO, &["log-distance"]));

const COUNT: Kind = Whole(0, MAX_NODES);

const fn key(
    name: &'static str,
    title: &'static str,
    kind: Kind,
    flags: &'static [&'static str],
    only_in: Models,
) -> Key {
    Key {
        name,
        title,
        kind,
        flags,
        only_in,
    }
}

#[rustfmt::skip]
pub(super) const KEYS: &[Key] = &[
    key("nodes", "Nodes", Whole(2, MAX_NODES), &["nodes"], ALWAYS),
    key("duration", "Duration (s)", Number, &["duration"], ALWAYS),
    key("warmup", "Warm-up (s)", Number, &["warmup"], ALWAYS),
    key("fill_arp", "ARP caches filled", Choice(&["true", "false"]), &["fillArp"], ALWAYS),
    key("field.width", "Field width (m)", Number, &["width"], PLACED),
    key("field.height", "Field height (m)", Number, &["height"], PLACED),
    key(MODEL, "Mobility", Choice(MOBILITY_MODELS), &["mobility"], ALWAYS),
    key("mobility.speed", "Speed (m/s)", Number, &["speedMin", "speedMax"], MOVING),
    key("mobility.speed_min", "Lowest speed (m/s)", Number, &["speedMin"], MOVING),
    key("mobility.speed_max", "Highest speed (m/s)", Number, &["speedMax"], MOVING),
    key("mobility.pause", "Pause (s)", Number, &["pauseMin", "pauseMax"], PAUSING),
    key("mobility.pause_min", "Shortest pause (s)", Number, &["pauseMin"], PAUSING),
    key("mobility.pause_max", "Longest pause (s)", Number, &["pauseMax"], PAUSING),
    key("mobility.walk_time", "Length of a leg (s)", Number, &["walkTime"], WALKING),
    key(TRACE, "Trace", Path, &[], TRACED),
    key(RADIO, "Radio", Choice(&["disk", "lossy", "log-distance"]), &["radio"], ALWAYS),
    key("radio.range", "Range (m)", Number, &["range"], ALWAYS),
    key("radio.alpha", "Loss-free share of the range", Number, &["alpha"], LOSSY),
    key("radio.path_loss_exponent", "Path loss exponent", Number, &["pathLossExponent"], FADING),
    key("radio.fading", "Nakagami m", Number, &["fading"], FADING),
    key("radio.data_rate", "Data rate (Mb/s)", Number, &["dataRate"], ALWAYS),
    key("radio.broadcast_rate", "Broadcast rate (Mb/s)", Number, &["broadcastRate"], ALWAYS),
    key("traffic.flows", "Flows", Number, &["flows"], ALWAYS),
    key("traffic.pairs", "Flows", Pairs, &["flowPairs"], ALWAYS),
    key("traffic.packet_rate", "Offered packets/s", Number, &["packetRate"], ALWAYS),
    key("traffic.packet_size", "Payload (bytes)", Number, &["packetSize"], ALWAYS),
    key("outage.nodes", "Nodes that fail", Nodes, &[], ALWAYS),
    key("outage.count", "Nodes that fail", COUNT, &[], ALWAYS),
    key("outage.from", "Start of the outage (s)", Number, &[], ALWAYS),
    key("outage.until", "End of the outage (s)", Number, &[], ALWAYS),
    key("late_start.nodes", "Nodes that start late", Nodes, &[], ALWAYS),
    key("late_start.count", "Nodes that start late", COUNT, &[], ALWAYS),
    key("late_start.at", "Late start (s)", Number, &[], ALWAYS),
    key("droppers.nodes", "Nodes that drop data", Nodes, &[], ALWAYS),
    key("droppers.count", "Nodes that drop data", COUNT, &[], ALWAYS),
];

/// The key of this name, whose table may be numbered if it is one of the [`FAULTS`].
pub(super) fn find(name: &str) -> Option<&'static Key> {
    let unnumbered = name.split_once('.').and_then(|(table, rest)| {
        let table = table.trim_end_matches(|c: char| c.is_ascii_digit());
        FAULTS.contains(&table).then(|| format!("{table}.{rest}"))
    });
    let name = unnumbered.as_deref().unwrap_or(name);
    KEYS.iter().find(|key| key.name == name)
}

/// Whether two keys are different ways to say one thing.
pub(super) fn are_rivals(a: &str, b: &str) -> bool {
    let (Some((table, a)), Some((other_table, b))) = (a.split_once('.'), b.split_once('.')) else {
        return false;
    };
    table == other_table
        && matches!(
            (a.min(b), a.max(b)),
            ("count", "nodes")
                | ("flows", "pairs")
                | ("speed", "speed_min" | "speed_max")
                | ("pause", "pause_min" | "pause_max")
        )
}

impl Kind {
    /// The values to sweep, each in the one spelling that the scenario program gets.
    pub fn alternatives(self, key: &str, item: &Item) -> Result<Vec<String>> {
        let depth = match self {
            Nodes => 1,
            Pairs => 2,
            _ => 0,
        };
        item.alternatives(key, depth, |item| self.read(key, item))
    }

    pub fn read(self, key: &str, item: &Item) -> Result<String> {
        let joined = |parts: Result<Vec<String>>| Ok(parts?.join(","));
        let node = |item: &Item| Whole(0, MAX_NODES - 1).read(key, item);
        let pair = |pair: &Item| match pair.members() {
            [source, sink] => Ok(format!("{}:{}", node(source)?, node(sink)?)),
            _ => Err(pair.error(format_args!("{key} must be like [[0, 5], [2, 7]]"))),
        };
        match self {
            Nodes => joined(item.members().iter().map(node).collect()),
            Pairs if item.members().is_empty() => Err(item.error(format_args!("{key} is empty"))),
            Pairs => joined(item.members().iter().map(pair).collect()),
            _ => {
                let word = item.word(key)?;
                let refusal = |wanted| format!("{key} must be {wanted}, not `{word:.40}`");
                self.read_word(word).map_err(|w| item.error(refusal(w)))
            }
        }
    }

    /// Fails with what was wanted.
    fn read_word(self, word: &str) -> Result<String, String> {
        let number = word.trim().parse::<f64>().ok();
        let number = number.filter(|&number| number.is_finite() && number >= 0.0);
        let whole = number.filter(|n| n.fract() == 0.0).map(|n| n as usize);
        match (self, number, whole) {
            (Number, Some(number), _) => Ok(number.abs().to_string()),
            (Number, ..) => Err("a number of 0 or more, without a unit".to_owned()),
            (Whole(min, max), _, Some(n)) if (min..=max).contains(&n) => Ok(n.to_string()),
            (Whole(min, max), ..) => Err(format!("a whole number from {min} to {max}")),
            (Choice(names), ..) if !names.contains(&word) => {
                Err(format!("one of {}", names.join(", ")))
            }
            _ => Ok(word.to_owned()),
        }
    }
}
