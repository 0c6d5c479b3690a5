//! Addresses, to and from the form in which they cross the boundary.

use std::net::{IpAddr, Ipv4Addr};

use rustmanet_protocols::IpNet;

pub(crate) use self::bridge::{Address, NextHop, Prefix};

#[cxx::bridge(namespace = "ns3::rustmanet::ffi")]
mod bridge {
    /// An IP address in network order. An IPv4 address fills the first four bytes.
    #[derive(Clone, Copy, Default)]
    struct Address {
        bytes: [u8; 16],
        v6: bool,
    }

    #[derive(Clone, Copy)]
    struct Prefix {
        address: Address,
        length: u8,
    }

    #[derive(Default)]
    struct NextHop {
        interface: u32,
        gateway: Address,
    }

    impl Vec<Address> {}
    impl Vec<Prefix> {}
}

impl From<rustmanet_protocols::NextHop> for NextHop {
    fn from(hop: rustmanet_protocols::NextHop) -> Self {
        Self {
            interface: hop.interface,
            gateway: hop.gateway.into(),
        }
    }
}

impl From<Address> for IpAddr {
    fn from(Address { bytes, v6 }: Address) -> Self {
        let [a, b, c, d, ..] = bytes;
        if v6 {
            bytes.into()
        } else {
            Ipv4Addr::new(a, b, c, d).into()
        }
    }
}

impl From<IpAddr> for Address {
    fn from(address: IpAddr) -> Self {
        let bytes = match address {
            IpAddr::V4(address) => (u128::from(address.to_bits()) << 96).to_be_bytes(),
            IpAddr::V6(address) => address.octets(),
        };
        Self {
            bytes,
            v6: address.is_ipv6(),
        }
    }
}

impl TryFrom<Prefix> for IpNet {
    type Error = String;

    fn try_from(Prefix { address, length }: Prefix) -> Result<Self, String> {
        let address = IpAddr::from(address);
        Self::new(address, length).map_err(|_| format!("{address}/{length} is not a prefix"))
    }
}

impl From<IpNet> for Prefix {
    fn from(net: IpNet) -> Self {
        Self {
            address: net.addr().into(),
            length: net.prefix_len(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefixes_of_both_versions_survive_the_crossing() {
        for text in ["10.1.2.3/16", "2001:db8::7/64", "::/0"] {
            let net: IpNet = text.parse().unwrap();
            assert_eq!(IpNet::try_from(Prefix::from(net)), Ok(net));
        }
        assert_eq!(
            Address::from(IpAddr::from([1, 2, 3, 4])).bytes[..5],
            [1, 2, 3, 4, 0]
        );
    }
}
