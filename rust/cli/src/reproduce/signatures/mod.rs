//! Database exchange by signatures (Clausen, Jacquet and Baccelli, INRIA RR-5283): its cost for
//! one differing record, and what it does for whole networks in ns-3.

mod cost;
mod networks;
mod pair;

use anyhow::Result;

use super::Options;

pub fn run(options: &Options) -> Result<()> {
    cost::run(options)?;
    networks::run(options)
}
