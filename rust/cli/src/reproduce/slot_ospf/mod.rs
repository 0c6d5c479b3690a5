//! SLOT-OSPF against RFC 5449 and RFC 5614 in ns-3 (Baccelli, Cordero and Jacquet, §VII-C).

mod claims;
mod figures;
mod motion;

use anyhow::Result;

use super::Options;
use crate::campaign::{Campaign, Job};
use crate::output;
use crate::study;

const SLOT: &str = "ospf-slot";
const MPR: &str = "ospf-mpr";
const MDR: &str = "ospf-mdr";
const OLSR: &str = "olsr";
const PROTOCOLS: [&str; 4] = [SLOT, MPR, MDR, OLSR];

const NODES: &str = "nodes";

/// The radio model and the broadcast rate in Mb/s, which the paper leaves open. The first is the
/// main one: the paper's channel is lossy, and its estimate of the load ends at 2 Mb/s.
const SETTINGS: [(&str, u32); 4] = [("lossy", 2), ("lossy", 11), ("disk", 2), ("disk", 11)];

/// The large networks take nearly all the CPU time, so only the main setting has every one of them.
fn is_in_every_setting(protocol: &str, nodes: usize) -> bool {
    nodes <= 50 || (nodes == 100 && protocol != OLSR)
}

/// How large an experiment is.
struct Scale {
    runs: u32,
    sizes: &'static [usize],
    warmup: u32,
    window: u32,
    /// Data packets a second.
    packet_rate: u32,
}

/// The motion needs no warm-up. The protocols need theirs to build the first databases.
const FULL: Scale = Scale {
    runs: 20,
    sizes: &[20, 50, 75, 100],
    warmup: 25,
    window: 45,
    packet_rate: 85,
};

const QUICK: Scale = Scale {
    runs: 2,
    sizes: &[10, 20],
    warmup: 20,
    window: 10,
    packet_rate: 10,
};

pub fn run(options: &Options) -> Result<()> {
    let scale = if options.quick { &QUICK } else { &FULL };
    let runs = options.runs.unwrap_or(scale.runs);
    for (radio, rate) in SETTINGS {
        let title = format!("{radio} channel, broadcasts at {rate} Mb/s");
        let mut campaign = Campaign::new(format!("SLOT-OSPF: {title}"))
            .measures(figures::MEASURES.map(|measure| (measure.key, measure.title)))
            .baseline(MPR);
        for run in 1..=runs {
            for &nodes in scale.sizes {
                for protocol in PROTOCOLS {
                    if (radio, rate) != SETTINGS[0] && !is_in_every_setting(protocol, nodes) {
                        continue;
                    }
                    let job = job(protocol, nodes, run, scale)?;
                    campaign.add(job.flag("radio", radio).flag("broadcastRate", rate));
                }
            }
        }
        let out = options.out.join(format!("{radio}-{rate}"));
        let results = study::run(campaign, &out.join("campaign"), options.jobs)?;
        output::print(format_args!("The {title}\n\n"))?;
        figures::report(&results, &title, scale.window, &out)?;
        claims::report(&results, &out)?;
    }
    Ok(())
}

/// The paper's tables II and III. The timers that are not set here have those values by default.
fn job(protocol: &str, nodes: usize, run: u32, scale: &Scale) -> Result<Job> {
    let job = Job::new(run).protocol(protocol);
    let timed = |job: Job| {
        job.attribute("RxmtInterval", "5s")
            .attribute("MinLSInterval", "5s")
    };
    let job = match protocol {
        OLSR => job,
        MPR => timed(job).attribute("AdjacencyPersistency", false),
        _ => timed(job),
    };
    let duration = scale.warmup + scale.window;
    Ok(job
        .sweep(NODES, nodes)
        .flag("mobility", "waypoints")
        .input("waypointFile", motion::waypoint_file(nodes, run, duration))
        .flag("range", 150)
        // The paper shares its traffic "among all nodes".
        .flag("flows", nodes)
        .flag("packetSize", 1472)
        .flag("packetRate", scale.packet_rate)
        .flag("warmup", scale.warmup)
        .flag("duration", duration))
}
