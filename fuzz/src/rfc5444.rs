//! The packet format of RFC 5444: whatever is read can be written, and reads the same again.

use std::collections::BTreeMap;

use rustmanet_protocols::WireError;
use rustmanet_protocols::olsrv2::Olsrv2;
use rustmanet_protocols::rfc5444::{Address, Header, Message, MessageWriter, Packet, TlvType};

use crate::player::Subject;
use crate::recording::record;
use crate::script::Bits;

/// A few bytes can stand for very many addresses and attributes. More than this are not compared.
const MAX_ITEMS: usize = 4096;

type Attributes<'a> = Vec<(TlvType, &'a [u8])>;

/// What a message says, whatever its spelling.
#[derive(Debug, PartialEq)]
struct Content<'a> {
    header: Header,
    tlvs: Attributes<'a>,
    addresses: Vec<(Address, Attributes<'a>)>,
}

pub(crate) fn run(input: &[u8]) {
    let Ok(packet) = Packet::parse(input) else {
        return;
    };
    packet.tlvs().count();
    let mut start = input.len() - packet.messages().map(|it| it.size()).sum::<usize>();
    for message in packet.messages() {
        let mut forwarded = Vec::new();
        message.write_forwarded(&mut forwarded);
        let differing = forwarded
            .iter()
            .zip(&input[start..])
            .filter(|(a, b)| a != b);
        assert!(forwarded.len() == message.size() && differing.count() <= 2);
        start += message.size();

        if let Ok(content) = read(&message)
            && let Ok(written) = write(&content)
        {
            let again = Packet::parse(&written).expect("our own packet").messages();
            assert!(again.map(|it| read(&it)).eq([Ok(content)]));
        }
    }
}

/// A packet of each size that a node of OLSRv2 hears.
pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let heard = (Olsrv2::RECORDED.iter()).flat_map(|&bits| record::<Olsrv2>(Bits(bits)));
    let packets = heard.map(|(sent, _)| (sent.packet.payload.len(), sent.packet.payload.clone()));
    BTreeMap::from_iter(packets).into_values().collect()
}

fn read<'a>(message: &Message<'a>) -> Result<Content<'a>, WireError> {
    let (body, mut addresses, mut attributes) = (message.body()?, Vec::new(), 0);
    for block in body.blocks() {
        let (block, start) = (block?, addresses.len());
        addresses.extend(block.addresses().map(|it| (it, Vec::new())));
        attributes += block.tlvs().map(|it| it.values().count()).sum::<usize>();
        if addresses.len() + attributes > MAX_ITEMS {
            return Err(WireError::Invalid("number of items"));
        }
        for tlv in block.tlvs() {
            for (index, value) in tlv.values() {
                addresses[start + index].1.push((tlv.kind, value));
            }
        }
    }
    addresses.iter_mut().for_each(|it| it.1.sort());
    Ok(Content {
        header: *message.header(),
        tlvs: body.tlvs().map(|it| (it.kind, it.value)).collect(),
        addresses,
    })
}

/// It fails if our spelling is too long for a message.
fn write(content: &Content) -> Result<Vec<u8>, WireError> {
    let mut writer = MessageWriter::new(content.header);
    for &(kind, value) in &content.tlvs {
        writer.tlv(kind, value);
    }
    for (address, attributes) in &content.addresses {
        writer.address(*address);
        for &(kind, value) in attributes {
            writer.attribute(kind, value);
        }
    }
    Ok([Packet::start(None), writer.finish()?].concat())
}
