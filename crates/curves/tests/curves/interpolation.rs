use spokeshave_curves::*;
use spokeshave_math::*;

use crate::random::Random;
use crate::{assert_near, assert_same};

const SPACINGS: [Spacing; 3] = [Spacing::Uniform, Spacing::Chordal, Spacing::Centripetal];

#[test]
fn every_method_passes_through_its_points() {
    for (count, spacing) in (2..14).flat_map(|count| SPACINGS.map(|spacing| (count, spacing))) {
        let random = &mut Random(count as u64);
        let (points, slopes) = (random.points::<3>(count), [random.vector(), random.vector()]);
        let cubic = |ends| Nurbs::cubic_spline(points.clone(), &spacing, ends).unwrap();
        let (natural, clamped) = (cubic(Ends::Natural), cubic(Ends::Clamped(slopes)));
        for (t, slope) in [0.0, 1.0].into_iter().zip(slopes) {
            assert!(natural.derivatives(t).second.norm() < 1e-10);
            assert_near(clamped.derivatives(t).first.into(), slope, 1e-11);
        }
        let mut curves = vec![natural, clamped, cubic(Ends::NotAKnot)];
        curves.push(HermiteSpline::cardinal(points.clone(), 0.2, &spacing, false).unwrap().into());
        curves.extend(
            (1..count.min(7))
                .map(|degree| Nurbs::interpolate(points.clone(), degree, &spacing).unwrap()),
        );
        for (t, &point) in spacing.parameters(&points).unwrap().into_iter().zip(&points) {
            curves.iter().for_each(|curve| assert_near(curve.point(t), point, 1e-10));
        }
    }
}

#[test]
fn a_periodic_spline_closes_c2_whether_or_not_the_first_point_comes_twice() {
    for (count, spacing) in (3..9).flat_map(|count| SPACINGS.map(|spacing| (count, spacing))) {
        let points = Random(count as u64).points::<2>(count);
        let closed = [&points[..], &points[..1]].concat();
        let spline = Nurbs::cubic_spline(points, &spacing, Ends::Periodic).unwrap();
        assert_eq!(Nurbs::cubic_spline(closed.clone(), &spacing, Ends::Periodic).unwrap(), spline);
        let ring = Curve::from(spline);
        assert!(ring.joint(&ring).is(Continuity::C2));
        spacing
            .parameters(&closed)
            .unwrap()
            .into_iter()
            .zip(closed)
            .for_each(|(t, p)| assert_near(ring.point(t), p, 1e-12));
    }
}

#[test]
fn samples_of_a_polynomial_give_it_back() {
    let cubic = Cubic::new([[1.0, -2.0], [0.5, 3.0], [-1.0, 1.0], [2.0, 0.0]]).unwrap();
    let t = vec![0.0, 0.1, 0.15, 0.4, 0.45, 0.7, 0.9, 1.0];
    let (points, given) =
        (t.iter().map(|&t| cubic.point(t)).collect::<Vec<_>>(), Spacing::Given(t));
    for curve in [
        Nurbs::cubic_spline(points.clone(), &given, Ends::NotAKnot),
        Nurbs::interpolate(points.clone(), 4, &given),
        Nurbs::least_squares(points.clone(), 3, 6, &given),
        Nurbs::fit(points, 3, 1e-9, &given),
    ] {
        assert_same(&curve.unwrap(), &cubic, Interval::UNIT);
    }
}

#[test]
fn least_squares_leaves_a_residual_orthogonal_to_the_basis() {
    let points = Random(9).points::<2>(60);
    for count in [5, 20, 59] {
        let curve = Nurbs::least_squares(points.clone(), 3, count, &Spacing::Chordal).unwrap();
        let mut moments = vec![Vector2::zeros(); count];
        for (t, point) in Spacing::Chordal.parameters(&points).unwrap().into_iter().zip(&points) {
            curve
                .knots()
                .basis(t)
                .iter()
                .for_each(|(i, n)| moments[i] += (curve.point(t) - point) * n);
        }
        assert!(moments[1..count - 1].iter().all(|moment| moment.norm() < 1e-10));
    }
}

#[test]
fn a_fit_keeps_its_tolerance_on_corners_and_noise() {
    let corner: Vec<Point2> =
        Interval::new(-1.0, 2.0).steps(3000).map(|x| [x, x.abs()].into()).collect();
    for (points, most) in [(corner, 60), (Random(3).points(200), 200)] {
        let curve = Nurbs::fit(points.clone(), 3, 1e-4, &Spacing::Chordal).unwrap();
        assert!(curve.points().len() <= most, "{}", curve.points().len());
        for (t, point) in Spacing::Chordal.parameters(&points).unwrap().into_iter().zip(points) {
            assert_near(curve.point(t), point, 1e-4);
        }
    }
}
