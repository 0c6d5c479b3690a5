//! The command with the real ns-3 programs, which cargo does not build. `./run test` runs these.
//! After `./run build`, so does `cargo test --workspace --test simulations`.

mod compare;
mod mobility;
mod plugins;
mod replay;
mod reproduce;
mod studies;
#[allow(dead_code, reason = "the tests with the fake program use the rest")]
#[path = "../campaigns/support.rs"]
mod support;

use std::path::PathBuf;

use support::{Bench, Ran, checkout};

impl Bench {
    fn real() -> Self {
        let given = std::env::var_os("RUSTMANET_PROGRAMS");
        let mut bench = Self::fake();
        bench.programs = given.map_or(checkout().join("build/ns3/bin"), PathBuf::from);
        bench
    }

    /// Runs an ns-3 program with arguments that are separated by spaces.
    fn simulate(&self, program: &str, arguments: &str) -> Ran {
        let mut command = self.process(self.programs.join(program).to_str().unwrap());
        Ran::of(command.args(arguments.split(' ')))
    }
}
