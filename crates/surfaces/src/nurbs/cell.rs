//! Pieces of a NURBS patch that lie within one span each way, in Bézier form.

use smallvec::SmallVec;
use spokeshave_curves::Knots;
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Bounds2, Interval, Vector2};

use super::{Homogeneous, NurbsSurface};
use crate::Parameter;

/// The Bézier net of one cell, row by row.
pub(super) struct Cell {
    pub(super) degrees: [usize; 2],
    pub(super) size: Vector2,
    pub(super) net: SmallVec<[Homogeneous; 16]>,
    pub(super) rational: bool,
}

impl NurbsSurface {
    /// The ends of `range` with the distinct knots between them, repeated if the patch closes.
    pub(super) fn knots_within(&self, parameter: Parameter, range: Interval) -> Vec<f64> {
        let knots = self.knots(parameter);
        let (domain, values) = (knots.domain(), knots.values());
        let closed = self.0.closed[parameter.index()];
        let lap = |value: f64| if closed { domain.fraction_of(value).floor() as i64 } else { 0 };
        // A sliver at the end of the range would have no digits left for its derivatives.
        let margin = ROUNDING * domain.start.abs().max(domain.end.abs());
        let mut breaks = vec![range.start];
        for shift in (lap(range.start)..=lap(range.end)).map(|lap| lap as f64 * domain.length()) {
            let from = values.partition_point(|&knot| knot + shift <= range.start);
            for &knot in
                values[from..].iter().take_while(|&&knot| knot + shift < range.end - margin)
            {
                let inside =
                    knot < domain.end && (knot > domain.start || closed && knot == domain.start);
                if inside && breaks.last().is_some_and(|&last| knot + shift > last + margin) {
                    breaks.push(knot + shift);
                }
            }
        }
        breaks.push(range.end);
        breaks
    }

    /// A region, cut at every knot.
    pub(super) fn cells(&self, region: &Bounds2) -> impl Iterator<Item = Bounds2> + use<> {
        let [us, vs] = Parameter::BOTH.map(|p| self.knots_within(p, region.interval(p.index())));
        let (rows, columns) = (us.len() - 1, vs.len() - 1);
        (0..rows * columns).map(move |k| {
            let (i, j) = (k / columns, k % columns);
            Bounds2::new([us[i], vs[j]], [us[i + 1], vs[j + 1]])
        })
    }

    /// The Bézier form of a region that crosses no knot. A very thin region is widened inside its
    /// span, so that differences of its net still mean something.
    pub(super) fn cell(&self, region: &Bounds2) -> Cell {
        const THINNEST: f64 = 1.0 / 1024.0;
        let [(u_span, us), (v_span, vs)] = [0, 1].map(|axis| {
            let (knots, range) = (&self.0.knots[axis], region.interval(axis));
            let middle = self.wrapped(axis, range.middle());
            let span = knots.span(middle);
            let whole = Interval::new(knots.values()[span], knots.values()[span + 1]);
            let half = range.length().max(THINNEST * whole.length()) / 2.0;
            (
                span,
                Interval::new(whole.clamp(middle), whole.clamp(middle))
                    .grown(half)
                    .intersection(whole),
            )
        });
        let [p, q] = [self.0.knots[0].degree(), self.0.knots[1].degree()];
        let mut net = SmallVec::with_capacity((p + 1) * (q + 1));
        for row in u_span - p..=u_span {
            net.extend_from_slice(&self.0.homogeneous[row * self.columns() + v_span - q..][..=q]);
        }
        for row in net.chunks_mut(q + 1) {
            restrict(row, 1, &self.0.knots[1], v_span, vs);
        }
        for column in 0..=q {
            restrict(&mut net[column..], q + 1, &self.0.knots[0], u_span, us);
        }
        let size = Vector2::new(us.length(), vs.length());
        Cell { degrees: [p, q], size, net, rational: self.0.weights.is_some() }
    }
}

/// Turns the control points of one span, `stride` apart, into the Bézier points of a range inside
/// it: de Boor's triangle at the start of the range, and then at its end.
fn restrict(
    points: &mut [Homogeneous],
    stride: usize,
    knots: &Knots,
    span: usize,
    range: Interval,
) {
    let degree = knots.degree();
    let (left, right) = knots.values()[span + 1 - degree..].split_at(degree);
    for level in 1..=degree {
        for j in 0..=degree - level {
            let share = Interval::new(left[j + level - 1], right[j]).fraction_of(range.start);
            points[j * stride] = points[j * stride].lerp(&points[(j + 1) * stride], share);
        }
    }
    for level in 1..=degree {
        for j in (level..=degree).rev() {
            let share = range.length() / (right[j - level] - range.start);
            points[j * stride] = points[(j - 1) * stride].lerp(&points[j * stride], share);
        }
    }
}
