use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};
use spokeshave_math::internal::check;
use spokeshave_math::tolerance::{ANGULAR, ROUNDING};
use spokeshave_math::{Bounds, Frame, Interval, Point, Vector, Vector3};

use crate::ellipse::first_from;
use crate::error::{check_lap, check_plane};
use crate::kind::Kind;
use crate::reshape::Map;
use crate::segment::Segment;
use crate::{
    Curve, CurveDerivatives, CurveError, CurvePoint, DerivativeBounds, Ellipse, ParametricCurve,
};

/// The circle `center + radius (x cos t + y sin t)`, or an arc of it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<D>")]
pub struct Circle<const D: usize> {
    center: Point<D>,
    x: Vector<D>,
    y: Vector<D>,
    radius: f64,
    domain: Interval,
}

impl<const D: usize> Circle<D> {
    /// The whole circle, on 0..2π, that starts along `x` and turns towards `y`. The two need be
    /// neither perpendicular nor of unit length.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let circle = Circle::new([0.0, 0.0], [1.0, 0.0], [0.0, 1.0], 2.0)?;
    /// assert_eq!(circle.point(0.0), Point2::new(2.0, 0.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(
        center: impl Into<Point<D>>,
        x: impl Into<Vector<D>>,
        y: impl Into<Vector<D>>,
        radius: f64,
    ) -> Result<Self, CurveError> {
        let center = check::point("the centre", center.into())?;
        let radius = check::positive("the radius", radius)?;
        let x = check::direction("the circle's x axis", x.into())?;
        let mut y = check::direction("the circle's y axis", y.into())?;
        if x.dot(&y).abs() > ROUNDING {
            y = check_plane("the circle's axes", x, y)?;
        }
        Ok(Self { center, x, y, radius, domain: Interval::TURN })
    }

    /// The arc from `start`, at parameter 0, through `middle` to `end`.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let arc = Circle::arc_through([2.0, 0.0], [1.0, 1.0], [0.0, 0.0])?;
    /// assert!((arc.center() - Point2::new(1.0, 0.0)).norm() < 1e-15);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn arc_through(
        start: impl Into<Point<D>>,
        middle: impl Into<Point<D>>,
        end: impl Into<Point<D>>,
    ) -> Result<Self, CurveError> {
        let points = crate::error::check_points(vec![start.into(), middle.into(), end.into()], 3)?;
        let (chord, side) = (points[2] - points[0], points[1] - points[0]);
        let reason = "an arc needs three distinct points that are not in one line";
        let up = check_plane("", chord, side).map_err(|_| CurveError::Degenerate { reason })?;
        let (along, half) = (chord.normalize(), 0.5 * chord.norm());
        // The centre stands this far above the middle of the chord.
        let height = side.dot(&(side - chord)) / (2.0 * side.dot(&up));
        let (x, y) = (-along * half - up * height, up * half - along * height);
        let arc = Self::new(points[0] - x, x, y, half.hypot(height))?;
        arc.trimmed(Interval::new(0.0, 2.0 * half.atan2(-height)))
    }

    /// The arc over a range of angles, anywhere on the real line and at most 2π long.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let circle = Circle::new([0.0, 0.0], [1.0, 0.0], [0.0, 1.0], 2.0)?;
    /// assert_eq!(circle.trimmed(Interval::new(-1.0, 1.0))?.domain().start, -1.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn trimmed(&self, range: Interval) -> Result<Self, CurveError> {
        Ok(Self {
            domain: check_lap(range, TAU)?,
            ..Self::new(self.center, self.x, self.y, self.radius)?
        })
    }

    /// The centre.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let circle = Circle::new([0.0, 0.0], [1.0, 0.0], [0.0, 1.0], 2.0)?;
    /// assert_eq!(circle.center(), Point2::origin());
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn center(&self) -> Point<D> {
        self.center
    }

    /// The radius.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let circle = Circle::new([0.0, 0.0], [1.0, 0.0], [0.0, 1.0], 2.0)?;
    /// assert_eq!(circle.radius(), 2.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The unit vector from the centre to the point at 0.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let circle = Circle::new([0.0, 0.0], [1.0, 0.0], [0.0, 1.0], 2.0)?;
    /// assert_eq!(circle.x_axis(), Vector2::x());
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn x_axis(&self) -> Vector<D> {
        self.x
    }

    /// The unit vector from the centre to the point at π/2.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let circle = Circle::new([0.0, 0.0], [1.0, 0.0], [0.0, 1.0], 2.0)?;
    /// assert_eq!(circle.y_axis(), Vector2::y());
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn y_axis(&self) -> Vector<D> {
        self.y
    }

    pub(crate) fn reversed(&self) -> Self {
        let Ellipse { a, b, .. } = Ellipse::from(*self).reversed();
        Self { x: a.normalize(), y: b.normalize(), ..*self }
    }

    /// A circle if the map keeps angles in its plane, and an ellipse if not.
    pub(crate) fn mapped<const E: usize>(&self, map: &Map<D, E>) -> Curve<E> {
        let (x, y) = (map.vector(self.x), map.vector(self.y));
        let scale = x.norm();
        let skew = (y.norm() / scale - 1.0).abs().max(x.dot(&y).abs() / (scale * scale));
        let radius =
            if (scale - 1.0).abs() <= ROUNDING { self.radius } else { self.radius * scale };
        match Circle::new(map.point(self.center), x, y, radius) {
            Ok(circle) if skew <= ANGULAR => Circle { domain: self.domain, ..circle }.into(),
            _ => Ellipse::from(*self).mapped(map).into(),
        }
    }
}

