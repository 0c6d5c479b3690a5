//! The `compare`, `report` and `export` commands, run as a user runs them.

mod engines;
mod formats;
mod reports;
mod resuming;
mod scenarios;
mod support;
mod traces;
