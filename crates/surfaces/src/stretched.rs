use serde::Serialize;
use spokeshave_math::{Bounds2, Interval, Point2, Point3, Transform3, Vector3};

use crate::{Bend, Parameter, ParametricSurface, Pole, SecondDerivatives, Surface, SurfaceError};

/// A surface with an axis under a map that does not keep angles: an ellipsoid from a sphere, an
/// elliptic cone from a cone. It is exact, and keeps the parameters of its base.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Stretched {
    base: Box<Surface>,
    transform: Transform3,
    #[serde(skip)]
    inverse: Box<Transform3>,
}

deserialize_with!(Stretched::new(base: Surface, transform: Transform3));

impl Stretched {
    /// The image of `base` under `transform`.
    pub fn new(base: impl Into<Surface>, transform: Transform3) -> Result<Self, SurfaceError> {
        match base.into() {
            Surface::Stretched(inner) => Self::new(*inner.base, inner.transform.then(&transform)),
            base => Ok(Self {
                base: Box::new(base),
                transform,
                inverse: Box::new(transform.inverse()?),
            }),
        }
    }

    /// The surface before the map, which is never itself stretched.
    pub fn base(&self) -> &Surface {
        &self.base
    }

    /// The map.
    pub fn transform(&self) -> &Transform3 {
        &self.transform
    }
}

impl ParametricSurface for Stretched {
    fn domain(&self) -> Bounds2 {
        self.base.domain()
    }

    fn second_derivatives(&self, uv: Point2) -> SecondDerivatives {
        let at = self.base.second_derivatives(uv);
        let [du, dv, duu, duv, dvv] =
            [at.du, at.dv, at.duu, at.duv, at.dvv].map(|vector| self.transform.vector(vector));
        SecondDerivatives { point: self.transform.point(at.point), du, dv, duu, duv, dvv }
    }

    fn bend(&self, region: &Bounds2) -> Bend {
        let (Bend { uu, uv, vv }, scale) = (self.base.bend(region), self.transform.max_scale());
        Bend { uu: uu * scale, uv: uv * scale, vv: vv * scale }
    }

    fn normal(&self, uv: Point2) -> Option<Vector3> {
        let side = self.transform.determinant().signum();
        Some(self.transform.normal(self.base.normal(uv)?) * side)
    }

    fn period(&self, parameter: Parameter) -> Option<f64> {
        self.base.period(parameter)
    }

    fn poles(&self, tolerance: f64) -> Vec<Pole> {
        let poles = self.base.poles(tolerance * self.inverse.max_scale()).into_iter();
        poles.map(|pole| Pole { point: self.transform.point(pole.point), ..pole }).collect()
    }

    fn breakpoints(&self, parameter: Parameter, range: Interval) -> Vec<f64> {
        self.base.breakpoints(parameter, range)
    }

    fn jump(&self, parameter: Parameter, at: f64, along: Interval) -> f64 {
        self.base.jump(parameter, at, along) * self.transform.max_scale()
    }

    fn parameters_near(&self, point: Point3, guess: Point2) -> Point2 {
        // Exact for a point on the surface, and a good start for one beside it. Deep inside a flat
        // ellipsoid it points to the rim, where the distance is level without being least.
        let start = self.base.parameters_near(self.inverse.point(point), guess);
        let [own, given] =
            [start, self.reach().clamp(guess)].map(|uv| (self.point(uv) - point).norm());
        crate::inversion::descend(self, point, if given < own { guess } else { start })
    }

    fn parameters_of(&self, point: Point3, tolerance: f64) -> Point2 {
        let tolerance_of_base = tolerance / self.transform.max_scale();
        let start = self.base.parameters_of(self.inverse.point(point), tolerance_of_base);
        crate::inversion::search(self, point, tolerance, [start].into_iter())
    }
}
