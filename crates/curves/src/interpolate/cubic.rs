use spokeshave_math::internal::Banded;
use spokeshave_math::{Interval, Point, Vector};

use super::{SINGULAR, Spacing, closed_loop};
use crate::error::{check_entry, check_points};
use crate::{CurveError, Knots, Nurbs};

/// The two conditions that, with the points, settle a C2 cubic spline.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Ends<const D: usize> {
    /// The second derivative is zero at both ends.
    Natural,
    /// The first derivatives at the start and at the end are these.
    Clamped([Vector<D>; 2]),
    /// The first two pieces are one cubic, and so are the last two. Three points give a parabola.
    #[default]
    NotAKnot,
    /// The curve returns to its first point, and is C2 there.
    Periodic,
}

impl<const D: usize> Nurbs<D> {
    /// The C2 cubic spline through the points, with a knot at each.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let points = vec![[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    /// let spline = Nurbs::cubic_spline(points, &Spacing::Uniform, Ends::Natural)?;
    /// assert!((spline.point(1.0 / 3.0) - Point2::new(1.0, 2.0)).norm() < 1e-14);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn cubic_spline(
        points: Vec<impl Into<Point<D>>>,
        spacing: &Spacing,
        ends: Ends<D>,
    ) -> Result<Self, CurveError> {
        let points =
            if ends == Ends::Periodic { closed_loop(points)? } else { check_points(points, 2)? };
        let parameters = spacing.parameters(&points)?;
        let data = Data { points: &points, parameters: &parameters };
        let slopes =
            if ends == Ends::Periodic { data.periodic_slopes()? } else { data.slopes(ends)? };

        // A control point is the blossom at three knots in a row: the Bézier leg of the longer
        // piece beside the middle knot, extended over the shorter.
        let last = points.len() - 1;
        let legs = |i: usize| {
            let third = data.step(i) / 3.0;
            [points[i] + slopes[i] * third, points[i + 1] - slopes[i + 1] * third]
        };
        let control = |i: usize| {
            let (before, after) = (data.step(i - 1), data.step(i));
            let ([a, b], [c, d]) = (legs(i - 1), legs(i));
            if before >= after {
                b + (b - a) * (after / before)
            } else {
                c + (c - d) * (before / after)
            }
        };
        let inner = (1..last).map(control);
        let controls = [points[0], legs(0)[0]]
            .into_iter()
            .chain(inner)
            .chain([legs(last - 1)[1], points[last]]);
        let domain = Interval::new(parameters[0], parameters[last]);
        Self::checked(
            Knots::clamped(3, domain, parameters[1..last].iter().copied()),
            controls.collect(),
            None,
        )
    }
}

struct Data<'a, const D: usize> {
    points: &'a [Point<D>],
    parameters: &'a [f64],
}

impl<const D: usize> Data<'_, D> {
    fn step(&self, piece: usize) -> f64 {
        self.parameters[piece + 1] - self.parameters[piece]
    }

    fn chord_slope(&self, piece: usize) -> Vector<D> {
        (self.points[piece + 1] - self.points[piece]) / self.step(piece)
    }

    /// The equation in three slopes that makes the second derivatives of two pieces agree.
    fn smooth_joint(&self, before: usize, after: usize) -> ([f64; 3], Vector<D>) {
        let (g, h) = (self.step(before), self.step(after));
        ([h, 2.0 * (g + h), g], (self.chord_slope(before) * h + self.chord_slope(after) * g) * 3.0)
    }

    /// The equation in the slope at one end and its neighbour, given the pieces from that end on.
    fn end_condition(
        &self,
        ends: Ends<D>,
        end: usize,
        [near, far]: [usize; 2],
    ) -> ([f64; 2], Vector<D>) {
        let slope = self.chord_slope(near);
        match (ends, self.points.len()) {
            (Ends::Clamped(slopes), _) => ([1.0, 0.0], slopes[end]),
            (Ends::NotAKnot, 3) => ([1.0, 1.0], slope * 2.0),
            (Ends::NotAKnot, 4..) => {
                let (g, h) = (self.step(near), self.step(far));
                (
                    [h, g + h],
                    (slope * (h * (3.0 * g + 2.0 * h)) + self.chord_slope(far) * (g * g)) / (g + h),
                )
            }
            _ => ([2.0, 1.0], slope * 3.0),
        }
    }

    fn slopes(&self, ends: Ends<D>) -> Result<Vec<Vector<D>>, CurveError> {
        if let Ends::Clamped(slopes) = ends {
            (0..2)
                .try_for_each(|end| check_entry("end derivative", end, slopes[end].as_slice()))?;
        }
        let last = self.points.len() - 1;
        let (mut matrix, mut values) =
            (Banded::zeros(last + 1, 1), vec![Vector::zeros(); last + 1]);
        ([matrix[(0, 0)], matrix[(0, 1)]], values[0]) = self.end_condition(ends, 0, [0, 1]);
        for i in 1..last {
            ([matrix[(i, i - 1)], matrix[(i, i)], matrix[(i, i + 1)]], values[i]) =
                self.smooth_joint(i - 1, i);
        }
        ([matrix[(last, last)], matrix[(last, last - 1)]], values[last]) =
            self.end_condition(ends, 1, [last - 1, last.saturating_sub(2)]);
        matrix.factor().ok_or(SINGULAR)?.solve(&mut values);
        Ok(values)
    }

    /// The slopes are linear in the one at the closing point, which its own joint then settles.
    fn periodic_slopes(&self) -> Result<Vec<Vector<D>>, CurveError> {
        let last = self.points.len() - 1;
        let mut slopes = self.slopes(Ends::Clamped([Vector::zeros(); 2]))?;
        let at_rest =
            Data::<1> { points: &vec![Point::origin(); last + 1], parameters: self.parameters };
        let response = at_rest.slopes(Ends::Clamped([Vector::<1>::new(1.0); 2]))?;
        let ([before, own, after], value) = self.smooth_joint(last - 1, 0);
        let closing = (value - slopes[last - 1] * before - slopes[1] * after)
            / (own + response[last - 1].x * before + response[1].x * after);
        slopes
            .iter_mut()
            .zip(response)
            .for_each(|(slope, response)| *slope += closing * response.x);
        Ok(slopes)
    }
}
