//! Solids that are bounded by a quadric.

use std::f64::consts::TAU;

use spokeshave_brep::Solid;
use spokeshave_curves::{Curve2, Hyperbola, Line, Parabola};
use spokeshave_math::internal::check;
use spokeshave_math::{Interval, Point2, Transform3, ValueError, Vector2, Vector3};

use crate::primitives::check_sizes;
use crate::{ModelingError, Primitives, Profile};

pub(crate) fn ellipsoid(radii: Vector3) -> Result<Solid, ModelingError> {
    Ok(Solid::sphere(1.0)?.transformed(&Transform3::stretching(checked(radii)?))?)
}

pub(crate) fn paraboloid(radii: Vector2, height: f64) -> Result<Solid, ModelingError> {
    let radii = checked(radii.push(check::positive("the height", height)?))?;
    capped(Parabola::new([0.0, 0.0], [radii.x, 0.0], [0.0, height], Interval::UNIT)?.into(), radii)
}

pub(crate) fn hyperboloid_of_one_sheet(
    radii: Vector3,
    heights: Interval,
) -> Result<Solid, ModelingError> {
    let radii = checked(radii)?;
    check::positive("the top less the bottom", heights.length())?;
    let range = Interval::new((heights.start / radii.z).asinh(), (heights.end / radii.z).asinh());
    capped(Hyperbola::new([0.0, 0.0], [radii.x, 0.0], [0.0, radii.z], range)?.into(), radii)
}

pub(crate) fn hyperboloid_of_two_sheets(radii: Vector3, top: f64) -> Result<Solid, ModelingError> {
    let radii = checked(radii)?;
    if check::finite("the top", top)? <= radii.z {
        let expected = "above the tip, which is at the radius in z";
        return Err(ValueError::OutOfRange { name: "the top", value: top, expected }.into());
    }
    let range = Interval::new(0.0, (top / radii.z).acosh());
    capped(Hyperbola::new([0.0, 0.0], [0.0, radii.z], [radii.x, 0.0], range)?.into(), radii)
}

fn checked(radii: Vector3) -> Result<Vector3, ModelingError> {
    check_sizes(&[
        ("the radius in x", radii.x),
        ("the radius in y", radii.y),
        ("the radius in z", radii.z),
    ])?;
    Ok(radii)
}

/// Turns a rising meridian about z, closes its ends, and stretches y to its own radius.
fn capped(meridian: Curve2, radii: Vector3) -> Result<Solid, ModelingError> {
    let (bottom, top) = (meridian.start(), meridian.end());
    let mut corners = vec![top, Point2::new(0.0, top.y), Point2::new(0.0, bottom.y), bottom];
    corners.dedup();
    let mut curves = vec![meridian];
    for ends in corners.windows(2) {
        curves.push(Line::through(ends[0], ends[1])?.into());
    }
    let round = Profile::from_loops([curves])?.revolve(TAU)?;
    Ok(round.transformed(&Transform3::stretching([1.0, radii.y / radii.x, 1.0]))?)
}
