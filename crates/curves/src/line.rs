use serde::{Deserialize, Serialize};
use spokeshave_math::internal::check;
use spokeshave_math::{Bounds, Interval, Point, Vector};

use crate::error::check_range;
use crate::kind::{Kind, end_bounds};
use crate::reshape::Map;
use crate::segment::Segment;
use crate::{
    CurveDerivatives, CurveError, CurvePoint, DerivativeBounds, Knots, Nurbs, ParametricCurve,
};

/// A piece of the straight line `origin + t · direction`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<D>")]
pub struct Line<const D: usize> {
    origin: Point<D>,
    direction: Vector<D>,
    domain: Interval,
}

impl<const D: usize> Line<D> {
    /// The line over `domain`. The direction may have any length but zero.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let line = Line::new([0.0, 1.0], [2.0, 0.0], Interval::new(-1.0, 3.0))?;
    /// assert_eq!(line.point(3.0), Point2::new(6.0, 1.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(
        origin: impl Into<Point<D>>,
        direction: impl Into<Vector<D>>,
        domain: Interval,
    ) -> Result<Self, CurveError> {
        let origin = check::point("the line's origin", origin.into())?;
        let direction = direction.into();
        check::direction("the line's direction", direction)?;
        Ok(Self { origin, direction, domain: check_range(domain)? })
    }

    /// The segment from `a` at 0 to `b` at 1.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let line = Line::through([1.0, 0.0], [4.0, 4.0])?;
    /// assert_eq!(line.point(0.5), Point2::new(2.5, 2.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn through(a: impl Into<Point<D>>, b: impl Into<Point<D>>) -> Result<Self, CurveError> {
        let a = a.into();
        Self::new(a, b.into() - a, Interval::UNIT)
    }

    /// The point at 0.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let line = Line::through([1.0, 0.0], [4.0, 4.0])?;
    /// assert_eq!(line.origin(), Point2::new(1.0, 0.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn origin(&self) -> Point<D> {
        self.origin
    }

    /// The derivative, which need not be a unit vector.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let line = Line::through([1.0, 0.0], [4.0, 4.0])?;
    /// assert_eq!(line.direction(), Vector2::new(3.0, 4.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn direction(&self) -> Vector<D> {
        self.direction
    }

    pub(crate) fn trimmed(&self, range: Interval) -> Result<Self, CurveError> {
        Self::new(self.origin, self.direction, range)
    }

    pub(crate) fn reversed(&self) -> Self {
        let origin = self.point(self.domain.start + self.domain.end);
        Self { origin, direction: -self.direction, domain: self.domain }
    }

    pub(crate) fn mapped<const E: usize>(&self, map: &Map<D, E>) -> Line<E> {
        Line {
            origin: map.point(self.origin),
            direction: map.vector(self.direction),
            domain: self.domain,
        }
    }
}

impl<const D: usize> ParametricCurve<D> for Line<D> {
    #[inline]
    fn domain(&self) -> Interval {
        self.domain
    }

    #[inline]
    fn derivatives(&self, t: f64) -> CurveDerivatives<D> {
        CurveDerivatives {
            point: self.origin + self.direction * t,
            first: self.direction,
            second: Vector::zeros(),
        }
    }
}

impl<const D: usize> Kind<D> for Line<D> {
    fn segments(&self, range: Interval, visit: &mut dyn FnMut(Segment<D>)) {
        let offsets = [Vector::zeros(), self.direction * range.length()];
        visit(Segment::polynomial(self.point(range.start), offsets, range));
    }

    fn derivative_bounds(&self, _: Interval) -> DerivativeBounds {
        DerivativeBounds { first: self.direction.norm(), second: 0.0, jump: 0.0 }
    }

    fn bounds(&self) -> Bounds<D> {
        end_bounds(self)
    }

    fn closest_point(&self, target: Point<D>) -> CurvePoint<D> {
        let t = (target - self.origin).dot(&self.direction) / self.direction.norm_squared();
        CurvePoint::at(self, t, target)
    }

    fn chord_deviation(&self, _: Interval) -> f64 {
        0.0
    }

    fn to_nurbs(&self) -> Nurbs<D> {
        let ends = self.domain.steps(1).map(|t| self.point(t)).collect();
        Nurbs::unchecked(Knots::clamped(1, self.domain, []), ends, None)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<const D: usize> {
    origin: Point<D>,
    direction: Vector<D>,
    domain: Interval,
}

impl<const D: usize> TryFrom<Stored<D>> for Line<D> {
    type Error = CurveError;

    fn try_from(stored: Stored<D>) -> Result<Self, CurveError> {
        Self::new(stored.origin, stored.direction, stored.domain)
    }
}
