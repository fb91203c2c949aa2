//! A spline at many parameters at once.

use spokeshave_math::internal::guess_index;
use spokeshave_math::{Interval, Point, Vector};

use crate::segment::Weighted;
use crate::{Nurbs, ParametricCurve};

/// A span as a polynomial in the share of its range, which Horner's rule evaluates.
struct Powers<const D: usize, const N: usize> {
    range: Interval,
    per_length: f64,
    origin: Point<D>,
    coefficients: [Weighted<D>; N],
}

impl<const D: usize, const N: usize> Powers<D, N> {
    #[inline(always)]
    fn at(&self, t: f64) -> (Point<D>, Weighted<D>) {
        let share = (t - self.range.start) * self.per_length;
        let lower = self.coefficients[..N - 1].iter().rev();
        (self.origin, lower.fold(self.coefficients[N - 1], |sum, &next| sum * share + next))
    }
}

impl<const D: usize> Nurbs<D> {
    /// The points at many parameters, in any order. Up to degree 5 it is several times as fast as
    /// asking for them one by one.
    pub fn points_at(&self, parameters: &[f64]) -> Vec<Point<D>> {
        /// Converting a span takes about as long as this many single calls.
        const CALLS_PER_SPAN: usize = 4;
        let pays = parameters.len() >= CALLS_PER_SPAN * self.points.len();
        // At higher degrees the power basis loses too many digits.
        match self.degree() {
            ..4 if pays => self.by_powers::<4>(parameters),
            4..6 if pays => self.by_powers::<6>(parameters),
            _ => parameters.iter().map(|&t| self.point(t)).collect(),
        }
    }

    fn by_powers<const N: usize>(&self, parameters: &[f64]) -> Vec<Point<D>> {
        const BLOCK: usize = 64;
        let spans = self.degree()..self.points.len();
        let spans = spans.filter(|&span| self.knots.span_range(span).length() > 0.0);
        let table: Vec<Powers<D, N>> = spans.map(|span| self.powers(span)).collect();
        let domain = self.domain();
        let (middle, pace) = (table[0].range.middle(), table.len() as f64 / domain.length());
        // Knots are often about even, and then a guess saves the search.
        let guess = |t: f64| table.get(guess_index((t - middle) * pace));
        let mut points = Vec::with_capacity(parameters.len());
        let mut sums = [(table[0].origin, table[0].coefficients[0]); BLOCK];
        // A processor overlaps short chains of steps better than long ones, so the division waits.
        for block in parameters.chunks(BLOCK) {
            for (sum, &t) in sums.iter_mut().zip(block) {
                *sum = match guess(t) {
                    Some(span) if span.range.start < t && t < span.range.end => span.at(t),
                    _ if domain.start < t && t < domain.end => {
                        table[table.partition_point(|span| span.range.end <= t)].at(t)
                    }
                    _ => (self.point(t), Weighted::new(Vector::zeros(), 1.0)),
                };
            }
            points.extend(
                sums[..block.len()].iter().map(|(origin, sum)| origin + sum.v * (1.0 / sum.w)),
            );
        }
        points
    }

    /// Coefficient k is the k-th forward difference of the Bézier points, times "degree choose k".
    fn powers<const N: usize>(&self, span: usize) -> Powers<D, N> {
        let (mut bezier, degree) = (self.span_segment(span), self.degree());
        let (mut coefficients, mut binomial) = ([bezier.controls[0] * 0.0; N], 1.0);
        for (k, coefficient) in coefficients.iter_mut().enumerate().take(degree + 1) {
            *coefficient = bezier.controls[0] * binomial;
            binomial *= (degree - k) as f64 / (k + 1) as f64;
            (0..degree - k)
                .for_each(|i| bezier.controls[i] = bezier.controls[i + 1] - bezier.controls[i]);
        }
        Powers {
            range: bezier.range,
            per_length: 1.0 / bezier.range.length(),
            origin: bezier.origin,
            coefficients,
        }
    }
}
