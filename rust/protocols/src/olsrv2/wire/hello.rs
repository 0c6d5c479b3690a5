//! Hello messages (RFC 6130 §10, §12.1; RFC 7181 §15.3.1).

use std::time::Duration;

use super::*;
use crate::olsrv2::metric::Metrics;
use crate::rfc5444::{Header, Message};

const FLOODING: u8 = 1;
const ROUTING: u8 = 2;

/// The state of a link, with its number on the air. A neighbour is only symmetric or lost.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::olsrv2) enum Status {
    Lost = 0,
    Symmetric = 1,
    Heard = 2,
}

/// What a Hello says of one address.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::olsrv2) struct HelloEntry {
    pub address: Address,
    /// If it is the sender's own, whether it is of the sending interface.
    pub is_of_this_interface: Option<bool>,
    pub link: Option<Status>,
    pub neighbor: Option<Status>,
    pub is_flooding_mpr: bool,
    pub is_routing_mpr: bool,
    pub link_metrics: Metrics,
    pub neighbor_metrics: Metrics,
}

impl HelloEntry {
    /// Whether the address is of a symmetric neighbour of the sender.
    pub fn is_symmetric(&self) -> bool {
        self.link == Some(Status::Symmetric) || self.neighbor == Some(Status::Symmetric)
    }

    /// Whether the address is given as that of a present or former neighbour.
    pub fn is_of_neighbor(&self) -> bool {
        self.link.is_some() || self.neighbor.is_some()
    }

    fn mpr(&self) -> u8 {
        u8::from(self.is_flooding_mpr) * FLOODING + u8::from(self.is_routing_mpr) * ROUTING
    }

    /// In the order of their bits in a LINK_METRIC TLV.
    pub fn metrics(&self) -> [Option<Metric>; 4] {
        let (link, best) = (self.link_metrics, self.neighbor_metrics);
        [link.incoming, link.outgoing, best.incoming, best.outgoing]
    }

    /// Tells whether they agree with those that it has.
    #[inline]
    pub fn add_metrics(&mut self, new: [Option<Metric>; 4]) -> bool {
        agree(&mut self.link_metrics.incoming, new[0])
            & agree(&mut self.link_metrics.outgoing, new[1])
            & agree(&mut self.neighbor_metrics.incoming, new[2])
            & agree(&mut self.neighbor_metrics.outgoing, new[3])
    }

    /// Each value among the metrics once, with the bits of all the kinds that have it.
    fn distinct_metrics(&self) -> impl Iterator<Item = (u16, Metric)> {
        let metrics = self.metrics();
        let firsts = (0..4).filter(move |&index| !metrics[..index].contains(&metrics[index]));
        firsts.filter_map(move |first| {
            let alike = (0..4).filter(|&index| metrics[index] == metrics[first]);
            Some((alike.map(|index| 0x8000 >> index).sum(), metrics[first]?))
        })
    }

    /// Entries in this order share the most bytes and TLVs.
    pub fn writing_order(&self) -> impl Ord + use<> {
        let kind = (self.link.is_none(), self.link, self.neighbor, self.mpr());
        let metrics = self.distinct_metrics().count();
        let is_local = self.is_of_this_interface;
        (
            is_routable(self.address),
            is_local,
            kind,
            metrics,
            self.address,
        )
    }

    fn write(&self, writer: &mut MessageWriter) {
        writer.address(self.address);
        for (kind, value) in [
            (LOCAL_IF, self.is_of_this_interface.map(|it| u8::from(!it))),
            (LINK_STATUS, self.link.map(|it| it as u8)),
            (OTHER_NEIGHB, self.neighbor.map(|it| it as u8)),
            (MPR, Some(self.mpr()).filter(|&it| it != 0)),
        ] {
            if let Some(value) = value {
                writer.attribute(kind, &[value]);
            }
        }
        for (kinds, metric) in self.distinct_metrics() {
            write_metric(writer, kinds, metric);
        }
    }
}

impl Entry for HelloEntry {
    #[inline]
    fn new(address: Address) -> Self {
        Self {
            address,
            ..Self::default()
        }
    }

    #[inline]
    fn address(&self) -> Address {
        self.address
    }

