use std::f64::consts::{PI, TAU};

use spokeshave_math::{Point3, Transform3};
use spokeshave_mesh::{Mesh, MeshComparison};

use crate::{CORNERS, SIDES, mesh};

/// The quadrilaterals of a grid on the unit square, each cut in two, and carried into space.
fn grid([rows, columns]: [u32; 2], place: impl Fn(f64, f64) -> [f64; 3]) -> Mesh {
    let share = |i: u32, count: u32| f64::from(i) / f64::from(count);
    let nodes = (0..=rows).flat_map(|i| (0..=columns).map(move |j| (i, j)));
    let points = Vec::from_iter(nodes.map(|(i, j)| place(share(i, rows), share(j, columns))));
    let step = columns + 1;
    let firsts = (0..rows).flat_map(|i| (0..columns).map(move |j| i * step + j));
    let halves = firsts.flat_map(|k| [[k, k + step, k + step + 1], [k, k + step + 1, k + 1]]);
    mesh(&points, &Vec::from_iter(halves))
}

/// Asserts that the distance is bracketed to 1%, and that the verdict turns on it, either way round.
#[track_caller]
fn assert_distance(first: &Mesh, second: &Mesh, exact: f64) -> MeshComparison {
    for (a, b) in [(first, second), (second, first)] {
        for (share, is_within) in [(0.0, false), (0.998, false), (1.002, true), (10.0, true)] {
            let found = a.compare(b, share * exact).unwrap();
            let (distance, [p, q]) = (found.distance(), found.farthest().unwrap());
            assert_eq!(found.is_within(), is_within, "{found}");
            assert!(distance.grown(1e-9 * exact).contains(exact), "{distance} lacks {exact}");
            assert!(distance.length() <= 0.0101 * exact * share.max(1.0), "{distance}");
            assert_eq!((p - q).norm(), distance.start);
        }
    }
    first.compare(second, 0.0).unwrap()
}

#[test]
fn one_square_cut_in_different_ways_is_at_no_distance() {
    let tilt = Transform3::rotation([1.0, 2.0, 3.0], 1.0).then(&Transform3::translation([1e5; 3]));
    let [coarse, fine] = [[3, 1], [37, 41]]
        .map(|counts| grid(counts, |u, v| [u, v, 0.0]).transformed(&tilt).unwrap());
    assert!(coarse.compare(&fine, 0.0).unwrap().is_within());
}

#[test]
fn the_worst_place_may_be_far_from_every_vertex() {
    // A tetrahedron with and without its slanted side, whose corners they share. The point of that
    // side that is farthest from the three coordinate planes has x = y = z, and x + x/2 + x/3 = 1.
    let open = [SIDES[0], SIDES[1], SIDES[3]];
    let found = assert_distance(&mesh(&CORNERS, &open), &mesh(&CORNERS, &SIDES), 6.0 / 11.0);
    let [on_open, on_closed] = found.farthest().unwrap();
    assert!((on_closed - Point3::from([6.0 / 11.0; 3])).norm() < 0.03, "{found}");
    assert!(on_open.coords.amin() < 1e-12, "{found}");
}

#[test]
fn the_two_diagonals_of_a_twisted_quadrilateral_differ_in_the_middle() {
    // The middle of each diagonal is 1/2 high, or low, over two planes that rise by √2 in 1.
    let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0], [0.0, 1.0, 1.0]];
    let [valley, ridge] = [[[0, 1, 2], [0, 2, 3]], [[0, 1, 3], [1, 2, 3]]];
    let _ =
        assert_distance(&mesh(&corners, &valley), &mesh(&corners, &ridge), 3_f64.sqrt().recip());
}

#[test]
fn a_prism_is_a_sagitta_from_one_with_twice_the_sides() {
    for sides in [6, 200] {
        let [coarse, fine] = [[sides, 1], [2 * sides, 7]]
            .map(|counts| grid(counts, |u, v| [(TAU * u).cos(), (TAU * u).sin(), 3.0 * v]));
        let _ = assert_distance(&coarse, &fine, 1.0 - (PI / f64::from(sides)).cos());
    }
}

#[test]
fn one_raised_point_is_found_among_thousands() {
    let bump = |u: f64, v: f64| [u, v, if [u, v] == [0.25, 0.75] { 1e-4 } else { 0.0 }];
    let found = assert_distance(&grid([60, 60], bump), &grid([1, 1], bump), 1e-4);
    assert_eq!(found.farthest().unwrap()[0], Point3::new(0.25, 0.75, 1e-4));
}

#[test]
fn a_mesh_moved_by_just_the_limit_is_within_it() {
    let wave = grid([20, 20], |u, v| [u, v, (5.0 * u).sin() * v]);
    let moved = wave.transformed(&Transform3::translation([0.1, 0.0, 0.0])).unwrap();
    assert!(wave.compare(&moved, 0.1).unwrap().is_within());
}

#[test]
fn nothing_is_like_nothing_else_and_a_limit_is_a_distance() {
    let (nothing, something) = (Mesh::default(), mesh(&CORNERS, &SIDES));
    assert!(nothing.compare(&nothing, 0.0).unwrap().is_within());
    let found = something.compare(&nothing, 1e30).unwrap();
    assert_eq!((found.is_within(), &*found.to_string()), (false, "just one mesh is empty"));
    for limit in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(something.compare(&something, limit).is_err());
    }
}
