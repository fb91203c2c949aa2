//! The rational Bézier segment: the form in which one algorithm serves every kind of curve.

use std::ops::{Add, Mul, Sub};

use smallvec::SmallVec;
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Bounds, Interval, Point, Vector};

use crate::bernstein::{self, Scalars};

/// A control point in homogeneous coordinates: `v` is its position times `w`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Weighted<const D: usize> {
    pub(crate) v: Vector<D>,
    pub(crate) w: f64,
}

impl<const D: usize> Weighted<D> {
    #[inline(always)]
    pub(crate) fn new(position: Vector<D>, w: f64) -> Self {
        Self { v: position, w: 1.0 } * w
    }

    #[inline(always)]
    pub(crate) fn position(self) -> Vector<D> {
        self.v / self.w
    }
}

impl<const D: usize> Add for Weighted<D> {
    type Output = Self;

    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        (0..D).for_each(|k| self.v.data.0[0][k] += other.v.data.0[0][k]);
        self.w += other.w;
        self
    }
}

impl<const D: usize> Sub for Weighted<D> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl<const D: usize> Mul<f64> for Weighted<D> {
    type Output = Self;

    #[inline(always)]
    fn mul(mut self, factor: f64) -> Self {
        (0..D).for_each(|k| self.v.data.0[0][k] *= factor);
        self.w *= factor;
        self
    }
}

pub(crate) type Controls<const D: usize> = SmallVec<[Weighted<D>; 6]>;

/// How a segment's own parameter, from 0 to 1, maps to its curve's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Pace {
    Even,
    /// An arc of an ellipse with end weights of 1: even in the tangent of half the angle.
    Circular,
    /// The same for a hyperbola, with the hyperbolic tangent.
    Hyperbolic,
}

/// The piece of a curve over `range`. Its control points are measured from `origin`, which keeps
/// their digits far from the world's.
#[derive(Debug, Clone)]
pub(crate) struct Segment<const D: usize> {
    pub(crate) origin: Point<D>,
    pub(crate) controls: Controls<D>,
    pub(crate) range: Interval,
    pub(crate) pace: Pace,
}

impl<const D: usize> Segment<D> {
    pub(crate) fn polynomial(
        origin: Point<D>,
        offsets: impl IntoIterator<Item = Vector<D>>,
        range: Interval,
    ) -> Self {
        let controls = offsets.into_iter().map(|v| Weighted { v, w: 1.0 }).collect();
        Self { origin, controls, range, pace: Pace::Even }
    }

    /// The conic arc whose ends lie at `±half_chord` from `origin`, and whose end tangents meet
    /// at `apex`.
    pub(crate) fn conic(
        origin: Point<D>,
        half_chord: Vector<D>,
        apex: Weighted<D>,
        range: Interval,
        pace: Pace,
    ) -> Self {
        let controls = [Weighted::new(-half_chord, 1.0), apex, Weighted::new(half_chord, 1.0)];
        Self { origin, controls: Controls::from_slice(&controls), range, pace }
    }

    pub(crate) fn degree(&self) -> usize {
        self.controls.len() - 1
    }

    pub(crate) fn is_rational(&self) -> bool {
        self.controls.iter().any(|c| c.w != self.controls[0].w)
    }

    /// The curve's parameter at the segment's own.
    pub(crate) fn parameter(&self, u: f64) -> f64 {
        let (quarter, s) = (0.25 * self.range.length(), 2.0 * u - 1.0);
        match self.pace {
            Pace::Circular if s.abs() < 1.0 => {
                self.range.middle() + 2.0 * (s * quarter.tan()).atan()
            }
            Pace::Hyperbolic if s.abs() < 1.0 => {
                self.range.middle() + 2.0 * (s * quarter.tanh()).atanh()
            }
            _ => self.range.at(u),
        }
    }

    /// The points whose convex hull holds the segment. One of weight zero has no influence.
    pub(crate) fn hull(&self) -> impl Iterator<Item = Point<D>> + Clone {
        self.controls.iter().filter(|c| c.w != 0.0).map(|c| self.origin + c.position())
    }

    /// The point at the segment's own parameter.
    pub(crate) fn point(&self, u: f64) -> Point<D> {
        let mut controls = Controls::from_slice(&self.controls);
        bernstein::keep_after(&mut controls, u);
        self.origin + controls[0].position()
    }

