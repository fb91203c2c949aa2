//! Surfaces of the second degree, held as a standard equation in a frame.

mod classify;
mod parametric;
mod section;

use std::cmp::Ordering;
use std::fmt;

use spokeshave_math::internal::{check, roots};
use spokeshave_math::tolerance::{ANGULAR, ROUNDING};
use spokeshave_math::{Frame, Matrix, Point3, Transform3, ValueError, Vector3};

pub use self::parametric::QuadricPiece;
use crate::{Ray, RayHit, SurfaceError};

/// The kinds of quadric. Their equations are in X = x/a, Y = y/b and Z = z/c, for the radii a, b, c.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QuadricKind {
    /// X² + Y² + Z² = 1, with equal radii.
    Sphere,
    /// X² + Y² + Z² = 1.
    Ellipsoid,
    /// X² + Y² = Z.
    EllipticParaboloid,
    /// X² - Y² = Z.
    HyperbolicParaboloid,
    /// X² + Y² = Z².
    EllipticCone,
    /// X² + Y² = Z² + 1.
    HyperboloidOfOneSheet,
    /// X² + Y² = Z² - 1.
    HyperboloidOfTwoSheets,
    /// X² + Y² = 1.
    EllipticCylinder,
    /// X² - Y² = 1.
    HyperbolicCylinder,
    /// X² = Z.
    ParabolicCylinder,
    /// X² = Y².
    CrossingPlanes,
    /// X² = 1.
    ParallelPlanes,
    /// X² = 0.
    DoublePlane,
    /// 0 = Z.
    Plane,
    /// X² + Y² = 0.
    Line,
    /// X² + Y² + Z² = 0.
    Point,
    /// An equation with no real solution, such as X² + Y² + Z² = -1.
    Empty,
}

/// The coefficients of X², Y², Z², Z and 1.
type Standard = [i8; 5];

const KINDS: [(QuadricKind, Standard, &str); 17] = [
    (QuadricKind::Ellipsoid, [1, 1, 1, 0, -1], "ellipsoid"),
    (QuadricKind::Sphere, [1, 1, 1, 0, -1], "sphere"),
    (QuadricKind::EllipticParaboloid, [1, 1, 0, -1, 0], "elliptic paraboloid"),
    (QuadricKind::HyperbolicParaboloid, [1, -1, 0, -1, 0], "hyperbolic paraboloid"),
    (QuadricKind::EllipticCone, [1, 1, -1, 0, 0], "elliptic cone"),
    (QuadricKind::HyperboloidOfOneSheet, [1, 1, -1, 0, -1], "hyperboloid of one sheet"),
    (QuadricKind::HyperboloidOfTwoSheets, [1, 1, -1, 0, 1], "hyperboloid of two sheets"),
    (QuadricKind::EllipticCylinder, [1, 1, 0, 0, -1], "elliptic cylinder"),
    (QuadricKind::HyperbolicCylinder, [1, -1, 0, 0, -1], "hyperbolic cylinder"),
    (QuadricKind::ParabolicCylinder, [1, 0, 0, -1, 0], "parabolic cylinder"),
    (QuadricKind::CrossingPlanes, [1, -1, 0, 0, 0], "pair of crossing planes"),
    (QuadricKind::ParallelPlanes, [1, 0, 0, 0, -1], "pair of parallel planes"),
    (QuadricKind::DoublePlane, [1, 0, 0, 0, 0], "double plane"),
    (QuadricKind::Plane, [0, 0, 0, -1, 0], "plane"),
    (QuadricKind::Line, [1, 1, 0, 0, 0], "line"),
    (QuadricKind::Point, [1, 1, 1, 0, 0], "point"),
    (QuadricKind::Empty, [1, 1, 1, 0, 1], "empty set"),
];

impl QuadricKind {
    fn row(self) -> (Self, Standard, &'static str) {
        KINDS.into_iter().find(|row| row.0 == self).unwrap_or(KINDS[0])
    }
}

impl fmt::Display for QuadricKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.row().2)
    }
}

