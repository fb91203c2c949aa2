use std::f64::consts::{FRAC_PI_2, PI, TAU};

use spokeshave_curves::*;
use spokeshave_math::*;

use crate::assert_near;
use crate::random::Random;

fn circle(center: [f64; 2], radius: f64) -> Curve2 {
    Circle::new(center, [1.0, 0.0], [0.0, 1.0], radius).unwrap().into()
}

fn line(a: [f64; 2], b: [f64; 2]) -> Curve2 {
    Line::through(a, b).unwrap().into()
}

/// The curves meet in just these points, whichever comes first and however they are placed.
#[track_caller]
fn assert_meet(a: &Curve2, b: &Curve2, expected: &[([f64; 2], bool)], within: f64) {
    for (scale, away) in [(1.0, 0.0), (1e-3, 0.0), (1e4, 0.0), (1.0, 1e4)] {
        let map = Transform3::rotation([1.0, 2.0, 3.0], scale - 1.0)
            .then(&Transform3::scaling(scale))
            .then(&Transform3::translation([away; 3]));
        let [a, b] = [a, b].map(|curve| curve.placed(&Frame::WORLD).transformed(&map).unwrap());
        for (a, b) in [(&a, &b), (&b, &a), (&a.reversed(), &b)] {
            let found = a.intersect(b, 1e-8 * scale).unwrap();
            assert!(found.overlaps.is_empty() && found.points.len() == expected.len(), "{found:?}");
            for &([x, y], tangential) in expected {
                let point = map.point(Point3::new(x, y, 0.0));
                let is_it = |hit: &Crossing<3>| {
                    (hit.point - point).norm() <= within * scale && hit.tangential == tangential
                };
                assert!(found.points.iter().any(is_it), "{point} is not among {found:?}");
            }
        }
    }
}

#[test]
fn circles_cross_touch_and_miss() {
    let unit = circle([0.0, 0.0], 1.0);
    assert_meet(
        &circle([0.0, 0.0], 5.0),
        &circle([6.0, 0.0], 5.0),
        &[([3.0, 4.0], false), ([3.0, -4.0], false)],
        1e-10,
    );
    for angle in [0.0, 1e-5, 1.0, FRAC_PI_2 - 1e-5] {
        let (y, x) = f64::sin_cos(angle);
        for (distance, radius) in
            [(3.0, 2.0), (0.5, 0.5), (0.01, 0.99), (3.0 + 5e-9, 2.0), (3.0 - 5e-9, 2.0)]
        {
            assert_meet(
                &unit,
                &circle([distance * x, distance * y], radius),
                &[([x, y], true)],
                1e-8,
            );
        }
    }
    assert_meet(&unit, &circle([3.0 + 3e-8, 0.0], 2.0), &[], 0.0);
    assert_meet(&unit, &circle([0.0, 0.0], 1.0 + 1e-5), &[], 0.0);
}

#[test]
fn a_chord_just_deeper_than_the_tolerance_has_two_ends() {
    let y = 1.0 - 1e-7_f64;
    let x = (1.0 - y * y).sqrt();
    assert_meet(
        &circle([0.0, 0.0], 1.0),
        &line([-2.0, y], [3.0, y]),
        &[([x, y], false), ([-x, y], false)],
        1e-7,
    );
}

#[test]
fn curves_that_share_an_end_meet_once_at_that_end() {
    let arc = circle([0.0, 0.0], 1.0).trimmed(Interval::new(0.0, FRAC_PI_2)).unwrap();
    assert_meet(&arc, &line([0.0, 1.0], [-2.0, 1.0]), &[([0.0, 1.0], true)], 1e-10);
    assert_meet(&arc, &line([0.0, 1.0], [2.0, 1.0]), &[([0.0, 1.0], true)], 1e-10);
    assert_meet(
        &line([0.0, 0.0], [1.0, 0.0]),
        &line([1.0, 0.0], [3.0, 0.0]),
        &[([1.0, 0.0], true)],
        1e-10,
    );
    assert_meet(
        &line([0.0, 0.0], [2.0, 0.0]),
        &line([1.0, 0.0], [1.0, 1.0]),
        &[([1.0, 0.0], false)],
        1e-10,
    );
}

#[test]
fn contacts_of_higher_order_and_cusps_come_once() {
    let cubic =
        Curve::from(Cubic::new([[0.0, 8.0], [0.0, -12.0], [2.0, 6.0], [-1.0, -1.0]]).unwrap());
    assert_meet(&cubic, &line([-2.0, 0.0], [3.0, 0.0]), &[([0.0, 0.0], true)], 1e-3);
    let parabola =
        Parabola::new([0.0, 0.0], [1.0, 0.0], [0.0, 0.5], Interval::new(-1.0, 2.0)).unwrap();
    assert_meet(&parabola.into(), &circle([0.0, 1.0], 1.0), &[([0.0, 0.0], true)], 1e-2);
    let cusp =
        Curve::from(Bezier::new(vec![[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]]).unwrap());
    let found = cusp.intersect(&line([0.0, 0.75], [1.1, 0.75]), 1e-8).unwrap().points;
    assert_eq!(found.len(), 1);
    assert_near(found[0].point, [0.5, 0.75], 1e-8);
}

#[test]
fn two_cubics_cross_nine_times() {
    // Chebyshev's y = T₃(x) and x = T₃(y) meet where x = T₉(x).
    let [x, y] = [[0.0, 0.0, 2.2, -1.1], [42.592, -63.888, 25.344, -2.024]];
    let graph = |x: [f64; 4], y: [f64; 4]| {
        Curve::from(Cubic::new([0, 1, 2, 3].map(|i| [x[i], y[i]])).unwrap())
    };
    let angles =
        (0..5).map(|k| f64::from(k) * TAU / 8.0).chain((1..5).map(|k| f64::from(k) * TAU / 10.0));
    let expected: Vec<_> = angles.map(|a| ([a.cos(), (3.0 * a).cos()], false)).collect();
    assert_meet(&graph(x, y), &graph(y, x), &expected, 1e-10);
}

