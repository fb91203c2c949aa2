//! B-splines of any degree through points, or nearest to them by least squares.

use spokeshave_math::internal::{Banded, check};
use spokeshave_math::{Interval, Point, Vector};

use super::{SINGULAR, Spacing};
use crate::error::check_points;
use crate::knots::check_degree;
use crate::{CurveError, Knots, Nurbs, ParametricCurve};

impl<const D: usize> Nurbs<D> {
    /// The B-spline through the points that has as many control points. Each inner knot is the
    /// mean of `degree` parameters in a row.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let points = vec![[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    /// let spline = Nurbs::interpolate(points, 2, &Spacing::Uniform)?;
    /// assert!((spline.point(1.0 / 3.0) - Point2::new(1.0, 2.0)).norm() < 1e-14);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn interpolate(
        points: Vec<impl Into<Point<D>>>,
        degree: usize,
        spacing: &Spacing,
    ) -> Result<Self, CurveError> {
        let samples = Samples::new(points, degree, spacing)?;
        samples.solve(&samples.parameters)
    }

    /// The B-spline with `point_count` control points that starts and ends at the first and last
    /// points, and has the least sum of squared distances to the others at their parameters.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let row = vec![[0.0, 0.0], [1.0, 1.0], [3.0, 3.0]];
    /// let segment = Nurbs::least_squares(row, 1, 2, &Spacing::Chordal)?;
    /// assert_eq!(segment.points(), [Point2::new(0.0, 0.0), Point2::new(3.0, 3.0)]);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn least_squares(
        points: Vec<impl Into<Point<D>>>,
        degree: usize,
        point_count: usize,
        spacing: &Spacing,
    ) -> Result<Self, CurveError> {
        if point_count <= check_degree(degree)? {
            return Err(CurveError::TooFew {
                name: "control points",
                needed: degree + 1,
                found: point_count,
            });
        }
        let samples = Samples::new(check_points(points, point_count)?, degree, spacing)?;
        let (t, last) = (&samples.parameters, samples.points.len() - 1);
        let site = |i: usize| {
            let place = (i * last) as f64 / (point_count - 1) as f64;
            let below = (place as usize).min(last - 1);
            Interval::new(t[below], t[below + 1]).at(place - below as f64)
        };
        samples.solve(&(0..point_count).map(site).collect::<Vec<_>>())
    }

    /// A [`least_squares`](Self::least_squares) B-spline that passes within `tolerance` of every
    /// point. It gets more knots only where it needs them.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let wave: Vec<_> = (0..500).map(|i| [i as f64 / 50.0, (i as f64 / 50.0).sin()]).collect();
    /// assert!(Nurbs::fit(wave, 3, 1e-3, &Spacing::Uniform)?.points().len() < 30);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn fit(
        points: Vec<impl Into<Point<D>>>,
        degree: usize,
        tolerance: f64,
        spacing: &Spacing,
    ) -> Result<Self, CurveError> {
        let tolerance = check::positive("the tolerance", tolerance)?;
        let samples = Samples::new(points, degree, spacing)?;
        let last = samples.points.len() - 1;
        // Knots averaged from some of the samples always leave enough samples in every span.
        let mut chosen: Vec<usize> = (0..=degree).map(|i| i * last / degree).collect();
        let (mut patience, mut reach) = (4 * last.ilog2(), 0);
        loop {
            let curve = samples
                .solve(&chosen.iter().map(|&i| samples.parameters[i]).collect::<Vec<_>>())?;
            let miss = |i: usize| (curve.point(samples.parameters[i]) - samples.points[i]).norm();
            let misses: Vec<f64> = (0..=last).map(miss).collect();
            let deviation = misses.iter().copied().fold(0.0, f64::max);
            if deviation <= tolerance {
                return Ok(curve);
            }
            if chosen.len() > last {
                return Err(CurveError::Tolerance {
                    action: "rounding alone",
                    deviation,
                    tolerance,
                });
            }
            // The worst misses come first, since the lesser ones are often their ripples.
            let bad = if patience > 0 { tolerance.max(0.25 * deviation) } else { tolerance };
            let missed: Vec<usize> = (0..=last).filter(|&i| misses[i] > bad).collect();
            let halve = |gap: &&[usize]| {
                let next = missed.partition_point(|&i| i + reach < gap[0]);
                gap[1] - gap[0] > 1 && missed.get(next).is_some_and(|&i| i <= gap[1] + reach)
            };
            let middles: Vec<_> =
                chosen.windows(2).filter(halve).map(|gap| gap[0].midpoint(gap[1])).collect();
            // Looking ever further afield keeps the number of rounds logarithmic.
            if middles.is_empty() || patience == 0 {
                reach = last.min(2 * reach + 1);
            }
            patience = patience.saturating_sub(1);
            chosen.extend(middles);
            chosen.sort_unstable();
        }
    }
}

struct Samples<const D: usize> {
    points: Vec<Point<D>>,
    parameters: Vec<f64>,
    degree: usize,
}

impl<const D: usize> Samples<D> {
    fn new(
        points: Vec<impl Into<Point<D>>>,
        degree: usize,
        spacing: &Spacing,
    ) -> Result<Self, CurveError> {
        let points = check_points(points, 2)?;
        let parameters = spacing.parameters(&points)?;
        Ok(Self { points: check_points(points, check_degree(degree)? + 1)?, parameters, degree })
    }

    /// The best spline with one control point for each of `sites`, from which its knots are
    /// averaged. With a site for each sample it interpolates.
    fn solve(&self, sites: &[f64]) -> Result<Nurbs<D>, CurveError> {
        let (degree, last) = (self.degree, sites.len() - 1);
        let mean = |run: &[f64]| run.iter().sum::<f64>() / degree as f64;
        let inner = sites[1..last].windows(degree).map(mean);
        let knots = Knots::clamped(degree, Interval::new(sites[0], sites[last]), inner);
        let knots = Knots::new(degree, knots.values().to_vec()).map_err(|_| SINGULAR)?;

        let (origin, end) = (self.points[0], self.points[self.points.len() - 1]);
        let (mut matrix, mut values) =
            (Banded::zeros(last + 1, degree), vec![Vector::zeros(); last + 1]);
        (matrix[(0, 0)], matrix[(last, last)], values[last]) = (1.0, 1.0, end - origin);
        for sample in 1..self.points.len() - 1 {
            let basis = knots.basis(self.parameters[sample]);
            let mut add = |row: usize, factor: f64| {
                basis.iter().for_each(|(column, value)| matrix[(row, column)] += factor * value);
                values[row] += (self.points[sample] - origin) * factor;
            };
            if sites.len() < self.points.len() {
                // The normal equations, but for those of the two fixed ends.
                basis
                    .iter()
                    .filter(|&(row, _)| 0 < row && row < last)
                    .for_each(|(row, value)| add(row, value));
            } else if (basis.first()..=basis.first() + degree).contains(&sample) {
                add(sample, 1.0);
            }
        }
        matrix.factor().ok_or(SINGULAR)?.solve(&mut values);
        let mut controls: Vec<Point<D>> =
            values.into_iter().map(|offset| origin + offset).collect();
        controls[last] = end;
        Nurbs::checked(knots, controls, None).map_err(|_| SINGULAR)
    }
}
