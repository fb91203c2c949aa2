use std::f64::consts::{PI, TAU};

use approx::{assert_abs_diff_eq, assert_relative_eq};
use spokeshave_brep::Solid;
use spokeshave_math::Point3;
use spokeshave_modeling::{ModelingError, Primitives};

use crate::{assert_solid, profile, surface_kinds};

#[test]
fn revolving_a_square_about_its_side_gives_three_faces() {
    let drum = profile("M 0 0 H 1 V 1 H 0 Z").revolve(TAU).unwrap();
    assert_solid(&drum, PI, 0, 3);
    assert_relative_eq!(drum.area(), 4.0 * PI, max_relative = 1e-9);
    assert_eq!(surface_kinds(&drum), ["plane", "cylinder", "plane"]);
    assert_eq!((drum.counts().vertices, drum.counts().edges), (2, 3));
}

#[test]
fn a_half_disc_and_a_right_triangle_have_one_vertex_a_pole() {
    let ball = profile("M 0 -1 A 1 1 0 0 1 0 1 Z").revolve(TAU).unwrap();
    assert_solid(&ball, 4.0 * PI / 3.0, 0, 1);
    let cone = profile("M 0 0 H 1 L 0 1 Z").revolve(TAU).unwrap();
    assert_solid(&cone, PI / 3.0, 0, 2);
    assert_eq!([ball.counts().vertices, cone.counts().vertices], [2, 2]);
    assert_eq!([surface_kinds(&ball), surface_kinds(&cone)].concat(), ["sphere", "plane", "cone"]);
}

#[test]
fn round_primitives_have_their_textbook_volumes() {
    assert_solid(&Solid::sphere(3.0).unwrap(), 36.0 * PI, 0, 1);
    assert_solid(&Solid::cone(2.0, 1.0, 3.0).unwrap(), 7.0 * PI, 0, 3);
    assert_solid(&Solid::cone(0.0, 1.0, 3.0).unwrap(), PI, 0, 2);
    assert_solid(&Solid::torus(3.0, 1.0).unwrap(), 6.0 * PI * PI, 1, 1);
    assert_solid(&Solid::torus(1.0, 1.0).unwrap(), 2.0 * PI * PI, 0, 2);
}

#[test]
fn every_way_of_meeting_the_axis_obeys_pappus() {
    let root3 = 3_f64.sqrt();
    // The path, ∫ x dA over it, then the genus and the faces of a full and of a partial turn.
    let cases = [
        ("M 1 0 H 2 V 1 H 1 Z", 1.5, (1, 4), (0, 6)),
        ("M 0 0 H 1 V 1 H 0 Z", 0.5, (0, 3), (0, 5)),
        ("M 0 0 L 3 -1 V 1 Z", 6.0, (0, 3), (0, 5)),
        ("M 0 0 H 2 V 3 H 0 V 2 H 1 V 1 H 0 Z", 5.5, (0, 6), (0, 8)),
        (
            "M 1 0 H 5 V 4 H 1 Z M 4 2 A 1 1 0 0 1 2 2 A 1 1 0 0 1 4 2 Z",
            48.0 - 3.0 * PI,
            (2, 5),
            (1, 7),
        ),
        ("M 1 -1 A 1 1 0 0 0 1 1 Z", PI / 2.0 - 2.0 / 3.0, (0, 3), (0, 5)),
        ("M 0 -2 A 1 2 0 0 1 0 2 Z", 4.0 / 3.0, (0, 1), (0, 3)),
        ("M 1 -1 Q -1 0 1 1 Z", 0.8, (0, 3), (0, 5)),
        (
            &format!("M 0 -{root3} A 2 2 0 1 1 0 {root3} Z"),
            3.0 * root3 + 8.0 * PI / 3.0,
            (0, 1),
            (0, 3),
        ),
        (
            &format!("M 0 -{root3} A 2 2 0 0 1 0 {root3} Z"),
            3.0 * root3 - 4.0 * PI / 3.0,
            (0, 1),
            (0, 3),
        ),
    ];
    for (path_data, moment, full, partial) in cases {
        for (radians, (genus, faces)) in
            [(TAU, full), (0.3, partial), (PI, partial), (6.0, partial)]
        {
            println!("{path_data} by {radians}");
            assert_solid(
                &profile(path_data).revolve(radians).unwrap(),
                moment * radians,
                genus,
                faces,
            );
        }
    }
}

#[test]
fn an_arc_that_ends_on_the_axis_gives_a_spindle_torus() {
    let lemon = profile("M 0 -4 A 5 5 0 0 1 0 4 Z").revolve(TAU).unwrap();
    assert_eq!(surface_kinds(&lemon), ["torus"]);
}

#[test]
fn a_hole_becomes_a_void() {
    let hollow = profile("M 0 0 H 4 V 4 H 0 Z M 1 1 H 3 V 3 H 1 Z").revolve(TAU).unwrap();
    let volumes: Vec<f64> = hollow.shells().filter_map(|shell| shell.volume()).collect();
    assert_abs_diff_eq!(volumes[..], [64.0 * PI, -16.0 * PI], epsilon = 1e-8);
}

#[test]
fn the_turn_is_counter_clockwise_from_either_side_of_the_axis() {
    let quarter = |path_data| profile(path_data).revolve(PI / 2.0).unwrap().bounds().center();
    assert_abs_diff_eq!(
        quarter("M 0 0 H 2 V 2 H 0 Z"),
        Point3::new(1.0, 1.0, 1.0),
        epsilon = 1e-12
    );
    assert_abs_diff_eq!(
        quarter("M 0 0 H -2 V 2 H 0 Z"),
        Point3::new(-1.0, -1.0, 1.0),
        epsilon = 1e-12
    );
}

#[test]
fn a_profile_across_the_axis_and_a_bad_angle_are_refused() {
    let bulging = profile("M 1 0 Q -3 1 1 2 Z").revolve(1.0);
    assert!(matches!(bulging, Err(ModelingError::AcrossAxis { least_x: -1.0, most_x: 1.0, .. })));
    for radians in [0.0, -1.0, 7.0, f64::NAN] {
        assert!(matches!(
            profile("M 0 0 H 1 V 1 Z").revolve(radians),
            Err(ModelingError::Angle { .. })
        ));
    }
}
