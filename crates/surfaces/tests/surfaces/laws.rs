//! Laws that every kind of surface obeys.

use approx::assert_abs_diff_eq;
use spokeshave_curves::{Bezier, Curve3, Knots};
use spokeshave_math::{Bounds2, Frame, Point2, Point3, Transform3, Vector2, Vector3};
use spokeshave_surfaces::*;

pub(crate) fn frame() -> Frame {
    Frame::new([1.0, -2.0, 0.5], [0.3, 0.4, 1.0], [1.0, 0.0, 0.0]).unwrap()
}

pub(crate) fn grid<T>(rows: usize, columns: usize, value: impl Fn(f64, f64) -> T) -> Vec<Vec<T>> {
    (0..rows).map(|i| (0..columns).map(|j| value(i as f64, j as f64)).collect()).collect()
}

/// One surface of each kind, with a finite region of it.
pub(crate) fn kinds() -> Vec<(Surface, Bounds2)> {
    let bumps = |i: f64, j: f64| Point3::new(i, j, 0.6 * (2.0 * i + j * j).sin());
    let weights = |i: f64, j: f64| 1.0 + 0.5 * (i + 3.0 * j).cos();
    let profile = [[1.0, 0.0, 0.0], [3.0, 0.0, 1.0], [0.5, 0.0, 2.0], [2.0, 0.0, 4.0]];
    let profile = Curve3::from(Bezier::new(profile.map(Point3::from).to_vec()).unwrap());
    let u_knots = Knots::new(2, vec![0.0, 0.0, 0.0, 0.3, 0.8, 1.0, 1.0, 1.0]).unwrap();
    let v_knots = Knots::clamped_uniform(3, 6).unwrap();
    let nurbs = NurbsSurface::rational(u_knots, v_knots, grid(5, 6, bumps), grid(5, 6, weights));
    let sphere = Sphere::new(frame(), 2.0).unwrap();
    let (angles, unit) = (Bounds2::new([0.2, -1.0], [5.0, 1.2]), Bounds2::new([0.0; 2], [1.0; 2]));
    vec![
        (Plane::new(frame()).into(), angles),
        (Cylinder::new(frame(), 2.0).unwrap().into(), angles),
        (Cone::new(frame(), 2.0, -0.5).unwrap().into(), angles),
        (sphere.into(), angles),
        (Torus::new(frame(), 3.0, 1.0).unwrap().into(), Bounds2::new([0.2, 0.1], [5.0, 6.0])),
        (Torus::new(frame(), -0.5, 2.0).unwrap().into(), angles),
        (Extruded::new(profile.clone(), [0.2, 1.0, 0.0]).unwrap().into(), unit),
        (Revolved::new(Frame::WORLD, profile).unwrap().into(), unit),
        (BezierPatch::new(grid(4, 3, bumps)).unwrap().into(), unit),
        (BezierPatch::new(grid(8, 4, bumps)).unwrap().into(), unit),
        (nurbs.unwrap().into(), unit),
        (Stretched::new(sphere, Transform3::stretching([1.0, -2.0, 3.0])).unwrap().into(), angles),
    ]
}

/// Well-spread points inside a region.
fn samples(region: Bounds2) -> impl Iterator<Item = Point2> {
    (1..60).map(move |i| {
        let shares = Vector2::new(0.754_877_666, 0.569_840_291) * f64::from(i);
        region.min + shares.map(f64::fract).component_mul(&region.size())
    })
}

#[test]
fn derivatives_agree_with_differences() {
    let h = 1e-6;
    for (surface, region) in kinds() {
        for uv in samples(region) {
            let at = surface.second_derivatives(uv);
            let rates = |step: Vector2| {
                let (a, b) = (surface.derivatives(uv - step), surface.derivatives(uv + step));
                [b.point - a.point, b.du - a.du, b.dv - a.dv].map(|change| change / (2.0 * h))
            };
            let found = [rates(Vector2::x() * h), rates(Vector2::y() * h)].concat();
            for (exact, found) in [at.du, at.duu, at.duv, at.dv, at.duv, at.dvv].iter().zip(found) {
                assert_abs_diff_eq!(*exact, found, epsilon = 1e-5);
            }
            assert_abs_diff_eq!(
                surface.normal(uv).unwrap(),
                at.du.cross(&at.dv).normalize(),
                epsilon = 1e-12
            );
        }
    }
}

