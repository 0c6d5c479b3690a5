//! Whole packets, byte for byte.

use rustmanet_protocols::ospf::Variant;
use rustmanet_testnet::{Family, Topology};

use crate::peer::*;
use crate::support::*;

/// The words of the last Hello of `node`, without its two checksums, which must be right.
fn last_hello(net: &Net, node: usize) -> Vec<u32> {
    let hello = *sent_by(net, node, HELLO).last().unwrap();
    let mut bytes = hello.payload.clone();
    set_checksum(&mut bytes, hello);
    assert_eq!((&bytes, hello.ttl), (&hello.payload, 1));
    bytes[12..14].fill(0);
    let length = u16_at(&bytes, 2);
    if length < bytes.len() {
        assert_eq!(internet_checksum(&bytes[length..]), [0, 0]);
        bytes[length..length + 2].fill(0);
    }
    let words = bytes.as_chunks().0.iter();
    words.map(|word| u32::from_be_bytes(*word)).collect()
}

#[test]
fn an_mpr_hello_on_ipv4() {
    let net = settled(&Topology::chain(4), &config(Variant::Mpr), Family::V4, 1);
    let [a, b, c] = [0x0a01_0001, 0x0a01_0002, 0x0a01_0003];
    let expected = [
        &[0x0301_002c, b, 0, 0x4000][..],
        &[1, 0x0100_0312, 0x0002_0006, 0, 0, c, a],
        &[10],
        &[0x0003_0004, 0x0302_0100],
        &[0x0004_0004, 0x0002_0001],
        &[0x0005_0010, 0x0202_0102, c, a, 0x0001_0000],
    ];
    assert_eq!(last_hello(&net, 1), expected.concat());
    assert_eq!(last_hello(&net, 3)[16] & 1, 1, "the S bit");
}

#[test]
fn a_full_hello_on_ipv6_has_no_lls_block() {
    let net = settled(&Topology::chain(2), &config(Variant::Full), Family::V6, 1);
    let header = [0x0301_0028, 0x0001_0001, 0, 0];
    let body = [1, 0x0100_0113, 0x0002_0006, 0, 0, 0x0001_0002];
    assert_eq!(last_hello(&net, 0), [&header[..], &body].concat());
}

#[test]
fn slot_counts_path_mprs_that_are_not_adjacent_in_the_reserved_byte() {
    // A triangle with a tail at node 2. Node 1 needs 2 for the tail, but 0 removes their link.
    let kite = Topology::from_fn(4, |a, b| b < 3 || a == 2);
    let net = settled(&kite, &config(Variant::Slot), Family::V4, 1);
    let hello = last_hello(&net, 1);
    assert_eq!(hello[12..14], [0x0003_0004, 0x0302_0101]);
    assert_eq!(hello[17..20], [0x0201_0002, 0x0a01_0001, 0x0a01_0003]);
}

#[test]
fn the_three_lsas_on_ipv4() {
    let net = settled(&Topology::chain(2), &config(Variant::Full), Family::V4, 1);
    let (me, other) = (id(&net, 0), id(&net, 1));
    let updates = sent_by(&net, 0, UPDATE);
    let sent = updates.iter().flat_map(|update| lsas_in(&update.payload));
    let sent: Vec<_> = sent.map(|lsa| with_age(lsa.to_vec(), 1)).collect();
    let router = words(&[0x112, 0x0100_0001, 1, 1, other.0]);
    let link = words(&[0x0100_0112, me.0, 0, 0, 0, 1, 0x1000_0000, 0x0a01_0000]);
    let prefixes = words(&[0x0001_2001, 0, me.0, 0x2002_0000, me.0]);
    for expected in [
        lsa(0x2001, me, FIRST_SEQUENCE + 1, &router),
        with_id(lsa(0x0008, me, FIRST_SEQUENCE, &link), 1),
        lsa(0x2009, me, FIRST_SEQUENCE, &prefixes),
    ] {
        assert!(sent.contains(&expected), "{expected:x?} in {sent:x?}");
    }
}

#[test]
fn the_database_prints_with_its_contents() {
    let net = settled(&Topology::chain(2), &config(Variant::Full), Family::V6, 1);
    let text = net.node(0).database_text(net.now()).to_string();
    for line in [
        "Router             0.1.0.2         0.0.0.0 ",
        "    router 0.1.0.1 cost 1\n",
        " interface 1\n    address fe80::1:2\n    prefix 2001:db8:1::/64\n",
        "    prefix 2001:db8:1::2/128 cost 0\n",
    ] {
        assert!(text.contains(line), "{line:?} in\n{text}");
    }
}
