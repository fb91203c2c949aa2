//! Solids that are bounded by a quadric.

use std::f64::consts::TAU;

use spokeshave_brep::Solid;
use spokeshave_curves::{Curve2, Hyperbola, Line, Parabola};
use spokeshave_math::{Interval, Point2, Transform3, ValueError, Vector2, Vector3, check};

use crate::primitives::{check_sizes, sealed};
use crate::{ModelingError, Primitives, Profile};

/// Quadrics, closed by flat caps where they need them, as constructors of [`Solid`].
///
/// Elliptic cylinders and cones are the round ones of [`Primitives`], scaled unevenly.
pub trait QuadricSolids: Sized + sealed::Sealed {
    /// An ellipsoid centred on the origin, with its radii along the axes.
    fn ellipsoid(radii: impl Into<Vector3>) -> Result<Self, ModelingError>;

    /// An elliptic paraboloid with its tip at the origin. It opens along +z to a cap at `height`,
    /// which has the given radii.
    fn paraboloid(radii: impl Into<Vector2>, height: f64) -> Result<Self, ModelingError>;

    /// The inside of `x²/a² + y²/b² = z²/c² + 1` between two heights, for the radii a, b and c.
    fn hyperboloid_of_one_sheet(
        radii: impl Into<Vector3>,
        heights: Interval,
    ) -> Result<Self, ModelingError>;

    /// The inside of the upper sheet of `x²/a² + y²/b² = z²/c² - 1`, from its tip at z = c up to `top`.
    fn hyperboloid_of_two_sheets(
        radii: impl Into<Vector3>,
        top: f64,
    ) -> Result<Self, ModelingError>;
}

impl QuadricSolids for Solid {
    fn ellipsoid(radii: impl Into<Vector3>) -> Result<Self, ModelingError> {
        Ok(Self::sphere(1.0)?.transformed(&Transform3::stretching(checked(radii.into())?))?)
    }

    fn paraboloid(radii: impl Into<Vector2>, height: f64) -> Result<Self, ModelingError> {
        let radii = checked(radii.into().push(check::positive("the height", height)?))?;
        capped(
            Parabola::new([0.0, 0.0], [radii.x, 0.0], [0.0, height], Interval::UNIT)?.into(),
            radii,
        )
    }

    fn hyperboloid_of_one_sheet(
        radii: impl Into<Vector3>,
        heights: Interval,
    ) -> Result<Self, ModelingError> {
        let radii = checked(radii.into())?;
        check::positive("the top less the bottom", heights.length())?;
        let range =
            Interval::new((heights.start / radii.z).asinh(), (heights.end / radii.z).asinh());
        capped(Hyperbola::new([0.0, 0.0], [radii.x, 0.0], [0.0, radii.z], range)?.into(), radii)
    }

    fn hyperboloid_of_two_sheets(
        radii: impl Into<Vector3>,
        top: f64,
    ) -> Result<Self, ModelingError> {
        let radii = checked(radii.into())?;
        if check::finite("the top", top)? <= radii.z {
            let expected = "above the tip, which is at the radius in z";
            return Err(ValueError::OutOfRange { name: "the top", value: top, expected }.into());
        }
        let range = Interval::new(0.0, (top / radii.z).acosh());
        capped(Hyperbola::new([0.0, 0.0], [0.0, radii.z], [radii.x, 0.0], range)?.into(), radii)
    }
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
