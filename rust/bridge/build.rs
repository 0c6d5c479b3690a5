//! Generates and compiles the C++ half of each bridge.

const BRIDGES: &[&str] = &["src/ffi.rs", "src/olsr.rs", "src/ospf.rs", "src/otc.rs"];

fn main() {
    cxx_build::bridges(BRIDGES)
        .std("c++17")
        .compile("rustmanet-cxx");
    for bridge in BRIDGES {
        println!("cargo::rerun-if-changed={bridge}");
    }
}
