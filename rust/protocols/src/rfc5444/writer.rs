//! Writing a message in few bytes (RFC 8245 §6).

use std::ops::Range;

use super::address::Address;
use super::block;
use super::message::Header;
use super::tlv::{Tlv, TlvType};
use crate::WireError;

const MAX_BLOCK: usize = 255;

/// Collects what a message is to say, and then chooses the blocks' heads, tails and TLVs.
///
/// Addresses keep their order. The message is shortest if those with the same attributes come in a
/// row, since they then share a TLV. The [module](super) has an example.
#[derive(Debug, Clone)]
pub struct MessageWriter {
    header: Header,
    tlvs: Vec<u8>,
    addresses: Vec<Address>,
    /// Where each block but the last ends.
    ends: Vec<usize>,
    attributes: Vec<Attribute>,
    values: Vec<u8>,
}

#[derive(Debug, Clone)]
struct Attribute {
    /// The type, and how many of that type the address has before this one.
    column: (TlvType, usize),
    address: usize,
    value: Range<usize>,
}

impl MessageWriter {
    /// A message with nothing but this header.
    pub fn new(header: Header) -> Self {
        Self {
            header,
            tlvs: Vec::new(),
            addresses: Vec::new(),
            ends: Vec::new(),
            attributes: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Adds an attribute of the message as a whole.
    pub fn tlv(&mut self, kind: TlvType, value: &[u8]) -> &mut Self {
        let tlv = Tlv {
            kind,
            value,
            indices: 0..1,
            is_multivalue: false,
        };
        tlv.write(0, &mut self.tlvs);
        self
    }

    /// Adds an address.
    pub fn address(&mut self, address: Address) -> &mut Self {
        if self.open_block().len() == MAX_BLOCK {
            self.end_block();
        }
        self.addresses.push(address);
        self
    }

    /// Adds an attribute to the last address.
    ///
    /// # Panics
    ///
    /// If there is no address yet.
    pub fn attribute(&mut self, kind: TlvType, value: &[u8]) -> &mut Self {
        let address = self.addresses.len().checked_sub(1).expect("an address");
        let own = (self.attributes.iter().rev()).take_while(|it| it.address == address);
        let column = (kind, own.filter(|it| it.column.0 == kind).count());
        self.attributes.push(Attribute {
            column,
            address,
            value: self.values.len()..self.values.len() + value.len(),
        });
        self.values.extend(value);
        self
    }

    /// Has the next address begin a new block. That pays if it shares little with those before it.
    pub fn end_block(&mut self) -> &mut Self {
        if !self.open_block().is_empty() {
            self.ends.push(self.addresses.len());
        }
        self
    }

    /// The bytes of the message. It fails if they are more than 65,535, or if an address has not
    /// the size that the header gives.
    pub fn finish(mut self) -> Result<Vec<u8>, WireError> {
        let size = self.header.address_size;
        let mut all = self.addresses.iter().chain(&self.header.originator);
        if !(1..=16).contains(&size) || all.any(|it| it.size() != size) {
            return Err(WireError::Invalid("size of an address"));
        }
        self.end_block();
        let mut out = Vec::with_capacity(64 + 4 * self.addresses.len() + self.values.len());
        self.header.write(0, &mut out);
        with_length(&mut out, |out| out.extend(&self.tlvs));
        let (mut start, mut rest) = (0, &mut self.attributes[..]);
        for &end in &self.ends {
            let attributes;
            (attributes, rest) = rest.split_at_mut(rest.partition_point(|it| it.address < end));
            attributes.sort_by_key(|it| it.column);
            block::write(&self.addresses[start..end], &mut out);
            let row_goes_on = |a: &Attribute, b: &Attribute| {
                a.column == b.column && a.address + 1 == b.address && a.value.len() == b.value.len()
            };
            with_length(&mut out, |out| {
                for row in attributes.chunk_by(row_goes_on) {
                    write_row(row, &self.values, start..end, out);
                }
            });
            start = end;
        }
        let size = u16::try_from(out.len()).or(Err(WireError::Invalid("size of a message")))?;
        out[2..4].copy_from_slice(&size.to_be_bytes());
        Ok(out)
    }

    fn open_block(&self) -> &[Address] {
        &self.addresses[self.ends.last().copied().unwrap_or(0)..]
    }
}

/// Appends what `write` does, after its length in 16 bits.
fn with_length(out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
    out.extend([0, 0]);
    let start = out.len();
    write(out);
    let length = (out.len() - start) as u16;
    out[start - 2..start].copy_from_slice(&length.to_be_bytes());
}

/// Appends one attribute of some addresses in a row: as a TLV for each run of equal values, or as
/// one multivalue TLV if that is shorter.
fn write_row(row: &[Attribute], values: &[u8], block: Range<usize>, out: &mut Vec<u8>) {
    let value = |attribute: &Attribute| &values[attribute.value.clone()];
    let write = |run: &[Attribute], value: &[u8], is_multivalue, out: &mut Vec<u8>| {
        let first = run[0].address - block.start;
        let tlv = Tlv {
            kind: run[0].column.0,
            value,
            indices: first..first + run.len(),
            is_multivalue,
        };
        tlv.write(block.len(), out);
    };
    let (start, mut runs) = (out.len(), 0);
    for run in row.chunk_by(|a, b| value(a) == value(b)) {
        write(run, value(&run[0]), false, out);
        runs += 1;
    }
    if runs > 1 {
        let middle = out.len();
        write(
            row,
            &Vec::from_iter(row.iter().flat_map(value).copied()),
            true,
            out,
        );
        match out.len() - middle < middle - start {
            true => drop(out.drain(start..middle)),
            false => out.truncate(middle),
        }
    }
}
