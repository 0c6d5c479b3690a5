//! `rustmanet replay`: runs a node's journal outside ns-3, and shows the node at chosen times.

mod log;
mod state;

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use rustmanet_journal::{Ending, Error, Journal};
use rustmanet_protocols::olsr::Olsr;
use rustmanet_protocols::ospf::Ospf;
use rustmanet_protocols::otc::Otc;
use rustmanet_protocols::{Output, Time};

use self::state::Show;
use crate::output;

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
}

fn parse_time(text: &str) -> Result<Time> {
    let seconds = text.trim().trim_end_matches('s').parse().ok();
    let span = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    Ok(Time::ZERO + span.context("a time is a number of seconds, from 0 on")?)
}

pub(crate) fn run(mut args: Args) -> Result<()> {
    args.at.sort_unstable();
    open_and_replay(&args).with_context(|| args.journal.display().to_string())
}

fn open_and_replay(args: &Args) -> Result<()> {
    let mut journal = Journal::open(BufReader::new(File::open(&args.journal)?))?;
    journal.keep_going = args.keep_going;
    let release = journal.start.release.clone();
    let outcome = match journal.start.protocol.as_str() {
        "olsr" => replay::<Olsr>(journal, args),
        "ospf" => replay::<Ospf>(journal, args),
        "otc" => replay::<Otc>(journal, args),
        other => bail!("this release has no protocol {other:?}"),
    };
    outcome.map_err(|error| match error.downcast_ref() {
        Some(Error::Differs { .. }) => anyhow!(
            "{error}\nThe protocol's code has changed since rustmanet {release} recorded the \
             journal. --keep-going replays it all the same."
        ),
        _ => error,
    })
}

fn replay<P: Show>(journal: Journal<impl Read>, args: &Args) -> Result<()> {
    let title = format!("{} on node {}", journal.start.protocol, journal.start.node);
    let mut replay = journal.replay::<P>()?;
    let mut times = args.at.iter().copied().peekable();
    let logged = args.from.unwrap_or(Time::ZERO)..=args.at.last().copied().unwrap_or(Time::NEVER);
    let mut packets = 0;
    while let Some(now) = replay.next_input() {
        while let Some(time) = times.next_if(|&time| time < now) {
            state::print(replay.protocol(), &title, time)?;
        }
        let log = log::Lines::new(now, args.log && logged.contains(&now));
        let take = |output: Output<P::Event>| {
            packets += u64::from(matches!(output, Output::Transmit(_)));
            log.output(&output);
        };
        log.collect(|| replay.step(|input| log.input(input), take))??;
    }
    let end = replay.now();
    if let Some(late) = times.peek().filter(|&&time| time > end) {
        output::warn(format_args!(
            "the journal's last input is at {end}, before {late}"
        ));
    }
    if args.at.is_empty() || times.peek().is_some() {
        state::print(replay.protocol(), &title, end)?;
    }
    if let Some(Ending::Cut(offset)) = replay.ending() {
        output::warn(format_args!(
            "the journal is cut off after byte {offset}: it was replayed up to there"
        ));
    }
    let (inputs, lookups) = replay.progress();
    let verdict = match replay.differences() {
        0 => "all as recorded".to_owned(),
        count => format!("{count} outcomes differ from the recorded ones"),
    };
    output::print(format_args!(
        "Replayed {inputs} inputs up to {end}, with {packets} packets sent and {lookups} lookups: \
         {verdict}."
    ))
}
