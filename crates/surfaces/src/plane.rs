use serde::{Deserialize, Serialize};
use spokeshave_math::internal::check;
use spokeshave_math::{Bounds2, Frame, Interval, Point2, Point3, Vector3};

use crate::{Bend, ParametricSurface, SecondDerivatives, SurfaceError};

/// The xy plane of a frame: u runs along its x axis and v along its y axis.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plane {
    frame: Frame,
}

impl Plane {
    /// The xy plane of `frame`, facing along its z axis.
    pub fn new(frame: Frame) -> Self {
        Self { frame }
    }

    /// The plane through a point that faces along `normal`.
    ///
    /// ```
    /// use spokeshave_surfaces::Plane;
    ///
    /// let level = Plane::through([0.0, 0.0, 2.0], [0.0, 0.0, 1.0])?;
    /// assert_eq!(level.signed_distance([7.0, 8.0, 5.0]), 3.0);
    /// # Ok::<(), spokeshave_surfaces::SurfaceError>(())
    /// ```
    pub fn through(
        point: impl Into<Point3>,
        normal: impl Into<Vector3>,
    ) -> Result<Self, SurfaceError> {
        let normal = check::direction("the normal", normal.into())?;
        Ok(Self::new(Frame::from_z(point, normal)?))
    }

    /// The frame that it lies in.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The distance to `point`: positive on the side that the plane faces.
    #[inline]
    pub fn signed_distance(&self, point: impl Into<Point3>) -> f64 {
        (point.into() - self.frame.origin()).dot(&self.frame.z())
    }
}

impl ParametricSurface for Plane {
    fn domain(&self) -> Bounds2 {
        Bounds2::from_intervals([Interval::ALL; 2])
    }

    #[inline]
    fn second_derivatives(&self, uv: Point2) -> SecondDerivatives {
        let (du, dv, zero) = (self.frame.x(), self.frame.y(), Vector3::zeros());
        let point = self.frame.origin() + (du * uv.x + dv * uv.y);
        SecondDerivatives { point, du, dv, duu: zero, duv: zero, dvv: zero }
    }

    fn bend(&self, _region: &Bounds2) -> Bend {
        Bend::default()
    }

    fn normal(&self, _uv: Point2) -> Option<Vector3> {
        Some(self.frame.z())
    }

    #[inline]
    fn parameters_near(&self, point: Point3, _guess: Point2) -> Point2 {
        self.frame.to_local(point).xy()
    }

    fn parameters_of(&self, point: Point3, _tolerance: f64) -> Point2 {
        self.frame.to_local(point).xy()
    }
}
