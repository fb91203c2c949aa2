//! What each kind of curve supplies, and the general algorithms that it may replace with a
//! closed form.

use spokeshave_math::internal::check;
use spokeshave_math::tolerance::{ANGULAR, ROUNDING};
use spokeshave_math::{Bounds, Interval, Point, Vector};

use crate::enclose::ChordGauge;
use crate::segment::Segment;
use crate::{CurveError, CurvePoint, DerivativeBounds, Nurbs, ParametricCurve};

pub(crate) trait Kind<const D: usize>: ParametricCurve<D> {
    /// Visits, in order, the segments that make up the curve over `range`; at least one.
    fn segments(&self, range: Interval, visit: &mut dyn FnMut(Segment<D>));

    fn derivative_bounds(&self, range: Interval) -> DerivativeBounds;

    fn period(&self) -> Option<f64> {
        None
    }

    fn breakpoints(&self, range: Interval) -> Vec<f64> {
        vec![range.start, range.end]
    }

    fn tangent(&self, t: f64) -> Option<Vector<D>> {
        self.derivatives(t).first.try_normalize(0.0)
    }

    fn arriving_tangent(&self, t: f64) -> Option<Vector<D>> {
        self.tangent(t)
    }

    fn bounds(&self) -> Bounds<D> {
        let mut bounds = end_bounds(self);
        self.segments(self.domain(), &mut |segment| segment.enlarge(&mut bounds));
        bounds
    }

    fn closest_point(&self, target: Point<D>) -> CurvePoint<D> {
        let mut best = CurvePoint::at(self, self.domain().start, target);
        self.segments(self.domain(), &mut |segment| approach(self, &segment, target, &mut best));
        best
    }

    fn chord_deviation(&self, range: Interval) -> f64 {
        hull_deviation(self, range)
    }

    fn to_nurbs(&self) -> Nurbs<D> {
        Nurbs::from_segments(&collect_segments(self, self.domain()))
    }
}

pub(crate) fn collect_segments<const D: usize>(
    curve: &(impl Kind<D> + ?Sized),
    range: Interval,
) -> Vec<Segment<D>> {
    let mut segments = Vec::new();
    curve.segments(range, &mut |segment| segments.push(segment));
    segments
}

pub(crate) fn end_bounds<const D: usize>(curve: &(impl Kind<D> + ?Sized)) -> Bounds<D> {
    curve.domain().steps(1).map(|t| curve.point(t)).collect()
}

/// Replaces `best` if `segment` has a point that is nearer to `target`.
pub(crate) fn approach<const D: usize>(
    curve: &(impl Kind<D> + ?Sized),
    segment: &Segment<D>,
    target: Point<D>,
    best: &mut CurvePoint<D>,
) {
    if segment.hull().collect::<Bounds<D>>().distance_to(target) < best.distance {
        let mut consider = |t| *best = best.nearer(CurvePoint::at(curve, t, target));
        consider(segment.range.start);
        consider(segment.range.end);
        segment.feet(target, &mut consider);
    }
}

pub(crate) fn hull_deviation<const D: usize>(
    curve: &(impl Kind<D> + ?Sized),
    range: Interval,
) -> f64 {
    let mut gauge = ChordGauge::new(curve.point(range.start), curve.point(range.end));
    gauge.visit(curve.point(range.middle()));
    curve.segments(range, &mut |segment| gauge.measure(&segment));
    gauge.bound
}

/// For an arc of a conic that turns by no more than π. Its tangent is parallel to the chord at the
/// middle parameter, which is therefore furthest unless the arc overhangs an end of the chord.
pub(crate) fn conic_deviation<const D: usize>(curve: &impl Kind<D>, range: Interval) -> f64 {
    let [from, to] = [range.start, range.end].map(|t| curve.derivatives(t));
    let chord = to.point - from.point;
    if from.first.dot(&chord) >= 0.0 && to.first.dot(&chord) >= 0.0 {
        ChordGauge::new(from.point, to.point).visit(curve.point(range.middle()))
    } else {
        hull_deviation(curve, range)
    }
}

/// The fewest equal pieces of `range` that are no longer than `longest`, give or take rounding.
pub(crate) fn equal_pieces(range: Interval, longest: f64) -> impl Iterator<Item = Interval> {
    let share = range.length() / longest * (1.0 - ANGULAR);
    let ends = range.steps((share.ceil() as usize).clamp(1, MAX_PIECES));
    ends.clone().zip(ends.skip(1)).map(|(from, to)| Interval::new(from, to))
}

/// Bounds the work on a range far beyond any domain.
const MAX_PIECES: usize = 1 << 20;

/// For a curve whose derivatives are longest at an end of any range.
pub(crate) fn bounds_at_ends<const D: usize>(
    curve: &impl Kind<D>,
    range: Interval,
) -> DerivativeBounds {
    let [from, to] = [range.start, range.end].map(|t| curve.derivatives(t));
    let longer = |a: Vector<D>, b: Vector<D>| a.norm().max(b.norm()) * (1.0 + ROUNDING);
    DerivativeBounds {
        first: longer(from.first, to.first),
        second: longer(from.second, to.second),
        jump: 0.0,
    }
}

/// Passes an unbounded curve whose ends are near enough to compute with.
pub(crate) fn check_ends<const D: usize, C: ParametricCurve<D>>(curve: C) -> Result<C, CurveError> {
    for t in curve.domain().steps(1) {
        check::point("an end of the curve", curve.point(t))?;
    }
    Ok(curve)
}
