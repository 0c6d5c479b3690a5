//! The small version of each experiment that runs ns-3, against what is known without running it:
//! the protocols' timers and sizes, what a proof demands, and what the papers found.

#[path = "../campaigns/sheet.rs"]
mod sheet;

use sheet::{Sheet, reproduce};

use crate::support::{Bench, assert_holds};

#[test]
fn slot_ospf() {
    let (bench, printed) = reproduce(Bench::real(), "slot-ospf", "disk-11/delivery.svg");
    assert_holds(&printed, "SLOT sends fewer bytes");
    for setting in ["lossy-2", "lossy-11", "disk-2", "disk-11"] {
        let read = |name| Sheet::read(&bench, &format!("{setting}/{name}.csv"));
        let (figures, types) = (read("figures"), read("types"));
        for protocol in ["ospf-slot", "ospf-mpr", "ospf-mdr"] {
            for nodes in [10, 20] {
                let row = [&nodes.to_string(), protocol];
                let by_type = |unit| [row[0], row[1], unit];
                // Each node sends a Hello every two seconds, or with jitter a little sooner.
                let hellos = f64::from(nodes) / 2.0;
                types.expect(&by_type("packets/s"), "Hello", 0.95 * hellos..1.12 * hellos);
                for unit in ["kb/s", "packets/s"] {
                    let kinds = ["Hello", "Description", "Request", "Update", "Ack"];
                    let sum: f64 = kinds.map(|it| types.get(&by_type(unit), it)).iter().sum();
                    figures.expect_near(&row, &format!("control ({unit})"), sum, 0.01 * sum);
                }
                // 1472 bytes take over a millisecond for each hop at 11 Mb/s.
                figures.expect(&row, "hops", 1.0..figures.get(&row, "delay (ms)"));
            }
        }
        // SLOT has fewer adjacencies than RFC 5449, fewer of them end, and so it sends less. The
        // paper proves that their number stays under 3.604 a node, however dense the network.
        let (slot, mpr) = (["20", "ospf-slot"], ["20", "ospf-mpr"]);
        figures.expect(&slot, "adjacencies per node", 1.0..3.604);
        for heading in ["adjacencies per node", "control (kb/s)"] {
            figures.expect(&slot, heading, ..figures.get(&mpr, heading));
        }
        let lifetime = "adjacency lifetime (s)";
        let ends = |row| figures.get(row, "adjacencies per node") / figures.get(row, lifetime);
        assert!(ends(&slot) < ends(&mpr), "{setting}");
        // Each also lasts longer on the paper's channel. On a sparse disk, steady MPRs last as long.
        if setting.starts_with("lossy") {
            figures.expect(&mpr, lifetime, ..figures.get(&slot, lifetime));
        }
        let saving = figures.get(&slot, "control (kb/s)") - figures.get(&mpr, "control (kb/s)");
        let claim = [
            "SLOT sends fewer bytes",
            "control_kbps minus ospf-mpr's, 20 nodes",
        ];
        read("claims").expect_near(&claim, "measured", saving, 0.2);
    }
}

#[test]
fn signatures() {
    let (bench, printed) = reproduce(Bench::real(), "signatures", "times.svg");
    assert_holds(&printed, "Under motion");

    let cost = Sheet::read(&bench, "cost.csv");
    for addresses in ["random", "consecutive"] {
        // The values of the paper's recurrence.
        for (records, expected) in [(100, 23.2), (300, 33.4), (1000, 36.9)] {
            let (row, records) = ([addresses, &records.to_string()], f64::from(records));
            cost.expect_near(&row, "measured", expected, 0.15 * expected);
            // One signature, and then each record once: 30 bytes, and its share of the headers.
            cost.expect_near(&row, "full exchange", records + 1.0, 0.0);
            cost.expect(
                &row,
                "full exchange (bytes)",
                30.0 * records..35.0 * records,
            );
        }
    }

    // Five Hello intervals make a link symmetric and give it MPRs. Then a TC must tell of it.
    let (events, time) = (Sheet::read(&bench, "event.csv"), "all routes (s)");
    for event in ["join", "merge"] {
        for (protocol, wait) in [("olsr", 5.0), ("olsr-long", 60.0), ("olsr-sig", 5.0)] {
            let newcomers = events.get(&[event, protocol], "newcomers' routes (s)");
            events.expect(&[event, protocol], time, newcomers..10.0 + wait);
        }
        let without = events.get(&[event, "olsr-long"], time);
        events.expect(&[event, "olsr-sig"], time, ..without);
    }

    let loss = Sheet::read(&bench, "loss.csv");
    for protocol in ["olsr", "olsr-long", "olsr-sig", "olsr-sig-reliable"] {
        // Under local repair a periodic TC may have news, which takes a moment to spread.
        let in_flight = if protocol.starts_with("olsr-sig") {
            0.002
        } else {
            0.0
        };
        loss.expect_near(&["0", protocol], "agreement", 1.0, in_flight);
        loss.expect_near(&["0", protocol], "working routes", 1.0, 0.0);
    }
    // A TC every 60 s in place of every 5. With signatures on top, that still costs less.
    loss.expect_near(&["0", "olsr-long"], "topology / olsr", 5.0 / 60.0, 0.025);
    loss.expect(&["0", "olsr-sig"], "topology / olsr", 5.0 / 60.0..1.0);
    for rate in ["0.1", "0.2"] {
        let repaired = loss.get(&[rate, "olsr-sig-reliable"], "agreement");
        loss.expect(&[rate, "olsr-long"], "agreement", ..repaired);
    }

    loss.expect(&["0.2", "olsr-sig"], "topology / olsr", ..1.0);

    let motion = Sheet::read(&bench, "speed.csv");
    motion.expect(&["5", "olsr-sig"], "all control / olsr", ..1.0);
    motion.expect_near(&["5", "olsr"], "exchanges", 0.0, 0.0);
    motion.expect(&["5", "olsr-sig"], "exchanges", 1.0..);
}

