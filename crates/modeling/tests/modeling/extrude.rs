use std::f64::consts::PI;

use approx::assert_relative_eq;
use spokeshave_brep::Solid;
use spokeshave_curves::{Knots, Nurbs};
use spokeshave_modeling::{ModelingError, Primitives, Profile};

use crate::{assert_solid, profile, surface_kinds};

#[test]
fn boxes_and_cylinders_have_their_textbook_volumes() {
    assert_solid(&Solid::cuboid([2.0, 3.0, 4.0]).unwrap(), 24.0, 0, 6);
    assert_solid(&Solid::cylinder(2.0, 3.0).unwrap(), 12.0 * PI, 0, 3);
}

#[test]
fn two_semicircles_give_one_cylinder_and_a_hole_gives_a_handle() {
    let plate = profile("M -5 -5 H 5 V 5 H -5 Z M 2 0 A 2 2 0 0 1 -2 0 A 2 2 0 0 1 2 0 Z")
        .extrude(2.0)
        .unwrap();
    assert_solid(&plate, 200.0 - 8.0 * PI, 1, 7);
    assert_eq!(surface_kinds(&plate).iter().filter(|&&kind| kind == "cylinder").count(), 1);
    let oval = profile("M 3 0 A 3 1 0 0 0 -3 0 A 3 1 0 0 0 3 0 Z").extrude(1.0).unwrap();
    assert_solid(&oval, 3.0 * PI, 0, 3);
}

#[test]
fn a_parabolic_arch_covers_two_thirds_of_its_box() {
    assert_solid(&profile("M 0 0 Q 3 8 6 0 Z").extrude(1.0).unwrap(), 16.0, 0, 4);
}

#[test]
fn a_single_closed_cubic_gives_one_wall() {
    // ∮ x dy / 2 over the cubic 0, a, b, 0 is 3/20 a × b.
    assert_solid(&profile("M 0 0 C 10 0 0 10 0 0").extrude(1.0).unwrap(), 15.0, 0, 3);
}

#[test]
fn a_cubic_is_cut_at_its_cusp_and_may_start_at_rest() {
    // x = 3t - 6t² + 4t³ and y = 3t (1 - t), so ∫ y dx = 3/10.
    assert_solid(&profile("M 0 0 C 1 1 0 1 1 0 Z").extrude(1.0).unwrap(), 0.3, 0, 5);
    // x = 3t² - 2t³ and y = 3t² (1 - t), so ∫ y dx = 3/10 again.
    assert_solid(&profile("M 0 0 C 0 0 1 1 1 0 Z").extrude(1.0).unwrap(), 0.3, 0, 4);
}

#[test]
fn a_spline_with_corners_gives_planes() {
    let corners = vec![[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [0.0, 0.0]];
    let spline = Nurbs::new(Knots::clamped_uniform(1, 4).unwrap(), corners).unwrap();
    let wedge = Profile::from_loops([vec![spline.into()]]).unwrap().extrude(1.0).unwrap();
    assert_solid(&wedge, 2.0, 0, 5);
    assert_eq!(surface_kinds(&wedge), ["plane"; 5]);
}

#[test]
fn an_island_in_a_hole_is_a_second_shell() {
    let solid = profile("M 0 0 H 9 V 9 H 0 Z M 2 2 H 7 V 7 H 2 Z M 4 4 H 5 V 5 H 4 Z")
        .extrude(1.0)
        .unwrap();
    assert_solid(&solid, 57.0, 1, 16);
    assert_eq!(solid.counts().shells, 2);
    assert_relative_eq!(solid.area(), 2.0 * 57.0 + 60.0, max_relative = 1e-12);
}

#[test]
fn bad_sizes_are_refused_by_name() {
    let message = Solid::cylinder(-1.0, 1.0).unwrap_err().to_string();
    assert!(message.starts_with("the radius must be positive"), "{message}");
    assert!(Solid::cuboid([1.0, f64::NAN, 1.0]).is_err());
    assert!(matches!(
        Solid::cuboid([1.0, 1.0, 1e-12]),
        Err(ModelingError::TooThin { name: "the size in z", .. })
    ));
    assert!(Solid::cone(0.0, 0.0, 1.0).is_err() && Solid::cone(1.0, -1.0, 1.0).is_err());
    assert!(Solid::torus(1.0, 2.0).is_err());
}
