//! Numbers written with a decimal point or a decimal comma, and times written as on a clock.

/// Reads the numbers of one file, and learns from them which mark is its decimal mark.
///
/// `1,234` and `1.234` are read as decimals, though the mark may separate thousands. A number like
/// `1,5` shows that it does not. Ask for the [doubt](Self::doubt) that remains at the end.
#[derive(Default)]
pub struct Marks {
    comma: Evidence,
    point: Evidence,
}

#[derive(Default)]
struct Evidence {
    is_decimal_mark: bool,
    first_doubt: Option<Doubt>,
}

/// A number whose mark could separate thousands.
pub struct Doubt {
    pub line: usize,
    /// What the number stands for.
    pub what: &'static str,
    pub word: String,
}

impl Marks {
    /// The finite number that `word` is, if any.
    pub fn read(&mut self, word: &str, what: &'static str, line: usize) -> Option<f64> {
        let value: f64 = match word.contains([',', '−']) {
            true => word.replace(',', ".").replace('−', "-").parse().ok()?,
            false => word.parse().ok()?,
        };
        let digits = word.trim_start_matches(['-', '−', '+']);
        for (mark, evidence) in [(',', &mut self.comma), ('.', &mut self.point)] {
            let Some((whole, fraction)) = digits.split_once(mark) else {
                continue;
            };
            let is_group = fraction.len() == 3 && fraction.bytes().all(|b| b.is_ascii_digit());
            if is_group && (1..=3).contains(&whole.len()) && !whole.starts_with('0') {
                let doubt = || Doubt {
                    line,
                    what,
                    word: word.to_owned(),
                };
                evidence.first_doubt.get_or_insert_with(doubt);
            } else {
                evidence.is_decimal_mark = true;
            }
        }
        value.is_finite().then_some(value)
    }

    /// Whether the file has both decimal points and decimal commas.
    pub fn are_mixed(&self) -> bool {
        self.comma.is_decimal_mark && self.point.is_decimal_mark
    }

    /// A number that may have been misread. If the numbers show no decimal mark, it is taken to
    /// be the comma if `expect_commas`, and else the point.
    pub fn doubt(&self, expect_commas: bool) -> Option<&Doubt> {
        let (comma, point) = (
            self.comma.first_doubt.as_ref(),
            self.point.first_doubt.as_ref(),
        );
        match (self.comma.is_decimal_mark, self.point.is_decimal_mark) {
            (true, true) => comma.or(point),
            (true, false) => point,
            (false, false) if expect_commas => point,
            (false, _) => comma,
        }
    }
}

impl Doubt {
    /// How to write each of the two meanings so that no doubt remains.
    pub fn advice(&self) -> String {
        let (word, whole) = (&self.word, self.word.replace([',', '.'], ""));
        format!(
            "write {whole} if the mark separates thousands, or {word}0 if it is the decimal mark"
        )
    }
}

/// The seconds of `HOURS:MINUTES:SECONDS`, which SUMO writes with `DAYS:` in front after a day.
pub fn clock_time(word: &str) -> Option<f64> {
    let (rest, seconds) = word.rsplit_once(':')?;
    let seconds: f64 = seconds.replace(',', ".").parse().ok()?;
    let parts: Option<Vec<u32>> = rest.split(':').map(|part| part.parse().ok()).collect();
    let [days, hours, minutes] = match parts?[..] {
        [hours, minutes] => [0, hours, minutes],
        [days, hours @ ..=24, minutes] => [days, hours, minutes],
        _ => return None,
    };
    let whole = (f64::from(days) * 24.0 + f64::from(hours)) * 60.0 + f64::from(minutes);
    (minutes < 60 && (0.0..60.0).contains(&seconds)).then_some(whole * 60.0 + seconds)
}