/// The points at which a polynomial of the second degree is zero. It is negative inside.
///
/// ```
/// use spokeshave_surfaces::{Quadric, QuadricKind};
///
/// // x y - z = 0
/// let saddle = Quadric::from_coefficients([0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0])?;
/// assert_eq!(saddle.kind(), QuadricKind::HyperbolicParaboloid);
/// assert!((saddle.value([2.0, 3.0, 1.0]) - 5.0).abs() < 1e-12);
/// # Ok::<(), spokeshave_surfaces::SurfaceError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quadric {
    frame: Frame,
    radii: Vector3,
    standard: Standard,
    /// The polynomial is this times the standard one.
    factor: f64,
}

impl Quadric {
    /// The quadric that has the equation of `kind` in `frame`. A radius that the equation lacks
    /// has no effect.
    pub fn new(
        kind: QuadricKind,
        frame: Frame,
        radii: impl Into<Vector3>,
    ) -> Result<Self, SurfaceError> {
        let quadric = Self { frame, radii: radii.into(), standard: kind.row().1, factor: 1.0 };
        quadric
            .radii
            .iter()
            .try_for_each(|&radius| check::positive("a radius", radius).map(drop))?;
        if kind == QuadricKind::Sphere && quadric.kind() != kind {
            let (name, expected) = ("each radius of a sphere", "equal to the least");
            return Err(
                ValueError::OutOfRange { name, value: quadric.radii.max(), expected }.into()
            );
        }
        Ok(quadric)
    }

    /// Classifies `A x² + B y² + C z² + D xy + E yz + F zx + G x + H y + J z + K`.
    pub fn from_coefficients(coefficients: [f64; 10]) -> Result<Self, SurfaceError> {
        coefficients.iter().try_for_each(|&x| check::finite("a coefficient", x).map(drop))?;
        let [a, b, c, d, e, f, g, h, j, k] = coefficients;
        let upper = Matrix::<4>::new(a, d, f, g, 0.0, b, e, h, 0.0, 0.0, c, j, 0.0, 0.0, 0.0, k);
        classify::classify(&((upper + upper.transpose()) / 2.0), 0.0)
    }

    /// The coefficients, in the order of [`from_coefficients`](Self::from_coefficients).
    pub fn coefficients(&self) -> [f64; 10] {
        let origin = self.frame.origin().coords;
        let m = self.form_in(&Transform3::translation(-origin).then(&self.shrinking()));
        let [d, e, f, g, h, j] = [m.m12, m.m23, m.m13, m.m14, m.m24, m.m34].map(|half| 2.0 * half);
        [m.m11, m.m22, m.m33, d, e, f, g, h, j, m.m44].map(|x| x * self.factor)
    }

    /// Its kind.
    pub fn kind(&self) -> QuadricKind {
        let is_round = self.radii.max() - self.radii.min() <= ANGULAR * self.radii.max();
        match KINDS.iter().find(|row| row.1 == self.standard).map(|row| row.0) {
            Some(QuadricKind::Ellipsoid) if is_round => QuadricKind::Sphere,
            kind => kind.unwrap_or(QuadricKind::Empty),
        }
    }

    /// The frame in which it has the equation of its kind.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The radii a, b and c in that equation.
    pub fn radii(&self) -> Vector3 {
        self.radii
    }

    /// The polynomial at a point.
    pub fn value(&self, point: impl Into<Point3>) -> f64 {
        self.factor * self.terms(self.unit_point(point.into())).iter().sum::<f64>()
    }

    /// The gradient of the polynomial, which points outwards.
    pub fn gradient(&self, point: impl Into<Point3>) -> Vector3 {
        let slope = self.slope(self.unit_point(point.into())).component_div(&self.radii);
        self.frame.vector_to_world(slope) * self.factor
    }