#[test]
fn bend_bounds_the_second_derivatives() {
    for (surface, region) in kinds() {
        for corner in samples(region) {
            let cell = Bounds2::new(corner, region.clamp(corner + region.size() / 5.0));
            let bend = surface.bend(&cell);
            for at in samples(cell).map(|uv| surface.second_derivatives(uv)) {
                for (exact, bound) in [(at.duu, bend.uu), (at.duv, bend.uv), (at.dvv, bend.vv)] {
                    assert!(exact.norm() <= bound + 1e-9, "{}", surface.kind_name());
                }
            }
        }
    }
}

#[test]
fn points_lead_back_to_their_parameters() {
    for (surface, region) in kinds() {
        for uv in samples(region) {
            let point = surface.point(uv);
            assert_abs_diff_eq!(surface.parameters_of(point, 1e-9), uv, epsilon = 1e-9);
            let guess = uv + region.size() * 0.02;
            assert_abs_diff_eq!(surface.parameters_near(point, guess), uv, epsilon = 1e-9);
        }
    }
}

#[test]
fn iso_curves_share_the_parameter() {
    for (surface, region) in kinds() {
        for (uv, fixed) in samples(region).zip(Parameter::BOTH.into_iter().cycle()) {
            let free = fixed.other().index();
            let curve = surface.iso_curve(fixed, uv[fixed.index()], region.interval(free)).unwrap();
            assert_abs_diff_eq!(curve.point(uv[free]), surface.point(uv), epsilon = 1e-12);
        }
    }
}

#[test]
fn transforms_move_points_and_normals_exactly() {
    let mirror = Transform3::mirror([1.0, 1.0, 0.5]).then(&Transform3::scaling(2.5));
    for transform in [frame().placement(), mirror, Transform3::stretching([2.0, -1.0, 0.5])] {
        for (surface, region) in kinds() {
            let image = surface.transformed(&transform).unwrap();
            for uv in samples(region) {
                let moved = image.parameters.point(uv);
                let point = transform.point(surface.point(uv));
                assert_abs_diff_eq!(image.surface.point(moved), point, epsilon = 1e-12);
                let side = if image.flipped { -1.0 } else { 1.0 };
                let normal = transform.normal(surface.normal(uv).unwrap()) * side;
                assert_abs_diff_eq!(image.surface.normal(moved).unwrap(), normal, epsilon = 1e-12);
            }
        }
    }
}

#[test]
fn the_nurbs_form_lies_on_the_surface_and_faces_the_same_way() {
    for (surface, region) in kinds() {
        let region = Bounds2::new(region.min + region.size() * 0.1, region.max);
        let nurbs = surface.to_nurbs(&region).unwrap();
        assert_abs_diff_eq!(nurbs.point(region.min), surface.point(region.min), epsilon = 1e-12);
        for uv in samples(region) {
            let foot = surface.parameters_near(nurbs.point(uv), uv);
            assert_abs_diff_eq!(surface.point(foot), nurbs.point(uv), epsilon = 1e-11);
            assert_abs_diff_eq!(
                surface.normal(foot).unwrap(),
                nurbs.normal(uv).unwrap(),
                epsilon = 1e-9
            );
        }
    }
}

#[test]
fn saving_and_loading_changes_nothing_and_checks_again() {
    for (surface, _) in kinds() {
        let text = serde_json::to_string(&surface).unwrap();
        assert_eq!(serde_json::from_str::<Surface>(&text).unwrap(), surface);
    }
    let text = serde_json::to_string(&Sphere::new(frame(), 7.0).unwrap()).unwrap();
    assert!(serde_json::from_str::<Sphere>(&text.replace(":7.0", ":-7.0")).is_err());
}

