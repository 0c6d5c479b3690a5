//! The length fields of packets.

pub(crate) fn length_at(bytes: &[u8], at: usize) -> usize {
    u16::from_be_bytes([bytes[at], bytes[at + 1]]).into()
}

pub(crate) fn set_length(bytes: &mut [u8], at: usize, length: usize) {
    bytes[at..at + 2].copy_from_slice(&(length as u16).to_be_bytes());
}

/// Splits `bytes` into items that have their length at `at` in a header of `header` bytes. An item
/// whose length cannot be right is given all the bytes that are left.
pub(crate) fn items(
    mut bytes: &mut [u8],
    header: usize,
    at: usize,
) -> impl Iterator<Item = &mut [u8]> {
    std::iter::from_fn(move || {
        let most = bytes.len().checked_sub(header)?;
        let stated = Some(length_at(bytes, at)).filter(|it| (header..=most).contains(it));
        let item = bytes.split_off_mut(..stated.unwrap_or(bytes.len()))?;
        set_length(item, at, item.len());
        Some(item)
    })
}