    /// `Less` inside, `Greater` outside, and `Equal` on the surface to rounding.
    pub fn side(&self, point: impl Into<Point3>) -> Ordering {
        let point = point.into();
        let size: f64 = self.terms(self.unit_point(point)).iter().map(|term| term.abs()).sum();
        let noise = size * self.factor.abs() + self.gradient(point).norm() * point.coords.amax();
        let value = self.value(point);
        if value.abs() <= ROUNDING * noise { Ordering::Equal } else { value.total_cmp(&0.0) }
    }

    /// The points at which a ray meets it, nearest first: one where the ray touches, and none
    /// where it lies in the surface.
    pub fn ray_hits(&self, ray: &Ray) -> Vec<RayHit> {
        // From the point nearest to the centre, a distant origin costs no digits.
        let start = ray.foot_of(self.frame.origin());
        let (p, d) = (self.unit_point(ray.point(start)), self.shrinking().vector(ray.direction()));
        let settled = |terms: &[f64], size: f64| {
            Some(terms.iter().sum::<f64>()).filter(|sum| sum.abs() > ROUNDING * size).unwrap_or(0.0)
        };
        let a = settled(
            &self.terms(d)[..3],
            self.terms(d)[..3].iter().map(|term| term.abs()).sum::<f64>()
                + ROUNDING * d.norm_squared(),
        );
        let b = settled(&[self.slope(p).dot(&d)], self.slope(p).norm() * d.norm());
        let c = settled(&self.terms(p), self.terms(p).iter().map(|term| term.abs()).sum());
        let hit = |distance: f64| {
            let point = ray.point(distance);
            RayHit { distance, point, normal: self.gradient(point).try_normalize(0.0), uv: None }
        };
        roots::quadratic(a, b, c)
            .into_iter()
            .map(|t| start + t)
            .filter(|&t| t >= 0.0)
            .map(hit)
            .collect()
    }

    /// The image under an affine map, with the same value at corresponding points.
    pub fn transformed(&self, transform: &Transform3) -> Result<Self, SurfaceError> {
        let back = Transform3::from_parts(transform.inverse()?.linear(), Vector3::zeros());
        let image =
            classify::classify(&(self.form_in(&back.then(&self.shrinking())) * self.factor), 0.0)?;
        image.moved(&Transform3::translation(transform.point(self.frame.origin()).coords))
    }

    /// After a rigid motion.
    fn moved(self, motion: &Transform3) -> Result<Self, SurfaceError> {
        Ok(Self { frame: self.frame.transformed(motion)?, ..self })
    }

    /// The map from the coordinates X, Y, Z of the standard equation to the world.
    fn placement(&self) -> Transform3 {
        Transform3::stretching(self.radii).then(&self.frame.placement())
    }

    /// The linear part of the inverse of [`placement`](Self::placement).
    fn shrinking(&self) -> Transform3 {
        Transform3::from_parts(self.frame.placement().linear().transpose(), Vector3::zeros())
            .then(&Transform3::stretching(self.radii.map(f64::recip)))
    }

    fn unit_point(&self, point: Point3) -> Vector3 {
        self.frame.to_local(point).coords.component_div(&self.radii)
    }

    fn terms(&self, p: Vector3) -> [f64; 5] {
        let [x, y, z, linear, constant] = self.standard.map(f64::from);
        [x * p.x * p.x, y * p.y * p.y, z * p.z * p.z, linear * p.z, constant]
    }

    fn slope(&self, p: Vector3) -> Vector3 {
        let [x, y, z, linear, _] = self.standard.map(f64::from);
        Vector3::new(2.0 * x * p.x, 2.0 * y * p.y, 2.0 * z * p.z + linear)
    }

    /// The symmetric matrix of the standard polynomial, in coordinates that `map` takes to X, Y, Z.
    fn form_in(&self, map: &Transform3) -> Matrix<4> {
        let [x, y, z, linear, constant] = self.standard.map(f64::from);
        let mut form = Matrix::<4>::from_diagonal(&[x, y, z, constant].into());
        (form.m34, form.m43) = (linear / 2.0, linear / 2.0);
        let mut lift = map.linear().to_homogeneous();
        lift.set_column(3, &map.offset().push(1.0));
        lift.transpose() * form * lift
    }
}
