//! Numbers as people read them.

use std::fmt;

use crate::Point;

/// Coordinates as they are, in brackets.
#[derive(Debug, Clone, Copy)]
pub struct Coordinates<const D: usize>(pub [f64; D]);

impl<const D: usize> fmt::Display for Coordinates<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})", self.0.map(|value| value.to_string()).join(", "))
    }
}

/// A point for a message, to the seven digits that help someone find it.
pub fn place<const D: usize>(point: &Point<D>) -> Coordinates<D> {
    Coordinates(point.map(|value| rounded(value, point.coords.amax(), 7)).into())
}

/// `value` to the decimal place of the last of `digits` digits of `size`.
pub fn rounded(value: f64, size: f64, digits: i32) -> f64 {
    // People type round numbers, so both steps would often sit on a tie that rounding errors
    // decide. The nudge moves each tie to a number that nobody types.
    const NUDGE: f64 = 1.0 / 1024.0;
    if size == 0.0 || !size.is_finite() {
        return value + 0.0;
    }
    let decimals = digits - 1 - (size.log10() + NUDGE).floor() as i32;
    let steps = (value.abs() * 10_f64.powi(decimals) + NUDGE).round().copysign(value);
    // Parsing gives the nearest f64 to the decimal, which prints short. Adding 0.0 clears -0.0.
    format!("{steps}e{}", -decimals).parse().unwrap_or(value) + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_keeps_its_digits_at_any_size_and_shows_no_noise() {
        let shown = |point: [f64; 3]| place(&point.into()).to_string();
        assert_eq!(shown([2e-5 / 3.0, -1e-21, 0.0]), "(0.000006666667, 0, 0)");
        assert_eq!(shown([0.1 + 0.2, -0.0, 12345.678]), "(0.3, 0, 12345.68)");
        assert_eq!(shown([f64::INFINITY, -0.0, 1.0]), "(inf, 0, 1)");
    }
}
