//! A spline taken span by span, and the queries that rest on that.

use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Bounds, Interval, Point, Vector};

use crate::bernstein::{self, Linear};
use crate::kind::{Kind, approach};
use crate::segment::{Controls, Pace, Segment};
use crate::{CurvePoint, DerivativeBounds, Nurbs, ParametricCurve};

/// Bounds the work on a range that goes round a closed curve without end.
const MAX_LAPS: usize = 1024;

impl<const D: usize> Nurbs<D> {
    /// The Bézier form of a span that is not empty.
    pub(crate) fn span_segment(&self, span: usize) -> Segment<D> {
        let (degree, range) = (self.degree(), self.knots.span_range(span));
        let origin = self.points[span - degree];
        let mut d: Controls<D> = (span - degree..=span).map(|i| self.control(i, origin)).collect();
        let knots = &self.knots.values()[span + 1 - degree..=span + degree];
        // Insert each end of the span until it comes `degree` times.
        if knots[0] < range.start {
            for level in 0..degree - 1 {
                for i in 0..degree - 1 - level {
                    let share =
                        Interval::new(knots[i + level], knots[i + degree]).fraction_of(range.start);
                    d[i] = d[i].lerp_to(d[i + 1], share);
                }
            }
        }
        if knots[2 * degree - 1] > range.end {
            for level in 0..degree - 1 {
                for i in (level + 2..=degree).rev() {
                    let share = range.length() / (knots[degree + i - level - 1] - range.start);
                    d[i] = d[i - 1].lerp_to(d[i], share);
                }
            }
        }
        Segment { origin, controls: d, range, pace: Pace::Even }
    }

    fn span_piece(&self, span: usize, range: Interval) -> Segment<D> {
        let mut segment = self.span_segment(span);
        let [from, to] = [range.start, range.end].map(|t| segment.range.fraction_of(t));
        bernstein::restrict(&mut segment.controls, Interval::new(from, to));
        segment.range = range;
        segment
    }

    /// Cuts `range` where a closed curve closes. Visits each part moved into the domain, with the
    /// shift that takes it back.
    pub(super) fn laps(&self, range: Interval, visit: &mut dyn FnMut(Interval, f64)) {
        let domain = self.domain();
        if !self.closed || (domain.contains(range.start) && domain.contains(range.end)) {
            return visit(range, 0.0);
        }
        // A part no longer than the rounding of the shift is left out.
        let sliver = self.resolution(range);
        let first = ((range.start + sliver - domain.start) / domain.length()).floor();
        for lap in 0..MAX_LAPS {
            let shift = (first + lap as f64) * domain.length();
            let [from, to] = [range.start, range.end].map(|t| domain.clamp(t - shift));
            if lap > 0 && to - from <= sliver {
                break;
            }
            visit(Interval::new(from, to), shift);
        }
    }

    /// Parameters that differ by less may be the same one, moved by a period.
    pub(super) fn resolution(&self, range: Interval) -> f64 {
        let ends = [range.start, range.end, self.domain().start, self.domain().end];
        8.0 * f64::EPSILON * ends.iter().fold(0.0, |largest, t| t.abs().max(largest))
    }

    /// Visits each span that `range` covers, with the part covered and the shift of its lap.
    fn spans(&self, range: Interval, visit: &mut dyn FnMut(usize, Interval, f64)) {
        self.laps(range, &mut |part, shift| {
            let (mut span, mut from) = (self.knots.span(part.start), part.start);
            let values = self.knots.values();
            while values[span + 1] < part.end.min(self.domain().end) {
                if from < values[span + 1] {
                    visit(span, Interval::new(from, values[span + 1]), shift);
                    from = values[span + 1];
                }
                span += 1;
            }
            visit(span, Interval::new(from, part.end), shift);
        });
    }

    fn span_bounds(&self, span: usize) -> Bounds<D> {
        self.hull(span - self.degree()..span + 1).collect()
    }

    /// The direction of a span's derivative, unless that is lost in rounding.
    fn regular_tangent(&self, span: usize, t: f64) -> Option<Vector<D>> {
        let pace = self.span_bounds(span).diagonal() / self.knots.span_range(span).length();
        self.derivatives_in(span, t).first.try_normalize(ROUNDING * pace)
    }

