use spokeshave_curves::*;
use spokeshave_math::*;

use crate::random::{Random, on_every_kind};
use crate::{assert_near, assert_same};

#[test]
fn the_basis_is_a_partition_of_unity_and_blends_the_curve() {
    for seed in 0..200 {
        let random = &mut Random(seed);
        let spline = random.spline::<2>(false);
        let knots = spline.knots();
        for t in knots.breakpoints().into_iter().chain([random.inside(knots.domain())]) {
            let basis = knots.basis(t);
            assert!(basis.values().iter().all(|&value| value >= 0.0));
            assert!((basis.values().iter().sum::<f64>() - 1.0).abs() < 1e-14);
            assert!(basis.iter().all(|(i, _)| knots.support(i).unwrap().contains(t)));
            let at = spline.derivatives(t);
            for (order, expected) in [at.point.coords, at.first, at.second].into_iter().enumerate()
            {
                let sum: Vector2 = knots
                    .basis_derivative(t, order)
                    .iter()
                    .map(|(i, n)| spline.points()[i].coords * n)
                    .sum();
                assert_near(sum.into(), expected, 1e-10);
            }
        }
    }
}

#[test]
fn insertion_elevation_and_splitting_leave_the_shape() {
    on_every_kind(|curve, random| {
        let spline = if let Curve::Nurbs(own) = curve { own.clone() } else { curve.to_nurbs() };
        let (domain, t) = (spline.domain(), random.inside(spline.domain()));
        let added = [vec![t; spline.degree()], vec![random.inside(domain)]].concat();
        assert_same(&spline.with_knots(&added).unwrap(), &spline, domain);
        assert_same(&spline.elevated(2).unwrap(), &spline, domain);
        spline.split(t).unwrap().iter().for_each(|half| assert_same(half, &spline, half.domain()));
        let pieces = spline.to_beziers();
        assert_eq!(pieces.len() + 1, spline.knots().breakpoints().len());
        pieces.iter().for_each(|piece| assert_same(piece, &spline, piece.domain()));
    });
}

#[test]
fn removal_and_reduction_undo_insertion_and_elevation() {
    on_every_kind(|curve, random| {
        let spline = if let Curve::Nurbs(own) = curve { own.clone() } else { curve.to_nurbs() };
        let (t, copies) = (random.inside(spline.domain()), random.count(1, spline.degree()));
        let more = spline.with_knots(&vec![t; copies]).unwrap();
        let again = (0..copies).fold(more, |more, _| more.without_knot(t, 1e-8).unwrap());
        assert_eq!(again.knots(), spline.knots());
        spline.domain().steps(20).for_each(|t| assert_near(again.point(t), spline.point(t), 1e-8));
        let piece = &spline.to_beziers()[0];
        assert_same(&piece.elevated(1).unwrap().reduced(1e-9).unwrap(), piece, piece.domain());
    });
}

#[test]
fn a_simplification_that_passes_keeps_its_tolerance() {
    let mut passed = 0;
    for seed in 0..300 {
        let spline = Random(seed).spline::<2>(seed % 2 == 0);
        let piece = &spline.to_beziers()[0];
        let fewer = spline
            .without_knot(spline.knots().breakpoints()[1], 1.0)
            .map(|simpler| (simpler, spline.clone()));
        let lower =
            piece.reduced(1.0).map(|simpler| (Nurbs::from(simpler), Nurbs::from(piece.clone())));
        for (simpler, whole) in fewer.into_iter().chain(lower) {
            passed += 1;
            whole
                .domain()
                .steps(200)
                .for_each(|t| assert_near(simpler.point(t), whole.point(t), 1.0));
        }
    }
    assert!(passed > 50);
}

#[test]
fn a_control_point_acts_on_its_range_only() {
    on_every_kind(|curve, random| {
        let spline = if let Curve::Nurbs(own) = curve { own.clone() } else { curve.to_nurbs() };
        let index = random.count(0, spline.points().len() - 1);
        let moved = spline.with_point(index, random.point()).unwrap();
        let (range, lap) = (spline.influence(index).unwrap(), spline.domain().length());
        let wraps = !spline.domain().contains(range.start)
            || !spline.domain().contains(range.end)
            || curve.is_closed() && !spline.knots().is_clamped();
        for t in spline.domain().steps(50) {
            if !(range.contains(t) || wraps && (range.contains(t - lap) || range.contains(t + lap)))
            {
                assert_near(moved.point(t), spline.point(t), 1e-12);
            }
        }
        let weightless = spline.weights().is_some_and(|weights| weights[index] == 0.0);
        assert!(weightless || range.steps(8).any(|t| moved.point(t) != spline.point(t)));
    });
}

