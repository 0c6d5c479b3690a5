//! The heap of a moving network over two hours, in which nodes keep leaving for good.

use std::net::IpAddr;

use rustmanet_protocols::olsr::{self, Olsr};
use rustmanet_protocols::ospf::{self, Ospf, Variant};
use rustmanet_protocols::otc::{self, Otc};
use rustmanet_protocols::{Input, IpNet, Protocol};
use rustmanet_testnet::{Family, Network, Topology};

const NODES: usize = 8;
/// These stay for the whole run. Each minute a newcomer replaces one of the others.
const VETERANS: usize = 5;

/// What the user of a node does once a minute.
type Chore<P> = fn(&mut Network<P>, usize);

struct Run<P: Protocol> {
    net: Network<P>,
    config: P::Config,
    chore: Chore<P>,
    rng: fastrand::Rng,
}

impl<P: Protocol> Run<P> {
    fn minute(&mut self, minute: usize) {
        self.replace(VETERANS + minute % (NODES - VETERANS), minute);
        (0..NODES).for_each(|node| (self.chore)(&mut self.net, node));
        for _ in 0..6 {
            self.move_one();
            self.net.run_secs(10);
            (0..NODES).for_each(|node| drop(self.net.node(node).routes()));
        }
        (self.net.sent, self.net.events) = (Vec::new(), Vec::new());
    }

    /// The newcomer has addresses, and so an identity, that no node has had.
    fn replace(&mut self, node: usize, minute: usize) {
        let host = (NODES + 1 + minute) as u16;
        self.net.stop(node);
        self.net.change_interface(node, |interface| {
            for net in &mut interface.addresses {
                let address: IpAddr = match net.addr() {
                    IpAddr::V4(old) => with_host(old.octets(), host).into(),
                    IpAddr::V6(old) => with_host(old.octets(), host).into(),
                };
                *net = IpNet::new_assert(address, net.prefix_len());
            }
        });
        self.net.start(node, self.config.clone());
    }

    /// Gives one node about three new neighbours in place of its old ones.
    fn move_one(&mut self) {
        let node = self.rng.usize(..NODES);
        for other in (0..NODES).filter(|&other| other != node) {
            if self.rng.usize(..NODES - 1) < 3 {
                self.net.connect(node, other);
            } else {
                self.net.disconnect(node, other);
            }
        }
    }
}

fn with_host<const N: usize>(mut octets: [u8; N], host: u16) -> [u8; N] {
    octets[N - 2..].copy_from_slice(&host.to_be_bytes());
    octets
}

/// The mean heap of minutes 96 to 120 over that of minutes 66 to 90.
///
/// OSPF keeps the LSAs of a router that has left for an hour, so it is level only from then on.
fn growth<P: Protocol>(name: &str, config: P::Config, family: Family, chore: Chore<P>) -> f64 {
    let mut run = Run {
        net: Network::new(family, 1),
        config,
        chore,
        rng: fastrand::Rng::with_seed(1),
    };
    let measure = |work: &mut dyn FnMut()| allocation_counter::measure(work).bytes_current;
    let chain = Topology::chain(NODES);
    let mut heap = measure(&mut || run.net = Network::build(&chain, &run.config, family, 1));
    run.net.set_loss(0.02);
    let mut sizes = Vec::new();
    for minute in 0..120 {
        heap += measure(&mut || run.minute(minute));
        sizes.push(heap);
    }
    let [first, early, late] = [5, 65, 95].map(|at| sizes[at..at + 25].iter().sum::<i64>() / 25);
    eprintln!("{name}: {first}, {early} and {late} bytes");
    late as f64 / early as f64
}

#[track_caller]
fn assert_flat(growth: f64) {
    assert!((0.9..1.1).contains(&growth), "the heap grew {growth} times");
}

fn announce(net: &mut Network<Olsr>, node: usize) {
    if let IpAddr::V4(own) = net.address(node) {
        let network = format!("172.16.{}.0/24", own.octets()[3]).parse().unwrap();
        let command = olsr::Command::AddAssociation(network);
        net.input(node, Input::Command(command)).unwrap();
    }
}

fn join_and_flood(net: &mut Network<Otc>, node: usize) {
    for command in [otc::Command::Join, otc::Command::Flood(vec![0; 64])] {
        net.input(node, Input::Command(command)).unwrap();
    }
}

#[test]
fn olsr_is_flat() {
    let mut config = olsr::Config::default();
    assert_flat(growth("OLSR", config.clone(), Family::V4, announce));
    (config.signatures, config.reliable_tcs) = (true, true);
    config.mpr_selection = olsr::MprSelection::Cooperative;
    (config.link_hysteresis, config.local_repair) = (true, true);
    (config.link_probing, config.quick_join) = (true, true);
    assert_flat(growth("OLSR with options", config, Family::V4, announce));
}

#[test]
fn ospf_is_flat() {
    for (variant, family) in [
        (Variant::Mpr, Family::V4),
        (Variant::Slot, Family::V6),
        (Variant::Mdr, Family::V4),
        (Variant::Full, Family::V6),
    ] {
        let mut config = ospf::Config::default();
        config.variant = variant;
        let name = format!("OSPF {variant:?}");
        assert_flat(growth::<Ospf>(&name, config, family, |_, _| {}));
    }
}

#[test]
fn otc_is_flat_unless_it_is_told_to_remember_for_a_day() {
    let mut config = otc::Config::default();
    config.k = 3;
    assert_flat(growth("OTC", config.clone(), Family::V4, join_and_flood));
    config.duplicate_hold_time = std::time::Duration::from_secs(86_400);
    assert!(growth("OTC for a day", config, Family::V4, join_and_flood) > 1.2);
}