    /// The direction in which the curve leaves `t` (or, going `backwards`, came to it): towards
    /// the first control point of the rest of the curve that is somewhere else.
    pub(crate) fn limit_tangent(&self, t: f64, backwards: bool) -> Option<Vector<D>> {
        let (here, count) = (self.knots.span(t), self.points.len());
        let along = |span: usize| {
            let whole = self.knots.span_range(span);
            let (from, to) = if backwards {
                (whole.start, whole.end.min(t))
            } else {
                (whole.start.max(t), whole.end)
            };
            if from >= to {
                return None;
            }
            let mut controls = self.span_piece(span, Interval::new(from, to)).controls;
            if backwards {
                controls.reverse();
            }
            let noise = ROUNDING * self.span_bounds(span).diagonal();
            let mut others = controls.iter().filter(|c| c.w != 0.0);
            others.find_map(|c| (c.position() - controls[0].position()).try_normalize(noise))
        };
        if backwards {
            (self.degree()..=here).rev().find_map(along).map(|away| -away)
        } else {
            (here..count).find_map(along)
        }
    }
}

impl<const D: usize> Kind<D> for Nurbs<D> {
    fn segments(&self, range: Interval, visit: &mut dyn FnMut(Segment<D>)) {
        self.spans(range, &mut |span, part, shift| {
            let range = Interval::new(part.start + shift, part.end + shift);
            visit(Segment { range, ..self.span_piece(span, part) });
        });
    }

    fn derivative_bounds(&self, range: Interval) -> DerivativeBounds {
        let mut bounds = DerivativeBounds::default();
        let mut previous: Option<(usize, f64)> = None;
        self.spans(range, &mut |span, part, _| {
            self.span_segment(span).bound_derivatives(part, &mut bounds);
            // A knot that comes fewer than `degree` times leaves the derivative continuous.
            if let Some((before, end)) = previous.replace((span, part.end))
                && (span <= before || span - before >= self.degree())
            {
                let arriving = self.derivatives_in(before, end).first;
                bounds.jump += (self.derivatives_in(span, part.start).first - arriving).norm();
            }
        });
        bounds
    }

    fn period(&self) -> Option<f64> {
        self.closed.then(|| self.domain().length())
    }

    fn breakpoints(&self, range: Interval) -> Vec<f64> {
        let mut found = vec![range.start];
        let mut first = true;
        self.spans(range, &mut |_, part, shift| {
            let t = part.start + shift;
            if !std::mem::take(&mut first) && found[found.len() - 1] < t && t < range.end {
                found.push(t);
            }
        });
        found.push(range.end);
        found
    }

    fn tangent(&self, t: f64) -> Option<Vector<D>> {
        let t = self.wrapped(t);
        self.regular_tangent(self.knots.span(t), t)
            .or_else(|| self.limit_tangent(t, false))
            .or_else(|| self.limit_tangent(t, true))
    }

    fn arriving_tangent(&self, t: f64) -> Option<Vector<D>> {
        let t = self.wrapped(t);
        let span = self.knots.span(t.next_down());
        self.regular_tangent(span, t)
            .or_else(|| self.limit_tangent(t, true))
            .or_else(|| self.limit_tangent(t, false))
    }

    fn closest_point(&self, target: Point<D>) -> CurvePoint<D> {
        // Starting beside the nearest control point rules out most spans by their boxes.
        let distances = self.points.iter().map(|p| (p - target).norm_squared()).enumerate();
        let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(i, _)| i);
        let around = &self.knots.values()[nearest + 1..=nearest + self.degree()];
        let guess = Interval::new(around[0], around[around.len() - 1]).middle();
        let mut best = CurvePoint::at(self, self.domain().start, target)
            .nearer(CurvePoint::at(self, self.domain().end, target))
            .nearer(CurvePoint::at(self, guess, target));
        self.spans(self.domain(), &mut |span, _, _| {
            if self.span_bounds(span).distance_to(target) < best.distance {
                approach(self, &self.span_segment(span), target, &mut best);
            }
        });
        best
    }

    fn to_nurbs(&self) -> Self {
        if self.knots.is_clamped() { self.clone() } else { self.clamped_piece(self.domain()) }
    }
}
