use std::f64::consts::{FRAC_PI_2, PI};

use spokeshave_curves::*;
use spokeshave_math::*;

use crate::assert_near;
use crate::random::Random;

#[test]
fn every_conic_and_its_nurbs_form_satisfy_its_equation() {
    let mut conics = 0;
    for curve in (0..20).flat_map(|seed| Random(seed).curves::<2>()) {
        let Some(implicit) = curve.implicit() else { continue };
        conics += 1;
        let scale = implicit.coefficients.iter().map(|c| c.abs()).sum::<f64>();
        for t in curve.domain().steps(11) {
            assert!(implicit.value(curve.point(t)).abs() < 1e-12 * scale);
            assert!(implicit.value(curve.to_nurbs().point(t)).abs() < 1e-12 * scale);
            assert!(
                implicit
                    .value(curve.point(t) + curve.curvature_vector(t).unwrap().normalize() * 1e-6)
                    < 0.0
            );
        }
    }
    assert_eq!(conics, 120);
}

#[test]
fn an_arc_passes_its_three_points_in_order() {
    for seed in 0..100 {
        let p = Random(seed).points::<3>(3);
        let arc = Curve::from(Circle::arc_through(p[0], p[1], p[2]).unwrap());
        assert_near(arc.start(), p[0], 1e-11);
        assert_near(arc.closest_point(p[1]).point, p[1], 1e-11);
        assert_near(arc.end(), p[2], 1e-11);
    }
}

#[test]
fn a_plane_cuts_a_cone_in_the_conic_that_its_tilt_calls_for() {
    let (cone, half_angle) = (Random(7).frame(), 0.4);
    let slant = FRAC_PI_2 - half_angle;
    let cases: [(f64, f64, &[&str]); 9] = [
        (0.0, 2.0, &["circle"]),
        (0.5, -2.0, &["ellipse"]),
        (slant, 2.0, &["parabola"]),
        (PI - slant, -2.0, &["parabola"]),
        (1.4, 2.0, &["hyperbola"; 2]),
        (FRAC_PI_2, 2.0, &["hyperbola"; 2]),
        (0.5, 0.0, &[]),
        (slant, 0.0, &["line"]),
        (1.4, 0.0, &["line"; 2]),
    ];
    for (tilt, distance, kinds) in cases {
        let normal =
            cone.vector_to_world(Vector3::new(0.6 * tilt.sin(), 0.8 * tilt.sin(), tilt.cos()));
        let origin = cone.origin() + normal * distance;
        let cut = cone_section(&cone, half_angle, origin, normal, 5.0).unwrap();
        assert_eq!(cut.iter().map(Curve::kind_name).collect::<Vec<_>>(), kinds);
        for point in cut.iter().flat_map(|curve| curve.domain().steps(9).map(|t| curve.point(t))) {
            let local = cone.to_local(point);
            assert!((point - origin).dot(&normal).abs() < 1e-12);
            assert!((local.x.hypot(local.y) - local.z.abs() * half_angle.tan()).abs() < 1e-12);
        }
    }
}

#[test]
fn a_circle_stays_one_under_a_stretch_along_its_normal() {
    let circle = Curve::from(Circle::in_frame(&Frame::WORLD, 2.0).unwrap());
    let image = circle.transformed(&Transform3::stretching([3.0, -3.0, 7.0])).unwrap();
    assert!(matches!(image, Curve::Circle(c) if c.radius() == 6.0 && c.normal() == -Vector3::z()));
}

#[test]
fn the_perimeter_of_an_ellipse_and_the_length_of_a_parabola() {
    // 8 E(m = 3/4), and the integral of √(1 + 4x²).
    let ellipse = Curve::from(Ellipse::new([0.0, 0.0], [2.0, 0.0], [0.0, 1.0]).unwrap());
    assert!((ellipse.length() - 9.688_448_220_547_675).abs() < 1e-12);
    let parabola =
        Curve::from(Parabola::new([0.0, 0.0], [1.0, 0.0], [0.0, 1.0], Interval::UNIT).unwrap());
    assert!((parabola.length() - (5_f64.sqrt() / 2.0 + 2_f64.asinh() / 4.0)).abs() < 1e-13);
}

#[test]
fn a_hyperbola_far_along_its_branch_reverses_without_cancelling() {
    let far = Curve::from(
        Hyperbola::in_frame(&Frame::WORLD, 1e-3, 2e-3, Interval::new(12.0, 14.0)).unwrap(),
    );
    assert_near(far.reversed().start(), [1e-3 * 14_f64.cosh(), 2e-3 * 14_f64.sinh(), 0.0], 1e-11);
}
