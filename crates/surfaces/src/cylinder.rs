use std::f64::consts::{PI, TAU};

use serde::Serialize;
use spokeshave_math::internal::check;
use spokeshave_math::{Bounds2, Frame, Interval, Point2, Point3, Vector2, Vector3};

use crate::{Bend, Parameter, ParametricSurface, SecondDerivatives, SurfaceError, meridian};

/// A circular cylinder about the z axis of a frame: u is the angle and v the height.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Cylinder {
    frame: Frame,
    radius: f64,
}

deserialize_with!(Cylinder::new(frame: Frame, radius: f64));

impl Cylinder {
    /// The cylinder of the given radius, facing away from its axis.
    pub fn new(frame: Frame, radius: f64) -> Result<Self, SurfaceError> {
        Ok(Self { frame, radius: check::positive("the radius", radius)? })
    }

    /// The frame whose z axis is its axis.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The radius.
    pub fn radius(&self) -> f64 {
        self.radius
    }
}

impl ParametricSurface for Cylinder {
    fn domain(&self) -> Bounds2 {
        Bounds2::from_intervals([Interval::TURN, Interval::ALL])
    }

    #[inline]
    fn second_derivatives(&self, uv: Point2) -> SecondDerivatives {
        let at = Vector2::new(self.radius, uv.y);
        meridian::turned(&self.frame, uv.x, [at, Vector2::y(), Vector2::zeros()])
    }

    fn bend(&self, _region: &Bounds2) -> Bend {
        Bend { uu: self.radius, ..Bend::default() }
    }

    fn normal(&self, uv: Point2) -> Option<Vector3> {
        Some(meridian::radial(&self.frame, uv.x))
    }

    fn period(&self, parameter: Parameter) -> Option<f64> {
        (parameter == Parameter::U).then_some(TAU)
    }

    fn parameters_near(&self, point: Point3, guess: Point2) -> Point2 {
        let (u, at) = meridian::unturned(&self.frame, point, guess.x);
        Point2::new(u, at.y)
    }

    fn parameters_of(&self, point: Point3, _tolerance: f64) -> Point2 {
        self.parameters_near(point, Point2::new(PI, 0.0))
    }
}
