use std::f64::consts::{PI, TAU};

use serde::Serialize;
use spokeshave_curves::Curve3;
use spokeshave_math::tolerance::ANGULAR;
use spokeshave_math::{Bounds2, Frame, Interval, Point2, Point3, Vector3};

use crate::extruded::{PROBES, closes, jump_of};
use crate::{
    Bend, Parameter, ParametricSurface, Pole, SecondDerivatives, SurfaceError, inversion, meridian,
};

/// A curve turned about the z axis of a frame: `profile(v)`, turned by the angle u.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Revolved {
    frame: Frame,
    profile: Box<Curve3>,
}

deserialize_with!(Revolved::new(frame: Frame, profile: Curve3));

impl Revolved {
    /// The surface that `profile`, given in world coordinates, sweeps about the z axis of `frame`.
    /// The profile may touch the axis at its ends, which are then poles.
    pub fn new(frame: Frame, profile: impl Into<Curve3>) -> Result<Self, SurfaceError> {
        let surface = Self { frame, profile: Box::new(profile.into()) };
        let sweeps_area = |v: f64| {
            let at = surface.derivatives(Point2::new(0.0, v));
            at.du.cross(&at.dv).norm() > ANGULAR * (at.point - frame.origin()).norm() * at.dv.norm()
        };
        if !surface.profile.domain().steps(PROBES).any(sweeps_area) {
            return Err(SurfaceError::NoArea { reason: "the profile turns within itself" });
        }
        Ok(surface)
    }

    /// The frame whose z axis is its axis.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The curve at u = 0.
    pub fn profile(&self) -> &Curve3 {
        &self.profile
    }

    fn distance_from_axis(&self, v: f64) -> f64 {
        (self.profile.point(v) - self.frame.origin()).cross(&self.frame.z()).norm()
    }
}

impl ParametricSurface for Revolved {
    fn domain(&self) -> Bounds2 {
        Bounds2::from_intervals([Interval::TURN, self.profile.domain()])
    }

    fn second_derivatives(&self, uv: Point2) -> SecondDerivatives {
        let (axis, (sin, cos)) = (self.frame.z(), uv.x.sin_cos());
        let turn =
            |w: Vector3| w * cos + axis.cross(&w) * sin + axis * (axis.dot(&w) * (1.0 - cos));
        let at = self.profile.derivatives(uv.y);
        let (offset, dv) = (turn(at.point - self.frame.origin()), turn(at.first));
        let du = axis.cross(&offset);
        let (duu, duv, dvv) = (axis.cross(&du), axis.cross(&dv), turn(at.second));
        SecondDerivatives { point: self.frame.origin() + offset, du, dv, duu, duv, dvv }
    }

    fn bend(&self, region: &Bounds2) -> Bend {
        let range = region.interval(1);
        let (bounds, half) = (self.profile.derivative_bounds(range), range.length() / 2.0);
        let outward = self.profile.derivative(range.middle()).cross(&self.frame.z()).norm();
        let uv = bounds.first.min(outward + bounds.second * half + bounds.jump);
        Bend { uu: self.distance_from_axis(range.middle()) + uv * half, uv, vv: bounds.second }
    }

    fn period(&self, parameter: Parameter) -> Option<f64> {
        match parameter {
            Parameter::U => Some(TAU),
            Parameter::V => self.profile.period().filter(|_| closes(&self.profile)),
        }
    }

    fn poles(&self, tolerance: f64) -> Vec<Pole> {
        let range = self.profile.domain();
        [(range.start, false), (range.end, true)]
            .into_iter()
            .filter(|&(value, _)| self.distance_from_axis(value) <= tolerance)
            .map(|(value, upper)| Pole {
                fixed: Parameter::V,
                value,
                upper,
                point: self.profile.point(value),
            })
            .collect()
    }

    fn breakpoints(&self, parameter: Parameter, range: Interval) -> Vec<f64> {
        match parameter {
            Parameter::U => vec![range.start, range.end],
            Parameter::V => self.profile.breakpoints(range),
        }
    }

    fn jump(&self, _parameter: Parameter, at: f64, _along: Interval) -> f64 {
        jump_of(&self.profile, at)
    }

    fn parameters_of(&self, point: Point3, tolerance: f64) -> Point2 {
        let angle = |point: Point3| meridian::unturned(&self.frame, point, PI).0;
        let seed = |v: f64| Point2::new(angle(point) - angle(self.profile.point(v)), v);
        let seeds = inversion::seeds(self, Parameter::V).into_iter().map(seed);
        inversion::search(self, point, tolerance, seeds)
    }
}
