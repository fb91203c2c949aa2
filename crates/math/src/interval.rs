use serde::{Deserialize, Serialize};

/// The closed range of numbers from `start` to `end`, such as the parameters of a curve.
///
/// It is empty where `start > end`, and either end may be infinite.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    /// The lower end.
    pub start: f64,
    /// The upper end.
    pub end: f64,
}

impl Interval {
    /// From 0 to 1.
    pub const UNIT: Self = Self::new(0.0, 1.0);
    /// From 0 to 2π.
    pub const TURN: Self = Self::new(0.0, std::f64::consts::TAU);
    /// Every number.
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    /// No number; the start of a running [`including`](Self::including).
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);

    /// From `start` to `end`.
    pub const fn new(start: f64, end: f64) -> Self {
        Self { start, end }
    }

    /// The interval between two numbers given in either order.
    #[inline]
    pub fn between(a: f64, b: f64) -> Self {
        Self::new(a.min(b), a.max(b))
    }

    /// `end - start`.
    #[inline]
    pub fn length(self) -> f64 {
        self.end - self.start
    }

    /// The number halfway along.
    #[inline]
    pub fn middle(self) -> f64 {
        0.5 * (self.start + self.end)
    }

    /// The number at a fraction of the way along: exactly `start` at 0 and exactly `end` at 1.
    #[inline]
    pub fn at(self, fraction: f64) -> f64 {
        if fraction == 1.0 { self.end } else { self.start + fraction * self.length() }
    }

    /// The inverse of [`at`](Self::at).
    #[inline]
    pub fn fraction_of(self, value: f64) -> f64 {
        (value - self.start) / self.length()
    }

    /// The ends of `steps` equal pieces, from `start` to `end`.
    pub fn steps(self, steps: usize) -> impl DoubleEndedIterator<Item = f64> + Clone {
        (0..=steps).map(move |i| self.at(i as f64 / steps.max(1) as f64))
    }

    /// Whether it holds no number.
    #[inline]
    pub fn is_empty(self) -> bool {
        !self.contains(self.start)
    }

    /// Whether both ends are finite.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.start.is_finite() && self.end.is_finite()
    }

    /// Whether `value` lies inside or at an end.
    #[inline]
    pub fn contains(self, value: f64) -> bool {
        self.start <= value && value <= self.end
    }

    /// The nearest number inside.
    #[inline]
    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.start).min(self.end)
    }

    /// `value` moved inside by a whole number of lengths. One that is inside stays as it is.
    #[inline]
    pub fn wrap(self, value: f64) -> f64 {
        if self.contains(value) {
            value
        } else {
            self.start + (value - self.start).rem_euclid(self.length())
        }
    }

    /// The smallest interval that also holds `value`.
    #[inline]
    #[must_use]
    pub fn including(self, value: f64) -> Self {
        Self::new(self.start.min(value), self.end.max(value))
    }

    /// The numbers that both hold.
    #[inline]
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.start.max(other.start), self.end.min(other.end))
    }

    /// Longer by `margin` at each end.
    #[inline]
    #[must_use]
    pub fn grown(self, margin: f64) -> Self {
        Self::new(self.start - margin, self.end + margin)
    }
}

impl From<std::ops::RangeInclusive<f64>> for Interval {
    fn from(range: std::ops::RangeInclusive<f64>) -> Self {
        Self::new(*range.start(), *range.end())
    }
}

impl std::fmt::Display for Interval {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "[{}, {}]", self.start, self.end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_end_exactly_at_both_ends() {
        let steps: Vec<f64> = Interval::new(0.1, 0.3).steps(3).collect();
        assert_eq!((steps.len(), steps[0], steps[3]), (4, 0.1, 0.3));
    }

    #[test]
    fn wrapping_keeps_the_upper_end() {
        let range = Interval::new(1.0, 3.0);
        assert_eq!([3.0, 3.5, -0.5].map(|x| range.wrap(x)), [3.0, 1.5, 1.5]);
    }
}
