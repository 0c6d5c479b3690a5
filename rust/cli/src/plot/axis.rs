//! Round limits and ticks for a range of values.

pub(super) struct Axis {
    low: f64,
    high: f64,
    log: bool,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis that covers the values which it can show.
    pub fn covering(values: impl IntoIterator<Item = f64>, log: bool) -> Self {
        let (low, high) = extent(values.into_iter().filter(|&v| !log || v > 0.0));
        if log {
            Self::logarithmic(low, high)
        } else {
            Self::linear(low, high)
        }
    }

    /// Like [`Self::covering`], but a few whole values that are well apart are the ticks.
    pub fn marking(mut values: Vec<f64>, log: bool) -> Self {
        values.retain(|value| value.is_finite());
        values.sort_by(f64::total_cmp);
        values.dedup();
        let (low, high) = extent(values.iter().copied());
        let apart = |pair: &[f64]| pair[1] - pair[0] >= (high - low) / 9.0;
        let whole = values.iter().all(|value| value.fract() == 0.0);
        if log || values.len() < 2 || !whole || !values.windows(2).all(apart) {
            return Self::covering(values, log);
        }
        let ticks = values.iter().map(|&v| (v, label(v, 1.0))).collect();
        Self {
            low,
            high,
            log,
            ticks,
        }
    }

    /// An axis with a slot for each name, centred on 0, 1, 2 and so on.
    pub fn categories(names: &[String]) -> Self {
        Self {
            low: -0.5,
            high: names.len().max(1) as f64 - 0.5,
            log: false,
            ticks: (0..).map(f64::from).zip(names.iter().cloned()).collect(),
        }
    }

    fn linear(mut low: f64, mut high: f64) -> Self {
        if high - low <= 1e-9 * high.abs() {
            let margin = if high == 0.0 { 1.0 } else { high.abs() / 10.0 };
            (low, high) = (if low == 0.0 { low } else { low - margin }, high + margin);
        }
        let rough = (high - low) / 7.0;
        let power = 10f64.powf(rough.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
        let step = steps.find(|&step| step >= rough).unwrap_or(10.0 * power);
        let first = (low / step + 1e-9).floor() as i64;
        let last = (high / step - 1e-9).ceil() as i64;
        let tick = |index| (index as f64 * step, label(index as f64 * step, step));
        Self {
            low: first as f64 * step,
            high: last as f64 * step,
            log: false,
            ticks: (first..=last).map(tick).collect(),
        }
    }

    fn logarithmic(low: f64, high: f64) -> Self {
        let (low, high) = if low == high {
            (low / 2.0, high * 2.0)
        } else {
            (low, high)
        };
        let factors: &[f64] = if high / low > 1e2 {
            &[1.0]
        } else {
            &[1.0, 2.0, 5.0]
        };
        let round: Vec<f64> = (low.log10().floor() as i32..=high.log10().ceil() as i32)
            .flat_map(|power| factors.iter().map(move |f| f * 10f64.powi(power)))
            .collect();
        let first = round.iter().rposition(|&v| v <= low).unwrap_or(0);
        let last = round.iter().position(|&v| v >= high);
        let round = &round[first..=last.unwrap_or(round.len() - 1)];
        Self {
            low: round[0],
            high: round[round.len() - 1],
            log: true,
            ticks: round.iter().map(|&v| (v, label(v, v))).collect(),
        }
    }

    pub fn shows(&self, value: f64) -> bool {
        value.is_finite() && (!self.log || value > 0.0)
    }

    pub fn reaches(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        let scale = |v: f64| if self.log { v.ln() } else { v };
        let value = value.clamp(self.low, self.high);
        (scale(value) - scale(self.low)) / (scale(self.high) - scale(self.low))
    }
}

/// The least and the greatest finite value, or 1 and 1 if there is none.
pub(super) fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let finite = values.into_iter().filter(|v| v.is_finite()).map(|v| (v, v));
    let widest = finite.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    widest.unwrap_or((1.0, 1.0))
}

fn label(value: f64, step: f64) -> String {
    let decimals = (-(step.log10() + 1e-9).floor()).max(0.0) as usize;
    format!("{value:.decimals$}").replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64], log: bool) -> String {
        let ticks = Axis::covering(values.iter().copied(), log).ticks;
        let labels: Vec<String> = ticks.into_iter().map(|tick| tick.1).collect();
        labels.join(" ")
    }

    #[test]
    fn ticks_are_round_and_cover_the_values() {
        assert_eq!(labels(&[0.0, 0.93], false), "0.0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(labels(&[-12.0, 31.0], false), "−20 −10 0 10 20 30 40");
        assert_eq!(labels(&[0.0, 0.3, 12.0], true), "0.2 0.5 1 2 5 10 20");
        assert_eq!(labels(&[3.0, 9000.0], true), "1 10 100 1000 10000");
    }

    #[test]
    fn no_values_or_equal_ones_still_make_an_axis() {
        for values in [&[][..], &[0.0], &[-5.0, -5.0], &[f64::NAN, 7.0]] {
            for log in [false, true] {
                let axis = Axis::covering(values.iter().copied(), log);
                assert!(axis.low < axis.high && axis.ticks.len() > 1, "{values:?}");
            }
        }
    }
}
