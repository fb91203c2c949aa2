//! Bounds on the derivatives of a NURBS patch, from the convex hulls of Bézier nets.

use smallvec::{SmallVec, smallvec};
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Bounds2, Interval, Vector};

use super::NurbsSurface;
use super::cell::Cell;
use crate::{Bend, Parameter};

/// A polynomial over a cell in Bernstein form, with `N` components.
struct Bernstein<const N: usize> {
    degrees: [usize; 2],
    net: SmallVec<[Vector<N>; 16]>,
}

impl<const N: usize> Bernstein<N> {
    fn at(&self, i: usize, j: usize) -> Vector<N> {
        self.net[i * (self.degrees[1] + 1) + j]
    }

    fn from_fn(degrees: [usize; 2], mut value: impl FnMut(usize, usize) -> Vector<N>) -> Self {
        let mut net = SmallVec::with_capacity((degrees[0] + 1) * (degrees[1] + 1));
        for i in 0..=degrees[0] {
            net.extend((0..=degrees[1]).map(|j| value(i, j)));
        }
        Self { degrees, net }
    }

    /// The derivative along an axis on which the cell has the given length.
    fn derivative(&self, axis: usize, length: f64) -> Self {
        let mut degrees = self.degrees;
        if degrees[axis] == 0 {
            return Self::from_fn(degrees, |_, _| Vector::zeros());
        }
        let scale = degrees[axis] as f64 / length;
        degrees[axis] -= 1;
        Self::from_fn(degrees, |i, j| (self.at(i + 1 - axis, j + axis) - self.at(i, j)) * scale)
    }

    /// The same polynomial with degrees that are one higher along at most one axis.
    fn raised_to(self, degrees: [usize; 2]) -> Self {
        let Some(axis) = (0..2).find(|&axis| degrees[axis] > self.degrees[axis]) else {
            return self;
        };
        Self::from_fn(degrees, |i, j| {
            let (mut before, mut here) = ([i, j], [i, j]);
            before[axis] = before[axis].saturating_sub(1);
            here[axis] = here[axis].min(self.degrees[axis]);
            let share = [i, j][axis] as f64 / degrees[axis] as f64;
            self.at(here[0], here[1]).lerp(&self.at(before[0], before[1]), share)
        })
    }

    /// A bound on its length.
    fn largest(&self) -> f64 {
        self.net.iter().map(Vector::norm_squared).fold(0.0, f64::max).sqrt()
    }

    /// With binomials folded into the coefficients, a product is a convolution.
    fn times(&self, other: &Bernstein<1>) -> Self {
        let degrees = [0, 1].map(|axis| self.degrees[axis] + other.degrees[axis]);
        let [a, b, sum] = [self.degrees, other.degrees, degrees].map(|d| d.map(binomials));
        let other = Bernstein::from_fn(other.degrees, |i, j| other.at(i, j) * (b[0][i] * b[1][j]));
        let width = degrees[1] + 1;
        let mut net: SmallVec<[Vector<N>; 64]> =
            smallvec![Vector::zeros(); (degrees[0] + 1) * width];
        for (i, row) in self.net.chunks(self.degrees[1] + 1).enumerate() {
            for (j, value) in row.iter().enumerate() {
                let value = value * (a[0][i] * a[1][j]);
                for (k, factors) in other.net.chunks(other.degrees[1] + 1).enumerate() {
                    for (total, factor) in net[(i + k) * width + j..].iter_mut().zip(factors) {
                        *total += value * factor.x;
                    }
                }
            }
        }
        Self::from_fn(degrees, |i, j| net[i * width + j] / (sum[0][i] * sum[1][j]))
    }
}

fn binomials(n: usize) -> SmallVec<[f64; 12]> {
    let mut row: SmallVec<_> = smallvec![1.0];
    for k in 0..n {
        row.push(row[k] * (n - k) as f64 / (k + 1) as f64);
    }
    row
}

impl Cell {
    fn weight(&self) -> Bernstein<1> {
        Bernstein { degrees: self.degrees, net: self.net.iter().map(|p| [p.w].into()).collect() }
    }

    fn least_weight(&self) -> f64 {
        self.net.iter().map(|point| point.w).fold(f64::INFINITY, f64::min)
    }