#[test]
fn the_derivative_curve_and_de_casteljau_agree_with_evaluation() {
    for seed in 0..60 {
        let random = &mut Random(seed);
        let bezier = &random.spline::<3>(seed % 2 == 0).to_beziers()[0];
        let t = random.inside(bezier.domain());
        assert_near(
            bezier.derivative_curve().unwrap().point(t),
            bezier.derivatives(t).first,
            1e-10,
        );
        assert_near(bezier.de_casteljau(t)[bezier.degree()][0], bezier.point(t), 1e-12);
    }
}

#[test]
fn conditions_matrix_and_blending_functions_state_the_same_cubic() {
    let p: Vec<Point2> = Random(1).points(4);
    let g = [0, 1, 2, 3].map(|i| p[i].coords);
    let cardinal = HermiteSpline::cardinal(p.clone(), 0.3, &Spacing::Uniform, false).unwrap();
    let cases: [(CubicBasis, Curve2); 4] = [
        (CubicBasis::Hermite, Hermite::new([p[0], p[1]], [g[2], g[3]]).unwrap().to_bezier().into()),
        (CubicBasis::Bezier, Bezier::new(p.clone()).unwrap().into()),
        (CubicBasis::BSpline, Nurbs::new(Knots::uniform(3, 4).unwrap(), p).unwrap().into()),
        (CubicBasis::Cardinal { tension: 0.3 }, cardinal.pieces()[1].into()),
    ];
    for (basis, curve) in cases {
        let cubic = Cubic::from_geometry(basis, g).unwrap();
        assert_same(&cubic, &curve, Interval::UNIT);
        let blended: Vector2 = basis.blend(0.3).iter().zip(g).map(|(&b, g)| g * b).sum();
        assert_near(blended.into(), curve.point(0.3), 1e-13);
        cubic
            .geometry(basis)
            .unwrap()
            .into_iter()
            .zip(g)
            .for_each(|(a, b)| assert_near(a.into(), b, 1e-12));
    }
}

#[test]
fn a_bezier_curve_joins_with_the_smoothness_asked_for() {
    use Continuity::*;
    on_every_kind(|curve, random| {
        let next = Bezier::rational(random.points(5), vec![1.0, 2.0, 0.7, 1.0, 1.0]).unwrap();
        let next = next.with_domain(Interval::new(1.0, 1.5)).unwrap();
        assert_eq!(curve.joint(&next.clone().into()).class(), None);
        for class in [C0, G1, C1, G2, C2] {
            assert_eq!(
                curve.joint(&next.joined_to(curve, class).unwrap().into()).class(),
                Some(class)
            );
        }
    });
}

#[test]
fn an_open_spline_extends_its_end_span() {
    let parabola = Curve::from(Bezier::new(vec![[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]]).unwrap());
    assert_near(parabola.point(3.0), [3.0, 9.0], 1e-13);
    assert_near(parabola.trimmed(Interval::new(-2.0, 0.5)).unwrap().start(), [-2.0, 4.0], 1e-13);
}

#[test]
fn extreme_weights_hide_no_length() {
    let points = vec![[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]];
    let corner = Curve::from(Bezier::rational(points, vec![1.0, 1e6, 1.0]).unwrap());
    assert!((corner.length() - 7.0).abs() < 1e-5);
}

#[test]
fn a_batch_has_the_points_that_single_calls_give() {
    for seed in 0..100 {
        let random = &mut Random(seed);
        let spline = random.spline::<3>(seed % 2 == 0);
        let mut parameters = spline.knots().breakpoints();
        parameters.extend((0..200).map(|_| random.inside(spline.domain())));
        let points = spline.points_at(&parameters);
        assert_eq!(points.len(), parameters.len());
        for (t, point) in parameters.into_iter().zip(points) {
            assert_near(point, spline.point(t), 1e-11);
        }
    }
}
