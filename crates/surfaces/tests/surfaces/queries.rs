use std::f64::consts::FRAC_PI_2;

use approx::assert_abs_diff_eq;
use spokeshave_math::{Bounds2, Point2, Point3, Vector2};
use spokeshave_surfaces::*;

use crate::laws::{frame, kinds};
use crate::{Random, samples};

#[test]
fn no_sample_is_nearer_than_the_closest_point() {
    let mut random = Random(1);
    for (surface, region) in kinds() {
        let points: Vec<Point3> = samples(&region, 60).map(|uv| surface.point(uv)).collect();
        let bounds = surface.control_bounds(&region).unwrap();
        assert!(points.iter().all(|&point| bounds.grown(1e-12).contains(point)));
        for _ in 0..40 {
            let target = bounds.center() + random.vector() * bounds.diagonal() / 2.0;
            let found = surface.closest_point(target, &region).unwrap();
            assert!(region.contains(found.uv) && found.point == surface.point(found.uv));
            assert!(
                points.iter().all(|point| (point - target).norm() >= found.distance - 1e-7),
                "{}",
                surface.kind_name()
            );
        }
    }
}

#[test]
fn a_ray_hits_the_point_it_is_aimed_at_and_agrees_with_the_nurbs_form() {
    let mut random = Random(2);
    for (surface, region) in kinds() {
        let nurbs = Surface::from(surface.to_nurbs(&region).unwrap());
        for _ in 0..40 {
            let uv = region.center() + random.vector().xy().component_mul(&region.size()) / 2.0;
            let way = random.vector().normalize();
            let ray = Ray::new(surface.point(uv) - way * 9.0, way).unwrap();
            let [own, general] =
                [&surface, &nurbs].map(|surface| surface.ray_hits(&ray, &region).unwrap());
            assert!(
                own.iter().any(|hit| (hit.distance - 9.0).abs() < 1e-7),
                "{}",
                surface.kind_name()
            );
            assert_eq!(own.len(), general.len(), "{}", surface.kind_name());
            own.iter()
                .zip(general)
                .for_each(|(a, b)| assert_abs_diff_eq!(a.point, b.point, epsilon = 1e-6));
        }
    }
}

#[test]
fn poles_seams_tangents_and_the_centre_of_a_nurbs_sphere_are_no_trouble() {
    let sphere = Surface::from(Sphere::new(frame(), 2.0).unwrap());
    let region = sphere.domain();
    for ball in [sphere.to_nurbs(&region).unwrap().into(), sphere] {
        let count = |from: [f64; 3], way: [f64; 3]| {
            let ray = Ray::new(frame().to_world(from.into()), frame().vector_to_world(way.into()))
                .unwrap();
            ball.ray_hits(&ray, &region).unwrap().len()
        };
        assert_eq!(count([0.0, 0.0, -5.0], [0.0, 0.0, 1.0]), 2);
        assert_eq!(count([-5.0, 0.0, 0.0], [1.0, 0.0, 0.0]), 2);
        assert_eq!(count([0.0; 3], [1.0, 0.0, 1.0]), 1);
        assert_eq!(count([1.2, -5.0, 1.6], [0.0, 1.0, 0.0]), 1);
        assert_eq!(count([-5.0, 0.0, 2.0], [1.0, 0.0, 0.0]), 1);
        assert_eq!(count([1.2, -5.0, 1.6001], [0.0, 1.0, 0.0]), 0);
        for (height, distance) in [(0.0, 2.0), (5.0, 3.0)] {
            let found = ball
                .closest_point(frame().to_world(Point3::new(0.0, 0.0, height)), &region)
                .unwrap();
            assert_abs_diff_eq!(found.distance, distance, epsilon = 1e-7);
        }
        assert_abs_diff_eq!(
            ball.curvature(Point2::new(1.0, FRAC_PI_2)).unwrap().gaussian(),
            0.25,
            epsilon = 1e-4
        );
        assert!(ball.closest_point([0.0; 3], &Bounds2::new([0.0, 0.0], [1.0, 2.0])).is_err());
    }
}

#[test]
fn a_torus_curves_as_its_two_circles_do() {
    let torus = Surface::from(Torus::new(frame(), 5.0, 2.0).unwrap());
    for uv in samples(&torus.domain(), 7) {
        let (found, around) = (torus.curvature(uv).unwrap(), uv.y.cos() / (5.0 + 2.0 * uv.y.cos()));
        assert_abs_diff_eq!(
            Vector2::from(found.principal),
            Vector2::new(0.5, around),
            epsilon = 1e-13
        );
        assert_abs_diff_eq!(found.mean(), (0.5 + around) / 2.0, epsilon = 1e-13);
        assert_abs_diff_eq!(
            found.directions[0].dot(&torus.derivatives(uv).du),
            0.0,
            epsilon = 1e-12
        );
    }
}
