//! The curves in which a plane cuts a quadric.

use spokeshave_curves::{Circle, Curve3, Ellipse, Hyperbola, Line, Parabola};
use spokeshave_math::internal::check;
use spokeshave_math::tolerance::ANGULAR;
use spokeshave_math::{Frame, Interval, Matrix3, Point3, Transform3, Vector3};

use super::{Quadric, QuadricKind, classify};
use crate::{Plane, SurfaceError};

impl Quadric {
    /// The conic in which a plane cuts it: a circle, an ellipse, a parabola, the two branches of a
    /// hyperbola, or one or two lines. There is no curve where the plane misses the quadric,
    /// touches it at a point or is part of it. A curve without end is cut off `reach` to each side.
    pub fn section(&self, plane: &Plane, reach: f64) -> Result<Vec<Curve3>, SurfaceError> {
        check::positive("the reach", reach)?;
        // In the standard coordinates all radii are 1, so one threshold suits every term.
        let normal =
            self.frame.vector_to_local(plane.frame().z()).component_mul(&self.radii).normalize();
        let height = self.unit_point(plane.frame().origin()).dot(&normal);
        let cut = Frame::from_z(normal * height, normal)?;
        let flat = Transform3::from_parts(
            Matrix3::from_columns(&[cut.x(), cut.y(), Vector3::zeros()]),
            cut.origin().coords,
        );
        // The conic is the cross-section of a cylinder along the normal.
        let cylinder = match classify::classify(&self.form_in(&flat), 1.0 + height * height) {
            Err(SurfaceError::NoArea { .. }) => return Ok(Vec::new()),
            other => other?,
        };
        let to_world = flat.then(&self.placement());
        let map = cylinder.placement().then(&to_world);
        let (center, [x, y, z]) =
            (map.point(Point3::origin()), [0, 1, 2].map(|i| map.vector(Vector3::ith(i, 1.0))));
        let around = |half: f64| Interval::new(-half, half);
        let line = |through: Point3, along: Vector3| {
            Ok(Line::new(through, along.normalize(), around(reach))?.into())
        };
        let across = |axis: Vector3| to_world.vector(axis.cross(&Vector3::z()));
        match cylinder.kind() {
            QuadricKind::EllipticCylinder => {
                let skew = x.dot(&y).abs() + (x.norm_squared() - y.norm_squared()).abs();
                Ok(vec![if skew <= ANGULAR * x.norm_squared() {
                    Circle::new(center, x, y, x.norm())?.into()
                } else {
                    Ellipse::new(center, x, y)?.into()
                }])
            }
            QuadricKind::HyperbolicCylinder => {
                let branch = |x| {
                    Ok(Hyperbola::new(center, x, y, around((reach / y.norm()).asinh()))?.into())
                };
                [x, -x].into_iter().map(branch).collect()
            }
            QuadricKind::ParabolicCylinder => {
                Ok(vec![Parabola::new(center, x, z, around(reach / x.norm()))?.into()])
            }
            QuadricKind::CrossingPlanes => {
                [x + y, x - y].into_iter().map(|along| line(center, along)).collect()
            }
            QuadricKind::ParallelPlanes => {
                [x, -x].into_iter().map(|x| line(center + x, across(cylinder.frame.x()))).collect()
            }
            QuadricKind::DoublePlane => Ok(vec![line(center, across(cylinder.frame.x()))?]),
            QuadricKind::Plane => Ok(vec![line(center, across(cylinder.frame.z()))?]),
            _ => Ok(Vec::new()),
        }
    }
}
