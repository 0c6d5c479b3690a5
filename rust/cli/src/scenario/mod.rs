//! Scenarios: what a file and the flags say, and the campaign that follows from it.

mod check;
mod defaults;
mod faults;
mod item;
mod keys;
mod kind;
#[cfg(test)]
mod manual;
mod protocol;
mod read;
mod schema;
mod setting;
mod sweep;
mod traces;

pub(crate) use keys::{help, is_idle, mobility_models};
pub(crate) use read::Scenario;
