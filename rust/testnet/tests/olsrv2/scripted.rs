//! Messages that a test writes for node 0, and reads from any node.

use std::net::IpAddr;
use std::time::Duration;

use rustmanet_protocols::olsrv2::Config;
use rustmanet_protocols::olsrv2::wire::*;
use rustmanet_protocols::rfc5444::time::{self, VALIDITY_TIME};
use rustmanet_protocols::rfc5444::{
    Address, GROUP_V4, Header, Message, MessageWriter, PORT, Packet, TlvType,
};
use rustmanet_protocols::{Time, Transmit};
use rustmanet_testnet::{Family, Topology};

use crate::support::*;

/// The address of the lone node, and that of its scripted neighbour.
pub const ME: &str = "10.1.0.1";
pub const PEER: &str = "10.1.0.2";

/// All four kinds of metric, with the value 1.
pub const ALL_ONE: [u8; 2] = [0xf0, 0];

pub fn lone_node(config: &Config) -> Net {
    Net::build(&Topology::chain(1), config, Family::V4, 1)
}

pub fn inject_packet(net: &mut Net, source: IpAddr, payload: &[u8]) {
    let like = Transmit {
        interface: Some(1),
        source,
        destination: GROUP_V4.into(),
        port: PORT,
        ttl: 1,
        payload: Vec::new(),
    };
    net.inject(0, &like, payload);
}

pub fn inject(net: &mut Net, source: &str, message: &MessageWriter) {
    let packet = [Packet::start(None), message.clone().finish().unwrap()].concat();
    inject_packet(net, ip(source), &packet);
}

/// A Hello that holds for a minute, and names nobody.
pub fn bare_hello(from: &str) -> MessageWriter {
    let mut hello = MessageWriter::new(Header {
        originator: Some(address(from)),
        ..Header::new(HELLO, 4)
    });
    hello.tlv(VALIDITY_TIME, &[time::encode(secs(60.0))]);
    hello.tlv(MPR_WILLING, &[0x77]);
    hello
}

/// One that has a symmetric link to the lone node, and chooses it as an `mpr` of these kinds.
pub fn hello(from: &str, mpr: u8) -> MessageWriter {
    let mut hello = bare_hello(from);
    link(&mut hello, address(ME)).attribute(MPR, &[mpr]);
    hello
}

/// Adds a symmetric link to a Hello.
pub fn link(hello: &mut MessageWriter, to: Address) -> &mut MessageWriter {
    hello.address(to).attribute(LINK_STATUS, &[1]);
    hello.attribute(LINK_METRIC, &ALL_ONE)
}

/// The lone node, as the flooding MPR of its scripted neighbour.
pub fn with_peer() -> Net {
    let mut net = lone_node(&hops());
    inject(&mut net, PEER, &hello(PEER, 1));
    net
}

pub fn tc_header(from: Address, sequence: u16) -> Header {
    Header {
        originator: Some(from),
        hop_limit: Some(255),
        hop_count: Some(0),
        sequence: Some(sequence),
        ..Header::new(TC, 4)
    }
}

/// A complete TC that holds for 15 s, and lists these routers.
pub fn tc(header: Header, ansn: u16, routers: &[&str]) -> MessageWriter {
    let mut tc = MessageWriter::new(header);
    tc.tlv(VALIDITY_TIME, &[time::encode(secs(15.0))]);
    tc.tlv(CONT_SEQ_NUM_COMPLETE, &ansn.to_be_bytes());
    routers
        .iter()
        .for_each(|it| _ = router(&mut tc, address(it)));
    tc
}

/// Adds a router to a TC, at a metric of 1.
pub fn router(tc: &mut MessageWriter, to: Address) -> &mut MessageWriter {
    tc.address(to).attribute(NBR_ADDR_TYPE, &[3]);
    tc.attribute(LINK_METRIC, &[0x10, 0])
}

type Attributes = Vec<(TlvType, Vec<u8>)>;

/// What a message says, whatever its spelling.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Content {
    pub header: Header,
    pub tlvs: Attributes,
    /// Each address, with its attributes in order.
    pub addresses: Vec<(Address, Attributes)>,
}

impl Content {
    pub fn of(message: &Message) -> Self {
        let (body, mut addresses) = (message.body().unwrap(), Vec::new());
        for block in body.blocks().map(Result::unwrap) {
            let start = addresses.len();
            addresses.extend(block.addresses().map(|it| (it, Vec::new())));
            for tlv in block.tlvs() {
                for (index, value) in tlv.values() {
                    addresses[start + index].1.push((tlv.kind, value.to_vec()));
                }
            }
        }
        addresses.iter_mut().for_each(|it| it.1.sort());
        Self {
            header: *message.header(),
            tlvs: body.tlvs().map(|it| (it.kind, it.value.to_vec())).collect(),
            addresses,
        }
    }

    pub fn tlv(&self, kind: TlvType) -> &[u8] {
        &self.tlvs.iter().find(|it| it.0 == kind).unwrap().1
    }

    pub fn validity(&self) -> Duration {
        time::decode(self.tlv(VALIDITY_TIME)[0])
    }

    /// The first byte of an address's attribute.
    pub fn value(&self, address: Address, kind: TlvType) -> Option<u8> {
        let attributes = &self.addresses.iter().find(|it| it.0 == address)?.1;
        Some(attributes.iter().find(|it| it.0 == kind)?.1[0])
    }
}

/// The messages of one type that `node` has sent, its own or others'.
pub fn sent(net: &Net, node: usize, kind: u8) -> Vec<(Time, Content)> {
    let packets = net.sent.iter().filter(|it| it.node == node);
    let messages = packets.flat_map(|sent| {
        let messages = Packet::parse(&sent.packet.payload).unwrap().messages();
        messages.map(|it| (sent.time, Content::of(&it)))
    });
    messages.filter(|it| it.1.header.kind == kind).collect()
}

pub fn own_tcs(net: &Net, node: usize) -> Vec<(Time, Content)> {
    let mut tcs = sent(net, node, TC);
    tcs.retain(|it| it.1.header.hop_count == Some(0));
    tcs
}
