//! The curve crate's tests, in one binary.

mod conics;
mod frames;
mod interpolation;
mod intersections;
mod known_values;
mod laws;
mod random;
mod refusals;
mod splines;

use spokeshave_math::{Interval, Point};

#[track_caller]
fn assert_near<const D: usize>(found: Point<D>, expected: impl Into<Point<D>>, within: f64) {
    let expected = expected.into();
    assert!((found - expected).norm() <= within, "found {found}, expected {expected}");
}

/// Two curves have the same point at every parameter of `range`.
#[track_caller]
fn assert_same<const D: usize>(
    a: &impl spokeshave_curves::ParametricCurve<D>,
    b: &impl spokeshave_curves::ParametricCurve<D>,
    range: Interval,
) {
    for t in range.steps(37) {
        assert_near(a.point(t), b.point(t), 1e-10);
    }
}
