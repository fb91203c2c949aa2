use std::f64::consts::{PI, TAU};

use serde::Serialize;
use spokeshave_math::internal::check;
use spokeshave_math::tolerance::RELATIVE;
use spokeshave_math::{Bounds2, Frame, Interval, Point2, Point3, ValueError, Vector2, Vector3};

use crate::{Bend, Parameter, ParametricSurface, Pole, SecondDerivatives, SurfaceError, meridian};

/// A circle turned about the z axis of a frame: u is the angle about the axis, and v the angle
/// round the tube, from its outer equator upwards.
///
/// Where the circle reaches the axis, the torus is the part swept by its arc on the near side, and
/// v runs from one pole to the other. That is an apple for a major radius above zero, and a lemon
/// for one below.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Torus {
    frame: Frame,
    major_radius: f64,
    minor_radius: f64,
}

deserialize_with!(Torus::new(frame: Frame, major_radius: f64, minor_radius: f64));

impl Torus {
    /// The torus whose tube has `minor_radius` and lies `major_radius` from the axis.
    pub fn new(frame: Frame, major_radius: f64, minor_radius: f64) -> Result<Self, SurfaceError> {
        let name = "the major radius";
        check::positive("the minor radius", minor_radius)?;
        if check::finite(name, major_radius)? <= -minor_radius {
            let expected = "more than minus the minor radius";
            return Err(ValueError::OutOfRange { name, value: major_radius, expected }.into());
        }
        Ok(Self { frame, major_radius, minor_radius })
    }

    /// The frame whose origin is its centre and whose z axis is its axis.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The distance from the axis to the middle of the tube.
    pub fn major_radius(&self) -> f64 {
        self.major_radius
    }

    /// The radius of the tube.
    pub fn minor_radius(&self) -> f64 {
        self.minor_radius
    }

    /// Whether it has a hole, and so no poles.
    pub fn is_ring(&self) -> bool {
        self.major_radius > self.minor_radius * (1.0 + RELATIVE)
    }

    fn tube_angles(&self) -> Interval {
        if self.is_ring() {
            return Interval::TURN;
        }
        let end = (-self.major_radius / self.minor_radius).max(-1.0).acos();
        Interval::new(-end, end)
    }
}

impl ParametricSurface for Torus {
    fn domain(&self) -> Bounds2 {
        Bounds2::from_intervals([Interval::TURN, self.tube_angles()])
    }

    #[inline]
    fn second_derivatives(&self, uv: Point2) -> SecondDerivatives {
        let (sin, cos) = uv.y.sin_cos();
        let out = Vector2::new(cos, sin) * self.minor_radius;
        let at = out + Vector2::x() * self.major_radius;
        meridian::turned(&self.frame, uv.x, [at, Vector2::new(-out.y, out.x), -out])
    }

    fn bend(&self, region: &Bounds2) -> Bend {
        let (angles, tube) = (region.interval(1), self.minor_radius);
        let widest = self.major_radius + tube * meridian::cosines(angles).end;
        Bend { uu: widest.abs(), uv: tube * meridian::largest_sine(angles), vv: tube }
    }

    fn normal(&self, uv: Point2) -> Option<Vector3> {
        let (sin, cos) = uv.y.sin_cos();
        Some(meridian::radial(&self.frame, uv.x) * cos + self.frame.z() * sin)
    }

    fn period(&self, parameter: Parameter) -> Option<f64> {
        (parameter == Parameter::U || self.is_ring()).then_some(TAU)
    }

    fn poles(&self, _tolerance: f64) -> Vec<Pole> {
        if self.is_ring() {
            return Vec::new();
        }
        let end = self.tube_angles().end;
        Vec::from([-end, end].map(|value| Pole {
            fixed: Parameter::V,
            value,
            upper: value > 0.0,
            point: self.frame.origin() + self.frame.z() * (self.minor_radius * value.sin()),
        }))
    }

    fn parameters_near(&self, point: Point3, guess: Point2) -> Point2 {
        let (u, at) = meridian::unturned(&self.frame, point, guess.x);
        let v = meridian::angle_near(at.y.atan2(at.x - self.major_radius), guess.y);
        if self.is_ring() {
            return Point2::new(u, v);
        }
        // Both poles of a horn torus are one point; the guess tells them apart.
        let angles = self.tube_angles();
        let v = if angles.grown(RELATIVE).contains(v) { v } else { meridian::angle_near(v, 0.0) };
        Point2::new(u, angles.clamp(v))
    }

    fn parameters_of(&self, point: Point3, _tolerance: f64) -> Point2 {
        self.parameters_near(point, Point2::new(PI, self.tube_angles().middle()))
    }
}
