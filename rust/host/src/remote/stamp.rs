//! The text in a plug-in's file that says what it was built for.
//!
//! It is read before the library is opened, since code for another ns-3 crashes as it is loaded. It is
//! `rustmanet-plugin-for VERSION KIND DETAIL;`, where the kind `rust` has a digest of the code that
//! shapes requests and answers, and the kind `ns-3` has that version. cmake/plugin writes the latter.

const MARK: &str = "rustmanet-plugin-for ";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const MOST: usize = 96;

const SOURCES: &[&str] = &[
    include_str!("pipe.rs"),
    include_str!("request.rs"),
    include_str!("../description.rs"),
    include_str!("../machine.rs"),
    include_str!("../replay.rs"),
    include_str!("../values.rs"),
    include_str!("../../../protocols/src/data.rs"),
    include_str!("../../../protocols/src/net.rs"),
    include_str!("../../../protocols/src/observation.rs"),
    include_str!("../../../protocols/src/contract.rs"),
    include_str!("../../../protocols/src/plugin.rs"),
    include_str!("../../../protocols/src/settings/mod.rs"),
    include_str!("../../../protocols/src/settings/probe.rs"),
];

/// FNV-1a, in hexadecimal digits.
const DIGEST: [u8; 16] = {
    let (mut hash, mut source) = (0xcbf2_9ce4_8422_2325_u64, 0);
    while source < SOURCES.len() {
        let mut rest = SOURCES[source].as_bytes();
        while let [byte, others @ ..] = rest {
            hash = (hash ^ *byte as u64).wrapping_mul(0x100_0000_01b3);
            rest = others;
        }
        source += 1;
    }
    let (mut digits, mut i) = ([0; 16], 0);
    while i < digits.len() {
        digits[i] = b"0123456789abcdef"[(hash >> (4 * i)) as usize & 0xf];
        i += 1;
    }
    digits
};

/// The stamp of a Rust plug-in that is built with this crate.
pub static STAMP: [u8; MOST] = {
    let parts: [&[u8]; 5] = [
        MARK.as_bytes(),
        VERSION.as_bytes(),
        b" rust ",
        &DIGEST,
        b";",
    ];
    let (mut stamp, mut part, mut at) = ([0; MOST], 0, 0);
    while part < parts.len() {
        let (_, rest) = stamp.split_at_mut(at);
        let (place, _) = rest.split_at_mut(parts[part].len());
        place.copy_from_slice(parts[part]);
        at += parts[part].len();
        part += 1;
    }
    stamp
};

/// Refuses the bytes of a library that was built for another rustmanet or another ns-3.
///
/// C++ that was compiled by hand has no stamp, and passes.
pub fn check_stamp(file: &[u8], ns3_version: Option<&str>) -> Result<(), String> {
    let starts = (0..file.len()).filter(|&at| file[at..].starts_with(MARK.as_bytes()));
    let mut stamps = starts.filter_map(|at| {
        let text = &file[at + MARK.len()..file.len().min(at + MOST)];
        let text = str::from_utf8(&text[..text.iter().position(|&byte| byte == b';')?]).ok()?;
        let words: [&str; 3] = Vec::from_iter(text.split(' ')).try_into().ok()?;
        matches!(words[1], "rust" | "ns-3").then_some(words)
    });
    let cause = match (stamps.next(), ns3_version) {
        (Some([version, ..]), _) if version != VERSION => {
            format!("it was built for rustmanet {version}, and this is {VERSION}")
        }
        (Some([_, "rust", digest]), _) if digest.as_bytes() != DIGEST => {
            format!("it was built from other sources of rustmanet {VERSION} than this")
        }
        (Some([_, "ns-3", theirs]), Some(ours)) if theirs != ours => {
            format!("it was built for ns-{theirs}, and this is ns-{ours}")
        }
        (Some([_, "ns-3", _]), None) => return Err("it is in C++, and needs ns-3".to_owned()),
        _ => return Ok(()),
    };
    Err(format!("{cause}: build it again"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_stamp_of_this_version_passes() {
        let check = |words: &str| {
            let file = format!("\0{MARK}\0\0{MARK}{words};\0");
            check_stamp(file.as_bytes(), Some("3.37")).map_err(|e| e.replace(VERSION, "V"))
        };
        assert_eq!(check_stamp(&STAMP, None), Ok(()));
        assert_eq!(check(&format!("{VERSION} ns-3 3.37")), Ok(()));
        for (words, cause) in [
            (
                "0.0.7 rust 0".to_owned(),
                "for rustmanet 0.0.7, and this is V",
            ),
            (format!("{VERSION} rust 0"), "from other sources"),
            (
                format!("{VERSION} ns-3 3.44"),
                "for ns-3.44, and this is ns-3.37",
            ),
        ] {
            assert!(check(&words).unwrap_err().contains(cause), "{words}");
        }
    }
}
