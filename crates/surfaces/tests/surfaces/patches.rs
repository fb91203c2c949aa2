use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use spokeshave_curves::{Bezier, Circle, Curve3, Knots, Line, Nurbs};
use spokeshave_math::{Frame, Interval, Point2, Point3, Vector3};
use spokeshave_surfaces::*;

use crate::laws::{grid, kinds};
use crate::{Random, samples};

#[test]
fn a_hermite_patch_has_its_corners() {
    let mut random = Random(1);
    let corners = [(); 2].map(|()| {
        [(); 2].map(|()| HermiteCorner {
            point: random.vector().into(),
            du: random.vector(),
            dv: random.vector(),
            twist: random.vector(),
        })
    });
    let patch = BezierPatch::hermite(corners).unwrap();
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let (at, corner) =
            (patch.second_derivatives(Point2::new(i as f64, j as f64)), corners[i][j]);
        for (found, given) in [
            (at.point.coords, corner.point.coords),
            (at.du, corner.du),
            (at.dv, corner.dv),
            (at.duv, corner.twist),
        ] {
            assert_abs_diff_eq!(found, given, epsilon = 1e-13);
        }
    }
}

#[test]
fn a_coons_patch_follows_its_formula_on_rational_sides_too() {
    let arc = Curve3::from(
        Circle::in_frame(&Frame::WORLD, 1.0).unwrap().trimmed(Interval::new(0.0, PI)).unwrap(),
    );
    let right = Curve3::from(
        Bezier::rational(
            vec![[-1.0, 0.0, 0.0], [-2.0, 0.0, 1.0], [-1.0, 0.0, 2.0]],
            vec![1.0, 3.0, 2.0],
        )
        .unwrap(),
    );
    let points =
        vec![[1.0, 0.0, 2.0], [0.5, 1.0, 3.0], [0.0, 0.0, 2.0], [-0.5, 1.0, 2.0], [-1.0, 0.0, 2.0]];
    let top = Curve3::from(
        Nurbs::new(
            Knots::new(3, vec![0.0, 0.0, 0.0, 0.0, 0.3, 1.0, 1.0, 1.0, 1.0]).unwrap(),
            points,
        )
        .unwrap(),
    );
    let left = Curve3::from(Line::through([1.0, 0.0, 0.0], [1.0, 0.0, 2.0]).unwrap());
    let at = |curve: &Curve3, share: f64| {
        Curve3::from(curve.to_nurbs()).point(curve.domain().at(share)).coords
    };
    for sides in [[&arc, &right, &top, &left], [&arc, &left, &top.reversed(), &right]] {
        let patch = NurbsSurface::coons(sides).unwrap();
        for uv in samples(&patch.domain(), 7) {
            let lofted = |u: f64| at(&arc, u).lerp(&at(&top, u), uv.y);
            let expected = lofted(uv.x) + at(&left, uv.y).lerp(&at(&right, uv.y), uv.x)
                - lofted(0.0).lerp(&lofted(1.0), uv.x);
            assert_abs_diff_eq!(patch.point(uv).coords, expected, epsilon = 1e-11);
        }
    }
    assert!(matches!(
        NurbsSurface::coons([&arc, &right, &top, &right]),
        Err(SurfaceError::OpenCorner { .. })
    ));
}

#[test]
fn lines_between_twisted_circles_make_a_hyperboloid() {
    let ring = |z: f64, x: [f64; 3]| {
        Curve3::from(
            Circle::in_frame(&Frame::new([0.0, 0.0, z], Vector3::z(), x).unwrap(), 2_f64.sqrt())
                .unwrap(),
        )
    };
    let patch =
        NurbsSurface::ruled(&ring(-1.0, [1.0, 0.0, 0.0]), &ring(1.0, [0.0, 1.0, 0.0])).unwrap();
    assert_eq!((patch.period(Parameter::U), patch.knots(Parameter::U).degree()), (Some(1.0), 2));
    for point in samples(&patch.domain(), 9).map(|uv| patch.point(uv)) {
        assert_abs_diff_eq!(
            point.xy().coords.norm_squared() - point.z * point.z,
            1.0,
            epsilon = 1e-13
        );
    }
}

#[test]
fn a_grid_whose_first_row_is_one_point_is_interpolated_with_a_normal_at_the_pole() {
    let points =
        grid(3, 3, |i, j| Point3::new(i * (0.7 * j).cos(), i * (0.7 * j).sin(), -0.3 * i * i));
    let patch = Surface::from(NurbsSurface::interpolate(points.clone(), [3, 3]).unwrap());
    for &point in points.iter().flatten() {
        assert!(patch.closest_point(point, &patch.domain()).unwrap().distance < 1e-9);
    }
    assert_eq!(patch.poles(1e-12).len(), 1);
    for v in [0.0, 0.4, 1.0] {
        let normal = patch.normal(Point2::new(0.0, v)).unwrap();
        assert_abs_diff_eq!(normal.norm(), 1.0, epsilon = 1e-12);
        assert_abs_diff_eq!(normal, patch.normal(Point2::new(1e-6, v)).unwrap(), epsilon = 1e-4);
    }
    let repeated =
        NurbsSurface::interpolate(grid(3, 3, |i, j| Point3::new(i.min(1.0), j, 0.0)), [2, 2]);
    assert!(repeated.unwrap_err().to_string().contains("point 2"));
}

#[test]
fn refining_and_splitting_keep_every_point() {
    let ring =
        grid(5, 4, |i, j| Point3::new((1.25 * i).cos() * (2.0 + j.sin()), (1.25 * i).sin(), j));
    let mut patches = vec![NurbsSurface::periodic([3, 2], [true, false], ring).unwrap()];
    assert!(patches[0].period(Parameter::U).is_some() && patches[0].period(Parameter::V).is_none());
    patches.extend(kinds().iter().filter_map(|(surface, _)| surface.as_nurbs().cloned()));
    for (patch, along) in
        patches.iter().flat_map(|patch| Parameter::BOTH.map(|along| (patch, along)))
    {
        let (knots, at) = (patch.knots(along), patch.knots(along).domain().at(0.37));
        let (finer, higher) =
            (patch.with_knots(along, &[at]).unwrap(), patch.elevated(along, 2).unwrap());
        assert_eq!(
            (finer.knots(along).multiplicity(at), higher.knots(along).degree()),
            (1, knots.degree() + 2)
        );
        for same in patch.split(along, at).unwrap().into_iter().chain([finer, higher]) {
            samples(&same.domain(), 5).for_each(|uv| {
                assert_abs_diff_eq!(same.point(uv), patch.point(uv), epsilon = 1e-11)
            });
        }
        for (region, span) in patch.to_beziers().unwrap() {
            let [_, upper] = span.split(along, 0.5).unwrap();
            assert_abs_diff_eq!(
                upper.elevated(along, 1).unwrap().point(along.pair(0.0, 0.5)),
                patch.point(region.center()),
                epsilon = 1e-11
            );
        }
        assert!(patch.split(along, knots.domain().end).is_err());
    }
}
