//! Means with confidence intervals.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The mean of independent samples, with its 95% confidence interval by Student's t.
///
/// It displays as `0.853 ± 0.021`; a precision, as in `{:.1}`, sets the decimals.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// Half the width of the interval. One sample gives none.
    pub half_width: Option<f64>,
    /// How many samples there were.
    pub samples: usize,
}

impl Estimate {
    /// The estimate from the finite ones among `samples`, if there are any.
    pub fn of(samples: impl IntoIterator<Item = f64>) -> Option<Self> {
        let samples: Vec<f64> = samples.into_iter().filter(|x| x.is_finite()).collect();
        let first = *samples.first()?;
        let n = samples.len() as f64;
        // Summing offsets keeps the mean of equal samples exact.
        let mean = first + samples.iter().map(|x| x - first).sum::<f64>() / n;
        let half_width = StudentsT::new(0.0, 1.0, n - 1.0).ok().map(|t| {
            let variance = samples.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (n - 1.0);
            t.inverse_cdf(0.975) * (variance / n).sqrt()
        });
        Some(Self {
            mean,
            half_width,
            samples: samples.len(),
        })
    }

    /// The estimate of `samples - baseline`, over the keys (run numbers, say) that both have.
    pub fn paired<K: Ord>(
        samples: impl IntoIterator<Item = (K, f64)>,
        baseline: impl IntoIterator<Item = (K, f64)>,
    ) -> Option<Self> {
        let baseline: BTreeMap<K, f64> = baseline.into_iter().collect();
        let difference = |(key, value): (K, f64)| Some(value - baseline.get(&key)?);
        Self::of(samples.into_iter().filter_map(difference))
    }

    /// The ends of the interval.
    pub fn interval(&self) -> Option<(f64, f64)> {
        self.half_width.map(|h| (self.mean - h, self.mean + h))
    }
}

/// A single value, without an interval.
impl From<f64> for Estimate {
    fn from(mean: f64) -> Self {
        Self {
            mean,
            half_width: None,
            samples: 1,
        }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.mean.abs().max(self.half_width.unwrap_or(0.0));
        let decimals = f.precision().unwrap_or(decimals_for(size));
        if f.sign_plus() {
            write!(f, "{:+.decimals$}", self.mean)?;
        } else {
            write!(f, "{:.decimals$}", self.mean)?;
        }
        match self.half_width {
            Some(half_width) => write!(f, " ± {half_width:.decimals$}"),
            None => Ok(()),
        }
    }
}

/// The decimals that show three significant digits of `value`.
pub fn decimals_for(value: f64) -> usize {
    if value == 0.0 {
        return 0;
    }
    (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_agree_with_the_t_table() {
        // The standard errors are 1 and 1 / sqrt(2).
        let two = Estimate::of([1.0, 3.0]).unwrap();
        assert!((two.half_width.unwrap() - 12.706).abs() < 1e-3);
        let five = Estimate::of([1.0, 2.0, 3.0, 4.0, 5.0]).unwrap();
        assert!((five.half_width.unwrap() - 2.776 / 2f64.sqrt()).abs() < 1e-3);
        assert_eq!(five.to_string(), "3.00 ± 1.96");
    }

    #[test]
    fn one_sample_has_no_interval_and_none_has_no_mean() {
        assert_eq!(Estimate::of([0.5, f64::NAN]), Some(0.5.into()));
        assert_eq!(Estimate::of([]), None);
    }

    #[test]
    fn pairs_are_matched_by_key() {
        let samples = [(1, 11.0), (2, 99.0), (3, 31.0)];
        let difference = Estimate::paired(samples, [(3, 30.0), (1, 10.0)]).unwrap();
        assert_eq!(format!("{difference:+.1}"), "+1.0 ± 0.0");
    }
}