    #[inline]
    fn take(block: &mut [Self], tlv: &Tlv) -> bool {
        const STATUSES: [Status; 3] = [Status::Lost, Status::Symmetric, Status::Heard];
        let among = |statuses: &[Status], value| statuses.get(usize::from(value)).copied();
        match tlv.kind {
            LOCAL_IF => apply(block, tlv, |entry, [value]| {
                agree(
                    &mut entry.is_of_this_interface,
                    (value < 2).then_some(value == 0),
                )
            }),
            LINK_STATUS => apply(block, tlv, |entry, [value]| {
                agree(&mut entry.link, among(&STATUSES, value))
            }),
            OTHER_NEIGHB => apply(block, tlv, |entry, [value]| {
                agree(&mut entry.neighbor, among(&STATUSES[..2], value))
            }),
            LINK_METRIC => apply(block, tlv, |entry, value: [u8; 2]| {
                let metric = Metric::from_code(u16::from_be_bytes(value));
                let of_kind = |index: usize| (value[0] & (0x80 >> index) != 0).then_some(metric);
                entry.add_metrics(std::array::from_fn(of_kind))
            }),
            MPR => apply(block, tlv, |entry, [value]| {
                entry.is_flooding_mpr |= value & FLOODING != 0;
                entry.is_routing_mpr |= value & ROUTING != 0;
                true
            }),
            _ => true,
        }
    }

    fn merge(&mut self, other: &Self) -> bool {
        self.is_flooding_mpr |= other.is_flooding_mpr;
        self.is_routing_mpr |= other.is_routing_mpr;
        agree(&mut self.is_of_this_interface, other.is_of_this_interface)
            && agree(&mut self.link, other.link)
            && agree(&mut self.neighbor, other.neighbor)
            && self.add_metrics(other.metrics())
    }
}

#[derive(Debug, Clone, Copy)]
pub(in crate::olsrv2) struct Hello<'a> {
    /// That of the header, or else the sender's only address (RFC 7181 §15.1).
    pub originator: Option<Address>,
    pub validity: Duration,
    pub interval: Option<Duration>,
    /// To flood and to route. A router that runs NHDP without OLSRv2 has none.
    pub willingness: Option<(u8, u8)>,
    /// Those of a received Hello are in the order of their addresses.
    pub entries: &'a [HelloEntry],
}

impl<'a> Hello<'a> {
    /// Reads a Hello that came from the IP address `source`, with the empty `entries` as room for its own.
    pub fn read(
        message: &Message,
        source: Address,
        entries: &'a mut Entries<HelloEntry>,
    ) -> Result<Self, WireError> {
        let (header, body) = (message.header(), message.body()?);
        if header.hop_limit.unwrap_or(1) != 1 || header.hop_count.unwrap_or(0) != 0 {
            return Err(WireError::Invalid("hops of a Hello"));
        }
        let (validity, interval) = times(&body, Some(1))?;
        let willingness = only(&body, MPR_WILLING)?.map(sized);
        read_entries(&body, entries)?;
        let originator = header.originator.or_else(|| {
            let mut own = entries
                .iter()
                .filter(|it| it.is_of_this_interface.is_some());
            match (own.next(), own.next()) {
                (None, _) => Some(source),
                (Some(only), None) => Some(only.address).filter(|it| it.is_single()),
                _ => None,
            }
        });
        for entry in entries.iter() {
            let is_own = entry.is_of_this_interface.is_some()
                || originator.is_some_and(|it| it.overlaps(entry.address));
            if is_own && entry.is_of_neighbor() {
                return Err(WireError::Invalid("link of a router to itself"));
            }
            if entry.mpr() != 0 && entry.link != Some(Status::Symmetric) {
                return Err(WireError::Invalid("MPR without a symmetric link"));
            }
        }
        Ok(Self {
            originator,
            validity,
            interval,
            willingness: willingness.map(|[both]| (both >> 4, both & 15)),
            entries,
        })
    }

    pub fn write(&self, address_size: u8) -> Result<Vec<u8>, WireError> {
        let mut writer = MessageWriter::new(Header {
            originator: self.originator,
            ..Header::new(HELLO, address_size)
        });
        writer.tlv(time::VALIDITY_TIME, &[time::encode(self.validity)]);
        if let Some(interval) = self.interval {
            writer.tlv(time::INTERVAL_TIME, &[time::encode(interval)]);
        }
        if let Some((flooding, routing)) = self.willingness {
            writer.tlv(MPR_WILLING, &[flooding << 4 | routing]);
        }
        // Link-local addresses share no head with the others.
        for block in
            (self.entries).chunk_by(|a, b| is_routable(a.address) == is_routable(b.address))
        {
            block.iter().for_each(|entry| entry.write(&mut writer));
            writer.end_block();
        }
        writer.finish()
    }

    pub fn entry(&self, address: Address) -> Option<&'a HelloEntry> {
        let index = self.entries.binary_search_by_key(&address, |it| it.address);
        Some(&self.entries[index.ok()?])
    }
}
