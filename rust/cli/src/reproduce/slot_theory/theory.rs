//! What an infinite map should show, at range 1 and speed 1: as printed, and corrected.

use std::f64::consts::PI;

use rustmanet_graph::slot::Metric;

/// Links per node, and new links per node and second.
#[derive(Clone, Copy)]
pub struct Prediction {
    pub links: f64,
    pub rate: f64,
}

/// The geometry of one, two or three dimensions.
#[derive(Clone, Copy)]
pub struct Space(pub usize);

fn mean(steps: u32, f: impl Fn(f64) -> f64) -> f64 {
    let midpoint = |step| (f64::from(step) + 0.5) / f64::from(steps);
    (0..steps).map(midpoint).map(f).sum::<f64>() / f64::from(steps)
}

/// The integral from 0 to 1.
fn integral(f: impl Fn(f64) -> f64) -> f64 {
    mean(4000, f)
}

impl Space {
    fn pick<T: Copy>(self, by_dimension: [T; 3]) -> T {
        by_dimension[self.0 - 1]
    }

    fn power(self, r: f64) -> f64 {
        self.pick([r, r * r, r * r * r])
    }

    /// The surface of a ball of radius `r`.
    fn sphere(self, r: f64) -> f64 {
        self.pick([2.0, 2.0 * PI * r, 4.0 * PI * r * r])
    }

    /// |S(r)|: the volume that two unit balls share at distance `r`. The paper's third is wrong.
    fn lens(self, r: f64) -> f64 {
        let angle = 2.0 * (r / 2.0).acos();
        let solid = PI * (4.0 + r) * (2.0 - r).powi(2) / 12.0;
        self.pick([2.0 - r, angle - angle.sin(), solid])
    }

    /// |∂S(r)|.
    fn lens_surface(self, r: f64) -> f64 {
        self.pick([2.0, 4.0 * (r / 2.0).acos(), 4.0 * PI * (1.0 - r / 2.0)])
    }

    /// Δ(s): the mean speed of one node relative to another.
    fn relative_speed(self) -> f64 {
        self.pick([1.0, 4.0 / PI, 4.0 / 3.0])
    }

    /// The nodes that enter by a unit of surface which moves with another node, at density 1.
    fn flux(self) -> f64 {
        self.relative_speed() * self.pick([0.5, 1.0 / PI, 0.25])
    }

    /// The same for the border of the lune between A and B, where C is as far from A as B is.
    ///
    /// The paper takes the lune for rigid, but it grows and shrinks with the link: the speed
    /// across its border has parts from B, from C and, by the angle BAC, from A.
    fn lune_flux(self) -> f64 {
        // The part of a random unit velocity along a fixed direction, by its quantile.
        let part = |q: f64| self.pick([(q - 0.5).signum(), (PI * q).cos(), 2.0 * q - 1.0]);
        let over_parts = |f: &dyn Fn(f64) -> f64| mean(40, |q| f(part(q)));
        let inward = |weight: f64| {
            over_parts(&|a| over_parts(&|b| over_parts(&|c| (weight * a + b + c).max(0.0))))
        };
        mean(8, |q| {
            let cosine = self.pick([1.0, (q * PI / 3.0).cos(), 1.0 - q / 2.0]);
            inward((2.0 - 2.0 * cosine).sqrt())
        })
    }

    /// Theorem 1: every link.
    pub fn all_links(self, density: f64) -> Prediction {
        Prediction {
            links: density * self.sphere(1.0) / self.0 as f64,
            rate: density * self.sphere(1.0) * self.flux(),
        }
    }

    /// The paper's table I, which holds limits for high densities.
    pub fn printed(self, metric: Metric, density: f64) -> Option<Prediction> {
        let spacings = density.powf(1.0 / self.0 as f64);
        let ((links, rate), growth) = match metric {
            Metric::Exact => (
                self.pick([(2.0, 2.0), (2.5575, 2.7267), (2.9442, 1.0190)]),
                spacings,
            ),
            Metric::Uniform => (
                self.pick([(2.7726, 2.0), (3.6040, 3.6040), (2.5047, 1.4419)]),
                1.0,
            ),
            _ => return None,
        };
        let rate = rate * growth * self.relative_speed();
        Some(Prediction { links, rate })
    }

    /// The paper's integrals at this density, with the right volumes and every way to lose a link.
    pub fn corrected(self, metric: Metric, density: f64) -> Option<Prediction> {
        let (mut inside, kept_at_range) = match metric {
            Metric::Exact => self.by_distance(density),
            Metric::Uniform => self.by_id(density),
            _ => return None,
        };
        // The paper leaves out the links whose ends move out of range.
        inside.rate += kept_at_range * self.all_links(density).rate;
        Some(inside)
    }

    /// Equations 1 and 2, and the chance that a link of full length is kept.
    fn by_distance(self, density: f64) -> (Prediction, f64) {
        let kept = |r| (-density * self.power(r) * self.lens(1.0)).exp();
        let links = |r| density * self.sphere(r) * kept(r);
        let border = |r| self.lens_surface(1.0) * self.power(r) / r;
        let prediction = Prediction {
            links: integral(links),
            rate: density * self.lune_flux() * integral(|r| links(r) * border(r)),
        };
        (prediction, kept(1.0))
    }

    /// Equations 3 and 5, and the chance that a link of full length is kept.
    fn by_id(self, density: f64) -> (Prediction, f64) {
        let common = |r| density * self.lens(r);
        let kept = |n: f64| 2.0 * (n - 1.0 + (-n).exp()) / n.powi(2);
        // Weighted by the share of nodes whose ID is low enough to break the link.
        let exposed = |n: f64| 2.0 * (n - 2.0 + (2.0 + n) * (-n).exp()) / n.powi(3);
        let entering = |r| density * self.flux() * self.lens_surface(r);
        let prediction = Prediction {
            links: integral(|r| density * self.sphere(r) * kept(common(r))),
            rate: integral(|r| density * self.sphere(r) * exposed(common(r)) * entering(r)),
        };
        (prediction, kept(common(1.0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_are_the_papers_except_in_three_dimensions() {
        let limit = |space, metric, density| Space(space).corrected(metric, density).unwrap().links;
        for (space, by_distance, by_id) in [(1, 2.0, 2.7726), (2, 2.5575, 3.6040), (3, 3.2, 4.553)]
        {
            assert!((limit(space, Metric::Exact, 50.0) - by_distance).abs() < 1e-3);
            assert!((limit(space, Metric::Uniform, 1e6) - by_id).abs() < 1e-3);
        }
    }
}
