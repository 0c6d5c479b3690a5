//! The `compare`, `report` and `export` commands, run as a user runs them.

mod engines;
mod formats;
mod reports;
mod reproduce;
mod resuming;
mod scenarios;
mod sheet;
mod support;
mod traces;
