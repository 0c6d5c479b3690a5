//! `rustmanet graph`: the protocols' graph algorithms on a network from a CSV file.

mod answer;
mod costs;
mod network;
mod picture;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::{Subcommand, ValueEnum};
use rustmanet_graph::{PathMprRule, fewest_senders, slot};

use crate::output;
use answer::Answer;
use costs::CostModel;
pub(crate) use costs::tenths_of_range;
use network::{MAX_NUMBER, Network};

#[derive(Subcommand)]
pub(crate) enum Tool {
    /// Each node's multipoint relays (RFC 3626, and RFC 5449's Flooding MPRs).
    Mpr {
        #[command(flatten)]
        common: Common,
        /// How relays are chosen.
        #[arg(long, value_enum, default_value = "rfc")]
        selection: Selection,
        /// Relays for each 2-hop neighbour (MPR_COVERAGE).
        #[arg(long, value_name = "N", default_value = "1")]
        #[arg(value_parser = clap::value_parser!(u32).range(1..))]
        coverage: u32,
    },
    /// Each node's Path MPRs (RFC 5449).
    PathMpr {
        #[command(flatten)]
        common: Common,
        /// Which links may cover a node.
        #[arg(long, value_enum, default_value = "corrected")]
        rule: PathRule,
    },
    /// The links of the SLOT overlay.
    Slot {
        #[command(flatten)]
        common: Common,
        /// Which detours remove a link.
        #[arg(long, value_enum, default_value = "triangle")]
        rule: SlotRule,
    },
    /// The minimum-size MPR sets that give the fewest TC senders.
    TcSenders {
        #[command(flatten)]
        common: Common,
        /// Seconds after which to settle for the best found.
        #[arg(long, value_name = "S", default_value = "60", value_parser = seconds)]
        #[arg(allow_negative_numbers = true)]
        time_limit: Duration,
    },
}

#[derive(clap::Args)]
pub(crate) struct Common {
    /// A CSV of links (from,to and an optional cost) or of positions (id,x,y and an optional z).
    file: PathBuf,
    /// The radio range in metres, for positions.
    #[arg(long, value_name = "M", value_parser = range, allow_negative_numbers = true)]
    range: Option<f64>,
    /// Link costs, for path-mpr and slot [default: the cost column, or else uniform].
    #[arg(long, value_enum)]
    cost: Option<CostModel>,
    /// Print JSON alone.
    #[arg(long)]
    json: bool,
    /// Also draw the result.
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Selection {
    /// The heuristic of RFC 3626.
    Rfc,
    /// Favour the nodes that others have chosen, until nothing changes.
    Cooperative,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum PathRule {
    /// Only links on cheapest paths, which keeps least-cost routes.
    Corrected,
    /// Any link, as in RFC 5449 appendix B.
    Rfc,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum SlotRule {
    /// Two cheaper links through a common neighbour.
    Triangle,
    /// Any chain of cheaper links through common neighbours.
    Chain,
}

fn range(text: &str) -> Result<f64, String> {
    let is_valid = |&range: &f64| range > 0.0 && range <= MAX_NUMBER;
    let range = text.parse().ok().filter(is_valid);
    range.ok_or_else(|| format!("expected a number above 0, up to {MAX_NUMBER}"))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok();
    let span = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    span.ok_or("expected a number of seconds, 0 or more")
}

pub(crate) fn run(tool: &Tool) -> Result<()> {
    let common = tool.common();
    let network = Network::read(&common.file, common.range)?;
    let mut picture = None;
    if let Some(path) = &common.svg {
        let is_input = path.exists() && path.canonicalize().ok() == common.file.canonicalize().ok();
        ensure!(!is_input, "--svg would overwrite the input file");
        picture = Some((path, picture::plain(&network)?));
    }
    if !network.graph(|_| 1).is_connected() {
        output::warn("the network is not connected");
    }
    let (subject, answer) = tool.solve(&network)?;
    let summary = format!("{subject}: {}", answer.summary(network.ids.len()));
    if common.json {
        output::print(answer.to_json(&network.ids)?)?;
    } else {
        output::print(format_args!(
            "{summary}\n\n{}",
            answer.to_text(&network.ids)
        ))?;
    }
    if let Some((path, mut picture)) = picture {
        picture.title = summary;
        answer.mark(&mut picture);
        picture.write(path)?;
    }
    Ok(())
}

impl Tool {
    fn common(&self) -> &Common {
        let (Self::Mpr { common, .. }
        | Self::PathMpr { common, .. }
        | Self::Slot { common, .. }
        | Self::TcSenders { common, .. }) = self;
        common
    }

    /// What was computed, in words, and the result.
    fn solve(&self, network: &Network) -> Result<(String, Answer)> {
        let asked = self.common().cost;
        let without_costs = || {
            if asked.is_some_and(|cost| cost != CostModel::Uniform) {
                output::warn("MPRs count hops, so --cost has no effect");
            }
            network.graph(|_| 1)
        };
        Ok(match *self {
            Self::Mpr {
                selection,
                coverage,
                ..
            } => {
                let (name, mprs) = match selection {
                    Selection::Rfc => ("MPRs", without_costs().mprs(coverage)),
                    Selection::Cooperative => (
                        "Cooperative MPRs",
                        without_costs().cooperative_mprs(coverage),
                    ),
                };
                (name.to_owned(), Answer::Mprs(mprs))
            }
            Self::PathMpr { rule, .. } => {
                path_mprs(network, CostModel::choose(asked, network)?, rule)
            }
            Self::Slot { rule, .. } => {
                slot_links(network, CostModel::choose(asked, network)?, rule)
            }
            Self::TcSenders { time_limit, .. } => {
                let start = Instant::now();
                let found = fewest_senders(&without_costs(), || start.elapsed() >= time_limit);
                if !found.optimal {
                    output::warn("the search ended at its --time-limit, without a proven optimum");
                }
                ("Fewest TC senders".to_owned(), Answer::Senders(found))
            }
        })
    }
}

fn path_mprs(network: &Network, cost: CostModel, rule: PathRule) -> (String, Answer) {
    let (name, rule) = match rule {
        PathRule::Corrected => ("corrected", PathMprRule::Corrected),
        PathRule::Rfc => ("RFC 5449", PathMprRule::Rfc),
    };
    let subject = format!("Path MPRs ({name} rule, {} cost)", cost.name());
    (
        subject,
        Answer::Mprs(cost.for_paths(network).path_mprs(rule)),
    )
}

fn slot_links(network: &Network, cost: CostModel, rule: SlotRule) -> (String, Answer) {
    let (name, rule) = match rule {
        SlotRule::Triangle => ("triangle", slot::Rule::Triangle),
        SlotRule::Chain => ("chain", slot::Rule::Chain),
    };
    let (graph, metric) = cost.for_slot(network);
    let subject = format!("SLOT ({name} rule, {} cost)", cost.name());
    (subject, Answer::Links(graph.slot_links(metric, rule)))
}
