//! Textbook answers, and inputs on which kernels are known to go wrong.

use std::f64::consts::{FRAC_PI_2, SQRT_2};

use spokeshave_curves::*;
use spokeshave_math::*;

use crate::random::Random;
use crate::{assert_near, assert_same};

fn bezier(points: &[[f64; 2]]) -> Bezier<2> {
    Bezier::new(points.to_vec()).unwrap()
}

fn counting(degree: usize, last: u8) -> Knots {
    Knots::new(degree, (0..=last).map(f64::from).collect()).unwrap()
}

#[test]
fn a_turned_and_moved_circle() {
    let motion = Transform3::rotation([0.0, 1.0, 0.0], -FRAC_PI_2)
        .then(&Transform3::translation([0.0, 1.0, 1.0]));
    let circle =
        Curve::from(Circle::in_frame(&Frame::WORLD, 1.0).unwrap()).transformed(&motion).unwrap();
    Interval::TURN
        .steps(7)
        .for_each(|t| assert_near(circle.point(t), [0.0, t.sin() + 1.0, t.cos() + 1.0], 1e-15));
}

#[test]
fn a_turned_and_moved_ellipse() {
    let (a, b, phi, x, y) = (3.0, 2.0, 0.4_f64, 5.0, -1.0);
    let motion = Transform2::rotation(phi).then(&Transform2::translation([x, y]));
    let ellipse = Curve::from(Ellipse::new([0.0, 0.0], [a, 0.0], [0.0, b]).unwrap())
        .transformed(&motion)
        .unwrap();
    for t in Interval::TURN.steps(7) {
        let (u, v) = (a * t.cos(), b * t.sin());
        assert_near(
            ellipse.point(t),
            [u * phi.cos() - v * phi.sin() + x, u * phi.sin() + v * phi.cos() + y],
            1e-14,
        );
    }
}

#[test]
fn the_algebraic_coefficients_of_a_hermite_curve() {
    let r = 3_f64.sqrt();
    let hermite = Hermite::new([[1.0, 2.0], [3.0, 1.0]], [[0.5, r / 2.0], [r / 2.0, 0.5]]).unwrap();
    let expected =
        [[r / 2.0 - 3.5, 2.5 + r / 2.0], [5.0 - r / 2.0, -3.5 - r], [0.5, r / 2.0], [1.0, 2.0]];
    for (found, expected) in Cubic::from(hermite).coefficients().into_iter().zip(expected) {
        assert_near(found.into(), expected, 1e-14);
    }
    assert_same(&Hermite::from(Cubic::new(expected).unwrap()), &hermite, Interval::UNIT);
}

#[test]
fn the_middle_and_a_piece_of_a_hermite_curve() {
    let hermite = Hermite::new([[1.0, 2.0], [3.0, 4.0]], [[1.0, 5.0], [1.0, -3.0]]).unwrap();
    assert_near(hermite.point(0.5), [2.0, 4.0], 0.0);
    let piece = hermite.piece(0.25, 0.75).unwrap();
    // x = 1 + u + 3u² − 2u³ and y = 2 + 5u − u² − 2u³.
    assert_eq!(piece.points(), [[1.40625, 3.15625].into(), [2.59375, 4.34375].into()]);
    assert_eq!(
        piece.tangents(),
        [Vector2::new(2.125, 4.125) * 0.5, Vector2::new(2.125, 0.125) * 0.5]
    );
}

#[test]
fn the_hermite_matrix() {
    let rows = [[2, -2, 1, 1], [-3, 3, -2, -1], [0, 0, 1, 0], [1, 0, 0, 0]];
    assert_eq!(CubicBasis::Hermite.matrix(), rows.map(|row| row.map(f64::from)));
}

