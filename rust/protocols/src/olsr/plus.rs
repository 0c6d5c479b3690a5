//! The preset `olsr-plus`, which both the ns-3 helper and the command take from here.

/// The attributes of `olsr-plus` that differ from OLSR's defaults, in ns-3's syntax.
pub const PLUS: &[(&str, &str)] = &[
    ("LinkLayerFeedback", "true"),
    ("Reroute", "true"),
    ("RouteWaitTime", "3s"),
    ("LoopDelay", "0.3s"),
    ("LoopAvoidTime", "2s"),
    ("LocalRepair", "true"),
    ("LinkProbing", "true"),
    ("QuickJoin", "true"),
    ("MprSelection", "Cooperative"),
    ("HelloInterval", "4s"),
    // 30 s, but shorter for a script that sets a TopHoldTime too short for that.
    ("TcInterval", "0s"),
    ("TcMinInterval", "1.5s"),
    ("HoldFactor", "2.1"),
    ("MaxJitter", "0.5s"),
];
