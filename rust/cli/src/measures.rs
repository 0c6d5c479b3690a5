//! What the scenario program's measures are called, and what they mean.

pub(crate) const DELIVERY: &str = "delivery_ratio";
pub(crate) const DELAY: &str = "delay_ms";
pub(crate) const THROUGHPUT: &str = "throughput_kbps";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Best {
    Highest,
    Lowest,
}

pub(crate) struct Measure {
    pub key: &'static str,
    /// For a column or an axis. A unit stands in brackets.
    pub title: &'static str,
    pub meaning: &'static str,
    /// Whether the main tables have it, if any run does.
    pub is_tabled: bool,
    /// Which value wins, if the report is to name a winner.
    pub best: Option<Best>,
}

pub(crate) const MEASURES: &[Measure] = &[
    Measure {
        key: DELIVERY,
        title: "Delivery ratio",
        meaning: "the share of the offered packets that arrived",
        is_tabled: true,
        best: Some(Best::Highest),
    },
    Measure {
        key: DELAY,
        title: "Mean delay (ms)",
        meaning: "from the source's application to the sink's, for the packets that arrived",
        is_tabled: true,
        best: Some(Best::Lowest),
    },
    Measure {
        key: "control_kbps",
        title: "Control (kb/s)",
        meaning: "routing traffic with its IP headers, over all nodes and hops",
        is_tabled: true,
        best: Some(Best::Lowest),
    },
    Measure {
        key: "control_pps",
        title: "Control (packets/s)",
        meaning: "the same in packets",
        is_tabled: true,
        best: None,
    },
    Measure {
        key: "cpu_s",
        title: "CPU time (s)",
        meaning: "what one run took on this machine",
        is_tabled: true,
        best: None,
    },
    Measure {
        key: THROUGHPUT,
        title: "Throughput (kb/s)",
        meaning: "the payload that arrived, over all flows; with TCP, the goodput",
        is_tabled: true,
        best: Some(Best::Highest),
    },
    Measure {
        key: "routing_load",
        title: "Routing load",
        meaning: "routing packets sent for each data packet that arrived",
        is_tabled: true,
        best: None,
    },
    Measure {
        key: "jitter_ms",
        title: "Jitter (ms)",
        meaning: "the mean change of the delay from one packet of a flow to the next",
        is_tabled: true,
        best: None,
    },
    Measure {
        key: "energy_j",
        title: "Energy (J)",
        meaning: "what all radios drew from the start of the run",
        is_tabled: true,
        best: Some(Best::Lowest),
    },
    Measure {
        key: "first_death_s",
        title: "First death (s)",
        meaning: "when the first battery ran empty, over the runs in which one did",
        is_tabled: true,
        best: Some(Best::Highest),
    },
    Measure {
        key: "delay_median_ms",
        title: "Median delay (ms)",
        meaning: "half of the packets that arrived took less",
        is_tabled: false,
        best: None,
    },
    Measure {
        key: "delay_p95_ms",
        title: "95th percentile delay (ms)",
        meaning: "95% of the packets that arrived took less",
        is_tabled: false,
        best: None,
    },
    Measure {
        key: "hops",
        title: "Hops",
        meaning: "the mean over the packets that arrived",
        is_tabled: false,
        best: None,
    },
    Measure {
        key: "peak_memory_mb",
        title: "Peak memory (MB)",
        meaning: "what one run took on this machine",
        is_tabled: false,
        best: None,
    },
];

pub(crate) fn find(key: &str) -> Option<&'static Measure> {
    MEASURES.iter().find(|measure| measure.key == key)
}
