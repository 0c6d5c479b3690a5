//! OLSR in the test network.

mod static_routes;
mod support;
