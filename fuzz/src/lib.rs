//! Fuzz targets for everything that reads bytes from outside. docs/hardening.md has the commands.
//!
//! A target is a function that panics when it finds a fault, and the inputs to start from.
//! cargo-fuzz runs it under libFuzzer, and `cargo test` runs it on seeded mutations.

mod checksum;
mod framing;
mod journal;
mod olsr;
mod olsrv2;
mod ospf;
mod otc;
mod player;
#[cfg(test)]
mod quick;
mod recording;
mod rfc5444;
mod script;
mod trace;

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs, io};

use rustmanet_protocols::olsr::Olsr;
use rustmanet_protocols::olsrv2::Olsrv2;
use rustmanet_protocols::ospf::Ospf;
use rustmanet_protocols::otc::Otc;

/// Something to fuzz.
pub struct Target {
    /// Takes any bytes, and panics on a fault.
    pub run: fn(&[u8]),
    /// Makes valid inputs.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

/// OLSR's decoders and state machine, those of the signature exchange among them.
pub const OLSR: Target = Target::protocol::<Olsr>();
/// OLSRv2's decoders and state machine, on both IP versions.
pub const OLSRV2: Target = Target::protocol::<Olsrv2>();
/// The readers and the writer of RFC 5444's packets.
pub const RFC5444: Target = Target {
    run: rfc5444::run,
    seeds: rfc5444::seeds,
};
/// OSPF's decoders and state machine, in every variant and on both IP versions.
pub const OSPF: Target = Target::protocol::<Ospf>();
/// OTC's decoder and state machine.
pub const OTC: Target = Target::protocol::<Otc>();
/// The readers of ns-2 and BonnMotion traces, in every encoding and packed with gzip.
pub const TRACE: Target = Target {
    run: trace::run,
    seeds: trace::seeds,
};
/// The reader and the replay of journals.
pub const JOURNAL: Target = Target {
    run: journal::run,
    seeds: journal::seeds,
};

impl Target {
    const fn protocol<P: player::Subject>() -> Self {
        Self {
            run: player::run::<P>,
            seeds: recording::seeds::<P>,
        }
    }

    /// The program that a target is without cargo-fuzz: it writes its seeds into a folder.
    pub fn main(&self) -> ExitCode {
        let arguments: Vec<_> = env::args_os().skip(1).collect();
        let [folder] = &arguments[..] else {
            eprintln!("error: name the one folder that is to hold the seeds");
            return ExitCode::FAILURE;
        };
        if let Err(error) = self.write_seeds(folder.as_ref()) {
            eprintln!("error: cannot write to {}: {error}", folder.display());
            return ExitCode::FAILURE;
        }
        ExitCode::SUCCESS
    }

    fn write_seeds(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        let mut seeds = (self.seeds)().into_iter().enumerate();
        seeds.try_for_each(|(n, seed)| fs::write(folder.join(format!("seed-{n}")), seed))
    }
}

/// Makes a program of a [`Target`].
#[macro_export]
macro_rules! program {
    ($target:expr) => {
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(|input: &[u8]| ($target.run)(input));

        #[cfg(not(fuzzing))]
        fn main() -> std::process::ExitCode {
            $target.main()
        }
    };
}
