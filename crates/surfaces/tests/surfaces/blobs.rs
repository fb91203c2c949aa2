use approx::assert_abs_diff_eq;
use spokeshave_math::{Bounds3, Point3, Transform3, Vector3};
use spokeshave_surfaces::*;

use crate::Random;

fn one(blob: Result<Blob, SurfaceError>, threshold: f64) -> Blobs {
    Blobs::new(threshold, vec![blob.unwrap()]).unwrap()
}

/// All kernels, with dents and with sheared blobs.
fn mixture(random: &mut Random) -> Blobs {
    let blob = |i: usize| {
        let (center, strength) = (Point3::from(random.vector()), 0.6 + random.number());
        let blob =
            [Blob::gaussian, Blob::metaball, Blob::soft][i % 3](center, strength, 1.5).unwrap();
        let squash = Transform3::stretching([1.0, 0.5, 1.3])
            .then(&Transform3::rotation(random.vector(), 1.0));
        if i < 5 { blob } else { blob.transformed(&squash.about(center)).unwrap() }
    };
    Blobs::new(0.7, (0..9).map(blob).collect()).unwrap()
}

#[test]
fn each_kernel_follows_its_formula() {
    for r in [0.0, 0.3, 0.6, 0.7, 1.0, 1.9, 2.0, 2.5_f64] {
        let (at, q) = ([1.0, r, 0.0], (r / 2.0).powi(2));
        let metaball =
            if r <= 2.0 / 3.0 { 1.0 - 3.0 * q } else { 1.5 * (1.0 - r / 2.0).max(0.0).powi(2) };
        let soft = if r <= 2.0 {
            1.0 - 22.0 / 9.0 * q + 17.0 / 9.0 * q * q - 4.0 / 9.0 * q * q * q
        } else {
            0.0
        };
        for (make, density) in [Blob::gaussian, Blob::metaball, Blob::soft].into_iter().zip([
            (-2.0 * r * r).exp(),
            metaball,
            soft,
        ]) {
            assert_abs_diff_eq!(
                one(make([1.0, 0.0, 0.0], -3.0, 2.0), 1.0).density(at),
                -3.0 * density,
                epsilon = 1e-14
            );
        }
    }
}

#[test]
fn one_gaussian_is_a_sphere_or_nothing() {
    let (drop, radius) =
        (one(Blob::gaussian([1.0, 2.0, 3.0], 2.0, 0.5), 0.3), ((2.0_f64 / 0.3).ln() / 0.5).sqrt());
    let hits = drop.ray_hits(&Ray::new([1.0, 2.0, -7.0], [0.0, 0.0, 2.0]).unwrap());
    assert_eq!(hits.len(), 2);
    assert_abs_diff_eq!(hits[0].distance, 10.0 - radius, epsilon = 1e-12);
    assert_abs_diff_eq!(hits[1].distance, 10.0 + radius, epsilon = 1e-12);
    assert_abs_diff_eq!(hits[0].normal.unwrap(), -Vector3::z(), epsilon = 1e-12);
    assert_abs_diff_eq!(
        drop.bounds().min,
        Point3::new(1.0, 2.0, 3.0) - Vector3::repeat(radius),
        epsilon = 1e-6
    );
    assert_abs_diff_eq!(drop.bounds().size(), Vector3::repeat(2.0 * radius), epsilon = 1e-6);
    for threshold in [2.0, 2.5] {
        assert!(one(Blob::gaussian([0.0; 3], 2.0, 0.5), threshold).bounds().is_empty());
    }
}

#[test]
fn gradients_match_differences_and_bounds_hold_samples() {
    let mut random = Random(1);
    for round in 0..600 {
        let (blobs, center) = (mixture(&mut random), Point3::from(random.vector() * 1.5));
        let (size, way, step) = (0.6_f64.powi(round % 8), random.vector().normalize(), 1e-6);
        let difference = (blobs.density(center + way * step) - blobs.density(center - way * step))
            / (2.0 * step);
        assert_abs_diff_eq!(blobs.gradient(center).dot(&way), difference, epsilon = 1e-5);

        let survey = blobs.survey(&Bounds3::new(center, center).grown(size));
        let corners = [(); 3].map(|()| center + random.vector() * size);
        let [high, low] = [1.0, -1.0].map(|sign| sign * blobs.peak(&corners, sign));
        for _ in 0..30 {
            let offset = random.vector() * size;
            let at = blobs.sample(center + offset);
            assert!(survey.range.grown(1e-11).contains(at.value));
            assert!(
                (at.gradient - survey.center.gradient).norm() <= survey.bend * offset.norm() + 1e-9
            );
            let shares = random.vector().map(|x| x * x);
            let point: Vector3 = (0..3).map(|i| corners[i].coords * shares[i] / shares.sum()).sum();
            assert!((low - 1e-11..=high + 1e-11).contains(&blobs.sample(point.into()).value));
        }
    }
}

#[test]
fn the_bounds_over_a_triangle_close_in_with_the_cube_of_its_size() {
    let shape = [[0.3, 0.1, 0.2], [-0.2, 0.3, 0.1], [0.0, -0.3, -0.3]].map(Vector3::from);
    for make in [Blob::gaussian, Blob::metaball, Blob::soft] {
        // The density falls along the triangle, so both extremes are at corners.
        let drop = one(make([0.0; 3], 1.0, 2.0), 0.5);
        let slack = |size: f64| {
            let corners = shape.map(|corner| Point3::new(0.9, 0.2, 0.1) + corner * size);
            let most = |sign: f64| {
                corners.map(|at| sign * drop.sample(at).value).into_iter().fold(f64::MIN, f64::max)
            };
            drop.peak(&corners, 1.0) - most(1.0) + drop.peak(&corners, -1.0) - most(-1.0)
        };
        assert!((7.0..9.0).contains(&(slack(0.02) / slack(0.01))), "{}", slack(0.02) / slack(0.01));
    }
}

#[test]
fn a_ray_finds_every_change_of_side() {
    let (mut random, mut count) = (Random(2), 0);
    for _ in 0..60 {
        let (blobs, way) = (mixture(&mut random), random.vector().normalize());
        let ray = Ray::new(random.vector() - way * 5.0, way).unwrap();
        let sides: Vec<bool> =
            (0..2000).map(|i| blobs.contains(ray.point(f64::from(i) / 200.0))).collect();
        let hits = blobs.ray_hits(&ray);
        assert_eq!(hits.len(), sides.windows(2).filter(|pair| pair[0] != pair[1]).count());
        assert!(hits.iter().all(|hit| (blobs.density(hit.point) - 0.7).abs() < 1e-11
            && blobs.bounds().grown(1e-6).contains(hit.point)));
        count += hits.len();
    }
    assert!(count > 60);
}

#[test]
fn loading_runs_the_checks() {
    let blobs = mixture(&mut Random(3));
    let text = serde_json::to_string(&blobs).unwrap();
    assert_eq!(serde_json::from_str::<Blobs>(&text).unwrap(), blobs);
    assert!(
        serde_json::from_str::<Blobs>(&text.replace("\"threshold\":0.7", "\"threshold\":0"))
            .is_err()
    );
    assert!(
        Blob::soft([0.0; 3], 1.0, 0.0).is_err() && Blob::gaussian([0.0; 3], f64::NAN, 1.0).is_err()
    );
}
