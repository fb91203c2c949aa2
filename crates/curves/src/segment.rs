//! The rational Bézier segment: the form in which one algorithm serves every kind of curve.

use std::ops::{Add, Mul, Sub};

use smallvec::SmallVec;
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Bounds, Interval, Point, Vector};

use crate::DerivativeBounds;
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
    #[allow(dead_code)]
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

    /// Enlarges `bounds` by no more than it takes to hold the segment.
    pub(crate) fn enlarge(&self, bounds: &mut Bounds<D>) {
        let at = |u: f64| {
            let mut controls = self.controls.clone();
            bernstein::keep_after(&mut controls, u);
            self.origin + controls[0].position()
        };
        *bounds = bounds.including(at(0.0)).including(at(1.0));
        for axis in 0..D {
            if !self.hull().all(|p| bounds.interval(axis).contains(p[axis])) {
                self.extremes(unit(axis), &mut |u| *bounds = bounds.including(at(u)));
            }
        }
    }

    /// Reports the segment's own parameters at which it turns back along `direction`.
    pub(crate) fn extremes(&self, direction: Vector<D>, found: &mut dyn FnMut(f64)) {
        bernstein::sign_changes(&self.velocity_along(direction), found);
    }

    /// A positive multiple of the derivative along `direction`: for A/w, it is A′w − Aw′.
    fn velocity_along(&self, direction: Vector<D>) -> Scalars {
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

    /// Raises `bounds` to cover the derivatives over `range`, for a segment of even pace.
    pub(crate) fn bound_derivatives(&self, range: Interval, bounds: &mut DerivativeBounds) {
        // Differentiating before restricting keeps the digits of a very short range.
        let mut orders = [(); 3].map(|()| self.controls.clone());
        for (order, controls) in orders.iter_mut().enumerate() {
            (0..order).for_each(|_| bernstein::differentiate(controls, 1.0 / self.range.length()));
        }
        let local =
            Interval::new(self.range.fraction_of(range.start), self.range.fraction_of(range.end));
        let parts = ((local.length() * 4.0).ceil() as usize).clamp(1, 4);
        let parts = if self.is_rational() { 2 * parts } else { parts };
        for part in 0..parts {
            let [from, to] = [part, part + 1].map(|i| local.at(i as f64 / parts as f64));
            let mut orders = orders.clone();
            orders.iter_mut().for_each(|c| bernstein::restrict(c, Interval::new(from, to)));
            let [first, second] = quotient_bounds(&orders);
            bounds.first = bounds.first.max(first);
            bounds.second = bounds.second.max(second);
        }
    }
}

/// Bounds |C′| and |C″| for C = A/w from wC′ = A′ − w′C and wC″ = A″ − 2w′C′ − w″C, with C, C′ and
/// w′ each enclosed in a ball.
fn quotient_bounds<const D: usize>([a, a1, a2]: &[Controls<D>; 3]) -> [f64; 2] {
    if a.iter().any(|c| c.w <= 0.0) {
        return [f64::INFINITY; 2];
    }
    let largest = |f: &dyn Fn(usize) -> f64| (0..a.len()).map(f).fold(0.0, f64::max);
    let middle = a.len() / 2;
    let c0 = a[middle].position();
    let r0 = largest(&|i| (a[i].position() - c0).norm());
    let velocity = |i: usize| (a1[i].v - c0 * a1[i].w) / a[i].w;
    let slack = |i: usize| a1[i].w.abs() * r0 / a[i].w;
    let c1 = velocity(middle);
    let r1 = largest(&|i| (velocity(i) - c1).norm() + slack(i));
    let second = largest(&|i| {
        let center = a2[i].v - c1 * (2.0 * a1[i].w) - c0 * a2[i].w;
        (center.norm() + 2.0 * a1[i].w.abs() * r1 + a2[i].w.abs() * r0) / a[i].w
    });
    [largest(&|i| velocity(i).norm() + slack(i)), second].map(|bound| bound * (1.0 + ROUNDING))
}

/// Narrows down the greatest distance from a chord, by halving the segments whose control points
/// lie much further from it than any point found on the curve.
pub(crate) struct ChordGauge<const D: usize> {
    start: Point<D>,
    chord: Vector<D>,
    reached: f64,
    pub(crate) bound: f64,
}

impl<const D: usize> ChordGauge<D> {
    const SLACK: f64 = 1.02;
    const MAX_HALVINGS: usize = 24;

    pub(crate) fn new(start: Point<D>, end: Point<D>) -> Self {
        Self { start, chord: end - start, reached: 0.0, bound: 0.0 }
    }

    /// The distance to the chord of the point at `offset` from its start.
    #[inline]
    fn distance(&self, offset: Vector<D>) -> f64 {
        let along = Interval::UNIT.clamp(offset.dot(&self.chord) / self.chord.norm_squared());
        (offset - self.chord * along).norm()
    }

    /// Takes note of a point of the curve, and returns its distance.
    pub(crate) fn visit(&mut self, point: Point<D>) -> f64 {
        let distance = self.distance(point - self.start);
        self.reached = self.reached.max(distance);
        distance
    }

    pub(crate) fn measure(&mut self, segment: &Segment<D>) {
        let shift = segment.origin - self.start;
        let noise = ROUNDING * (shift.norm() + self.chord.norm());
        self.narrow(&segment.controls, shift, noise, Self::MAX_HALVINGS);
    }

    fn narrow(&mut self, controls: &[Weighted<D>], shift: Vector<D>, noise: f64, halvings: usize) {
        let mut bound = 0.0_f64;
        for (i, c) in controls.iter().enumerate().filter(|(_, c)| c.w != 0.0) {
            let distance = self.distance(shift + c.position());
            bound = if c.w > 0.0 { bound.max(distance) } else { f64::INFINITY };
            if i == 0 || i + 1 == controls.len() {
                self.reached = self.reached.max(distance);
            }
        }
        // Only an end span extended past a pole has an end of negative weight.
        let unbounded = controls[0].w <= 0.0 || controls[controls.len() - 1].w <= 0.0;
        if bound <= (Self::SLACK * self.reached + noise).max(self.bound)
            || halvings == 0
            || unbounded
        {
            self.bound = self.bound.max(bound);
            return;
        }
        for keep in [bernstein::keep_before, bernstein::keep_after] {
            let mut half = Controls::from_slice(controls);
            keep(&mut half, 0.5);
            self.narrow(&half, shift, noise, halvings - 1);
        }
    }
}

/// The unit vector along a coordinate axis.
pub(crate) fn unit<const D: usize>(axis: usize) -> Vector<D> {
    Vector::from_fn(|k, _| f64::from(k == axis))
}
