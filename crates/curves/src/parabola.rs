use serde::{Deserialize, Serialize};
use spokeshave_math::internal::check;
use spokeshave_math::{Frame, Interval, Point, Vector};

use crate::error::{check_plane, check_range};
use crate::kind::{Kind, conic_deviation};
use crate::reshape::Map;
use crate::segment::Segment;
use crate::{CurveDerivatives, CurveError, DerivativeBounds, ParametricCurve};

/// An arc of the parabola `origin + linear · t + quadratic · t²`.
///
/// The two vectors need not be perpendicular, so that an affine map keeps the parameter.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<D>")]
pub struct Parabola<const D: usize> {
    origin: Point<D>,
    linear: Vector<D>,
    quadratic: Vector<D>,
    domain: Interval,
}

impl<const D: usize> Parabola<D> {
    /// The arc over `domain`.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let graph = Parabola::new([0.0, 0.0], [1.0, 0.0], [0.0, 1.0], Interval::new(0.0, 3.0))?;
    /// assert_eq!(graph.point(3.0), Point2::new(3.0, 9.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(
        origin: impl Into<Point<D>>,
        linear: impl Into<Vector<D>>,
        quadratic: impl Into<Vector<D>>,
        domain: Interval,
    ) -> Result<Self, CurveError> {
        let origin = check::point("the parabola's origin", origin.into())?;
        let (linear, quadratic) = (linear.into(), quadratic.into());
        check_plane("the parabola's tangent and axis", linear, quadratic)?;
        let parabola = Self { origin, linear, quadratic, domain: check_range(domain)? };
        crate::kind::check_ends(parabola)
    }

    /// The point at 0.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let parabola = Parabola::in_frame(&Frame::WORLD, 2.0, Interval::new(-1.0, 1.0))?;
    /// assert_eq!(parabola.origin(), Point3::origin());
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn origin(&self) -> Point<D> {
        self.origin
    }

    /// The coefficients of `t` and of `t²`. The second lies along the axis.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let parabola = Parabola::in_frame(&Frame::WORLD, 2.0, Interval::new(-1.0, 1.0))?;
    /// assert_eq!(parabola.coefficients(), [Vector3::y() * 4.0, Vector3::x() * 2.0]);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn coefficients(&self) -> [Vector<D>; 2] {
        [self.linear, self.quadratic]
    }

    /// The parameter of the vertex, which may lie outside the domain.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let parabola = Parabola::in_frame(&Frame::WORLD, 2.0, Interval::new(-1.0, 1.0))?;
    /// assert_eq!(parabola.vertex_parameter(), 0.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn vertex_parameter(&self) -> f64 {
        -0.5 * self.linear.dot(&self.quadratic) / self.quadratic.norm_squared()
    }

    /// The focus.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let parabola = Parabola::in_frame(&Frame::WORLD, 2.0, Interval::new(-1.0, 1.0))?;
    /// assert_eq!(parabola.focus(), Point3::new(2.0, 0.0, 0.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn focus(&self) -> Point<D> {
        let vertex = self.derivatives(self.vertex_parameter());
        vertex.point
            + self.quadratic * (0.25 * vertex.first.norm_squared() / self.quadratic.norm_squared())
    }

    pub(crate) fn trimmed(&self, range: Interval) -> Result<Self, CurveError> {
        Self::new(self.origin, self.linear, self.quadratic, range)
    }

    pub(crate) fn reversed(&self) -> Self {
        let turn = self.derivatives(self.domain.start + self.domain.end);
        Self { origin: turn.point, linear: -turn.first, ..*self }
    }

    pub(crate) fn mapped<const E: usize>(&self, map: &Map<D, E>) -> Parabola<E> {
        let [linear, quadratic] = [self.linear, self.quadratic].map(|v| map.vector(v));
        Parabola { origin: map.point(self.origin), linear, quadratic, domain: self.domain }
    }
}

impl Parabola<3> {
    /// The parabola `focal_length · (t², 2t)` in a frame's xy plane, as STEP states it.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let parabola = Parabola::in_frame(&Frame::WORLD, 2.0, Interval::new(-1.0, 1.0))?;
    /// assert_eq!(parabola.point(1.0), Point3::new(2.0, 4.0, 0.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn in_frame(
        frame: &Frame,
        focal_length: f64,
        domain: Interval,
    ) -> Result<Self, CurveError> {
        check::positive("the focal length", focal_length.abs())?;
        Self::new(
            frame.origin(),
            frame.y() * (2.0 * focal_length),
            frame.x() * focal_length,
            domain,
        )
    }
}

impl<const D: usize> ParametricCurve<D> for Parabola<D> {
    fn domain(&self) -> Interval {
        self.domain
    }

    fn derivatives(&self, t: f64) -> CurveDerivatives<D> {
        let second = self.quadratic * 2.0;
        let point = self.origin + (self.linear + self.quadratic * t) * t;
        CurveDerivatives { point, first: self.linear + second * t, second }
    }
}

impl<const D: usize> Kind<D> for Parabola<D> {
    fn segments(&self, range: Interval, visit: &mut dyn FnMut(Segment<D>)) {
        let leg = |t: f64| self.derivatives(t).first * (0.5 * range.length());
        let offsets = [Vector::zeros(), leg(range.start), leg(range.start) + leg(range.end)];
        visit(Segment::polynomial(self.point(range.start), offsets, range));
    }

    fn derivative_bounds(&self, range: Interval) -> DerivativeBounds {
        crate::kind::bounds_at_ends(self, range)
    }

    fn chord_deviation(&self, range: Interval) -> f64 {
        conic_deviation(self, range)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<const D: usize> {
    origin: Point<D>,
    linear: Vector<D>,
    quadratic: Vector<D>,
    domain: Interval,
}

impl<const D: usize> TryFrom<Stored<D>> for Parabola<D> {
    type Error = CurveError;

    fn try_from(stored: Stored<D>) -> Result<Self, CurveError> {
        Self::new(stored.origin, stored.linear, stored.quadratic, stored.domain)
    }
}
