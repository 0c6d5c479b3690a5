//! RFC 5444: its examples, and random content through the writer and the readers.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rustmanet_protocols::WireError;
use rustmanet_protocols::rfc5444::{Address, Header, MessageWriter, Packet, TlvType};

use crate::scripted::Content;
use crate::support::address;

const KIND: TlvType = TlvType::new(200);

/// A packet with one message, which has no TLVs of its own and these blocks.
fn packet_of(blocks: &[u8]) -> Vec<u8> {
    [&[0, 9, 3, 0, 6 + blocks.len() as u8, 0, 0], blocks].concat()
}

fn read(packet: &[u8]) -> Content {
    Content::of(&Packet::parse(packet).unwrap().messages().next().unwrap())
}

fn write(content: &Content) -> Vec<u8> {
    let mut writer = MessageWriter::new(content.header);
    for (kind, value) in &content.tlvs {
        writer.tlv(*kind, value);
    }
    for (address, attributes) in &content.addresses {
        writer.address(*address);
        for (kind, value) in attributes {
            writer.attribute(*kind, value);
        }
    }
    [Packet::start(None), writer.finish().unwrap()].concat()
}

/// Reads all of a packet, and counts its addresses' attributes.
fn walk(packet: &[u8]) -> Result<usize, WireError> {
    let mut count = 0;
    for message in Packet::parse(packet)?.messages() {
        for block in message.body()?.blocks() {
            let block = block?;
            for (index, _) in block.tlvs().flat_map(|it| it.values()) {
                std::hint::black_box(block.address(index));
                count += 1;
            }
        }
    }
    Ok(count)
}

#[test]
fn the_address_blocks_of_appendix_c_are_read_and_written_as_briefly() {
    let cases: [(&str, &[u8]); 7] = [
        (
            "1.2.3.4 1.2.5.6 1.2.7.8",
            &[3, 128, 2, 1, 2, 3, 4, 5, 6, 7, 8],
        ),
        ("1.2.3.7 4.5.6.7", &[2, 64, 1, 7, 1, 2, 3, 4, 5, 6]),
        ("1.2.4.5 1.3.4.5", &[2, 192, 1, 1, 2, 4, 5, 2, 3]),
        ("1.2.0.0 1.3.0.0 1.4.0.0", &[3, 160, 1, 1, 2, 2, 3, 4]),
        ("1.2.0.0 3.4.0.0", &[2, 32, 2, 1, 2, 3, 4]),
        ("1.2.0.0/16 3.4.0.0/16", &[2, 48, 2, 1, 2, 3, 4, 16]),
        ("1.2.0.0/16 3.4.0.0/24", &[2, 40, 2, 1, 2, 3, 4, 16, 24]),
    ];
    for (addresses, block) in cases {
        let packet = packet_of(&[block, &[0, 0]].concat());
        let content = read(&packet);
        let found = content.addresses.iter().map(|it| it.0);
        assert!(found.eq(addresses.split(' ').map(address)), "{addresses}");
        let written = write(&content);
        assert_eq!((written.len(), read(&written)), (packet.len(), content));
    }
}

#[test]
fn the_tlvs_of_appendix_c_are_read_in_each_spelling_and_written_in_the_shortest() {
    let with_tlvs = |tlvs: &[u8]| {
        packet_of(&[&[4, 128, 3, 1, 1, 1, 1, 2, 3, 4, 0, tlvs.len() as u8], tlvs].concat())
    };
    let all = &[200, 20, 4, 7, 7, 8, 9][..];
    let three = &[200, 52, 0, 2, 3, 7, 7, 8][..];
    let singly = &[200, 48, 0, 1, 1, 7, 200, 80, 2, 1, 8][..];
    let cases = [
        (all, all, Some(9)),
        (three, three, None),
        (singly, three, None),
    ];
    for (tlvs, shortest, last) in cases {
        let content = read(&with_tlvs(tlvs));
        let values = content.addresses.iter().map(|it| content.value(it.0, KIND));
        assert!(values.eq([Some(7), Some(7), Some(8), last]));
        assert_eq!(write(&content), with_tlvs(shortest));
    }
    let without_value = with_tlvs(&[200, 32, 1, 2]);
    let content = read(&without_value);
    assert!((content.addresses.iter().map(|it| it.1.len())).eq([0, 1, 1, 0]));
    assert_eq!(write(&content), without_value);
}

/// The appendix gives the message 54 bytes, but draws 55.
#[test]
fn the_packet_of_appendix_e_is_read_and_forwarded() {
    let bytes = [
        &[8, 0x12, 0x34][..],
        &[9, 0xf3, 0, 55, 10, 0, 0, 1, 16, 2, 0, 77],
        &[0, 9, 200, 16, 6, 1, 2, 3, 4, 5, 6],
        &[2, 48, 2, 11, 1, 12, 2, 16, 0, 0],
        &[3, 128, 2, 10, 9, 0, 1, 0, 2, 1, 3],
        &[0, 9, 200, 16, 2, 5, 6, 201, 32, 1, 2],
    ];
    let mut bytes = bytes.concat();
    let packet = Packet::parse(&bytes).unwrap();
    assert_eq!(packet.sequence, Some(0x1234));
    let (shared, flag) = ((KIND, vec![5, 6]), (TlvType::new(201), vec![]));
    let expected = Content {
        header: Header {
            originator: Some(address("10.0.0.1")),
            hop_limit: Some(16),
            hop_count: Some(2),
            sequence: Some(77),
            ..Header::new(9, 4)
        },
        tlvs: vec![(KIND, vec![1, 2, 3, 4, 5, 6])],
        addresses: vec![
            (address("11.1.0.0/16"), vec![]),
            (address("12.2.0.0/16"), vec![]),
            (address("10.9.0.1"), vec![shared.clone()]),
            (address("10.9.0.2"), vec![shared.clone(), flag.clone()]),
            (address("10.9.1.3"), vec![shared, flag]),
        ],
    };
    assert_eq!(read(&bytes), expected);
    let mut forwarded = Packet::start(packet.sequence);
    packet
        .messages()
        .for_each(|it| it.write_forwarded(&mut forwarded));
    (bytes[11], bytes[12]) = (15, 3);
    assert_eq!(forwarded, bytes);
}

