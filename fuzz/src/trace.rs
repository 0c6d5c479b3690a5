//! The readers of mobility traces, from a file's bytes to the scenario program's waypoints.

use std::fmt::Write as _;
use std::io::Write as _;

use fastrand::Rng;
use flate2::Compression;
use flate2::write::GzEncoder;
use rustmanet_cli::trace::{MAX_NODES, Trace};

pub(crate) fn run(input: &[u8]) {
    match read(input) {
        Ok(trace) => check(&trace),
        Err(message) => {
            assert!(message.contains("FILE"), "no file is named: {message}");
            assert!(message.chars().count() <= 1000, "too long: {message}");
            assert!(!message.contains(char::is_control), "garbled: {message:?}");
        }
    }
}

/// The trace in a file that holds `bytes`, or the error with `FILE` for the file's name.
pub(crate) fn read(bytes: &[u8]) -> Result<Trace, String> {
    let mut file = tempfile::NamedTempFile::new().expect("a temporary file");
    file.write_all(bytes).expect("room for a temporary file");
    let name = file.path().to_string_lossy();
    Trace::read(file.path()).map_err(|error| format!("{error:#}").replace(&*name, "FILE"))
}

/// The waypoint file must be one that the scenario program takes.
fn check(trace: &Trace) {
    assert!((2..=MAX_NODES).contains(&trace.nodes.len()));
    let summary = trace.to_string();
    assert!(!summary.contains(char::is_control), "{summary:?}");
    let mut last = [-1.0, 0.0];
    for line in trace.to_waypoint_file().lines().skip(1) {
        let numbers: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        let &[node, time, x, y, z] = &numbers[..] else {
            panic!("not a waypoint: {line}");
        };
        let in_order = node == last[0] + 1.0 || (node == last[0] && time >= last[1]);
        assert!(in_order && (0.0..=1e9).contains(&time), "{line}");
        assert!([x, y, z].iter().all(|it| it.abs() < 1.001e9), "{line}");
        last = [node, time];
    }
    assert_eq!(last[0] + 1.0, trace.nodes.len() as f64);
}

/// Both formats in two and three dimensions, each saved in every way that the reader knows.
pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let rng = &mut Rng::with_seed(1);
    let texts = [false, true].map(|high| [ns2(rng, high), bonnmotion(rng, high)]);
    let mut seeds = Vec::new();
    for text in texts.as_flattened() {
        let foreign = format!("\u{feff}{text}").replace('\n', "\r\n");
        let foreign = foreign.replace('.', ",");
        let units = || foreign.encode_utf16();
        let (first, second) = text.split_at(text.len() / 2);
        seeds.extend([
            text.clone().into_bytes(),
            foreign.clone().into_bytes(),
            units().flat_map(u16::to_le_bytes).collect(),
            units().flat_map(u16::to_be_bytes).collect(),
            [gzip(first, 0), gzip(second, 6)].concat(),
        ]);
    }
    seeds
}

/// At level 0 the text stands in the packed file as it is.
fn gzip(text: &str, level: u32) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(level));
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn numbers(rng: &mut Rng, count: usize) -> String {
    let words = (0..count).map(|_| format!("{}.{}", rng.u8(..), rng.u8(..100)));
    words.collect::<Vec<_>>().join(" ")
}

fn ns2(rng: &mut Rng, has_height: bool) -> String {
    let mut text = "# nodes: 2\nset god_ [God instance]\n$god_ set-dist 0 1 1\n".to_owned();
    for node in ["$node_(0)", "$node_(1)"] {
        for axis in ["X_", "Y_", "Z_"] {
            write!(text, "{node} set {axis} {}; ", numbers(rng, 1)).unwrap();
        }
        for time in [0, 9, 20] {
            let to = numbers(rng, 3 + usize::from(has_height));
            write!(text, "\n$ns_ at {time} \"{node} setdest {to}\"").unwrap();
        }
        writeln!(
            text,
            "\n$ns at 9 {{{node} set X_ 5}}\n{node} random-motion 0"
        )
        .unwrap();
    }
    text
}

fn bonnmotion(rng: &mut Rng, has_height: bool) -> String {
    let mut text = if has_height { "#3D\n" } else { "" }.to_owned();
    for _ in 0..3 {
        for time in ["0.0", "7.25", "1.5E1"] {
            write!(
                text,
                "{time} {} ",
                numbers(rng, 2 + usize::from(has_height))
            )
            .unwrap();
        }
        text.push('\n');
    }
    text
}
