//! The figures in a table that `reproduce` has written.

use std::fmt::Debug;
use std::ops::RangeBounds;

use crate::support::Bench;

pub struct Sheet {
    headings: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Sheet {
    pub fn read(bench: &Bench, file: &str) -> Self {
        let text = bench.read(&format!("out/{file}"));
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        Self {
            headings: reader.headers().unwrap().deserialize(None).unwrap(),
            rows: reader.deserialize().map(Result::unwrap).collect(),
        }
    }

    /// The number under `heading`, in the one row whose first cells are `key`.
    #[track_caller]
    pub fn get(&self, key: &[&str], heading: &str) -> f64 {
        let column = self.headings.iter().position(|it| it == heading);
        let rows = Vec::from_iter(self.rows.iter().filter(|row| row[..key.len()] == *key));
        let (&[row], Some(column)) = (&rows[..], column) else {
            panic!("no single {heading:?} for {key:?} in {:?}", self.rows);
        };
        let number = row[column].parse();
        number.unwrap_or_else(|_| panic!("{heading:?} is no number in {row:?}"))
    }

    #[track_caller]
    pub fn expect(&self, key: &[&str], heading: &str, range: impl RangeBounds<f64> + Debug) {
        let found = self.get(key, heading);
        assert!(
            range.contains(&found),
            "{heading:?} of {key:?} is {found}, and not in {range:?}"
        );
    }

    #[track_caller]
    pub fn expect_near(&self, key: &[&str], heading: &str, value: f64, tolerance: f64) {
        self.expect(key, heading, value - tolerance..=value + tolerance);
    }
}

/// Runs the small version of `experiment` once. It must draw `figure`.
pub fn reproduce(bench: Bench, experiment: &str, figure: &str) -> (Bench, String) {
    let ran = bench.run(&format!(
        "reproduce {experiment} --quick --runs 1 --out out"
    ));
    let printed = ran.succeeded().stdout;
    assert!(bench.read(&format!("out/{figure}")).contains("</svg>"));
    (bench, printed)
}