#[test]
fn each_break_of_the_syntax_is_named() {
    let cases: [(&str, &[u8]); 9] = [
        ("number of addresses", &[0, 0, 0, 0]),
        ("flags of an address block", &[1, 0x60, 1, 0, 1, 2, 3, 0, 0]),
        ("flags of an address block", &[1, 0x18, 1, 2, 3, 4, 8, 0, 0]),
        (
            "length of a head or a tail",
            &[1, 0xa0, 3, 1, 2, 3, 2, 0, 0],
        ),
        ("prefix length", &[1, 0x10, 1, 2, 3, 4, 33, 0, 0]),
        ("index of a TLV", &[1, 0, 1, 2, 3, 4, 0, 3, 7, 0x40, 1]),
        (
            "index flags of a TLV",
            &[1, 0, 1, 2, 3, 4, 0, 4, 7, 0x60, 0, 0],
        ),
        ("length flags of a TLV", &[1, 0, 1, 2, 3, 4, 0, 2, 7, 0x08]),
        (
            "length of a multivalue TLV",
            &[2, 0x20, 3, 1, 2, 0, 4, 7, 0x14, 1, 0],
        ),
    ];
    for (fault, blocks) in cases {
        assert_eq!(walk(&packet_of(blocks)), Err(WireError::Invalid(fault)));
    }
    assert_eq!(walk(&[0x10]), Err(WireError::Invalid("version")));
    let too_small = walk(&[0, 9, 0x83, 0, 6, 0, 0]);
    assert_eq!(too_small, Err(WireError::Invalid("size of a message")));
    // Reserved flags are ignored (RFC 8245 §5).
    assert_eq!(walk(&packet_of(&[1, 7, 1, 2, 3, 4, 0, 2, 7, 3])), Ok(1));
}

#[test]
fn the_writer_refuses_what_the_format_cannot_hold() {
    let mut mixed = MessageWriter::new(Header::new(9, 4));
    mixed.address(address("::1"));
    assert_eq!(
        mixed.finish(),
        Err(WireError::Invalid("size of an address"))
    );
    for (size, fits) in [(65_525, true), (65_526, false)] {
        let mut large = MessageWriter::new(Header::new(9, 4));
        large.tlv(KIND, &vec![0; size]);
        assert_eq!(large.finish().is_ok(), fits);
    }
}

/// Few different bytes, so that heads, tails and values are often shared.
fn content() -> impl Strategy<Value = Content> {
    let size = prop_oneof![Just(4u8), Just(16), 1..=16u8];
    (size, prop_oneof![9 => 0..8usize, 1 => 250..300usize]).prop_flat_map(|(size, count)| {
        let byte = || prop_oneof![4 => Just(0), 4 => Just(7), 1 => any::<u8>()];
        let bytes = move || vec(byte(), usize::from(size));
        let prefix = prop_oneof![3 => Just(8 * size), 1 => 0..=8 * size];
        let length = prop_oneof![30 => 0..3usize, 1 => 254..258usize];
        let kind = (0..2u8, 0..2u8).prop_map(|it| TlvType::extended(it.0, it.1));
        let tlvs = vec(
            (kind, length.prop_flat_map(move |it| vec(byte(), it))),
            0..3,
        );
        let entries = vec((bytes(), prefix, tlvs.clone()), count);
        let header = (
            bytes(),
            any::<(u8, bool, Option<u8>, Option<u8>, Option<u16>)>(),
        );
        let differing = (0..=usize::from(size), 0..=usize::from(size));
        (header, tlvs, entries, differing).prop_map(move |(header, tlvs, entries, (from, to))| {
            let (base, (kind, has_originator, hop_limit, hop_count, sequence)) = header;
            let addresses = entries.into_iter().map(|(own, prefix, mut attributes)| {
                let (mut bytes, mid) = (base.clone(), from.min(to)..from.max(to));
                bytes[mid.clone()].copy_from_slice(&own[mid]);
                attributes.sort();
                let address = Address::new(&bytes).and_then(|it| it.with_prefix(prefix));
                (address.unwrap(), attributes)
            });
            Content {
                addresses: addresses.collect(),
                header: Header {
                    kind,
                    address_size: size,
                    originator: Address::new(&base).filter(|_| has_originator),
                    hop_limit,
                    hop_count,
                    sequence,
                },
                tlvs,
            }
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_written_is_read_and_no_part_of_it_is(content in content(), cut: prop::sample::Index) {
        let packet = write(&content);
        prop_assert_eq!(read(&packet), content);
        prop_assert!(walk(&packet[..2 + cut.index(packet.len() - 2)]).is_err());
    }
}
