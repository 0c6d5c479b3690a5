//! The numbers of a trace that is not a table.

use super::MAX_NUMBER;
use crate::text::Fault;
use crate::text::marks::Marks;

/// Reads the numbers of one file, with a decimal point or a decimal comma.
#[derive(Default)]
pub(super) struct Numbers(Marks);

impl Numbers {
    fn finite(&mut self, word: &str, what: &'static str, line: usize) -> Result<f64, String> {
        // `10, 20` has a comma between numbers, not a decimal comma.
        if word.ends_with(',') {
            return Err(format!("the {what} `{word:.40}` ends in a comma"));
        }
        let value = self.0.read(word, what, line);
        value.ok_or_else(|| format!("the {what} `{word:.40}` is not a number"))
    }

    pub fn coordinate(&mut self, word: &str, line: usize) -> Result<f64, String> {
        within_limit(self.finite(word, "coordinate", line)?, word, "coordinate")
    }

    pub fn time(&mut self, word: &str, line: usize) -> Result<f64, String> {
        within_limit(self.non_negative(word, "time", line)?, word, "time")
    }

    /// A speed has no limit, since an enormous one stands for a jump.
    pub fn speed(&mut self, word: &str, line: usize) -> Result<f64, String> {
        self.non_negative(word, "speed", line)
    }

    fn non_negative(&mut self, word: &str, what: &'static str, line: usize) -> Result<f64, String> {
        match self.finite(word, what, line)? {
            ..0.0 => Err(format!("the {what} {word:.40} is negative")),
            value => Ok(value.abs()),
        }
    }

    /// Fails if a number that was read could mean something else.
    pub fn finish(self) -> Result<(), Fault> {
        let doubt = self.0.doubt(false).filter(|_| !self.0.are_mixed());
        doubt.map_or(Ok(()), |doubt| {
            let (line, word, advice) = (doubt.line, &doubt.word, doubt.advice());
            let cause =
                format!("{word:.40} may be a decimal or have a thousands separator: {advice}");
            Err(Fault { line, cause })
        })
    }
}

fn within_limit(value: f64, word: &str, what: &str) -> Result<f64, String> {
    match value.abs() <= MAX_NUMBER {
        true => Ok(value),
        false => Err(format!(
            "the {what} {word:.40} is over the limit of {MAX_NUMBER}"
        )),
    }
}