impl Circle<2> {
    /// The whole circle that starts along x and turns counter-clockwise.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// assert_eq!(Circle::around([1.0, 1.0], 2.0)?.point(0.0), Point2::new(3.0, 1.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn around(center: impl Into<Point<2>>, radius: f64) -> Result<Self, CurveError> {
        Self::new(center, Vector::<2>::x(), Vector::<2>::y(), radius)
    }
}

impl Circle<3> {
    /// The whole circle about a frame's origin in its xy plane.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// assert_eq!(Circle::in_frame(&Frame::WORLD, 2.0)?.point(0.0), Point3::new(2.0, 0.0, 0.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn in_frame(frame: &Frame, radius: f64) -> Result<Self, CurveError> {
        Self::new(frame.origin(), frame.x(), frame.y(), radius)
    }

    /// The unit vector about which it turns by the right-hand rule.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// assert_eq!(Circle::in_frame(&Frame::WORLD, 2.0)?.normal(), Vector3::z());
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn normal(&self) -> Vector3 {
        self.x.cross(&self.y)
    }
}

impl<const D: usize> From<Circle<D>> for Ellipse<D> {
    #[inline]
    fn from(Circle { center, x, y, radius, domain }: Circle<D>) -> Self {
        Self { center, a: x * radius, b: y * radius, domain }
    }
}

impl<const D: usize> ParametricCurve<D> for Circle<D> {
    #[inline]
    fn domain(&self) -> Interval {
        self.domain
    }

    #[inline]
    fn derivatives(&self, t: f64) -> CurveDerivatives<D> {
        Ellipse::from(*self).derivatives(t)
    }
}

impl<const D: usize> Kind<D> for Circle<D> {
    fn segments(&self, range: Interval, visit: &mut dyn FnMut(Segment<D>)) {
        Ellipse::from(*self).segments(range, visit);
    }

    fn derivative_bounds(&self, _: Interval) -> DerivativeBounds {
        DerivativeBounds { first: self.radius, second: self.radius, jump: 0.0 }
    }

    fn period(&self) -> Option<f64> {
        Some(TAU)
    }

    fn bounds(&self) -> Bounds<D> {
        Ellipse::from(*self).bounds()
    }

    fn closest_point(&self, target: Point<D>) -> CurvePoint<D> {
        let (offset, Interval { start, end }) = (target - self.center, self.domain);
        let t = first_from(start, offset.dot(&self.y).atan2(offset.dot(&self.x)), TAU);
        CurvePoint::at(self, if t - end < start + TAU - t { t } else { start }, target)
    }

    fn chord_deviation(&self, range: Interval) -> f64 {
        2.0 * self.radius * (0.25 * range.length().min(TAU)).sin().powi(2)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<const D: usize> {
    center: Point<D>,
    x: Vector<D>,
    y: Vector<D>,
    radius: f64,
    domain: Interval,
}

impl<const D: usize> TryFrom<Stored<D>> for Circle<D> {
    type Error = CurveError;

    fn try_from(stored: Stored<D>) -> Result<Self, CurveError> {
        Self::new(stored.center, stored.x, stored.y, stored.radius)?.trimmed(stored.domain)
    }
}
