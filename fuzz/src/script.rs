//! A fuzzer's input, read as the things that happen to one node.
//!
//! Any bytes are a script. Its parts are set apart by a mark and not by lengths, so a mutation that
//! inserts or removes bytes changes one step and leaves the others as they are.

use std::borrow::Borrow;
use std::io::BufRead;

const MARK: [u8; 4] = *b"\n@@\n";

/// The bits that choose a node's settings, and what happens to that node.
pub(crate) struct Script<'a> {
    pub settings: Bits,
    pub steps: Vec<Step<'a>>,
}

/// Numbers to make choices by. When they run out, every choice is 0.
#[derive(Clone, Copy)]
pub(crate) struct Bits(pub u64);

#[derive(Clone, Copy)]
pub(crate) enum Step<'a> {
    Packet(Packet<'a>),
    /// The last packet, many times, counting up in its source and in the 16 bits at `at`.
    Crowd {
        count: u16,
        at: u16,
        moves: bool,
    },
    /// The last packet, with its last `tail` bytes repeated and counting up.
    Stretch {
        count: u16,
        tail: u8,
    },
    Wait {
        seconds: u16,
    },
    /// Every query, and a timeout that is not due.
    Watch,
    LinkFailure {
        wired: bool,
        neighbor: [u8; 4],
    },
    Interface(Bits),
    Configure(Bits),
    Command(Bits),
}

#[derive(Clone, Copy)]
pub(crate) struct Packet<'a> {
    /// Since the step before.
    pub wait_ms: u16,
    /// Whether it comes on the wire, and not on the radio.
    pub wired: bool,
    /// Whether to leave its lengths and checksums as they are.
    pub raw: bool,
    /// Whether it comes to the protocol's second port.
    pub other_port: bool,
    pub ttl: u8,
    pub source: [u8; 4],
    pub destination: [u8; 4],
    pub payload: &'a [u8],
}

impl Bits {
    pub fn below(&mut self, limit: u32) -> u32 {
        let choice = self.0 % u64::from(limit);
        self.0 /= u64::from(limit);
        choice as u32
    }

    pub fn flag(&mut self) -> bool {
        self.below(2) == 1
    }

    pub fn byte(&mut self) -> u8 {
        self.below(256) as u8
    }

    pub fn one_of<T: Copy, const N: usize>(&mut self, values: [T; N]) -> T {
        values[self.below(N.next_power_of_two() as u32) as usize % N]
    }
}

impl<'a> Script<'a> {
    pub fn read(mut bytes: &'a [u8]) -> Self {
        let settings = Bits(u64::from_le_bytes(take(&mut bytes)));
        let steps = split(bytes).map(Step::read).collect();
        Self { settings, steps }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let steps = join(self.steps.iter().copied().map(Step::to_bytes));
        [&self.settings.0.to_le_bytes()[..], &steps].concat()
    }
}

/// The parts, with marks between them.
pub(crate) fn join(parts: impl Iterator<Item = impl Borrow<[u8]>>) -> Vec<u8> {
    parts.collect::<Vec<_>>().join(&MARK[..])
}

/// The parts between the marks.
pub(crate) fn split(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let part;
        (part, bytes) = (!bytes.is_empty()).then(|| split_at_mark(bytes))?;
        Some(part)
    })
}

fn split_at_mark(bytes: &[u8]) -> (&[u8], &[u8]) {
    let mut rest = bytes;
    while rest.skip_until(MARK[0]).is_ok_and(|skipped| skipped > 0) {
        if let Some(rest) = rest.strip_prefix(&MARK[1..]) {
            return (&bytes[..bytes.len() - rest.len() - MARK.len()], rest);
        }
    }
    (bytes, &[])
}

/// The next `N` bytes, with zeros for those that are missing.
fn take<const N: usize>(bytes: &mut &[u8]) -> [u8; N] {
    let mut field = [0; N];
    let present;
    (present, *bytes) = bytes.split_at(N.min(bytes.len()));
    field[..present.len()].copy_from_slice(present);
    field
}

impl<'a> Step<'a> {
    fn read(mut bytes: &'a [u8]) -> Self {
        let bytes = &mut bytes;
        let [first] = take(bytes);
        let flag = |bit: u8| first >> bit & 1 == 1;
        let number = |bytes: &mut &[u8]| u16::from_le_bytes(take(bytes));
        let bits = |bytes: &mut &[u8]| Bits(u64::from_le_bytes(take(bytes)));
        match first & 15 {
            1 => Self::Crowd {
                count: number(bytes),
                at: number(bytes),
                moves: flag(4),
            },
            2 => Self::Stretch {
                count: number(bytes),
                tail: take::<1>(bytes)[0],
            },
            3 => Self::Wait {
                seconds: number(bytes),
            },
            4 => Self::Watch,
            5 => Self::LinkFailure {
                wired: flag(4),
                neighbor: take(bytes),
            },
            6 => Self::Interface(bits(bytes)),
            7 => Self::Configure(bits(bytes)),
            8 => Self::Command(bits(bytes)),
            _ => Self::Packet(Packet {
                wired: flag(4),
                raw: flag(5),
                other_port: flag(6),
                wait_ms: number(bytes),
                ttl: take::<1>(bytes)[0],
                source: take(bytes),
                destination: take(bytes),
                payload: bytes,
            }),
        }
    }

    fn to_bytes(self) -> Vec<u8> {
        let flag = |is_set: bool, bit: u8| u8::from(is_set) << bit;
        let step = |first: u8, fields: &[&[u8]]| [&[first][..], &fields.concat()].concat();
        match self {
            Self::Crowd { count, at, moves } => step(
                1 | flag(moves, 4),
                &[&count.to_le_bytes(), &at.to_le_bytes()],
            ),
            Self::Stretch { count, tail } => step(2, &[&count.to_le_bytes(), &[tail]]),
            Self::Wait { seconds } => step(3, &[&seconds.to_le_bytes()]),
            Self::Watch => step(4, &[]),
            Self::LinkFailure { wired, neighbor } => step(5 | flag(wired, 4), &[&neighbor]),
            Self::Interface(bits) => step(6, &[&bits.0.to_le_bytes()]),
            Self::Configure(bits) => step(7, &[&bits.0.to_le_bytes()]),
            Self::Command(bits) => step(8, &[&bits.0.to_le_bytes()]),
            Self::Packet(packet) => step(
                flag(packet.wired, 4) | flag(packet.raw, 5) | flag(packet.other_port, 6),
                &[
                    &packet.wait_ms.to_le_bytes(),
                    &[packet.ttl],
                    &packet.source,
                    &packet.destination,
                    packet.payload,
                ],
            ),
        }
    }
}
