use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use spokeshave_curves::{Circle, Curve3, Polyline};
use spokeshave_math::{Frame, Interval, Transform2};
use spokeshave_modeling::ProfileOrigin::{End, Start};
use spokeshave_modeling::{Profile, ProfileOrigin, SweepOptions, Swept};

use crate::profile;

fn side(loop_index: usize, curve_index: usize) -> ProfileOrigin {
    ProfileOrigin::Side { loop_index, curve_index }
}

/// Asserts the area of all faces that came from each origin, and that there are no other origins.
#[track_caller]
fn assert_areas(swept: &Swept, expected: &[(&[ProfileOrigin], f64)]) {
    let mut areas = BTreeMap::new();
    for face in swept.solid().faces() {
        *areas.entry(swept.origins(face.id())).or_insert(0.0) += face.area();
    }
    assert_eq!(areas.len(), expected.len(), "{areas:?}");
    for (origins, area) in expected {
        assert_relative_eq!(areas[origins], area, max_relative = 1e-8);
    }
}

#[test]
fn curves_count_as_given_whatever_the_winding_nesting_and_lengths() {
    // A hole of two arcs comes first. The outline runs clockwise, and has a side of no length.
    let drawn = profile("M 2 2 A 1 1 0 0 1 4 2 A 1 1 0 0 1 2 2 M 0 0 V 6 V 6 L 12 1 V 0 Z");
    let mirrored = drawn.transformed(&Transform2::mirror([0.0, 1.0])).unwrap();
    for profile in [drawn, mirrored] {
        let expected: [(&[_], _); 7] = [
            (&[side(0, 0), side(0, 1)], 2.0 * TAU),
            (&[side(1, 0)], 12.0),
            (&[side(1, 2)], 26.0),
            (&[side(1, 3)], 2.0),
            (&[side(1, 4)], 24.0),
            (&[Start { outline: 1 }], 42.0 - PI),
            (&[End { outline: 1 }], 42.0 - PI),
        ];
        assert_areas(&profile.extrude_with_origins(2.0).unwrap(), &expected);
    }
}

#[test]
fn a_repeated_corner_and_added_loops_leave_the_other_numbers_alone() {
    let triangle = Profile::polygon([[0.0, 0.0], [4.0, 0.0], [4.0, 0.0], [0.0, 3.0]]).unwrap();
    let [apart, inside] =
        [(9.0, 1.0), (1.0, 0.5)].map(|(at, r)| Profile::circle([at, at], r).unwrap());
    let all = triangle.with_loops_of([apart]).unwrap().with_loops_of([inside]).unwrap();
    let swept = all.extrude_with_origins(1.0).unwrap();
    let expected: [(&[_], _); 9] = [
        (&[side(0, 0)], 4.0),
        (&[side(0, 2)], 5.0),
        (&[side(0, 3)], 3.0),
        (&[side(1, 0)], TAU),
        (&[side(2, 0)], PI),
        (&[Start { outline: 0 }], 6.0 - PI / 4.0),
        (&[End { outline: 0 }], 6.0 - PI / 4.0),
        (&[Start { outline: 1 }], PI),
        (&[End { outline: 1 }], PI),
    ];
    assert_areas(&swept, &expected);
    let mut roofs =
        swept.solid().faces().filter(|face| matches!(swept.origins(face.id()), [End { .. }]));
    assert!(roofs.all(|roof| roof.bounds().min.z == 1.0));
}

#[test]
fn a_side_on_the_axis_gives_no_face_on_either_side_of_it() {
    for x in [4.0, -4.0] {
        let triangle = Profile::polygon([[0.0, 0.0], [x, 0.0], [0.0, 3.0]]).unwrap();
        let whole: [(&[_], _); 2] = [(&[side(0, 0)], 16.0 * PI), (&[side(0, 1)], 20.0 * PI)];
        assert_areas(&triangle.revolve_with_origins(TAU).unwrap(), &whole);
        let quarter: [(&[_], _); 4] = [
            (&[side(0, 0)], 4.0 * PI),
            (&[side(0, 1)], 5.0 * PI),
            (&[Start { outline: 0 }], 6.0),
            (&[End { outline: 0 }], 6.0),
        ];
        assert_areas(&triangle.revolve_with_origins(TAU / 4.0).unwrap(), &quarter);
    }
}

#[test]
fn a_pipe_has_its_bore_from_its_hole_along_legs_and_arcs() {
    let [wall, bore] = [1.0, 0.5].map(|radius| Profile::circle([0.0, 0.0], radius).unwrap());
    let ring = bore.with_loops_of([wall]).unwrap();
    let elbow = Polyline::new(vec![[0.0; 3], [4.0, 0.0, 0.0], [4.0, 3.0, 0.0]]).unwrap();
    let arc = Circle::in_frame(&Frame::WORLD, 7.0).unwrap().trimmed(Interval::UNIT).unwrap();
    for path in [Curve3::from(elbow), arc.into()] {
        let expected: [(&[_], _); 4] = [
            (&[side(0, 0)], 7.0 * PI),
            (&[side(1, 0)], 7.0 * TAU),
            (&[Start { outline: 1 }], 0.75 * PI),
            (&[End { outline: 1 }], 0.75 * PI),
        ];
        assert_areas(&ring.sweep_with(&path, &SweepOptions::default()).unwrap(), &expected);
    }
}
