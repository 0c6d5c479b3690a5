//! ns-2 movement files. Every command is either understood or an error: none is skipped unread.

mod motion;
mod tcl;

use std::collections::BTreeMap;

use motion::{Action, Node};
use tcl::Command;

use super::numbers::Numbers;
use super::{MAX_NODES, Trace, Track, content_lines, too_many_nodes};
use crate::text::Fault;

#[derive(Default)]
struct Parser<'a> {
    /// By the name in `$node_(NAME)`.
    nodes: BTreeMap<&'a str, Node>,
    numbers: Numbers,
    line: usize,
}

pub(super) fn parse(text: &str) -> Result<Trace, Fault> {
    let mut parser = Parser::default();
    for (line, script) in content_lines(text) {
        parser.line = line;
        let parsed = parser.script(script, None);
        parsed.map_err(|cause| Fault { line, cause })?;
    }
    parser.finish()
}

impl<'a> Parser<'a> {
    fn script(&mut self, mut script: &'a str, time: Option<f64>) -> Result<(), String> {
        while !script.is_empty() {
            let command = Command::first_of(script)?;
            self.command(command.words(), time)?;
            script = command.rest;
        }
        Ok(())
    }

    fn command(&mut self, words: &[&'a str], time: Option<f64>) -> Result<(), String> {
        match *words {
            ["$ns_" | "$ns", "at", at, script] if time.is_none() => {
                let time = self.numbers.time(at, self.line)?;
                self.script(script, Some(time))
            }
            [node, "set", name @ ("X_" | "Y_" | "Z_"), value] => self.set(node, name, value, time),
            [node, "setdest", x, y, speed] => self.setdest(node, (x, y, None), speed, time),
            [node, "setdest", x, y, z, speed] => self.setdest(node, (x, y, Some(z)), speed, time),
            [_, "setdest", ..] => Err("setdest takes X Y SPEED, or X Y Z SPEED".to_owned()),
            [node, "switch", state] | [node, state @ ("on" | "off")] => {
                self.switch(node, state, time)
            }
            // These move nothing. setdest writes hop counts for ns-2's "God" object.
            []
            | ["$god_" | "$god", "set-dist", _, _, _]
            | ["set", "god_" | "god", "[God", "instance]"]
            | [_, "random-motion", "0"] => Ok(()),
            _ => Err(format!(
                "`{:.60}` is not a movement command, such as `$node_(0) set X_ 5` \
                 or `$ns_ at 1 \"$node_(0) setdest 10 20 1.5\"`",
                words.join(" ")
            )),
        }
    }

    fn set(
        &mut self,
        node: &'a str,
        name: &str,
        value: &str,
        time: Option<f64>,
    ) -> Result<(), String> {
        let axis = usize::from(name.as_bytes()[0] - b'X');
        let value = self.coordinate(value)?;
        let node = self.node(node)?;
        if let Some(time) = time {
            node.actions.push((time, Action::Jump { axis, value }));
            return Ok(());
        }
        match node.start[axis].replace(value) {
            Some(earlier) if earlier != value => Err(format!(
                "this node starts at both {name} {earlier} and {name} {value}"
            )),
            _ => Ok(()),
        }
    }

    fn setdest(
        &mut self,
        node: &'a str,
        (x, y, z): (&str, &str, Option<&str>),
        speed: &str,
        time: Option<f64>,
    ) -> Result<(), String> {
        let action = Action::Head {
            x: self.coordinate(x)?,
            y: self.coordinate(y)?,
            z: z.map(|z| self.coordinate(z)).transpose()?,
            speed: self.numbers.speed(speed, self.line)?,
        };
        self.node(node)?.actions.push((time.unwrap_or(0.0), action));
        Ok(())
    }

    fn switch(&mut self, node: &'a str, state: &str, time: Option<f64>) -> Result<(), String> {
        let is_on = match state.to_ascii_uppercase().as_str() {
            "ON" => true,
            "OFF" => false,
            _ => return Err(format!("switch takes ON or OFF, not `{state:.40}`")),
        };
        self.node(node)?.switches.push((time.unwrap_or(0.0), is_on));
        Ok(())
    }

    fn coordinate(&mut self, word: &str) -> Result<f64, String> {
        self.numbers.coordinate(word, self.line)
    }

    fn node(&mut self, word: &'a str) -> Result<&mut Node, String> {
        let name = word.strip_prefix('\\').unwrap_or(word);
        let name = name.strip_prefix("$node_(").or(name.strip_prefix("$node("));
        let name = name.and_then(|name| name.strip_suffix(')'));
        let name = name.filter(|name| !name.is_empty() && !name.contains(['$', '[']));
        let name = name.ok_or_else(|| format!("`{word:.40}` is not a node like $node_(0)"))?;
        if self.nodes.len() == MAX_NODES && !self.nodes.contains_key(name) {
            return Err(too_many_nodes());
        }
        Ok(self.nodes.entry(name).or_insert_with(|| Node {
            line: self.line,
            ..Node::default()
        }))
    }

    fn finish(self) -> Result<Trace, Fault> {
        self.numbers.finish()?;
        let mut named = Vec::from_iter(self.nodes);
        named.sort_by_key(|(_, node)| node.line);
        let (mut tracks, mut needless) = (Vec::new(), None);
        for (name, mut node) in named {
            let (line, absences) = (node.line, node.absences());
            if let Some(&(time, true)) = node.switches.first().filter(|first| first.0 > 0.0) {
                needless.get_or_insert(format!(
                    "node {name:.40} is switched on at {time} s, but is on from the start; \
                     to have it start late, switch it off at 0 s"
                ));
            }
            let waypoints = node.into_waypoints().ok_or_else(|| Fault {
                line,
                cause: format!("node {name:.40} needs a `set X_` and a `set Y_`"),
            })?;
            tracks.push((
                name,
                Track {
                    waypoints,
                    absences,
                },
            ));
        }
        let mut trace = Trace::of_named("ns-2 format", tracks);
        trace.warnings.extend(needless);
        Ok(trace)
    }
}
