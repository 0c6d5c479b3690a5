//! Numbers written with a decimal point or a decimal comma.

use super::{Fault, MAX_NUMBER};

/// Reads the numbers of one file. `1,234` is a decimal only if some number like `1,5` shows that
/// the file has decimal commas; and in such a file `1.234` needs the same proof for points.
#[derive(Default)]
pub(super) struct Numbers {
    comma: Evidence,
    point: Evidence,
}

#[derive(Default)]
struct Evidence {
    is_decimal_mark: bool,
    /// The first number in which the mark could separate thousands, and its line.
    doubt: Option<(usize, String)>,
}

impl Numbers {
    pub fn parse(&mut self, word: &str, what: &str, line: usize) -> Result<f64, String> {
        let value = if word.contains(',') {
            self.comma.observe(word, ',', line);
            word.replace(',', ".").parse::<f64>()
        } else {
            self.point.observe(word, '.', line);
            word.parse()
        };
        match value {
            // `10, 20` has a comma between numbers, not a decimal comma.
            _ if word.ends_with(',') => Err(format!("the {what} `{word:.40}` ends in a comma")),
            Ok(value) if value.abs() <= MAX_NUMBER => Ok(value),
            Ok(value) if value.is_finite() => Err(format!(
                "the {what} {word:.40} is over the limit of {MAX_NUMBER}"
            )),
            _ => Err(format!("the {what} `{word:.40}` is not a number")),
        }
    }

    pub fn non_negative(&mut self, word: &str, what: &str, line: usize) -> Result<f64, String> {
        match self.parse(word, what, line)? {
            ..0.0 => Err(format!("the {what} {word:.40} is negative")),
            value => Ok(value.abs()),
        }
    }

    /// Fails if a number that was read could mean something else.
    pub fn finish(self) -> Result<(), Fault> {
        let doubt = match (self.comma.is_decimal_mark, self.point.is_decimal_mark) {
            (false, _) => self.comma.doubt,
            (true, false) => self.point.doubt,
            (true, true) => None,
        };
        doubt.map_or(Ok(()), |(line, word)| {
            let cause = format!(
                "{word} may be a decimal or have a thousands separator: \
                 write all numbers with a decimal point and no separator"
            );
            Err(Fault { line, cause })
        })
    }
}

impl Evidence {
    fn observe(&mut self, word: &str, mark: char, line: usize) {
        if self.is_decimal_mark {
            return;
        }
        let Some((whole, fraction)) = word.trim_start_matches(['-', '+']).split_once(mark) else {
            return;
        };
        if (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3 {
            self.doubt.get_or_insert_with(|| (line, word.to_owned()));
        } else {
            self.is_decimal_mark = true;
        }
    }
}
