//! ns-2 movement files. Every command is either understood or an error: none is skipped unread.

mod motion;
mod tcl;

use std::collections::BTreeMap;

use motion::{Action, Node};
use tcl::Command;

use super::numbers::Numbers;
use super::{Fault, MAX_NODES, Trace, content_lines};

#[derive(Default)]
struct Parser {
    nodes: BTreeMap<usize, Node>,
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

impl Parser {
    fn script(&mut self, mut script: &str, time: Option<f64>) -> Result<(), String> {
        while !script.is_empty() {
            let command = Command::first_of(script)?;
            self.command(command.words(), time)?;
            script = command.rest;
        }
        Ok(())
    }

    fn command(&mut self, words: &[&str], time: Option<f64>) -> Result<(), String> {
        match *words {
            ["$ns_" | "$ns", "at", at, script] if time.is_none() => {
                let time = self.numbers.non_negative(at, "time", self.line)?;
                self.script(script, Some(time))
            }
            [node, "set", name @ ("X_" | "Y_" | "Z_"), value] => self.set(node, name, value, time),
            [node, "setdest", x, y, speed] => self.setdest(node, (x, y, None), speed, time),
            [node, "setdest", x, y, z, speed] => self.setdest(node, (x, y, Some(z)), speed, time),
            [_, "setdest", ..] => Err("setdest takes X Y SPEED, or X Y Z SPEED".to_owned()),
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
        node: &str,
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
        node: &str,
        (x, y, z): (&str, &str, Option<&str>),
        speed: &str,
        time: Option<f64>,
    ) -> Result<(), String> {
        let action = Action::Head {
            x: self.coordinate(x)?,
            y: self.coordinate(y)?,
            z: z.map(|z| self.coordinate(z)).transpose()?,
            speed: self.numbers.non_negative(speed, "speed", self.line)?,
        };
        self.node(node)?.actions.push((time.unwrap_or(0.0), action));
        Ok(())
    }

    fn coordinate(&mut self, word: &str) -> Result<f64, String> {
        self.numbers.parse(word, "coordinate", self.line)
    }

    fn node(&mut self, word: &str) -> Result<&mut Node, String> {
        let name = word.strip_prefix('\\').unwrap_or(word);
        let index = name.strip_prefix("$node_(").or(name.strip_prefix("$node("));
        let index = index.and_then(|index| index.strip_suffix(')')?.parse().ok());
        let index = index.ok_or_else(|| format!("`{word:.40}` is not a node like $node_(0)"))?;
        if self.nodes.len() == MAX_NODES && !self.nodes.contains_key(&index) {
            return Err(format!(
                "there are more nodes than the limit of {MAX_NODES}"
            ));
        }
        Ok(self.nodes.entry(index).or_insert_with(|| Node {
            line: self.line,
            ..Node::default()
        }))
    }

    fn finish(self) -> Result<Trace, Fault> {
        self.numbers.finish()?;
        let from_one = !self.nodes.contains_key(&0);
        let mut nodes = Vec::new();
        for (expected, (index, node)) in (usize::from(from_one)..).zip(self.nodes) {
            let line = node.line;
            let fault = |cause| Fault { line, cause };
            if index != expected {
                return Err(fault(format!(
                    "there is a node {index} but no node {expected}: \
                     number the nodes from 0 or 1, without gaps"
                )));
            }
            let unplaced = || fault(format!("node {index} needs a `set X_` and a `set Y_`"));
            nodes.push(node.into_waypoints().ok_or_else(unplaced)?);
        }
        let format = if from_one {
            "ns-2 format (its node 1 is node 0 here)"
        } else {
            "ns-2 format"
        };
        Ok(Trace { nodes, format })
    }
}
