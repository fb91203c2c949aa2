//! Volume, area, centroid and bounds against closed forms.

use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use spokeshave_brep::Solid;
use spokeshave_curves::Knots;
use spokeshave_math::{Bounds2, Frame, Matrix3, Point3, Transform3, Vector3};
use spokeshave_surfaces::{NurbsSurface, ParametricSurface, Sphere, Surface, Torus};

fn sphere() -> Surface {
    Sphere::new(Frame::WORLD, 1.0).unwrap().into()
}

#[test]
fn a_sphere_as_nurbs_is_a_closed_solid_of_the_same_volume() {
    let solid = Solid::sheet(sphere().to_nurbs(&sphere().domain()).unwrap()).unwrap();
    assert_eq!((solid.vertices().len(), solid.edges().len(), solid.faces().len()), (2, 1, 1));
    assert_relative_eq!(solid.volume(), 4.0 / 3.0 * PI, max_relative = 1e-9);
    assert_relative_eq!(solid.area(), 4.0 * PI, max_relative = 1e-9);
}

#[test]
fn a_mirrored_and_stretched_sphere_far_away_is_an_exact_ellipsoid() {
    let center = Point3::new(1e5, -2e5, 3e4);
    let map =
        Transform3::stretching([2.0, -3.0, 0.5]).then(&Transform3::translation(center.coords));
    let solid = Solid::sheet(sphere()).unwrap().transformed(&map).unwrap();
    assert!(solid.validate().is_valid(), "{}", solid.validate());
    let mass = solid.mass_properties();
    assert_relative_eq!(mass.volume, 4.0 * PI, max_relative = 1e-9);
    assert_abs_diff_eq!(mass.centroid, center, epsilon = 1e-9);
    let inertia = Matrix3::from_diagonal(&Vector3::new(9.25, 4.25, 13.0)) * (4.0 * PI / 5.0);
    assert_abs_diff_eq!(mass.inertia, inertia, epsilon = 1e-7);
    assert_abs_diff_eq!(solid.bounds().size(), Vector3::new(4.0, 6.0, 1.0), epsilon = 1e-9);
}

#[test]
fn the_bounds_of_a_tilted_torus_are_tight() {
    let axis = Vector3::new(2.0, 3.0, 6.0) / 7.0;
    let solid = Solid::sheet(Torus::new(Frame::from_z([0.0; 3], axis).unwrap(), 5.0, 1.0).unwrap())
        .unwrap();
    let reach = axis.map(|along| 5.0 * (1.0 - along * along).sqrt() + 1.0);
    assert_abs_diff_eq!(solid.bounds().max.coords, reach, epsilon = 1e-10);
    assert_abs_diff_eq!(solid.bounds().min.coords, -reach, epsilon = 1e-10);
}

#[test]
fn the_centroid_of_a_hemispherical_sheet_is_halfway_up() {
    let dome =
        Solid::sheet_over(sphere(), &Bounds2::new([0.0, 0.0], [2.0 * PI, PI / 2.0])).unwrap();
    let mass = dome.mass_properties();
    assert_abs_diff_eq!(mass.centroid, Point3::new(0.0, 0.0, 0.5), epsilon = 1e-12);
    assert_eq!(
        (mass.volume, dome.is_closed(), dome.counts().euler_characteristic()),
        (0.0, false, 1)
    );
}

#[test]
fn a_crease_in_a_patch_becomes_an_edge() {
    let knots = |count| Knots::clamped_uniform(1, count).unwrap();
    let rows = [(0.0, 0.0), (3.0, 4.0), (6.0, 0.0), (9.0, -4.0)];
    let points = rows.map(|(x, z)| vec![Point3::new(x, 0.0, z), Point3::new(x, 1.0, z)]);
    let roof =
        Solid::sheet(NurbsSurface::new(knots(4), knots(2), points.to_vec()).unwrap()).unwrap();
    assert_eq!((roof.faces().len(), roof.edges().len()), (2, 7));
    assert_relative_eq!(roof.area(), 15.0, max_relative = 1e-12);
}
