//! OLSRv2 in the test network.

mod routes;
mod support;
