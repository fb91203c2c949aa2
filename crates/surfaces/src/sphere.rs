use std::f64::consts::{FRAC_PI_2, PI, TAU};

use serde::Serialize;
use spokeshave_math::internal::check;
use spokeshave_math::{Bounds2, Frame, Interval, Point2, Point3, Vector2, Vector3};

use crate::{Bend, Parameter, ParametricSurface, Pole, SecondDerivatives, SurfaceError, meridian};

/// A sphere about the origin of a frame: u is the longitude and v the latitude.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Sphere {
    frame: Frame,
    radius: f64,
}

deserialize_with!(Sphere::new(frame: Frame, radius: f64));

impl Sphere {
    /// The sphere of the given radius, facing outwards, with its poles on the z axis.
    pub fn new(frame: Frame, radius: f64) -> Result<Self, SurfaceError> {
        Ok(Self { frame, radius: check::positive("the radius", radius)? })
    }

    /// The frame whose origin is its centre.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The radius.
    pub fn radius(&self) -> f64 {
        self.radius
    }
}

impl ParametricSurface for Sphere {
    fn domain(&self) -> Bounds2 {
        Bounds2::new([0.0, -FRAC_PI_2], [TAU, FRAC_PI_2])
    }

    #[inline]
    fn second_derivatives(&self, uv: Point2) -> SecondDerivatives {
        let (sin, cos) = uv.y.sin_cos();
        let at = Vector2::new(cos, sin) * self.radius;
        meridian::turned(&self.frame, uv.x, [at, Vector2::new(-at.y, at.x), -at])
    }

    fn bend(&self, region: &Bounds2) -> Bend {
        let latitudes: Interval = region.interval(1);
        Bend {
            uu: self.radius * meridian::cosines(latitudes).end.abs(),
            uv: self.radius * meridian::largest_sine(latitudes),
            vv: self.radius,
        }
    }

    fn normal(&self, uv: Point2) -> Option<Vector3> {
        let (sin, cos) = uv.y.sin_cos();
        Some(meridian::radial(&self.frame, uv.x) * cos + self.frame.z() * sin)
    }

    fn period(&self, parameter: Parameter) -> Option<f64> {
        (parameter == Parameter::U).then_some(TAU)
    }

    fn poles(&self, _tolerance: f64) -> Vec<Pole> {
        Vec::from([-1.0, 1.0].map(|side| Pole {
            fixed: Parameter::V,
            value: side * FRAC_PI_2,
            upper: side > 0.0,
            point: self.frame.origin() + self.frame.z() * (side * self.radius),
        }))
    }

    fn parameters_near(&self, point: Point3, guess: Point2) -> Point2 {
        let (u, at) = meridian::unturned(&self.frame, point, guess.x);
        Point2::new(u, at.y.atan2(at.x))
    }

    fn parameters_of(&self, point: Point3, _tolerance: f64) -> Point2 {
        self.parameters_near(point, Point2::new(PI, 0.0))
    }
}
