use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use spokeshave_curves::Curve2;
use spokeshave_math::{Bounds2, Point2, Transform2};
use spokeshave_modeling::{Profile, ProfileError};

use crate::profile;

fn circle(x: f64, y: f64, r: f64) -> String {
    format!("M {} {y} a {r} {r} 0 0 1 {} 0 a {r} {r} 0 0 1 {} 0 Z ", x + r, -2.0 * r, 2.0 * r)
}

#[track_caller]
fn assert_contact(path_data: &str, x: f64, y: f64) {
    match Profile::from_svg(path_data) {
        Err(ProfileError::SelfContact { near, .. } | ProfileError::Contact { near, .. }) => {
            assert_abs_diff_eq!(near, Point2::new(x, y), epsilon = 5e-3);
        }
        other => panic!("{path_data}: {other:?}"),
    }
}

#[test]
fn relative_smooth_and_implicit_commands_draw_what_the_plain_ones_do() {
    let plain =
        profile("M 1 1 C 1 2 2 3 3 3 C 4 3 5 2 5 1 Q 5 0 4 0 Q 3 0 3 -1 L 2 -1 L 1 0 L 1 1 Z");
    assert_eq!(profile("m1,1c0,1 1,2 2,2s2-1 2-2q0-1-1-1t-1-1h-1l-1,1v1"), plain);
}

#[test]
fn the_four_arcs_between_two_points_have_the_areas_of_their_segments() {
    for (large, area) in [(0, PI / 4.0 - 0.5), (1, 3.0 * PI / 4.0 + 0.5)] {
        for sweep in [0, 1] {
            let segment = profile(&format!("M 1 0 A 1 1 0 {large} {sweep} 0 1 Z"));
            assert_relative_eq!(segment.area(), area, max_relative = 1e-12);
            // Counter-clockwise, the arc keeps to the far side of the chord from the origin.
            assert_eq!(segment.bounds().min.x < -0.5, (large, sweep) == (1, 0));
        }
    }
}

#[test]
fn a_turned_ellipse_is_exact_and_a_short_radius_grows() {
    let half = profile("M 0 3 A 3 1 90 0 1 0 -3 Z");
    assert_relative_eq!(half.area(), 1.5 * PI, max_relative = 1e-12);
    assert_abs_diff_eq!(half.bounds().min, Point2::new(-1.0, -3.0), epsilon = 1e-12);
    assert_relative_eq!(profile("M 0 0 A 1 1 0 0 1 4 0 Z").area(), 2.0 * PI, max_relative = 1e-12);
}

#[test]
fn a_radius_that_is_half_the_chord_to_rounding_gives_a_semicircle() {
    let half = profile("M 1037.93 8 A 7.93 7.93 0 0 1 1022.07 8 Z");
    let Curve2::Circle(arc) = &half.regions()[0].outline()[0] else { panic!("{half:?}") };
    assert_eq!(arc.center().y, 8.0);
}

#[test]
fn loops_nest_even_odd_in_any_order_and_winding() {
    let rings =
        circle(0.0, 0.0, 1.0) + &circle(0.0, 0.0, 3.0) + "M -5 -5 V 5 H 5 V -5 Z M 9 0 h 1 v 1 Z";
    let nested = profile(&rings);
    let holes: Vec<_> = nested.regions().iter().map(|region| region.holes().len()).collect();
    assert_eq!(holes, [0, 1, 0]);
    assert_relative_eq!(nested.area(), 100.5 - 8.0 * PI, max_relative = 1e-12);
}

#[test]
fn a_loop_in_the_bay_of_another_is_no_hole() {
    let apart =
        profile(&("M 0 0 H 9 V 2 H 2 V 7 H 9 V 9 H 0 Z".to_owned() + &circle(5.0, 4.5, 1.0)));
    assert_eq!(apart.regions().len(), 2);
}

