//! Does nothing, but without it cargo would ignore the build dependencies.

#![allow(
    clippy::disallowed_macros,
    reason = "cargo reads all that a build script prints"
)]

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
}
