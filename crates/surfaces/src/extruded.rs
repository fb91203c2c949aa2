use serde::Serialize;
use spokeshave_curves::Curve3;
use spokeshave_math::internal::check;
use spokeshave_math::tolerance::ANGULAR;
use spokeshave_math::{Bounds2, Interval, Point2, Point3, Vector3};

use crate::{Bend, Parameter, ParametricSurface, SecondDerivatives, SurfaceError, inversion};

/// A curve moved along a straight line: `profile(u) + v · direction`.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Extruded {
    profile: Box<Curve3>,
    direction: Vector3,
}

deserialize_with!(Extruded::new(profile: Curve3, direction: Vector3));

impl Extruded {
    /// The surface that `profile` sweeps along `direction`, whose length is the unit of v.
    pub fn new(
        profile: impl Into<Curve3>,
        direction: impl Into<Vector3>,
    ) -> Result<Self, SurfaceError> {
        let (profile, direction) = (Box::new(profile.into()), direction.into());
        let along = check::direction("the direction", direction)?;
        let start = profile.start();
        let leaves_the_line = |t: f64| {
            let offset = profile.point(t) - start;
            offset.cross(&along).norm() > ANGULAR * offset.norm()
        };
        if !profile.domain().steps(PROBES).any(leaves_the_line) {
            return Err(SurfaceError::NoArea { reason: "the profile lies along the direction" });
        }
        Ok(Self { profile, direction })
    }

    /// The curve at v = 0.
    pub fn profile(&self) -> &Curve3 {
        &self.profile
    }

    /// The displacement from v = 0 to v = 1.
    pub fn direction(&self) -> Vector3 {
        self.direction
    }
}

/// How many points of a profile are tried before it is taken to sweep no area.
pub(crate) const PROBES: usize = 61;

/// A bound on the change of a curve's derivative across one of its breakpoints.
pub(crate) fn jump_of(curve: &Curve3, at: f64) -> f64 {
    let around = Interval::new(at, at).grown(ANGULAR * curve.domain().length());
    curve.derivative_bounds(around).jump
}

impl ParametricSurface for Extruded {
    fn domain(&self) -> Bounds2 {
        Bounds2::from_intervals([self.profile.domain(), Interval::ALL])
    }

    fn second_derivatives(&self, uv: Point2) -> SecondDerivatives {
        let (at, zero) = (self.profile.derivatives(uv.x), Vector3::zeros());
        let point = at.point + self.direction * uv.y;
        SecondDerivatives {
            point,
            du: at.first,
            dv: self.direction,
            duu: at.second,
            duv: zero,
            dvv: zero,
        }
    }

    fn point(&self, uv: Point2) -> Point3 {
        self.profile.point(uv.x) + self.direction * uv.y
    }

    fn bend(&self, region: &Bounds2) -> Bend {
        Bend { uu: self.profile.derivative_bounds(region.interval(0)).second, ..Bend::default() }
    }

    fn normal(&self, uv: Point2) -> Option<Vector3> {
        self.profile.tangent(uv.x)?.cross(&self.direction).try_normalize(0.0)
    }

    fn period(&self, parameter: Parameter) -> Option<f64> {
        self.profile.period().filter(|_| parameter == Parameter::U && closes(&self.profile))
    }

    fn breakpoints(&self, parameter: Parameter, range: Interval) -> Vec<f64> {
        match parameter {
            Parameter::U => self.profile.breakpoints(range),
            Parameter::V => vec![range.start, range.end],
        }
    }

    fn jump(&self, _parameter: Parameter, at: f64, _along: Interval) -> f64 {
        jump_of(&self.profile, at)
    }

    fn parameters_of(&self, point: Point3, tolerance: f64) -> Point2 {
        let per_v = self.direction / self.direction.norm_squared();
        let seed = |u: f64| Point2::new(u, (point - self.profile.point(u)).dot(&per_v));
        let seeds = inversion::seeds(self, Parameter::U).into_iter().map(seed);
        inversion::search(self, point, tolerance, seeds)
    }
}

/// Whether a periodic curve's domain is a whole period, and not an arc of one.
pub(crate) fn closes(curve: &Curve3) -> bool {
    curve.period().is_some_and(|period| curve.domain().length() >= period * (1.0 - ANGULAR))
}
