//! The protocols that users can name: each is a family of the scenario program, with attributes.

use anyhow::{Result, anyhow};

/// A protocol name and what it stands for.
#[derive(Debug)]
pub struct Preset {
    /// The name that users write.
    pub name: &'static str,
    /// The scenario program's `--protocol`.
    pub family: &'static str,
    /// The attributes that differ from the family's defaults.
    pub attributes: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
const PRESETS: &[Preset] = &[
    Preset { name: "olsr", family: "olsr", attributes: &[] },
    Preset { name: "olsr-sig", family: "olsr", attributes: &[("Signatures", "true"), ("TcInterval", "60s")] },
    Preset { name: "olsr-coop", family: "olsr", attributes: &[("MprSelection", "Cooperative")] },
    Preset { name: "olsr-plus", family: "olsr", attributes: rustmanet_protocols::olsr::PLUS },
    Preset { name: "ospf-mpr", family: "ospf", attributes: &[] },
    Preset { name: "ospf-slot", family: "ospf", attributes: &[("Variant", "Slot")] },
    Preset { name: "ospf-mdr", family: "ospf", attributes: &[("Variant", "Mdr"), ("RxmtInterval", "7s"), ("AckInterval", "1s")] },
    Preset { name: "ospf-full", family: "ospf", attributes: &[("Variant", "Full")] },
    Preset { name: "ns3-olsr", family: "ns3-olsr", attributes: &[] },
    Preset { name: "ns3-aodv", family: "ns3-aodv", attributes: &[] },
    Preset { name: "ns3-dsdv", family: "ns3-dsdv", attributes: &[] },
];

/// Every name that [`find`] knows.
pub fn names() -> impl Iterator<Item = &'static str> {
    PRESETS.iter().map(|preset| preset.name)
}

/// The preset of this name.
pub fn find(name: &str) -> Result<&'static Preset> {
    let found = PRESETS.iter().find(|preset| preset.name == name);
    found.ok_or_else(|| {
        let nearest = crate::text::nearest(name, names()).unwrap_or_default();
        let all = names().collect::<Vec<_>>().join(", ");
        anyhow!("unknown protocol {name:?}; did you mean {nearest:?}? The protocols are {all}")
    })
}
