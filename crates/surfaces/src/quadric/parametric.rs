//! Between a quadric's equation and the surfaces that faces lie on.

use std::f64::consts::FRAC_PI_2;

use spokeshave_curves::{Circle, Curve3, Hyperbola, Parabola};
use spokeshave_math::internal::check;
use spokeshave_math::tolerance::{ANGULAR, RELATIVE};
use spokeshave_math::{Bounds2, Frame, Interval, Matrix3, Point3, Transform3, Vector3};

use super::{Quadric, QuadricKind};
use crate::{
    BezierPatch, Cone, Cylinder, Extruded, NurbsSurface, Parameter, Plane, Revolved, Sphere,
    Surface, SurfaceError,
};

/// A connected part of a quadric in parametric form.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct QuadricPiece {
    /// The surface that it lies on.
    pub surface: Surface,
    /// Its parameters there.
    pub region: Bounds2,
    /// Whether the surface's normal points against the quadric's gradient.
    pub reversed: bool,
}

impl QuadricPiece {
    /// Exactly the same shape as a NURBS patch.
    pub fn to_nurbs(&self) -> Result<NurbsSurface, SurfaceError> {
        self.surface.to_nurbs(&self.region)
    }
}

impl Quadric {
    /// The parametric form of the part within `reach` of the frame's origin along z, and along any
    /// other axis in which that leaves it without end. An ellipsoid is always whole.
    ///
    /// There is one piece for each sheet, nappe or plane, and none if the quadric has no area there.
    pub fn pieces(&self, reach: f64) -> Result<Vec<QuadricPiece>, SurfaceError> {
        use QuadricKind as Kind;
        let end = Vector3::repeat(check::positive("the reach", reach)?).component_div(&self.radii);
        let (origin, world) = (Point3::origin(), Frame::WORLD);
        let [x, y, z] = [0, 1, 2].map(|i| Vector3::ith(i, 1.0));
        let around = |half: f64| Interval::new(-half, half);
        let piece = |surface: Surface, us, vs| (surface, Bounds2::from_intervals([us, vs]));
        let turned = |profile: Curve3| -> Result<_, SurfaceError> {
            let vs = profile.domain();
            Ok(piece(Revolved::new(world, profile)?.into(), Interval::TURN, vs))
        };
        let drawn = |profile: Curve3, along: Vector3, half: f64| -> Result<_, SurfaceError> {
            let us = profile.domain();
            Ok(piece(Extruded::new(profile, along)?.into(), us, around(half)))
        };
        let flat = |through: Vector3,
                    normal: Vector3,
                    along: Vector3,
                    us: f64,
                    vs: f64|
         -> Result<_, SurfaceError> {
            Ok(piece(
                Plane::new(Frame::new(through, normal, along)?).into(),
                around(us),
                around(vs),
            ))
        };
        let units = match self.kind() {
            Kind::Sphere | Kind::Ellipsoid => {
                vec![piece(Sphere::new(world, 1.0)?.into(), Interval::TURN, around(FRAC_PI_2))]
            }
            Kind::EllipticParaboloid => {
                vec![turned(Parabola::new(origin, x, z, Interval::new(0.0, end.z.sqrt()))?.into())?]
            }
            Kind::HyperbolicParaboloid => {
                // Along its two families of lines it is bilinear; along X and Y it is quadratic.
                let half = end.xy();
                let side = |i: usize, half: f64| {
                    (half * (i as f64 - 1.0), half * half * [1.0, -1.0, 1.0][i])
                };
                let point = |i, j| {
                    let ((x, xx), (y, yy)) = (side(i, half.x), side(j, half.y));
                    Point3::new(x, y, xx - yy)
                };
                let net = (0..3).map(|i| (0..3).map(|j| point(i, 2 - j)).collect()).collect();
                vec![piece(BezierPatch::new(net)?.into(), Interval::UNIT, Interval::UNIT)]
            }
            Kind::EllipticCone => vec![
                piece(
                    Cone::new(world, 0.0, 1.0)?.into(),
                    Interval::TURN,
                    Interval::new(0.0, end.z),
                ),
                piece(
                    Cone::new(world, 0.0, -1.0)?.into(),
                    Interval::TURN,
                    Interval::new(-end.z, 0.0),
                ),
            ],
            Kind::HyperboloidOfOneSheet => {
                vec![turned(Hyperbola::new(origin, x, z, around(end.z.asinh()))?.into())?]
            }
            Kind::HyperboloidOfTwoSheets if end.z > 1.0 => vec![
                turned(Hyperbola::new(origin, z, x, Interval::new(0.0, end.z.acosh()))?.into())?,
                turned(Hyperbola::new(origin, -z, -x, Interval::new(-end.z.acosh(), 0.0))?.into())?,
            ],
            Kind::EllipticCylinder
                if (self.radii.x - self.radii.y).abs() <= ANGULAR * self.radii.x =>
            {
                let surface = Cylinder::new(self.frame, self.radii.x)?.into();
                let (surface, region) = piece(surface, Interval::TURN, around(reach));
                return Ok(vec![QuadricPiece { surface, region, reversed: self.factor < 0.0 }]);
            }
            Kind::EllipticCylinder => {
                vec![drawn(Circle::new(origin, x, y, 1.0)?.into(), z, end.z)?]
            }
            Kind::HyperbolicCylinder => vec![
                drawn(Hyperbola::new(origin, x, y, around(end.y.asinh()))?.into(), z, end.z)?,
                drawn(Hyperbola::new(origin, -x, -y, around(end.y.asinh()))?.into(), z, end.z)?,
            ],
            Kind::ParabolicCylinder => {
                vec![drawn(Parabola::new(origin, x, z, around(end.z.sqrt()))?.into(), -y, end.y)?]
            }
            Kind::CrossingPlanes => {
                let half = end.x.min(end.y) * std::f64::consts::SQRT_2;
                vec![
                    flat(origin.coords, x + y, z, end.z, half)?,
                    flat(origin.coords, x - y, z, end.z, half)?,
                ]
            }
            Kind::ParallelPlanes => {
                vec![flat(x, x, z, end.z, end.y)?, flat(-x, -x, z, end.z, end.y)?]
            }
            Kind::DoublePlane => vec![flat(origin.coords, x, z, end.z, end.y)?],
            Kind::Plane => vec![flat(origin.coords, -z, x, end.x, end.y)?],
            Kind::HyperboloidOfTwoSheets | Kind::Line | Kind::Point | Kind::Empty => Vec::new(),
        };
        let place = |(surface, region): (Surface, Bounds2)| {
            let image = surface.transformed(&self.placement())?;
            let reversed = image.flipped != (self.factor < 0.0);
            Ok(QuadricPiece {
                region: region.transformed(&image.parameters),
                surface: image.surface,
                reversed,
            })
        };
        units.into_iter().map(place).collect()
    }
}