    /// The derivative along an axis, times the square of the weight. It is formed exactly, since
    /// bounding its terms apart would lose the cancellation that makes a rational cylinder straight.
    fn slope(&self, axis: usize) -> Bernstein<3> {
        let net = self.net.iter().map(|point| point.xyz()).collect();
        let (numerator, length) = (Bernstein { degrees: self.degrees, net }, self.size[axis]);
        let rate = numerator.derivative(axis, length);
        if !self.rational {
            return rate;
        }
        let weight = self.weight();
        let (gain, loss) = (rate.times(&weight), numerator.times(&weight.derivative(axis, length)));
        Bernstein::from_fn(gain.degrees, |i, j| gain.at(i, j) - loss.at(i, j))
    }

    pub(super) fn bend(&self) -> Bend {
        let slopes = [self.slope(0), self.slope(1)];
        let rate = |first: usize, then: usize| slopes[first].derivative(then, self.size[then]);
        if !self.rational {
            return Bend {
                uu: rate(0, 0).largest(),
                uv: rate(0, 1).largest(),
                vv: rate(1, 1).largest(),
            };
        }
        // The range of w' / w along each axis: a rational function lies within its coefficients.
        let (weight, least) = (self.weight(), self.least_weight());
        let growths = [0, 1].map(|axis| {
            let rate = weight.derivative(axis, self.size[axis]).raised_to(weight.degrees);
            rate.net
                .iter()
                .zip(&weight.net)
                .fold(Interval::EMPTY, |range, (rate, w)| range.including(rate.x / w.x))
        });
        // (N / w²)' = (N' - 2 N w' / w) / w², with w' / w as its middle value and a remainder.
        let second = |first: usize, then: usize| {
            let (slope, growth) = (&slopes[first], growths[then]);
            let rate = rate(first, then).raised_to(slope.degrees);
            let main = Bernstein::from_fn(slope.degrees, |i, j| {
                rate.at(i, j) - slope.at(i, j) * (2.0 * growth.middle())
            });
            (main.largest() + slope.largest() * growth.length()) / (least * least)
        };
        Bend { uu: second(0, 0), uv: second(0, 1).min(second(1, 0)), vv: second(1, 1) }
    }
}

impl NurbsSurface {
    /// A bound on the change of the first derivative across a knot.
    pub(super) fn jump_across(&self, parameter: Parameter, at: f64, along: Interval) -> f64 {
        let (axis, knots) = (parameter.index(), self.knots(parameter));
        let (domain, values) = (knots.domain(), knots.values());
        let margin = ROUNDING * (at.abs() + domain.length());
        let knot = self.wrapped(axis, at);
        let first = values.partition_point(|&value| value < knot - margin);
        let repeats = values[first..].iter().take_while(|&&value| value <= knot + margin).count();
        let closes_here = self.0.closed[axis] && !domain.grown(-margin).contains(knot);
        if repeats < knots.degree() && !closes_here {
            return 0.0;
        }
        let pieces = self.knots_within(parameter.other(), along);
        let jump_along = |ends: &[f64]| {
            // `cell` widens these slivers away from the knot.
            let [before, after] =
                [[at - 4.0 * margin, at], [at, at + 4.0 * margin]].map(|[from, to]| {
                    self.cell(&Bounds2::new(
                        parameter.pair(from, ends[0]),
                        parameter.pair(to, ends[1]),
                    ))
                });
            // Sides that close may have their weights in any proportion.
            let corner = before.degrees[axis] * if axis == 0 { before.degrees[1] + 1 } else { 1 };
            let proportion = (after.net[0].w / before.net[corner].w).powi(2);
            let (leaving, entering) = (before.slope(axis), after.slope(axis));
            let mut side = leaving.degrees;
            side[axis] = 0;
            let last = [0, 1].map(|i| leaving.degrees[i] - side[i]);
            let change = Bernstein::from_fn(side, |i, j| {
                entering.at(i, j) - leaving.at(i + last[0], j + last[1]) * proportion
            });
            change.largest() / after.least_weight().powi(2)
        };
        pieces.windows(2).map(jump_along).fold(0.0, f64::max)
    }
}
