//! What the surfaces with an axis share. Their u is the angle about the z axis of a frame.

use std::f64::consts::TAU;

use spokeshave_curves::{Circle, Curve3};
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Frame, Interval, Point3, Vector2, Vector3};

use crate::{SecondDerivatives, SurfaceError};

/// A point of a meridian with its two derivatives by v, each as (distance from the axis, height).
pub(crate) type Meridian = [Vector2; 3];

/// The unit vector away from the axis at the angle `u`.
#[inline]
pub(crate) fn radial(frame: &Frame, u: f64) -> Vector3 {
    let (sin, cos) = u.sin_cos();
    frame.x() * cos + frame.y() * sin
}

/// A meridian turned to the angle `u`.
#[inline]
pub(crate) fn turned(frame: &Frame, u: f64, [at, first, second]: Meridian) -> SecondDerivatives {
    let out = radial(frame, u);
    let (around, up) = (frame.z().cross(&out), frame.z());
    SecondDerivatives {
        point: frame.origin() + (out * at.x + up * at.y),
        du: around * at.x,
        dv: out * first.x + up * first.y,
        duu: -out * at.x,
        duv: around * first.x,
        dvv: out * second.x + up * second.y,
    }
}

/// The angle of `point` within half a turn of `near`, and its (distance from the axis, height).
/// A point on the axis gets `near` itself.
#[inline]
pub(crate) fn unturned(frame: &Frame, point: Point3, near: f64) -> (f64, Vector2) {
    let local = frame.to_local(point);
    let distance = local.xy().coords.norm();
    let on_axis = distance <= ROUNDING * (local.z.abs() + frame.origin().coords.amax());
    let angle = if on_axis { near } else { angle_near(local.y.atan2(local.x), near) };
    (angle, Vector2::new(distance, local.z))
}

/// `angle` moved by whole turns to within half a turn of `near`.
#[inline]
pub(crate) fn angle_near(angle: f64, near: f64) -> f64 {
    angle + TAU * ((near - angle) / TAU).round()
}

/// The arc that `point` makes as it turns through `range` about the axis.
pub(crate) fn parallel(
    frame: &Frame,
    point: Point3,
    range: Interval,
) -> Result<Curve3, SurfaceError> {
    let center = frame.origin() + frame.z() * (point - frame.origin()).dot(&frame.z());
    let out = point - center;
    arc(center, out, frame.z().cross(&out), out.norm(), range)
}

/// An arc of a circle, as a curve.
pub(crate) fn arc(
    center: Point3,
    x: Vector3,
    y: Vector3,
    radius: f64,
    range: Interval,
) -> Result<Curve3, SurfaceError> {
    Ok(Curve3::from(Circle::new(center, x, y, radius)?).trimmed(range)?)
}

/// The range of the cosine over a range of angles.
#[inline]
pub(crate) fn cosines(angles: Interval) -> Interval {
    let passes = |angle: f64| angles.contains(angle_near(angle, angles.middle()));
    let ends = Interval::between(angles.start.cos(), angles.end.cos());
    Interval::new(
        if passes(TAU / 2.0) { -1.0 } else { ends.start },
        if passes(0.0) { 1.0 } else { ends.end },
    )
}

/// The largest magnitude of the sine over a range of angles.
#[inline]
pub(crate) fn largest_sine(angles: Interval) -> f64 {
    let sines = cosines(Interval::new(angles.start - TAU / 4.0, angles.end - TAU / 4.0));
    sines.start.abs().max(sines.end.abs())
}
