//! The few steps in which a link's quality is told to others.

/// What each grade costs. It rises faster than the tries, since a poor link also loses packets.
const COSTS: [u16; 5] = [1, 2, 3, 6, 14];
/// The most expected transmissions in each grade but the worst.
const LIMITS: [f64; 4] = [1.7, 3.0, 5.2, 9.1];
/// By what factor a link must pass a limit to change its grade.
const MARGIN: f64 = 1.15;

/// How good a link is, in five steps. Each change costs messages, so the steps are wide.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Grade(u8);

impl Grade {
    /// That of a link which loses little.
    pub const BEST: Self = Self(0);
    /// That of a link which serves only as a last resort.
    pub const WORST: Self = Self(4);

    /// The grade with this number, from 0 for the best. A number past the worst is the worst.
    pub fn new(number: u8) -> Self {
        Self(number).min(Self::WORST)
    }

    /// Its number.
    pub fn number(self) -> u8 {
        self.0
    }

    /// What a link of this grade adds to a path. The best costs 1, as a hop does.
    pub fn cost(self) -> u16 {
        COSTS[usize::from(self.0)]
    }

    /// The grade for so many expected transmissions.
    pub(super) fn of(tries: f64) -> Self {
        Self(LIMITS.iter().filter(|&&limit| tries > limit).count() as u8)
    }

    /// The grade that follows this one. It changes only once `tries` is well past a limit.
    pub(super) fn follow(self, tries: f64) -> Self {
        self.clamp(Self::of(tries / MARGIN), Self::of(tries * MARGIN))
    }
}