#[test]
fn a_sphere_as_nurbs_closes_and_has_two_poles_with_true_normals() {
    let sphere = Surface::from(Sphere::new(Frame::WORLD, 2.0).unwrap());
    let nurbs = sphere.to_nurbs(&sphere.domain()).unwrap();
    assert_eq!(Parameter::BOTH.map(|p| nurbs.period(p).is_some()), [true, false]);
    let poles = nurbs.poles(1e-9);
    assert_eq!(poles.len(), 2);
    for (pole, z) in poles.iter().zip([-1.0, 1.0]) {
        let normal = nurbs.normal(Point2::new(1.0, pole.value)).unwrap();
        assert_abs_diff_eq!(normal, Vector3::z() * z, epsilon = 1e-12);
    }
    let knot = nurbs.breakpoints(Parameter::U, nurbs.domain().interval(0))[1];
    assert!(nurbs.jump(Parameter::U, knot, nurbs.domain().interval(1)) < 1e-8);
}

#[test]
fn a_rational_cylinder_is_straight_along_its_length() {
    let cylinder = Surface::from(Cylinder::new(Frame::WORLD, 1.0).unwrap());
    let region = Bounds2::new([0.0, 0.0], [3.0, 1000.0]);
    let bend = cylinder.to_nurbs(&region).unwrap().bend(&region);
    assert!(bend.uv < 1e-10 && bend.vv < 1e-10 && bend.uu < 5.0, "{bend:?}");
}

#[test]
fn the_jump_at_a_ridge_is_the_change_of_slope() {
    let knots = |count| Knots::clamped_uniform(1, count).unwrap();
    let roof = grid(3, 2, |i, j| Point3::new(i, j, 1.0 - (i - 1.0).abs()));
    let roof = NurbsSurface::new(knots(3), knots(2), roof).unwrap();
    assert_abs_diff_eq!(roof.jump(Parameter::U, 0.5, (0.0..=1.0).into()), 4.0, epsilon = 1e-9);
}

#[test]
fn a_bad_control_point_is_named() {
    let mut points = grid(3, 3, |i, j| Point3::new(i, j, 0.0));
    points[2][1].z = f64::NAN;
    let error = BezierPatch::new(points).unwrap_err();
    assert!(matches!(error, SurfaceError::ControlPoint { row: 2, column: 1, .. }));
}

#[test]
fn batches_and_grids_have_the_points_and_normals_that_single_calls_give() {
    let bumps = |i: f64, j: f64| Point3::new(i, j, 0.6 * (2.0 * i + j * j).sin());
    let of_degrees = |[p, q]: [usize; 2]| {
        let knots = |degree| Knots::clamped_uniform(degree, degree + 3).unwrap();
        let weights = grid(p + 3, q + 3, |i, j| 1.0 + 0.5 * (i + 3.0 * j).cos());
        NurbsSurface::rational(knots(p), knots(q), grid(p + 3, q + 3, bumps), weights).unwrap()
    };
    let mut patches = [[1, 1], [1, 3], [3, 3], [4, 2], [7, 7], [9, 2]].map(of_degrees).to_vec();
    // These have creases, uneven knots, poles and periods.
    patches.extend(kinds().iter().map(|(surface, region)| surface.to_nurbs(region).unwrap()));
    let ball = Surface::from(Sphere::new(frame(), 2.0).unwrap());
    patches.push(ball.to_nurbs(&ball.domain()).unwrap());
    for patch in patches {
        let [mut us, vs] =
            [0, 1].map(|axis| Vec::from_iter(patch.domain().interval(axis).steps(12)));
        us.extend(patch.period(Parameter::U).map(|period| us[5] - 2.0 * period));
        let uvs =
            Vec::from_iter(us.iter().flat_map(|&u| vs.iter().map(move |&v| Point2::new(u, v))));
        let points = [patch.points_at(&uvs), patch.points_on_grid(&us, &vs)];
        let pairs = [patch.points_and_normals_at(&uvs), patch.points_and_normals_on_grid(&us, &vs)];
        for (points, pairs) in points.iter().zip(pairs) {
            assert_eq!([points.len(), pairs.len()], [uvs.len(); 2]);
            for ((&uv, &point), (again, normal)) in uvs.iter().zip(points).zip(pairs) {
                assert_abs_diff_eq!(point, patch.point(uv), epsilon = 1e-12);
                assert_abs_diff_eq!(again, point, epsilon = 1e-12);
                assert_abs_diff_eq!(normal, patch.normal(uv).unwrap(), epsilon = 1e-10);
            }
        }
        assert!(patch.points_on_grid(&us, &[]).is_empty());
    }
}
