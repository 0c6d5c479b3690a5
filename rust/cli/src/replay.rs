//! `rustmanet replay`: runs a node's journal outside ns-3, and shows the node at chosen times.

use std::fs::File;
use std::io::BufReader;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Error, Result, anyhow, bail};
use rustmanet_host::Registry;
use rustmanet_host::replay::Replayer;
use rustmanet_journal::Journal;
use rustmanet_protocols::Time;

use crate::table::Table;
use crate::{output, plugin};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file that the attribute JournalFile named.
    journal: PathBuf,
    /// Show the neighbours and routes at these simulated times, in seconds [default: the end].
    #[arg(long, value_name = "S", value_delimiter = ',', value_parser = parse_time)]
    at: Vec<Time>,
    /// Print the node's inputs, log, packets and events, up to the last time of --at.
    #[arg(long)]
    log: bool,
    /// Begin that log at this time.
    #[arg(long, value_name = "S", value_parser = parse_time, requires = "log")]
    from: Option<Time>,
    /// Go on where the outputs differ from the recorded ones, as after a change to the protocol.
    #[arg(long)]
    keep_going: bool,
    /// The plug-in whose protocol wrote the journal. It is built if it is stale.
    #[arg(long, value_name = "DIR")]
    plugin: Vec<PathBuf>,
}

fn parse_time(text: &str) -> Result<Time> {
    let seconds = text.trim().trim_end_matches('s').parse().ok();
    let span = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    Ok(Time::ZERO + span.context("a time is a number of seconds, from 0 on")?)
}

pub(crate) fn run(mut args: Args) -> Result<()> {
    args.at.sort_unstable();
    let mut registry = Registry::built_in();
    for path in &args.plugin {
        let plugin = rustmanet_loader::open(&plugin::build(path)?, None).map_err(Error::msg)?;
        (registry.merge(plugin.unwrap_or_default())).map_err(Error::msg)?;
    }
    replay(&registry, &args).with_context(|| args.journal.display().to_string())
}

fn replay(registry: &Registry, args: &Args) -> Result<()> {
    let start = Journal::open(BufReader::new(File::open(&args.journal)?))?.start;
    let (name, release) = (&start.protocol, &start.release);
    let unknown = |_| anyhow!("this release has no protocol {name:?}: name its --plugin");
    let protocol = registry.find(name).map_err(unknown)?;
    let mut replay = (protocol.replay(&args.journal, args.keep_going)).map_err(Error::msg)?;
    let title = format!("{name} on node {}", start.node);
    let mut times = args.at.iter().copied().peekable();
    let logged = args.from.unwrap_or(Time::ZERO)..=args.at.last().copied().unwrap_or(Time::NEVER);
    let mut packets = 0;
    while let Some((now, input)) = replay.progress().next {
        while let Some(time) = times.next_if(|&time| time < now) {
            print_tables(replay.as_ref(), &title, time)?;
        }
        let print = |kind: &str, text: &str| output::print(format_args!("{now} {kind:<5} {text}"));
        let with_log = args.log && logged.contains(&now);
        if with_log {
            // First, so that it is the last line if the protocol panics on this input.
            print("in", &input)?;
        }
        let step = replay.step(with_log);
        (step.lines.iter()).try_for_each(|(kind, text)| print(kind, text))?;
        packets += step.packets;
        match step.error {
            Some(error) if step.differs => bail!(
                "{error}\nThe protocol's code has changed since rustmanet {release} recorded the \
                 journal. --keep-going replays it all the same."
            ),
            Some(error) => bail!(error),
            None => {}
        }
    }
    let progress = replay.progress();
    let end = progress.now;
    if let Some(late) = times.peek().filter(|&&time| time > end) {
        output::warn(format_args!(
            "the journal's last input is at {end}, before {late}"
        ));
    }
    if args.at.is_empty() || times.peek().is_some() {
        print_tables(replay.as_ref(), &title, end)?;
    }
    if let Some(offset) = progress.cut {
        output::warn(format_args!(
            "the journal is cut off after byte {offset}: it was replayed up to there"
        ));
    }
    let verdict = match progress.differences {
        0 => "all as recorded".to_owned(),
        count => format!("{count} outcomes differ from the recorded ones"),
    };
    output::print(format_args!(
        "Replayed {} inputs up to {end}, with {packets} packets sent and {} lookups: {verdict}.",
        progress.inputs, progress.lookups
    ))
}

fn print_tables(replay: &dyn Replayer, title: &str, time: Time) -> Result<()> {
    let (neighbors, routes) = replay.tables();
    output::print(format_args!("{title} at {time}\n"))?;
    if let Some((titles, rows)) = neighbors.split_first() {
        let mut table = Table::new(titles);
        for row in rows {
            table.row((0..titles.len()).map(|column| row.get(column).map_or("", String::as_str)));
        }
        output::print(format_args!("{table}\n"))?;
    }
    let Some(routes) = routes else { return Ok(()) };
    let mut table = Table::new(["destination", "next hop", "interface", "cost"]);
    for route in routes {
        table.row([
            route.destination.to_string(),
            route.next_hop.gateway.to_string(),
            route.next_hop.interface.to_string(),
            route.cost.to_string(),
        ]);
    }
    output::print(format_args!("{table}\n"))
}
