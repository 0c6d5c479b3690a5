//! The preset `olsr-plus`, which both the ns-3 helper and the command take from here.

/// The attributes of `olsr-plus` that differ from OLSR's defaults, in ns-3's syntax.
pub const PLUS: &[(&str, &str)] = &[
    ("LinkLayerFeedback", "true"),
    ("Reroute", "true"),
    ("RouteWaitTime", "8s"),
    ("LoopDelay", "0.3s"),
    ("LocalRepair", "true"),
    ("MprSelection", "Cooperative"),
    ("HelloInterval", "4s"),
    ("TcInterval", "20s"),
    ("MaxJitter", "0.5s"),
];
