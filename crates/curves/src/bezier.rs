use serde::{Deserialize, Serialize};
use spokeshave_math::{Interval, Point};

use crate::error::check_points;
use crate::segment::Segment;
use crate::{CurveDerivatives, CurveError, Knots, Nurbs, Parametric};

/// A Bézier curve of any degree up to [`MAX_DEGREE`](crate::MAX_DEGREE), rational if it has
/// weights. It starts out on 0..1; a piece of it keeps the parameters that it had.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Nurbs<D>")]
pub struct Bezier<const D: usize>(pub(crate) Nurbs<D>);

impl<const D: usize> Bezier<D> {
    /// The curve with the given control points, two or more.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let arch = Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
    /// assert_eq!(arch.point(0.5), Point2::new(1.0, 1.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(points: Vec<impl Into<Point<D>>>) -> Result<Self, CurveError> {
        Self::checked(check_points(points, 2)?, None)
    }

    /// The rational curve. The end weights must be positive; the others may be zero.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let points = vec![[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    /// let quarter = Bezier::rational(points, vec![1.0, 0.5_f64.sqrt(), 1.0])?;
    /// assert!((quarter.point(0.3).coords.norm() - 1.0).abs() < 1e-15);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn rational(
        points: Vec<impl Into<Point<D>>>,
        weights: Vec<f64>,
    ) -> Result<Self, CurveError> {
        Self::checked(check_points(points, 2)?, Some(weights))
    }

    fn checked(points: Vec<Point<D>>, weights: Option<Vec<f64>>) -> Result<Self, CurveError> {
        let knots = Knots::clamped_uniform(points.len() - 1, points.len())?;
        Nurbs::checked(knots, points, weights).map(Self)
    }

    pub(crate) fn from_segment(segment: &Segment<D>) -> Self {
        let knots = Knots::clamped(segment.degree(), segment.range, []);
        Self(Nurbs::from_controls(knots, segment.origin, &segment.controls))
    }

    /// One less than the number of control points.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let arch = Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
    /// assert_eq!(arch.degree(), 2);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn degree(&self) -> usize {
        self.0.degree()
    }

    /// The knots that make it a B-spline of one span.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let arch = Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
    /// assert_eq!(arch.knots().values(), [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn knots(&self) -> &Knots {
        self.0.knots()
    }

    /// The control points, not multiplied by their weights.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let arch = Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
    /// assert_eq!(arch.points()[1], Point2::new(1.0, 2.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn points(&self) -> &[Point<D>] {
        self.0.points()
    }

    /// The weights of a rational curve.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let arch = Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
    /// assert_eq!(arch.weights(), None);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn weights(&self) -> Option<&[f64]> {
        self.0.weights()
    }
}

impl<const D: usize> Parametric<D> for Bezier<D> {
    fn domain(&self) -> Interval {
        self.0.domain()
    }

    fn derivatives(&self, t: f64) -> CurveDerivatives<D> {
        self.0.derivatives(t)
    }

    fn point(&self, t: f64) -> Point<D> {
        self.0.point(t)
    }
}

impl<const D: usize> From<Bezier<D>> for Nurbs<D> {
    fn from(bezier: Bezier<D>) -> Self {
        bezier.0
    }
}

impl<const D: usize> TryFrom<Nurbs<D>> for Bezier<D> {
    type Error = CurveError;

    fn try_from(nurbs: Nurbs<D>) -> Result<Self, CurveError> {
        if nurbs.knots().is_clamped() && nurbs.points().len() == nurbs.degree() + 1 {
            Ok(Self(nurbs))
        } else {
            Err(CurveError::Degenerate {
                reason: "a Bézier curve has one span, with clamped knots",
            })
        }
    }
}
