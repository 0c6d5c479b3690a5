//! A router of another make, played by the test. It shares no code with the protocol's encoder.

use std::net::IpAddr;
use std::time::Duration;

use rustmanet_protocols::Transmit;
use rustmanet_protocols::ospf::{NeighborState, RouterId};
use rustmanet_testnet::Port;

use crate::support::{Net, id, state};

pub const HELLO: u8 = 1;
pub const DESCRIPTION: u8 = 2;
pub const REQUEST: u8 = 3;
pub const UPDATE: u8 = 4;
pub const ACK: u8 = 5;

pub const FIRST_SEQUENCE: u32 = 0x8000_0001;
/// AF, R, E and V6.
pub const OPTIONS: u32 = 0x113;

pub fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

pub fn u16_at(bytes: &[u8], at: usize) -> usize {
    u16::from_be_bytes([bytes[at], bytes[at + 1]]).into()
}

pub fn internet_checksum(bytes: &[u8]) -> [u8; 2] {
    let word = |pair: &[u8]| u32::from(pair[0]) << 8 | u32::from(*pair.get(1).unwrap_or(&0));
    let add = |sum: u32, word: u32| (sum + word) % 0x1_0000 + (sum + word) / 0x1_0000;
    (!(bytes.chunks(2).map(word).fold(0, add) as u16)).to_be_bytes()
}

/// Sets the checksum of a packet, as far as its length field allows.
pub fn set_checksum(payload: &mut [u8], like: &Transmit) {
    let octets = |address| match address {
        IpAddr::V4(address) => address.octets().to_vec(),
        IpAddr::V6(address) => address.octets().to_vec(),
    };
    let length = u16_at(payload, 2).min(payload.len());
    payload[12..14].fill(0);
    let pseudo = [octets(like.source), octets(like.destination)].concat();
    let covered = [&pseudo, &words(&[length as u32, 89]), &payload[..length]].concat();
    payload[12..14].copy_from_slice(&internet_checksum(&covered));
}

/// Sets the Fletcher checksum of an LSA by trying the first byte's 255 values.
pub fn set_lsa_checksum(lsa: &mut [u8]) {
    lsa[16..18].fill(0);
    let weighted = lsa[2..].iter().rev().zip(1..);
    let c0: usize = lsa[2..].iter().map(|&byte| usize::from(byte)).sum();
    let c1: usize = weighted.map(|(&byte, n)| usize::from(byte) * n).sum();
    let second = |x: usize| 255 - (c0 + x) % 255;
    let weight = lsa.len() - 16;
    let fits = |&x: &usize| (c1 + x * weight + second(x) * (weight - 1)).is_multiple_of(255);
    let x = (1..=255).find(fits).unwrap();
    lsa[16..18].copy_from_slice(&[x as u8, second(x) as u8]);
}

/// An LSA of age 1 with Link State ID 0.
pub fn lsa(ls_type: u16, router: RouterId, sequence: u32, body: &[u8]) -> Vec<u8> {
    let length = 20 + body.len() as u32;
    let mut lsa = words(&[1 << 16 | u32::from(ls_type), 0, router.0, sequence, length]);
    lsa.extend(body);
    set_lsa_checksum(&mut lsa);
    lsa
}

pub fn with_id(mut lsa: Vec<u8>, link_state_id: u32) -> Vec<u8> {
    lsa[4..8].copy_from_slice(&link_state_id.to_be_bytes());
    set_lsa_checksum(&mut lsa);
    lsa
}

pub fn with_age(mut lsa: Vec<u8>, age: u16) -> Vec<u8> {
    lsa[..2].copy_from_slice(&age.to_be_bytes());
    lsa
}

/// The LSAs of an update.
pub fn lsas_in(update: &[u8]) -> Vec<&[u8]> {
    let mut rest = &update[20..];
    let next = || (!rest.is_empty()).then(|| rest.split_off(..u16_at(rest, 18)).unwrap());
    std::iter::from_fn(next).collect()
}

/// The packets of type `kind` that `node` has sent.
pub fn sent_by(net: &Net, node: usize, kind: u8) -> Vec<&Transmit> {
    let sent = net.sent.iter().filter(|sent| sent.node == node);
    let packets = sent.map(|sent| &*sent.packet);
    packets.filter(|packet| packet.payload[1] == kind).collect()
}

pub struct Peer {
    pub id: RouterId,
    pub port: Port,
    pub header: Transmit,
    /// The LLS block of its Hellos.
    pub lls: Vec<u8>,
}

