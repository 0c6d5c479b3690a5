//! `rustmanet reproduce`: the experiments of the papers, a file each.

mod claims;
mod otc;
mod path_mpr;
mod scatter;
mod signatures;
mod slot_ospf;
mod slot_theory;
mod tc_senders;

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::builder::{PossibleValue, PossibleValuesParser};

/// The name of an experiment, a line for `--help`, and the function that runs it.
type Experiment = (&'static str, &'static str, fn(&Options) -> Result<()>);

#[rustfmt::skip]
const EXPERIMENTS: &[Experiment] = &[
    ("slot-ospf", "SLOT-OSPF against OSPF-MPR and OSPF-MDR as the network grows", slot_ospf::run),
    ("slot-theory", "SLOT's link density and change rate, beside its theory", slot_theory::run),
    ("path-mpr", "Routes by RFC 5449's Path MPRs and by the corrected ones", path_mpr::run),
    ("signatures", "The cost of OLSR's signature exchange, and how fast it repairs a network", signatures::run),
    ("tc-senders", "TC senders of OLSR, of the cooperative selection and of the optimum", tc_senders::run),
    ("otc", "Flooding on an OTC overlay, and its connectivity against K", otc::run),
];

/// What the user asked of an experiment.
#[derive(Clone, Debug)]
pub struct Options {
    /// Whether to run a small version that shows the experiment working.
    pub quick: bool,
    /// The folder for everything that the experiment writes. It exists.
    pub out: PathBuf,
    /// How many simulations may run at once.
    pub jobs: usize,
    /// The runs of each case, if the user wants another number than the experiment's own.
    pub runs: Option<u32>,
}

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The experiment.
    #[arg(value_parser = names())]
    name: String,
    /// Run a small version, to see that it works.
    #[arg(long)]
    quick: bool,
    /// Runs of each case [default: the experiment's own].
    #[arg(long, value_name = "N")]
    runs: Option<NonZeroU32>,
    /// Where results go [default: results/NAME].
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Simulations at once [default: one for each core].
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

fn names() -> PossibleValuesParser {
    let value = |&(name, about, _): &Experiment| PossibleValue::new(name).help(about);
    PossibleValuesParser::new(EXPERIMENTS.iter().map(value))
}

pub(crate) fn run(args: Args) -> Result<()> {
    let (name, _, experiment) = EXPERIMENTS
        .iter()
        .find(|(name, ..)| *name == args.name)
        .context("no such experiment")?;
    let suffix = if args.quick { "-quick" } else { "" };
    let default_out = Path::new("results").join(format!("{name}{suffix}"));
    let options = Options {
        quick: args.quick,
        out: args.out.unwrap_or(default_out),
        jobs: crate::campaign::at_once(args.jobs),
        runs: args.runs.map(NonZeroU32::get),
    };
    std::fs::create_dir_all(&options.out)
        .with_context(|| format!("cannot create {}", options.out.display()))?;
    experiment(&options)?;
    crate::output::note(format_args!("Results are in {}", options.out.display()));
    Ok(())
}