#[test]
fn arcs_of_one_circle_can_overlap_twice() {
    let arc = |start, end| circle([1.0, 2.0], 3.0).trimmed(Interval::new(start, end)).unwrap();
    let found = arc(0.0, 4.0).intersect(&arc(3.0, TAU + 0.5), 1e-9).unwrap();
    assert!(found.points.is_empty() && found.overlaps.len() == 2);
    for (overlap, expected) in
        found.overlaps.iter().zip([[0.0, 0.5, TAU, TAU + 0.5], [3.0, 4.0, 3.0, 4.0]])
    {
        let [a, b] = overlap.ranges;
        assert_near([a.start, a.end, b.start, b.end].into(), expected, 1e-12);
    }
    assert_meet(&arc(0.0, PI), &arc(PI, TAU), &[([4.0, 2.0], true), ([-2.0, 2.0], true)], 1e-10);
}

#[test]
fn a_polyline_shares_a_side_and_a_corner_with_a_line() {
    let points = vec![[0.0, 0.0], [1.0, 0.0], [2.0, 1.0], [3.0, 0.0], [4.0, 1.0], [5.0, -1.0]];
    let zigzag = Curve::from(Polyline::new(points).unwrap());
    let by_line = zigzag.intersect(&line([9.0, 0.0], [-1.0, 0.0]), 1e-9).unwrap();
    assert_eq!(
        by_line
            .points
            .iter()
            .map(|hit| (hit.parameters[0] * 1e9).round() / 1e9)
            .collect::<Vec<_>>(),
        [3.0, 4.5]
    );
    assert!(
        matches!(by_line.overlaps[..], [o] if o.ranges[0] == Interval::UNIT && !o.same_direction)
    );
    let by_plane = zigzag.intersect_plane([0.0, 0.0], [0.0, 1.0], 1e-9).unwrap();
    assert_eq!(by_plane.points.iter().map(|hit| hit.parameter).collect::<Vec<_>>(), [3.0, 4.5]);
    assert_eq!(by_plane.overlaps, [Interval::UNIT]);
}

#[test]
fn a_plane_meets_a_circle_once_where_it_closes() {
    let ring = circle([0.0, 0.0], 1.0).placed(&Frame::WORLD);
    let cut =
        |origin: [f64; 3], normal: [f64; 3]| ring.intersect_plane(origin, normal, 1e-9).unwrap();
    let hits = |origin, normal| {
        cut(origin, normal)
            .points
            .iter()
            .map(|hit| ((hit.parameter * 1e9).round(), hit.tangential))
            .collect::<Vec<_>>()
    };
    assert_eq!(hits([0.0; 3], [0.0, 1.0, 0.0]), [(0.0, false), ((PI * 1e9).round(), false)]);
    for angle in [0.0, 1e-5, 1.0, TAU - 1e-5] {
        let radial = [f64::cos(angle), angle.sin(), 0.0];
        assert_eq!(hits(radial, radial), [((angle * 1e9).round(), true)]);
    }
    assert_eq!(cut([0.0; 3], [0.0, 0.0, 1.0]).overlaps, [Interval::TURN]);
}

#[test]
fn a_helix_meets_a_line_on_its_cylinder_once_a_turn_and_misses_its_axis() {
    let helix = Curve::from(Helix::new(&Frame::WORLD, 2.0, 1.0, 20.0).unwrap());
    let upright = |y: f64| Curve::from(Line::through([0.0, y, -1.0], [0.0, y, 30.0]).unwrap());
    let found = helix.intersect(&upright(2.0), 1e-9).unwrap().points;
    assert_eq!(found.len(), 20);
    (0..20).for_each(|turn| assert_near(found[turn].point, [0.0, 2.0, turn as f64 + 0.25], 1e-12));
    assert_eq!(helix.intersect(&upright(0.0), 1e-9).unwrap(), Intersections::default());
}

#[test]
fn plane_curves_of_every_kind_cross_as_often_as_fine_polygons_do() {
    let polygon = |curve: &Curve2| {
        let ends = curve.breakpoints(curve.domain());
        let steps =
            ends.windows(2).flat_map(|p| Interval::new(p[0], p[1]).steps(600 / (ends.len() - 1)));
        steps.map(|t| curve.point(t).coords.into()).collect::<Vec<[f64; 2]>>()
    };
    let parts = |s: &[[f64; 2]], t: &[[f64; 2]]| {
        let left = |p: [f64; 2]| {
            (s[1][0] - s[0][0]) * (p[1] - s[0][1]) > (s[1][1] - s[0][1]) * (p[0] - s[0][0])
        };
        left(t[0]) != left(t[1])
    };
    for (a, b) in Random(1)
        .curves::<2>()
        .iter()
        .flat_map(|a| Random(2).curves::<2>().into_iter().map(move |b| (a, b)))
    {
        let (p, q) = (polygon(a), polygon(&b));
        let expected: usize =
            p.windows(2).map(|s| q.windows(2).filter(|t| parts(s, t) && parts(t, s)).count()).sum();
        let found = a.intersect(&b, 1e-9).unwrap().points;
        assert_eq!(found.len(), expected, "{a:?} and {b:?}");
        found.iter().for_each(|hit| assert_near(b.point(hit.parameters[1]), hit.point, 1e-11));
    }
}