#[test]
fn points_of_bezier_curves() {
    let arch = bezier(&[[2.0, 2.0], [2.0, 3.0], [3.0, 3.0], [3.0, 2.0]]);
    assert_near(arch.point(0.25), [2.15625, 2.5625], 0.0);
    assert_near(arch.point(0.5), [2.5, 2.75], 0.0);
    assert_near(arch.point(0.75), [2.84375, 2.5625], 0.0);
    assert_near(bezier(&[[0.0, 0.0], [12.0, 3.0], [8.0, 5.0]]).point(0.2), [4.16, 1.16], 1e-14);
    assert_near(bezier(&[[4.0, 2.0], [8.0, 8.0], [16.0, 4.0]]).point(0.5), [9.0, 5.5], 0.0);
    assert_near(
        bezier(&[[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [2.0, 0.0]]).point(0.5),
        [1.75, 1.5],
        0.0,
    );
}

#[test]
fn the_first_half_of_a_cubic() {
    let whole = Bezier::<3>::new(Random(1).points(4)).unwrap();
    let [a, b, c, d] = [0, 1, 2, 3].map(|i| whole.points()[i].coords);
    let expected = [a, (a + b) / 2.0, (a + 2.0 * b + c) / 4.0, (a + 3.0 * b + 3.0 * c + d) / 8.0];
    let [half, _] = whole.split(0.5).unwrap();
    (0..4).for_each(|i| assert_near(half.points()[i], expected[i], 1e-14));
}

#[test]
fn degree_four_raised_to_five() {
    let p = Random(2).points::<3>(5);
    let raised = Bezier::new(p.clone()).unwrap().elevated(1).unwrap();
    for (i, share) in (1..).zip([0.8, 0.6, 0.4, 0.2]) {
        assert_near(raised.points()[i], p[i - 1].lerp(&p[i], share), 1e-14);
    }
}

#[test]
fn legs_at_a_c1_joint_are_in_the_ratio_of_the_degrees() {
    let (p, q) = (Random(3).points::<2>(4), Random(4).points::<2>(6));
    let first = Curve::from(Bezier::new(p.clone()).unwrap());
    let second = Bezier::new(q).unwrap().joined_to(&first, Continuity::C1).unwrap();
    assert_near(
        (p[3] - p[2]).into(),
        (second.points()[1] - second.points()[0]) * (5.0 / 3.0),
        1e-14,
    );
}

#[test]
fn a_clamped_uniform_cubic_of_five_points() {
    let spline =
        Nurbs::<2>::new(Knots::clamped_uniform(3, 5).unwrap(), Random(5).points(5)).unwrap();
    assert_eq!(spline.knots().values(), [0.0, 0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 1.0]);
    assert_eq!(spline.to_beziers().len(), 2);
    assert_eq!(spline.with_knot(0.25).unwrap().to_beziers().len(), 3);
    for t in [0.5, 1.0] {
        assert_eq!(spline.knots().basis(t).values().iter().sum::<f64>(), 1.0);
    }
}

#[test]
fn a_point_of_weight_zero_has_no_influence() {
    let with = |y: f64, weights: [f64; 4]| {
        let points = vec![[0.0, 0.0], [1.0, y], [2.0, 1.0], [3.0, 0.0]];
        Nurbs::rational(Knots::clamped_uniform(2, 4).unwrap(), points, weights.to_vec())
    };
    let [low, high] = [0.0, 100.0].map(|y| Curve::from(with(y, [1.0, 0.0, 1.0, 1.0]).unwrap()));
    assert_same(&low, &high, Interval::UNIT);
    assert_near(high.bounds().max, low.bounds().max, 1e-13);
    assert!(matches!(
        with(0.0, [1.0, 0.0, 0.0, 1.0]),
        Err(CurveError::ZeroDenominator { index: 1, parameter: 0.5, .. })
    ));
    assert!(matches!(
        with(0.0, [1.0, 1.0, 1.0, 0.0]),
        Err(CurveError::ZeroDenominator { index: 3, parameter: 1.0, .. })
    ));
}

#[test]
fn an_unclamped_cubic_ends_inside_its_control_polygon() {
    let curve = Curve::from(
        Nurbs::new(counting(3, 7), (0..4).map(|x| [f64::from(x), 0.0]).collect()).unwrap(),
    );
    assert_eq!(curve.domain(), Interval::new(3.0, 4.0));
    assert_near(curve.start(), [1.0, 0.0], 1e-15);
    assert_near(curve.end(), [2.0, 0.0], 1e-15);
}

#[test]
fn an_end_knot_four_times_in_degree_two_is_named() {
    let error = Knots::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]).unwrap_err();
    assert!(matches!(error, CurveError::KnotMultiplicity { index: 6, value: 1.0, allowed: 3, .. }));
}

#[test]
fn removing_an_inserted_knot_gives_the_points_again() {
    let arch = Nurbs::from(bezier(&[[0.0, 0.0], [1.0, 1.0], [2.0, 0.0]]));
    assert_eq!(arch.with_knot(0.5).unwrap().without_knot(0.5, 1e-12).unwrap(), arch);
}

#[test]
fn inserting_the_end_knot_of_an_unclamped_curve() {
    let spline =
        Nurbs::new(counting(2, 6), vec![[0.0, 0.0], [1.0, 1.0], [2.0, 1.0], [3.0, 0.0]]).unwrap();
    let expected = [[0.0, 0.0], [1.0, 1.0], [2.0, 1.0], [2.5, 0.5], [3.0, 0.0]];
    assert_eq!(spline.with_knot(4.0).unwrap().points(), expected.map(Point2::from));
}

