//! A table of a paper's claims, each beside its measurement and a verdict.

use std::path::Path;

use anyhow::Result;

use crate::output;
use crate::stats::Estimate;
use crate::table::Table;

/// What a claim says of a quantity.
#[derive(Clone, Copy)]
pub(super) enum Expected {
    Below(f64),
    Above(f64),
    /// The paper gives this value with no interval, so a quarter either way will do.
    About(f64),
}

impl Expected {
    fn text(self) -> String {
        match self {
            Self::Below(bound) => format!("< {bound}"),
            Self::Above(bound) => format!("> {bound}"),
            Self::About(value) => format!("about {value}"),
        }
    }

    /// The verdict of the whole 95% interval.
    fn verdict(self, measured: Option<Estimate>) -> &'static str {
        let (least, most) = match self {
            Self::Below(bound) => (f64::NEG_INFINITY, bound),
            Self::Above(bound) => (bound, f64::INFINITY),
            Self::About(value) => (0.75 * value, 1.25 * value),
        };
        match measured.map(|estimate| estimate.interval()) {
            None => "not measured",
            Some(Some((low, high))) if least < low && high < most => "holds",
            Some(Some((low, high))) if high <= least || most <= low => "does not hold",
            Some(_) => "undecided",
        }
    }
}

pub(super) struct Claims(Table);

impl Claims {
    pub(super) fn new() -> Self {
        Self(Table::new([
            "claim", "quantity", "expected", "measured", "verdict",
        ]))
    }

    pub(super) fn add(
        &mut self,
        claim: &str,
        quantity: String,
        expected: Expected,
        measured: Option<Estimate>,
    ) {
        let (cell, verdict) = (cell(measured), expected.verdict(measured));
        self.0
            .row([claim, &quantity, &expected.text(), &cell, verdict]);
    }

    /// Prints the table, and writes it into the folder `out`.
    pub(super) fn report(&self, out: &Path) -> Result<()> {
        self.0.write_csv(&out.join("claims.csv"))?;
        output::print(format_args!("The paper's claims\n\n{}\n", self.0))
    }
}

pub(super) fn cell(estimate: Option<Estimate>) -> String {
    estimate.map_or_else(|| "-".to_owned(), |estimate| estimate.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_verdict_needs_the_whole_interval_on_one_side() {
        let verdict =
            |samples: &[f64]| Expected::Below(0.0).verdict(Estimate::of(samples.to_vec()));
        assert_eq!(verdict(&[-5.0, -5.1]), "holds");
        assert_eq!(verdict(&[5.0, 5.1]), "does not hold");
        assert_eq!(verdict(&[-5.0, -1.0]), "undecided");
        assert_eq!(verdict(&[-5.0]), "undecided");
        assert_eq!(verdict(&[]), "not measured");
    }
}
