//! The readers of mobility traces, from a file's bytes to the scenario program's waypoints.

use std::fmt::Write as _;
use std::io::Write as _;

use fastrand::Rng;
use flate2::Compression;
use flate2::write::GzEncoder;
use rustmanet_cli::trace::{MAX_NODES, Trace, Window};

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
    // The size chooses a window, so that the cutting is tried too.
    let window = match bytes.len() % 2 {
        0 => Window::WHOLE,
        _ => Window {
            start: 1.0,
            end: 8.0,
        },
    };
    Trace::read(file.path(), window).map_err(|error| format!("{error:#}").replace(&*name, "FILE"))
}

/// The waypoint file must be one that the scenario program takes.
fn check(trace: &Trace) {
    assert!((2..=MAX_NODES).contains(&trace.nodes.len()));
    for sentence in trace.warnings.iter().chain([&trace.to_string()]) {
        assert!(!sentence.contains(char::is_control), "{sentence:?}");
    }
    let mut back_at = vec![0.0; trace.nodes.len()];
    let mut last = [-1.0, 0.0];
    for line in trace.to_waypoint_file().lines().skip(1) {
        let words = line.trim_start_matches("off ").split(' ');
        let numbers: Vec<f64> = words.map(|word| word.parse().unwrap()).collect();
        if line.starts_with("off ") {
            let (node, from) = (numbers[0] as usize, numbers[1]);
            let until = numbers.get(2).copied().unwrap_or(f64::INFINITY);
            assert!(back_at[node] <= from && from < until, "{line}");
            back_at[node] = until;
            continue;
        }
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

/// Each format in two and three dimensions, each saved in every way that the reader knows.
pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let rng = &mut Rng::with_seed(1);
    let texts =
        [false, true].map(|high| [ns2, bonnmotion, table, fcd].map(|format| format(rng, high)));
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
            "\n$ns at 9 {{{node} set X_ 5}}\n{node} random-motion 0\n\
             $ns at 12 {{{node} switch OFF}}; $ns at 15 {{{node} switch ON}}"
        )
        .unwrap();
    }
    text
}

fn bonnmotion(rng: &mut Rng, has_height: bool) -> String {
    let mut text = if has_height { "#3D\n" } else { "#2D\n" }.to_owned();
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

fn table(rng: &mut Rng, has_height: bool) -> String {
    let (header, separator) = match has_height {
        true => ("A title\nnote;Node ID;time (s);x_km;y [km];z (m)\n", ";"),
        false => ("# note id t x y\n", " "),
    };
    let mut text = header.to_owned();
    for (node, time) in [("bus", "0"), ("7", "0"), ("bus", "00:00:09"), ("7", "2.5")] {
        let place = numbers(rng, 2 + usize::from(has_height));
        let row = format!("\"a\n\"\"b\"\"\" {node} {time} {place}\n#c\n");
        text += &row.replace(' ', separator);
    }
    text
}

fn fcd(rng: &mut Rng, has_height: bool) -> String {
    let mut text = "<?xml version=\"1.0\"?>\n<!-- options -->\n<fcd-export>\n".to_owned();
    for time in 0..5 {
        writeln!(text, "<timestep time=\"{}\">", 3 * time).unwrap();
        for (kind, id) in [("vehicle", 0), ("person", 0), ("vehicle", 1 + time % 2)] {
            write!(text, "<{kind} id=\"{id}\"").unwrap();
            for axis in &["x", "y", "z"][..2 + usize::from(has_height)] {
                write!(text, " {axis}=\"{}\"", numbers(rng, 1)).unwrap();
            }
            text += "/>\n";
        }
        text += "</timestep>\n";
    }
    text + "</fcd-export>\n"
}