#[test]
fn splitting_just_beside_a_triple_knot() {
    let knots = Knots::new(5, [vec![0.0; 6], vec![0.5; 3], vec![1.0; 6]].concat()).unwrap();
    let spline = Nurbs::<3>::new(knots, Random(6).points(9)).unwrap();
    for half in [0.5 - 5e-9, 0.5 + 5e-9].into_iter().flat_map(|t| spline.split(t).unwrap()) {
        assert!(Knots::new(5, half.knots().values().to_vec()).is_ok());
        assert_same(&half, &spline, half.domain());
    }
}

#[test]
fn raising_the_degree_of_very_unequal_arcs() {
    let (big, small) = (FRAC_PI_2, 0.7_f64.to_radians());
    let angles = [0.0, big / 2.0, big, big + small / 2.0, big + small];
    let weights = vec![1.0, (big / 2.0).cos(), 1.0, (small / 2.0).cos(), 1.0];
    let points = angles.iter().zip(&weights).map(|(a, w)| [a.cos() / w, a.sin() / w]).collect();
    let knots = Knots::new(2, [vec![0.0; 3], vec![big; 2], vec![big + small; 3]].concat()).unwrap();
    let arcs = Nurbs::rational(knots, points, weights).unwrap();
    for range in [arcs.domain(), Interval::new(big, big + small)] {
        assert_same(&arcs.elevated(1).unwrap(), &arcs, range);
    }
}

#[test]
fn the_tangent_where_the_derivative_vanishes() {
    let curve = Curve::from(bezier(&[[0.0, 0.0], [0.0, 0.0], [1.0, 1.0], [2.0, 0.0]]));
    assert_eq!((curve.derivative(0.0), curve.curvature(0.0)), (Vector2::zeros(), None));
    assert_near(curve.tangent(0.0).unwrap().into(), [1.0 / SQRT_2; 2], 1e-15);
    assert_near(curve.reversed().tangent(1.0).unwrap().into(), [-1.0 / SQRT_2; 2], 1e-15);
    let cusp = Curve::from(bezier(&[[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]]));
    assert_eq!(
        [cusp.arriving_tangent(0.5), cusp.tangent(0.5)],
        [Some(Vector2::y()), Some(-Vector2::y())]
    );
    assert_eq!(Curve::from(bezier(&[[1.0, 2.0]; 3])).tangent(0.5), None);
}

#[test]
fn interpolating_a_repeated_point_names_it() {
    let points = vec![[0.0; 3], [0.0; 3], [1.0; 3]];
    let repeated = Nurbs::interpolate(points.clone(), 1, &Spacing::Uniform);
    assert!(matches!(repeated, Err(CurveError::RepeatedPoint { index: 1, .. })));
    for spacing in [Spacing::Uniform, Spacing::Chordal, Spacing::Centripetal] {
        assert_eq!(Nurbs::interpolate(points.clone(), 2, &spacing), repeated);
        assert_eq!(Nurbs::cubic_spline(points.clone(), &spacing, Ends::Natural), repeated);
        assert_eq!(
            HermiteSpline::catmull_rom(points.clone(), &spacing, false).map(Nurbs::from),
            repeated
        );
    }
}

#[test]
fn least_squares_of_three_points_in_a_line_is_their_segment() {
    let line =
        Nurbs::least_squares(vec![[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]], 1, 2, &Spacing::Chordal);
    assert_eq!(line.unwrap().points(), [Point2::new(0.0, 0.0), Point2::new(2.0, 2.0)]);
}

#[test]
fn the_closest_point_of_a_segment_may_be_its_end() {
    let line = Curve::from(Line::through([0.0, 0.0], [1.0, 0.0]).unwrap());
    for curve in [line.to_nurbs().into(), line] {
        let CurvePoint { parameter, point, distance, .. } = curve.closest_point([2.0, 1.0]);
        assert_eq!((parameter, point, distance), (1.0, Point2::new(1.0, 0.0), SQRT_2));
    }
}

#[test]
fn a_periodic_cubic_has_no_crack_where_it_closes() {
    let points = vec![[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
    for ring in [
        Nurbs::periodic(3, points.clone()),
        Nurbs::cubic_spline(points, &Spacing::Chordal, Ends::Periodic),
    ] {
        let ring = Curve::from(ring.unwrap());
        assert!(ring.is_closed() && ring.joint(&ring).is(Continuity::C2));
    }
}