impl Peer {
    /// A router at host number `number` on the link of `port`. Its ID is above all the nodes'.
    pub fn new(net: &Net, port: impl Into<Port>, number: u8) -> Self {
        let port = port.into();
        let (source, destination) = match net.address(port) {
            IpAddr::V4(_) => (format!("10.99.0.{number}"), "224.0.0.5"),
            IpAddr::V6(_) => (format!("fe80::99:{number}"), "ff02::5"),
        };
        Self {
            id: RouterId(0xc000_0200 + u32::from(number)),
            port,
            header: Transmit {
                interface: Some(port.interface),
                source: source.parse().unwrap(),
                destination: destination.parse().unwrap(),
                port: 0,
                ttl: 1,
                payload: Vec::new(),
            },
            lls: Vec::new(),
        }
    }

    pub fn packet(&self, kind: u8, body: &[u8]) -> Vec<u8> {
        let instance = if self.header.source.is_ipv4() { 64 } else { 0 };
        let first = 3 << 24 | u32::from(kind) << 16 | (16 + body.len() as u32);
        let mut packet = words(&[first, self.id.0, 0, instance << 8]);
        packet.extend(body);
        set_checksum(&mut packet, &self.header);
        packet
    }

    pub fn send(&self, net: &mut Net, kind: u8, body: &[u8]) {
        net.inject(self.port, &self.header, &self.packet(kind, body));
    }

    /// A Hello that lists the node.
    pub fn hello_packet(&self, net: &Net) -> Vec<u8> {
        let options = OPTIONS | if self.lls.is_empty() { 0 } else { 0x200 };
        let node = id(net, self.port.node).0;
        let body = words(&[7, 1 << 24 | options, 2 << 16 | 6, 0, 0, node]);
        [self.packet(HELLO, &body), self.lls.clone()].concat()
    }

    pub fn hello(&self, net: &mut Net) {
        net.inject(self.port, &self.header, &self.hello_packet(net));
    }

    /// Makes its Hellos those of RFC 5449, with the node as the only neighbour.
    pub fn signal(&mut self, net: &Net, flooding_mpr: bool, adjacent: bool) {
        let [flooding_mpr, adjacent] = [flooding_mpr, adjacent].map(u32::from);
        let fmpr = [3 << 16 | 4, 0x0301_0000 | flooding_mpr << 8];
        let metric = [4 << 16 | 4, 2 << 16 | 1];
        let counts = 1 << 24 | adjacent << 16 | adjacent << 8 | 2;
        // This Length leaves the padding out, as RFC 5613 has it.
        let pmpr = [5 << 16 | 10, counts, id(net, self.port.node).0, 1 << 16];
        self.lls = words(&[&[9][..], &fmpr, &metric, &pmpr].concat());
        let checksum = internet_checksum(&self.lls);
        self.lls[..2].copy_from_slice(&checksum);
    }

    /// `flags` holds I, M and MS.
    pub fn describe(&self, net: &mut Net, flags: u32, sequence: u32, lsas: &[&[u8]]) {
        let mut body = words(&[OPTIONS, 1500 << 16 | flags, sequence]);
        lsas.iter().for_each(|lsa| body.extend(&lsa[..20]));
        self.send(net, DESCRIPTION, &body);
    }

    /// Goes through an exchange as master, with nothing to describe.
    pub fn become_adjacent(&self, net: &mut Net) {
        self.hello(net);
        self.describe(net, 7, 100, &[]);
        self.describe(net, 1, 101, &[]);
        assert_eq!(self.state(net), NeighborState::Full);
    }

    pub fn update(&self, net: &mut Net, lsas: &[&[u8]]) {
        let body = [words(&[lsas.len() as u32]), lsas.concat()].concat();
        self.send(net, UPDATE, &body);
    }

    pub fn ack(&self, net: &mut Net, lsa: &[u8]) {
        self.send(net, ACK, &lsa[..20]);
    }

    /// Its state at the node.
    pub fn state(&self, net: &Net) -> NeighborState {
        state(net, self.port.node, self.id)
    }
}

/// Lets time pass while `peers` keep sending Hellos.
pub fn run_with(net: &mut Net, peers: &[&Peer], seconds: u64) {
    for _ in 0..seconds {
        peers.iter().for_each(|peer| peer.hello(net));
        net.run_for(Duration::from_secs(1));
    }
}
