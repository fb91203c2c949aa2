use std::f64::consts::{FRAC_PI_2, TAU};

use spokeshave_brep::Solid;
use spokeshave_curves::{Circle, Line};
use spokeshave_math::{Bounds3, Interval, ValueError, Vector2, Vector3, check, tolerance};

use crate::error::check_thickness;
use crate::{ModelingError, Profile};

/// The elementary solids, as constructors of [`Solid`].
pub trait Primitives: Sized + sealed::Sealed {
    /// A box with one corner at the origin and the opposite one at `size`.
    fn cuboid(size: impl Into<Vector3>) -> Result<Self, ModelingError>;

    /// A cylinder along +z, with its base centred on the origin.
    fn cylinder(radius: f64, height: f64) -> Result<Self, ModelingError>;

    /// A cone or its frustum along +z, with its base centred on the origin. One radius may be zero.
    fn cone(radius: f64, top_radius: f64, height: f64) -> Result<Self, ModelingError>;

    /// A ball centred on the origin.
    fn sphere(radius: f64) -> Result<Self, ModelingError>;

    /// A ring about the z axis, centred on the origin. The tube may touch the axis but not cross it.
    fn torus(major_radius: f64, minor_radius: f64) -> Result<Self, ModelingError>;
}

pub(crate) mod sealed {
    pub trait Sealed {}
    impl Sealed for spokeshave_brep::Solid {}
}

impl Primitives for Solid {
    fn cuboid(size: impl Into<Vector3>) -> Result<Self, ModelingError> {
        let size = size.into();
        check_sizes(&[
            ("the size in x", size.x),
            ("the size in y", size.y),
            ("the size in z", size.z),
        ])?;
        Profile::rectangle(size.xy())?.extrude(size.z)
    }

    fn cylinder(radius: f64, height: f64) -> Result<Self, ModelingError> {
        check_sizes(&[("the radius", radius), ("the height", height)])?;
        Profile::circle([0.0, 0.0], radius)?.extrude(height)
    }

    fn cone(radius: f64, top_radius: f64, height: f64) -> Result<Self, ModelingError> {
        let mut sizes =
            vec![("the radius", radius), ("the top radius", top_radius), ("the height", height)];
        if let Some(tip) = [top_radius, radius].iter().position(|&radius| radius == 0.0) {
            sizes.remove(1 - tip);
        }
        check_sizes(&sizes)?;
        Profile::polygon([[0.0, 0.0], [radius, 0.0], [top_radius, height], [0.0, height]])?
            .revolve(TAU)
    }

    fn sphere(radius: f64) -> Result<Self, ModelingError> {
        check_sizes(&[("the radius", radius)])?;
        let circle = Circle::new([0.0, 0.0], Vector2::x(), Vector2::y(), radius)?;
        let meridian = circle.trimmed(Interval::new(-FRAC_PI_2, FRAC_PI_2))?;
        let axis = Line::through([0.0, radius], [0.0, -radius])?;
        Profile::from_loops([vec![meridian.into(), axis.into()]])?.revolve(TAU)
    }

    fn torus(major_radius: f64, minor_radius: f64) -> Result<Self, ModelingError> {
        let name = "the minor radius";
        check_sizes(&[("the major radius", major_radius), (name, minor_radius)])?;
        if minor_radius > major_radius {
            let expected = "at most the major radius (revolve an arc for an apple shape)";
            return Err(ValueError::OutOfRange { name, value: minor_radius, expected }.into());
        }
        Profile::circle([major_radius, 0.0], minor_radius)?.revolve(TAU)
    }
}

pub(crate) fn check_sizes(sizes: &[(&'static str, f64)]) -> Result<(), ModelingError> {
    let mut largest = 0.0_f64;
    for &(name, size) in sizes {
        largest = largest.max(check::positive(name, size)?);
    }
    let tolerance = tolerance::modelling(&Bounds3::new([-largest; 3], [largest; 3]));
    sizes.iter().try_for_each(|&(name, size)| check_thickness(name, size, tolerance))
}