#[test]
fn tc_senders() {
    let (bench, printed) = reproduce(Bench::real(), "tc-senders", "senders.svg");
    assert_holds(&printed, "olsr-coop / optimum");
    let [senders, packets, messages] =
        ["senders.csv", "packets.csv", "messages.csv"].map(|it| Sheet::read(&bench, it));
    for row in [["10"], ["20"], ["30"]] {
        // No choice of MPRs has fewer senders than the optimum, and cooperation loses nothing.
        let (optimum, plain) = (senders.get(&row, "optimum"), senders.get(&row, "olsr"));
        senders.expect(&row, "ns3-olsr", optimum..);
        senders.expect(&row, "olsr-coop", optimum..=plain);
        let saving = 100.0 * (1.0 - optimum / plain);
        senders.expect_near(&row, "saving on olsr (%)", saving, 0.5);
        // In ten seconds each sender makes two or three TCs, and only senders forward them.
        messages.expect(&row, "optimum", 2.0 * optimum..=3.0 * optimum * optimum);
        for protocol in ["ns3-olsr", "olsr", "olsr-coop", "optimum"] {
            packets.expect(&row, protocol, 1.0..=messages.get(&row, protocol));
        }
    }
    // The paper finds that the optimum saves 18% in the smallest networks, and more in larger ones.
    senders.expect(&["30"], "saving on ns3-olsr (%)", 18.0..);

    let (motion, row) = (Sheet::read(&bench, "motion.csv"), ["30", "5"]);
    let difference = motion.get(&row, "olsr-coop delivery") - motion.get(&row, "olsr delivery");
    motion.expect_near(&row, "paired difference", difference, 0.002);
    // The Hellos alone: 15 packets a second, of 48 bytes or more.
    motion.expect(&row, "olsr-coop control (kb/s)", 15.0 * 48.0 * 0.008..);
}

#[test]
fn otc() {
    let (bench, printed) = reproduce(Bench::real(), "otc", "overlay.svg");
    assert_holds(&printed, "Flooding, over AODV");
    let read = |name| Sheet::read(&bench, &format!("{name}.csv"));

    // The paper's claims: 95% of overlays are connected at K = 8, floods reach 94% of the members,
    // and their paths are less than 1.6 times the shortest.
    for members in ["10", "50", "90"] {
        read("connectivity").expect(&["100", members], "K = 8", 95.0..=100.0);
    }
    for flooding in ["olsr-flooding", "aodv-flooding"].map(read) {
        for members in ["10%", "50%", "90%"] {
            // At rest, no flood gets further than the radio links lead.
            let row = ["static", members];
            let reachable = flooding.get(&row, "underlay path (%)");
            flooding.expect(&row, "delivery (%)", 0.94 * reachable..=reachable);
            flooding.expect(&row, "stretch", 1.0..1.6);
        }
    }

    let (flooding, packets) = (read("olsr-flooding"), read("olsr-packets"));
    for motion in ["static", "slow", "fast"] {
        // In plain flooding, the source and each of the 19 others that it reaches send one packet.
        let plain = [motion, "plain flooding"];
        let sent = (1.0 + 0.19 * flooding.get(&plain, "delivery (%)")) / 20.0;
        packets.expect_near(&plain, "data", sent, 0.006);
        for control in ["OTC", "routing"] {
            packets.expect_near(&plain, control, 0.0, 0.0);
        }
        // An overlay of few members needs fewer.
        packets.expect(&[motion, "10%"], "data", 1.0 / 20.0..sent);
    }
}
