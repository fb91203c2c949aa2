use std::f64::consts::{PI, TAU};

use serde::Serialize;
use spokeshave_math::internal::check;
use spokeshave_math::{Bounds2, Frame, Interval, Point2, Point3, ValueError, Vector2, Vector3};

use crate::{Bend, Parameter, ParametricSurface, Pole, SecondDerivatives, SurfaceError, meridian};

/// One nappe of a circular cone about the z axis of a frame: u is the angle and v the height.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Cone {
    frame: Frame,
    radius: f64,
    slope: f64,
}

deserialize_with!(Cone::new(frame: Frame, radius: f64, slope: f64));

impl Cone {
    /// The cone whose radius at the height v is `radius + slope · v`, facing away from its axis.
    /// The slope is the tangent of the half angle, and negative for a cone that narrows upwards.
    pub fn new(frame: Frame, radius: f64, slope: f64) -> Result<Self, SurfaceError> {
        if check::finite("the radius", radius)? < 0.0 {
            let (name, expected) = ("the radius", "zero or more");
            return Err(ValueError::OutOfRange { name, value: radius, expected }.into());
        }
        check::positive("the size of the slope", slope.abs())?;
        Ok(Self { frame, radius, slope })
    }

    /// The frame whose z axis is its axis.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The radius in the xy plane of its frame.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// How much the radius grows with each unit of height.
    pub fn slope(&self) -> f64 {
        self.slope
    }

    /// The tip.
    pub fn apex(&self) -> Point3 {
        self.frame.origin() + self.frame.z() * self.apex_height()
    }

    fn apex_height(&self) -> f64 {
        -self.radius / self.slope
    }

    fn radius_at(&self, v: f64) -> f64 {
        self.radius + self.slope * v
    }
}

impl ParametricSurface for Cone {
    fn domain(&self) -> Bounds2 {
        let heights = Interval::between(self.apex_height(), f64::INFINITY.copysign(self.slope));
        Bounds2::from_intervals([Interval::TURN, heights])
    }

    #[inline]
    fn second_derivatives(&self, uv: Point2) -> SecondDerivatives {
        let (at, along) = (Vector2::new(self.radius_at(uv.y), uv.y), Vector2::new(self.slope, 1.0));
        meridian::turned(&self.frame, uv.x, [at, along, Vector2::zeros()])
    }

    fn bend(&self, region: &Bounds2) -> Bend {
        let widest = self.radius_at(region.min.y).abs().max(self.radius_at(region.max.y).abs());
        Bend { uu: widest, uv: self.slope.abs(), vv: 0.0 }
    }

    fn normal(&self, uv: Point2) -> Option<Vector3> {
        Some((meridian::radial(&self.frame, uv.x) - self.frame.z() * self.slope).normalize())
    }

    fn period(&self, parameter: Parameter) -> Option<f64> {
        (parameter == Parameter::U).then_some(TAU)
    }

    fn poles(&self, _tolerance: f64) -> Vec<Pole> {
        let (value, upper) = (self.apex_height(), self.slope < 0.0);
        vec![Pole { fixed: Parameter::V, value, upper, point: self.apex() }]
    }

    fn parameters_near(&self, point: Point3, guess: Point2) -> Point2 {
        let (u, at) = meridian::unturned(&self.frame, point, guess.x);
        let v = ((at.x - self.radius) * self.slope + at.y) / (1.0 + self.slope * self.slope);
        Point2::new(u, self.domain().interval(1).clamp(v))
    }

    fn parameters_of(&self, point: Point3, _tolerance: f64) -> Point2 {
        self.parameters_near(point, Point2::new(PI, 0.0))
    }
}
