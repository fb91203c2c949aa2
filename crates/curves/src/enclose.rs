//! Guaranteed bounds on a segment: on its derivatives, and on its distance from a chord.

use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Interval, Point, Vector};

use crate::segment::{Controls, Segment, Weighted};
use crate::{DerivativeBounds, bernstein};

impl<const D: usize> Segment<D> {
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
    /// The chord over its squared length, or zero.
    dual: Vector<D>,
    reached: f64,
    pub(crate) bound: f64,
}

impl<const D: usize> ChordGauge<D> {
    const SLACK: f64 = 1.02;
    const MAX_HALVINGS: usize = 24;

    pub(crate) fn new(start: Point<D>, end: Point<D>) -> Self {
        let chord = end - start;
        let dual = chord / chord.norm_squared().max(f64::MIN_POSITIVE);
        Self { start, chord, dual, reached: 0.0, bound: 0.0 }
    }

    /// The distance to the chord of the point at `offset` from its start.
    #[inline]
    pub(crate) fn distance(&self, offset: Vector<D>) -> f64 {
        let along = Interval::UNIT.clamp(offset.dot(&self.dual));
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
            let distance = self.distance(shift + if c.w == 1.0 { c.v } else { c.position() });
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
        let (mut before, mut after) =
            (Controls::from_slice(controls), Controls::from_slice(controls));
        bernstein::halve(&mut before, &mut after);
        self.narrow(&before, shift, noise, halvings - 1);
        self.narrow(&after, shift, noise, halvings - 1);
    }
}
