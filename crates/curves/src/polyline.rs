use serde::{Deserialize, Serialize};
use spokeshave_math::{Interval, Point};

use crate::error::check_points;
use crate::nurbs::spline_kind;
use crate::{CurveError, Knots, Nurbs};

/// Straight segments from point to point. Point `i` starts out at parameter `i`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Nurbs<D>")]
pub struct Polyline<const D: usize>(pub(crate) Nurbs<D>);

spline_kind!(Polyline);

impl<const D: usize> Polyline<D> {
    /// The polyline through two or more points.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let corner = Polyline::new(vec![[0.0, 0.0], [2.0, 0.0], [2.0, 2.0]])?;
    /// assert_eq!(corner.point(1.5), Point2::new(2.0, 1.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(points: Vec<impl Into<Point<D>>>) -> Result<Self, CurveError> {
        let points = check_points(points, 2)?;
        let last = points.len() - 1;
        let knots = Knots::clamped(1, Interval::new(0.0, last as f64), (1..last).map(|i| i as f64));
        Ok(Self(Nurbs::unchecked(knots, points, None)))
    }

    /// The polyline that goes on to its first point again, unless it ends there already.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let triangle = Polyline::closed(vec![[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]])?;
    /// assert_eq!(Curve::from(triangle).length(), 12.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn closed(points: Vec<impl Into<Point<D>>>) -> Result<Self, CurveError> {
        Self::new(crate::interpolate::closed_loop(points)?)
    }

    /// The corners, in order. A closed polyline has its first again at the end.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// assert_eq!(Polyline::closed(vec![[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]])?.points().len(), 4);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn points(&self) -> &[Point<D>] {
        self.0.points()
    }
}

impl<const D: usize> TryFrom<Nurbs<D>> for Polyline<D> {
    type Error = CurveError;

    fn try_from(nurbs: Nurbs<D>) -> Result<Self, CurveError> {
        if nurbs.degree() == 1 && nurbs.weights().is_none() && nurbs.knots().is_clamped() {
            Ok(Self(nurbs))
        } else {
            Err(CurveError::Degenerate {
                reason: "a polyline has degree 1, clamped knots and no weights",
            })
        }
    }
}
