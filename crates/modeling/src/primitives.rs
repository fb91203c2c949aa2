use std::f64::consts::{FRAC_PI_2, TAU};

use spokeshave_brep::Solid;
use spokeshave_curves::{Circle, Line};
use spokeshave_math::internal::check;
use spokeshave_math::{Bounds3, Interval, Point3, ValueError, Vector2, Vector3, tolerance};

use crate::error::check_thickness;
use crate::{ModelingError, Platonic, Profile, polyhedra, quadrics};

/// The elementary solids, as constructors of [`Solid`]. No other type can implement it.
///
/// Elliptic cylinders and cones are the round ones, [stretched](spokeshave_math::Transform::stretching).
///
/// ```
/// use spokeshave_brep::Solid;
/// use spokeshave_modeling::Primitives;
///
/// let pin = Solid::cylinder(1.0, 4.0)?.translated([10.0, 0.0, 0.0])?;
/// assert!((pin.volume() - 4.0 * std::f64::consts::PI).abs() < 1e-12);
///
/// let error = Solid::sphere(-1.0).unwrap_err();
/// assert!(error.to_string().starts_with("the radius must be positive"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

    /// The solid whose faces are lists of indices into `vertices`, counter-clockwise as seen from
    /// outside. They must be flat and close up. [`PolygonTables`](spokeshave_brep::PolygonTables)
    /// takes those that do not.
    fn polyhedron(
        vertices: impl IntoIterator<Item = impl Into<Point3>>,
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Result<Self, ModelingError>;

    /// A box from the origin to `size` whose top reaches only to x = `top_length`, which may be 0.
    fn wedge(size: impl Into<Vector3>, top_length: f64) -> Result<Self, ModelingError>;

    /// A regular prism along +z, with its base centred on the origin and a corner at x = `radius`.
    fn prism(sides: usize, radius: f64, height: f64) -> Result<Self, ModelingError>;

    /// A regular polyhedron with its vertices at `radius` from the origin.
    fn platonic(kind: Platonic, radius: f64) -> Result<Self, ModelingError>;
}

mod sealed {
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
        let circle = Circle::around([0.0, 0.0], radius)?;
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

    fn ellipsoid(radii: impl Into<Vector3>) -> Result<Self, ModelingError> {
        quadrics::ellipsoid(radii.into())
    }

    fn paraboloid(radii: impl Into<Vector2>, height: f64) -> Result<Self, ModelingError> {
        quadrics::paraboloid(radii.into(), height)
    }

    fn hyperboloid_of_one_sheet(
        radii: impl Into<Vector3>,
        heights: Interval,
    ) -> Result<Self, ModelingError> {
        quadrics::hyperboloid_of_one_sheet(radii.into(), heights)
    }

    fn hyperboloid_of_two_sheets(
        radii: impl Into<Vector3>,
        top: f64,
    ) -> Result<Self, ModelingError> {
        quadrics::hyperboloid_of_two_sheets(radii.into(), top)
    }

    fn polyhedron(
        vertices: impl IntoIterator<Item = impl Into<Point3>>,
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Result<Self, ModelingError> {
        polyhedra::polyhedron(vertices, faces)
    }

    fn wedge(size: impl Into<Vector3>, top_length: f64) -> Result<Self, ModelingError> {
        polyhedra::wedge(size.into(), top_length)
    }

    fn prism(sides: usize, radius: f64, height: f64) -> Result<Self, ModelingError> {
        polyhedra::prism(sides, radius, height)
    }

    fn platonic(kind: Platonic, radius: f64) -> Result<Self, ModelingError> {
        polyhedra::platonic(kind, radius)
    }
}

pub(crate) fn check_sizes(sizes: &[(&'static str, f64)]) -> Result<(), ModelingError> {
    let mut largest = 0.0_f64;
    for &(name, size) in sizes {
        largest = largest.max(check::positive(name, size)?);
    }
    let tolerance = tolerance::modeling(&Bounds3::new([-largest; 3], [largest; 3]));
    sizes.iter().try_for_each(|&(name, size)| check_thickness(name, size, tolerance))
}