impl Surface {
    /// The quadric that the surface is part of, if its kind shows that: a plane, sphere, cylinder
    /// or cone, a conic that is extruded or turned about its own axis, a saddle as a Bézier patch
    /// of degree 1 or as [`Quadric::pieces`] gives it, or any of these stretched.
    pub fn to_quadric(&self) -> Option<Quadric> {
        use QuadricKind as Kind;
        match self {
            Self::Plane(s) => Quadric::new(Kind::Plane, *s.frame(), [1.0; 3])
                .map(|q| Quadric { factor: -1.0, ..q })
                .ok(),
            Self::Sphere(s) => Quadric::new(Kind::Sphere, *s.frame(), [s.radius(); 3]).ok(),
            Self::Cylinder(s) => {
                Quadric::new(Kind::EllipticCylinder, *s.frame(), [s.radius(); 3]).ok()
            }
            Self::Cone(s) => {
                let frame = Frame::new(s.apex(), s.frame().z(), s.frame().x()).ok()?;
                Quadric::new(Kind::EllipticCone, frame, [s.slope().abs(), s.slope().abs(), 1.0])
                    .ok()
            }
            Self::Stretched(s) => s.base().to_quadric()?.transformed(s.transform()).ok(),
            Self::Extruded(s) => {
                let frame = Frame::from_z(s.profile().start(), s.direction()).ok()?;
                let [a, b, c, d, e, f] = s.profile().implicit_in(&frame)?.coefficients;
                placed([a, c, 0.0, b, 0.0, 0.0, d, e, 0.0, f], &frame)
            }
            Self::Revolved(s) => turned_conic(s),
            Self::Bezier(s) => saddle(s.as_nurbs()),
            Self::Torus(_) | Self::Nurbs(_) => None,
        }
    }
}

fn placed(coefficients: [f64; 10], frame: &Frame) -> Option<Quadric> {
    Quadric::from_coefficients(coefficients).ok()?.moved(&frame.placement()).ok()
}

fn turned_conic(surface: &Revolved) -> Option<Quadric> {
    let (profile, axis) = (surface.profile(), surface.frame().z());
    let points: Vec<Point3> = profile.domain().steps(3).map(|t| profile.point(t)).collect();
    let foot = |point: Point3| {
        surface.frame().origin() + axis * (point - surface.frame().origin()).dot(&axis)
    };
    let out = points
        .iter()
        .map(|&point| point - foot(point))
        .max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
    let meridian = Frame::new(foot(points[0]), out.cross(&axis), out).ok()?;
    let size = points.iter().map(|point| (point - meridian.origin()).norm()).fold(0.0, f64::max);
    let [a, b, c, d, e, f] = profile.implicit_in(&meridian)?.coefficients;
    let is_flat = points.iter().all(|&point| meridian.to_local(point).z.abs() <= RELATIVE * size);
    let is_even = b.abs() + d.abs() / size <= RELATIVE * a.abs();
    let frame = Frame::new(meridian.origin(), axis, out).ok().filter(|_| is_flat && is_even)?;
    placed([a, a, c, 0.0, 0.0, 0.0, 0.0, 0.0, e, f], &frame)
}

/// A polynomial patch of degree 2 at most, all of whose second derivatives are constant and parallel.
fn saddle(patch: &NurbsSurface) -> Option<Quadric> {
    use crate::ParametricSurface;
    if patch.weights().is_some() || Parameter::BOTH.iter().any(|&p| patch.knots(p).degree() > 2) {
        return None;
    }
    let at = patch.second_derivatives(patch.domain().center());
    let seconds = [at.duu, at.duv, at.dvv];
    let axis = seconds.into_iter().max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
    let size = patch.control_bounds().diagonal();
    // A patch that is nearly flat, or seen edge on along the axis, has no usable equation.
    if at.du.cross(&at.dv).dot(&axis).abs() <= RELATIVE.sqrt() * size.powi(3) {
        return None;
    }
    let [uu, uv, vv] = seconds.map(|second| second.dot(&axis) / axis.norm_squared());
    let is_alike = patch.domain().corners().all(|corner| {
        let there = patch.second_derivatives(corner);
        [there.duu - axis * uu, there.duv - axis * uv, there.dvv - axis * vv]
            .iter()
            .all(|rest| rest.norm() <= ANGULAR * size)
    });
    let graph =
        Quadric::from_coefficients([uu / 2.0, vv / 2.0, 0.0, uv, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0])
            .ok()
            .filter(|_| is_alike)?;
    graph
        .transformed(&Transform3::from_parts(
            Matrix3::from_columns(&[at.du, at.dv, axis]),
            at.point.coords,
        ))
        .ok()
}
