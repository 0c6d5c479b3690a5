//! Generates and compiles the C++ half of each bridge.

const BRIDGES: &[&str] = &[
    "src/address.rs",
    "src/catalog.rs",
    "src/engine.rs",
    "src/log.rs",
    "src/packets.rs",
    "src/sensors.rs",
    "src/olsr.rs",
    "src/ospf.rs",
    "src/otc.rs",
];

fn main() {
    cxx_build::bridges(BRIDGES)
        .std("c++17")
        .compile("rustmanet-cxx");
    for bridge in BRIDGES {
        println!("cargo::rerun-if-changed={bridge}");
    }
}