    /// Reports the own parameter at the end of each part, halving until a part's control polygon
    /// is hardly longer than its chord and its weights are alike.
    pub(crate) fn gentle_ends(&self, found: &mut dyn FnMut(f64)) {
        let size = self.controls.iter().filter(|c| c.w > 0.0).map(|c| c.position().norm());
        let noise = ROUNDING * size.fold(0.0, f64::max);
        let mut open = vec![(self.controls.clone(), Interval::UNIT)];
        while let Some((mut c, range)) = open.pop() {
            let weights = c.iter().fold(Interval::EMPTY, |all, c| all.including(c.w));
            let polygon: f64 =
                c.windows(2).map(|leg| (leg[1].position() - leg[0].position()).norm()).sum();
            let chord = (c[c.len() - 1].position() - c[0].position()).norm();
            let gentle = weights.end <= 4.0 * weights.start && polygon <= 1.02 * chord + noise;
            let hopeless = c[0].w <= 0.0 || !polygon.is_finite() && weights.start != 0.0;
            if gentle || hopeless || range.length() <= ROUNDING {
                found(range.end);
                continue;
            }
            let mut after = Controls::from_slice(&c);
            bernstein::halve(&mut c, &mut after);
            open.push((after, Interval::new(range.middle(), range.end)));
            open.push((c, Interval::new(range.start, range.middle())));
        }
    }

    /// Enlarges `bounds`, which hold its start, by no more than it takes to hold the segment.
    pub(crate) fn enlarge(&self, bounds: &mut Bounds<D>) {
        let at = |u: f64| self.point(u);
        *bounds = bounds.including(self.origin + self.controls[self.degree()].position());
        let hull: Bounds<D> = self.hull().collect();
        for axis in 0..D {
            if hull.min[axis] < bounds.min[axis] || hull.max[axis] > bounds.max[axis] {
                self.extremes(unit(axis), &mut |u| *bounds = bounds.including(at(u)));
            }
        }
    }

    /// Reports the segment's own parameters at which it turns back along `direction`.
    pub(crate) fn extremes(&self, direction: Vector<D>, found: &mut dyn FnMut(f64)) {
        bernstein::sign_changes(&self.velocity_along(direction), found);
    }

    /// A positive multiple of the derivative along `direction`: for A/w, it is A′w − Aw′.
    pub(crate) fn velocity_along(&self, direction: Vector<D>) -> Scalars {
        let c = &self.controls;
        let a: Scalars = c.iter().map(|c| c.v.dot(&direction)).collect();
        if self.is_rational() {
            let term =
                |i: usize, j: usize| (a[i + 1] - a[i]) * c[j].w - (c[i + 1].w - c[i].w) * a[j];
            bernstein::product(self.degree() - 1, self.degree(), term)
        } else {
            a.windows(2).map(|pair| pair[1] - pair[0]).collect()
        }
    }

    /// Reports the curve's parameters inside the segment at which (C − target) · C′ changes sign.
    pub(crate) fn feet(&self, target: Point<D>, found: &mut dyn FnMut(f64)) {
        let target = target - self.origin;
        let velocity: [Scalars; D] = std::array::from_fn(|k| self.velocity_along(unit(k)));
        let c = &self.controls;
        let term = |i: usize, j: usize| {
            (0..D).map(|k| (c[i].v[k] - target[k] * c[i].w) * velocity[k][j]).sum()
        };
        let slope = bernstein::product(self.degree(), velocity[0].len() - 1, term);
        bernstein::sign_changes(&slope, &mut |u| found(self.parameter(u)));
    }
}

/// The unit vector along a coordinate axis.
pub(crate) fn unit<const D: usize>(axis: usize) -> Vector<D> {
    Vector::from_fn(|k, _| f64::from(k == axis))
}

/// Makes a weight zero again that undoing a blend has left as rounding error.
pub(crate) fn restore_zeros<const D: usize>(controls: &mut [Weighted<D>]) {
    for i in 1..controls.len() - 1 {
        if controls[i].w.abs() <= ROUNDING * controls[i - 1].w.max(controls[i + 1].w) {
            controls[i] = Weighted::new(Vector::zeros(), 0.0);
        }
    }
}
