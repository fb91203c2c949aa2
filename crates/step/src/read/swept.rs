//! Extruded and revolved surfaces. One that is a plane, quadric or torus is read as such.

use spokeshave_curves::{Circle, Curve3, Line};
use spokeshave_math::tolerance::RELATIVE;
use spokeshave_math::{Bounds3, Frame, Interval, Point3, Vector3};
use spokeshave_surfaces::{Cylinder, Extruded, Plane, Revolved, SurfaceError};

use super::curve::{Carrier, is_endless};
use super::surface::{Side, cone, torus};
use super::units::Units;
use crate::error::Result;
use crate::part21::{Entity, Fields, Trail};

impl Units {
    pub(super) fn extruded(
        self,
        entity: Entity<'_>,
        mut fields: Fields<'_>,
        trail: Trail<'_>,
    ) -> Result<Side> {
        let profile = fields.entity()?;
        let carrier = self.carrier(profile, trail)?;
        let along = self.vector(fields.entity()?)?.normalize();
        let side = match &carrier.curve {
            Curve3::Line(line) => {
                let frame = Frame::new(line.origin(), line.direction().cross(&along), along);
                Side::new(Plane::new(entity.blame(frame)?))
            }
            Curve3::Circle(circle) if circle.normal().cross(&along).norm() <= RELATIVE => {
                let frame = entity.blame(Frame::new(circle.center(), along, circle.x_axis()))?;
                Side::new(entity.blame(Cylinder::new(frame, circle.radius()))?)
                    .flipped_if(circle.normal().dot(&along) < 0.0)
            }
            curve if is_endless(curve) => {
                return entity
                    .blame(Extruded::new(carrier.bounded(profile)?, along))
                    .map(Side::new);
            }
            curve => Side::new(entity.blame(Extruded::new(curve.clone(), along))?),
        };
        Ok(Side { is_fitted: carrier.is_fitted, ..side }.flipped_if(!carrier.sense))
    }

    pub(super) fn revolved(
        self,
        entity: Entity<'_>,
        mut fields: Fields<'_>,
        border: &[Point3],
        trail: Trail<'_>,
    ) -> Result<Side> {
        let profile = fields.entity()?;
        let (carrier, axis) = (self.carrier(profile, trail)?, self.frame(fields.entity()?)?);
        let special = match &carrier.curve {
            Curve3::Line(line) => Some(of_line(axis, line, border)),
            Curve3::Circle(circle) => of_circle(axis, circle, border),
            _ => None,
        };
        if let Some(side) = special {
            return Ok(entity.blame(side)?.flipped_if(!carrier.sense));
        }
        let Carrier { is_fitted, .. } = carrier;
        let profile = entity.blame(on_one_side(&axis, carrier.bounded(profile)?))?;
        Ok(Side { is_fitted, ..Side::new(entity.blame(Revolved::new(axis, profile))?) })
    }
}

fn off_axis(axis: &Frame, point: Point3) -> Vector3 {
    let offset = point - axis.origin();
    offset - axis.z() * offset.dot(&axis.z())
}

fn of_line(axis: Frame, line: &Line<3>, border: &[Point3]) -> Result<Side, SurfaceError> {
    /// The share of a face's height by which its surface reaches beyond it.
    const MARGIN: f64 = 0.25;
    let (start, along) =
        (axis.to_local(line.origin()), axis.vector_to_local(line.direction()).normalize());
    let (offset, outward) = (start.coords.xy(), along.xy());
    if along.z.abs() <= RELATIVE {
        // Which way it faces depends on which half of the line sweeps it; the origin's is taken.
        let frame = Frame::new(axis.origin() + axis.z() * start.z, axis.z(), axis.x())?;
        return Ok(Side::new(Plane::new(frame)).flipped_if(offset.dot(&outward) >= 0.0));
    }
    let size = border.iter().copied().collect::<Bounds3>().diagonal().max(offset.norm());
    let heights = border.iter().fold(Interval::EMPTY, |all, &p| all.including(axis.to_local(p).z));
    let sideways =
        outward.try_normalize(RELATIVE).or(offset.try_normalize(0.0)).unwrap_or_default();
    if offset.perp(&sideways).abs() <= RELATIVE * size {
        let slope = outward.dot(&sideways) / along.z;
        let radius = offset.dot(&sideways) - slope * start.z;
        return Ok(cone(axis, radius, slope, border)?.flipped_if(along.z < 0.0));
    }
    // A line that passes the axis sweeps a hyperboloid.
    let heights = heights.grown(MARGIN * heights.length());
    let [from, to] = [heights.start, heights.end].map(|height| (height - start.z) / along.z);
    let line = Line::new(line.origin(), line.direction().normalize(), Interval::between(from, to))?;
    Revolved::new(axis, line).map(Side::new)
}

fn of_circle(
    axis: Frame,
    circle: &Circle<3>,
    border: &[Point3],
) -> Option<Result<Side, SurfaceError>> {
    let (outward, normal, radius) =
        (off_axis(&axis, circle.center()), circle.normal(), circle.radius());
    let is_meridian = normal.dot(&axis.z()).abs() <= RELATIVE
        && normal.dot(&outward).abs() <= RELATIVE * (radius + outward.norm());
    // Both halves of a circle about the axis sweep the sphere, so only its trims tell how that faces.
    if !is_meridian || outward.norm() <= RELATIVE * radius {
        return None;
    }
    let frame = Frame::new(circle.center() - outward, axis.z(), outward).ok()?;
    let side = torus(frame, outward.norm(), radius, true, &|| border.to_vec());
    Some(side.map(|side| side.flipped_if(normal.dot(&frame.y()) > 0.0)))
}

/// The half of a whole circle or ellipse about the axis that runs upwards; any other curve as it is.
fn on_one_side(axis: &Frame, curve: Curve3) -> Result<Curve3, spokeshave_curves::CurveError> {
    use std::f64::consts::{FRAC_PI_2, PI};
    if !matches!(curve, Curve3::Circle(_) | Curve3::Ellipse(_)) || !curve.is_closed() {
        return Ok(curve);
    }
    let [a, b, opposite] = [0.0, FRAC_PI_2, PI].map(|t| off_axis(axis, curve.point(t)));
    let widest = if a.norm() > b.norm() { a } else { b };
    if (a + opposite).norm() > RELATIVE * widest.norm() {
        return Ok(curve);
    }
    let middle = b.dot(&widest).atan2(a.dot(&widest));
    let middle = if curve.derivative(middle).dot(&axis.z()) > 0.0 { middle } else { middle + PI };
    curve.trimmed(Interval::new(middle - FRAC_PI_2, middle + FRAC_PI_2))
}