#[test]
fn thousands_of_holes_find_their_outline() {
    let holes = (0..2500).map(|i| circle(f64::from(i % 50) + 0.5, f64::from(i / 50) + 0.5, 0.4));
    let grille = profile(&("M 0 0 H 50 V 50 H 0 Z".to_owned() + &holes.collect::<String>()));
    assert_eq!(grille.regions()[0].holes().len(), 2500);
    assert_relative_eq!(grille.area(), 2500.0 * (1.0 - 0.16 * PI), max_relative = 1e-10);
}

#[test]
fn crossing_and_touching_are_refused_with_the_place() {
    assert_contact("M 0 0 L 2 2 V 0 L 0 2 Z", 1.0, 1.0);
    assert_contact("M 0 0 H 4 V 4 L 2 0 L 0 4 Z", 2.0, 0.0);
    assert_contact(&(circle(0.0, 0.0, 5.0) + &circle(1.8, 2.4, 2.0)), 3.0, 4.0);
    assert_contact(&("M 0 0 H 9 V 9 H 0 Z".to_owned() + &circle(4.0, 2.0, 2.0)), 4.0, 0.0);
    // One cubic with a loop: x = 0 again where t (1 - t) = 1/10.
    assert_contact("M -1 0 C 3 3 -3 3 1 0 Z", 0.0, 0.9);
    for flat in [
        "M 4 5 L 6 3 L 5 4 Z",
        "M 0 0 H 5 Z",
        "M 0 0 H 10 H 5 V 5 Z",
        "M 0 0 Q 9 0 2 0 V 2 Z",
        "M 0 0 H 1 V 1 Z M 0 0 H 1 V 1 Z",
    ] {
        assert!(Profile::from_svg(flat).is_err(), "{flat}");
    }
}

#[test]
fn cusps_and_narrow_gaps_are_accepted_at_any_scale_and_place() {
    let spandrel = profile("M 0 0 H 1 A 1 1 0 0 0 0 1 Z");
    let thin_ring = profile(&(circle(0.0, 0.0, 1.0) + &circle(0.0, 0.0, 0.99999)));
    for scale in [1e-2, 1.0, 1e5] {
        let far = Transform2::rotation(0.7)
            .then(&Transform2::translation([1e5, 0.0]))
            .then(&Transform2::scaling(scale));
        let area = spandrel.transformed(&far).unwrap().area();
        assert_relative_eq!(area, (1.0 - PI / 4.0) * scale * scale, max_relative = 1e-8);
        assert_eq!(thin_ring.transformed(&far).unwrap().regions()[0].holes().len(), 1);
    }
}

#[test]
fn open_empty_and_misspelt_paths_say_what_is_wrong() {
    let message = |path_data| Profile::from_svg(path_data).unwrap_err().to_string();
    assert!(
        message("M 0 0 H 2 V 3")
            .starts_with("loop 1 of the profile is open between (2, 3) and (0, 0)")
    );
    assert_eq!(message(" "), "the profile is empty");
    assert!(message("M 0 0 H 2 X 3 Z").contains("character 11"));
    assert!(message("M 0 0 H 1e200 V 1 Z").contains("finite"));
    assert!(Profile::polygon([[0.0, 0.0], [f64::NAN, 0.0], [0.0, 1.0]]).is_err());
}

#[test]
fn a_polygon_may_repeat_its_first_corner() {
    let triangle = Profile::polygon([[0.0, 0.0], [0.0, 2.0], [3.0, 0.0], [0.0, 0.0]]).unwrap();
    assert_eq!(triangle.regions()[0].outline().len(), 3);
    assert_eq!(triangle.bounds(), Bounds2::new([0.0, 0.0], [3.0, 2.0]));
}

#[test]
fn path_data_past_the_limit_is_refused() {
    let limit = spokeshave_modeling::limits::PATH_COMMANDS;
    let refusal = Profile::from_svg(&format!("M 0 0 {}Z", "h1v1".repeat(limit / 2))).unwrap_err();
    assert_eq!(refusal.to_string(), "the profile has more than 1000000 commands");
}
