// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_FFI_PRIVATE_H
#define RUSTMANET_FFI_PRIVATE_H

/**
 * \file
 * The functions that Rust exports, and conversions to their types. This header needs a generated
 * one, so it is not installed and no public header includes it.
 */

#include "rust/cxx.h"
#include "rustmanet-bridge/src/engine.rs.h"
#include "rustmanet-ip-stack.h"

#include "ns3/ipv4-address.h"
#include "ns3/ipv6-address.h"

namespace ns3
{
namespace rustmanet
{

/// \return \p address as Rust takes it.
inline ffi::Address
ToRust(Ipv4Address address)
{
    ffi::Address converted{};
    address.Serialize(converted.bytes.data());
    return converted;
}

/// \return \p address as Rust takes it.
inline ffi::Address
ToRust(const Ipv6Address& address)
{
    ffi::Address converted{{}, true};
    address.Serialize(converted.bytes.data());
    return converted;
}

/// \return \p address, which is of either IP version, as Rust takes it.
inline ffi::Address
ToRust(const Address& address)
{
    return Ipv4Address::IsMatchingType(address) ? ToRust(Ipv4Address::ConvertFrom(address))
                                                : ToRust(Ipv6Address::ConvertFrom(address));
}

/// \return \p prefix as Rust takes it.
inline ffi::Prefix
ToRust(const Prefix& prefix)
{
    return {ToRust(prefix.address), prefix.length};
}

/// \return \p address as an Ipv4Address or an Ipv6Address.
inline Address
FromRust(const ffi::Address& address)
{
    return address.v6 ? Address(Ipv6Address::Deserialize(address.bytes.data()))
                      : Address(Ipv4Address::Deserialize(address.bytes.data()));
}

/// \return ns-3's form of \p addresses.
inline std::vector<Address>
FromRust(const rust::Vec<ffi::Address>& addresses)
{
    std::vector<Address> all;
    for (const auto& address : addresses)
    {
        all.push_back(FromRust(address));
    }
    return all;
}

/// \return A view of \p items for Rust.
template <typename T>
rust::Slice<const T>
AsSlice(const std::vector<T>& items)
{
    return {items.data(), items.size()};
}

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_FFI_PRIVATE_H */
