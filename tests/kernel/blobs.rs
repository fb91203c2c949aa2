//! Meshes of fields, against closed forms.

use std::f64::consts::{PI, TAU};

use approx::{assert_abs_diff_eq, assert_relative_eq};
use spokeshave::prelude::*;
use spokeshave::surfaces::{Field, FieldSample, Ray};
use spokeshave::tessellate::{TessellateError, tessellate_field};

/// Meshes a field and checks every promise but the distance.
#[track_caller]
fn closed_mesh(field: &dyn Field, tolerance: f64) -> Mesh {
    let options = MeshOptions::new(tolerance);
    let mesh = tessellate_field(field, &options).unwrap();
    let topology = mesh.topology();
    assert!(topology.is_closed() && topology.is_manifold() && topology.is_oriented());
    assert!(mesh.volume() > 0.0 && mesh.error_bound() <= tolerance);
    for vertex in mesh.vertices() {
        let at = field.sample(mesh.points()[vertex.point as usize]);
        assert!(at.value.abs() <= 1e-6 * tolerance * at.gradient.norm() + 1e-11, "{at:?}");
        assert!(vertex.normal.angle(&-at.gradient) < 1e-3 || at.gradient.norm() < 1e-3);
    }
    for (corners, points) in mesh.triangles().iter().zip(mesh.triangle_positions()) {
        for (i, j) in [(0, 1), (1, 2), (2, 0)] {
            let [a, b] = [i, j].map(|k| mesh.vertices()[corners[k] as usize].normal);
            assert!(a.angle(&b) <= options.angle() || (points[i] - points[j]).norm() <= tolerance);
        }
    }
    mesh
}

fn pieces_and_genus(blobs: &Blobs, tolerance: f64) -> (usize, Option<usize>) {
    let topology = closed_mesh(blobs, tolerance).topology();
    (topology.components(), topology.genus())
}

/// Points spread over every triangle.
pub(crate) fn samples(mesh: &Mesh) -> impl Iterator<Item = Point3> {
    let shares = (0..=6).flat_map(|i| (0..=6 - i).map(move |j| [i, j].map(|k| f64::from(k) / 6.0)));
    mesh.triangle_positions()
        .flat_map(move |[a, b, c]| shares.clone().map(move |[s, t]| a + (b - a) * s + (c - a) * t))
}

#[test]
fn one_gaussian_is_a_sphere_within_the_tolerance_or_nothing() {
    let (blob, radius) = (Blob::gaussian([0.0; 3], 2.0, 0.5).unwrap(), (4_f64.ln() / 0.5).sqrt());
    // The finest is made in many pieces.
    for tolerance in [0.01, 0.001, 0.0001] {
        let mesh = closed_mesh(&Blobs::new(0.5, vec![blob]).unwrap(), tolerance);
        assert!(samples(&mesh).all(|point| (point.coords.norm() - radius).abs() <= tolerance));
        // An equilateral triangle with its corners on the sphere covers at most 3√3/2 r t.
        let fewest = 4.0 * PI * radius / (1.5 * 3_f64.sqrt() * tolerance);
        assert!((mesh.triangles().len() as f64) < 1.7 * fewest);
    }
    for threshold in [2.0, 3.0] {
        let mesh = Blobs::new(threshold, vec![blob]).unwrap().tessellate(&MeshOptions::new(0.01));
        assert!(mesh.unwrap().triangles().is_empty());
    }
}

#[test]
fn two_metaballs_join_where_each_gives_half_the_threshold_midway() {
    // 1.5 (1 - r)² = 0.25
    let joining = 2.0 * (1.0 - (0.25_f64 / 1.5).sqrt());
    let pair = |apart: f64| {
        Blobs::new(
            0.5,
            [0.0, apart].map(|x| Blob::metaball([x, 0.0, 0.0], 1.0, 1.0).unwrap()).into(),
        )
        .unwrap()
    };
    assert_eq!(pieces_and_genus(&pair(0.999 * joining), 0.005), (1, Some(0)));
    assert_eq!(pieces_and_genus(&pair(1.001 * joining), 0.005), (2, Some(0)));
    assert_eq!(pieces_and_genus(&pair(joining), 0.005).1, Some(0));
}

#[test]
fn a_ring_of_soft_objects_has_genus_one() {
    let blob = |i: i32| {
        let (sin, cos) = (TAU * f64::from(i) / 12.0).sin_cos();
        Blob::soft([2.0 * cos, 2.0 * sin, 0.0], 1.0, 1.2).unwrap()
    };
    assert_eq!(
        pieces_and_genus(&Blobs::new(0.5, (0..12).map(blob).collect()).unwrap(), 0.01),
        (1, Some(1))
    );
}

#[test]
fn a_small_cavity_is_a_second_shell_that_faces_inwards() {
    let center = Point3::new(0.3, 0.2, 0.1);
    let blobs =
        vec![Blob::soft([0.0; 3], 1.0, 10.0).unwrap(), Blob::soft(center, -1.0, 0.03).unwrap()];
    let mesh = closed_mesh(&Blobs::new(0.5, blobs).unwrap(), 0.02);
    assert_eq!(mesh.topology().components(), 2);
    let offsets = mesh
        .vertices()
        .iter()
        .map(|vertex| (mesh.points()[vertex.point as usize] - center, vertex.normal));
    assert!(
        offsets
            .filter(|(offset, _)| offset.norm() < 1.0)
            .all(|(offset, normal)| normal.dot(&offset) < -0.014)
    );
}

#[test]
fn no_droplet_wider_than_the_tolerance_is_lost() {
    // Each is a ball of half the blob's radius.
    let blobs = (0..40)
        .map(f64::from)
        .map(|i| Blob::soft([0.77 * i, i.sin(), i.cos()], 1.0, 0.101 + 0.005 * i).unwrap());
    let blobs = Blobs::new(0.5, blobs.collect()).unwrap();
    let mesh = closed_mesh(&blobs, 0.1);
    assert_eq!(mesh.topology().components(), 40);
    for blob in blobs.blobs() {
        for corner in Bounds3::new([-1.0; 3], [1.0; 3]).corners() {
            let point = blob.placement().point(corner / 12_f64.sqrt());
            assert!(mesh.triangle_positions().any(|corners| distance_to(corners, point) <= 0.1));
        }
    }
}

#[test]
fn droplets_a_thousand_radii_apart_cost_what_they_do_side_by_side() {
    struct Counted(Blobs, std::sync::atomic::AtomicUsize);
    impl Field for Counted {
        fn extent(&self) -> Bounds3 {
            self.0.extent()
        }
        fn sample(&self, point: Point3) -> FieldSample {
            self.1.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
            self.0.sample(point)
        }
        fn bend(&self, region: &Bounds3) -> f64 {
            self.0.bend(region)
        }
    }
    let [near, far] = [3.0, 1000.0].map(|apart| {
        let blobs = [0.0, apart].map(|x| Blob::soft([x, 0.3 * x, 0.0], 1.0, 2.0).unwrap());
        let field = Counted(Blobs::new(0.5, blobs.into()).unwrap(), 0.into());
        assert_eq!(closed_mesh(&field, 0.01).topology().components(), 2);
        field.1.into_inner()
    });
    assert!(far < 2 * near, "{far} samples against {near}");
}

/// Numbers between -1 and 1.
fn numbers(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
    }
}

/// Blobs of all kernels, sizes and proportions, a quarter of them dents.
fn mixture(count: usize, threshold: f64, next: &mut impl FnMut() -> f64) -> Blobs {
    let blob = |i: usize| {
        let (center, axis) = (Point3::new(next(), next(), next()) * 1.5, [next(), next(), next()]);
        let (strength, size) =
            (if i % 4 == 3 { -1.0 } else { 1.0 } + 0.5 * next(), 1.0 + 0.85 * next());
        let blob = [Blob::metaball, Blob::soft, |c, b, d: f64| Blob::gaussian(c, b, 4.0 / (d * d))]
            [i % 3](center, strength, size);
        let shape = Transform3::stretching([1.0, 1.0 + 0.8 * next(), 1.0])
            .then(&Transform3::rotation(axis, 1.0));
        blob.unwrap().transformed(&shape.about(center)).unwrap()
    };
    Blobs::new(threshold, (0..count).map(blob).collect()).unwrap()
}

/// This mixture has a fin that fits between the centres of cells on which the field is monotone.
#[test]
fn a_thin_fin_makes_no_false_handle_for_the_mesh_to_fold_around() {
    let mut next = numbers(259);
    next();
    let blobs = mixture(28, 0.4 + 0.25 * next(), &mut next);
    let options = MeshOptions::new(1e-3).with_angle(15_f64.to_radians());
    let mesh = blobs.tessellate(&options).unwrap();
    assert!(mesh.is_closed());
    let turned = blobs.transformed(&Transform3::rotation([1.0, 2.0, 3.0], 1.0)).unwrap();
    assert_eq!(mesh.topology().genus(), turned.tessellate(&options).unwrap().topology().genus());
    for (corners, [a, b, c]) in mesh.triangles().iter().zip(mesh.triangle_positions()) {
        let normal = mesh.vertices()[corners[0] as usize].normal;
        assert!((b - a).cross(&(c - a)).dot(&normal) > 0.0, "face down at {a}");
    }
}

#[test]
fn random_mixtures_are_closed_and_within_the_tolerance_both_ways() {
    let mut next = numbers(7);
    for round in 0..6 {
        let (tolerance, blobs) = ([0.1, 0.03, 0.01][round % 3], mixture(16, 0.4, &mut next));
        let mesh = closed_mesh(&blobs, tolerance);
        assert_eq!(mesh, blobs.tessellate(&MeshOptions::new(tolerance)).unwrap());
        for [a, b, c] in mesh.triangle_positions() {
            let (middle, normal) =
                (a + ((b - a) + (c - a)) / 3.0, (b - a).cross(&(c - a)).normalize());
            let sides = Interval::new(-tolerance, tolerance)
                .steps(16)
                .map(|t| blobs.contains(middle + normal * t));
            assert!(
                (middle - a).norm() <= tolerance
                    || sides.clone().any(|side| side) && sides.clone().any(|side| !side)
            );
        }
        let rays =
            (0..40).map(|_| Ray::new([next(), next(), next()], [next(), next(), next()]).unwrap());
        for hit in rays.flat_map(|ray| blobs.ray_hits(&ray)) {
            assert!(
                mesh.triangle_positions()
                    .any(|corners| distance_to(corners, hit.point) <= tolerance)
            );
        }
    }
}

fn distance_to(corners: [Point3; 3], point: Point3) -> f64 {
    let normal = (corners[1] - corners[0]).cross(&(corners[2] - corners[0])).normalize();
    let sides = [0, 1, 2].map(|i| (corners[(i + 1) % 3] - corners[i], point - corners[i]));
    if sides.iter().all(|(side, offset)| side.cross(offset).dot(&normal) >= 0.0) {
        return sides[0].1.dot(&normal).abs();
    }
    let distances = sides.map(|(side, offset)| {
        (offset - side * (offset.dot(&side) / side.norm_squared()).clamp(0.0, 1.0)).norm()
    });
    Vector3::from(distances).min()
}

/// A torus of radii 2 and 0.5 as a quartic, with only the required methods.
struct Doughnut(Bounds3);

impl Field for Doughnut {
    fn extent(&self) -> Bounds3 {
        self.0
    }

    fn sample(&self, p: Point3) -> FieldSample {
        let k = p.coords.norm_squared() + 3.75;
        let across = Vector3::new(p.x, p.y, 0.0);
        FieldSample {
            value: 16.0 * across.norm_squared() - k * k,
            gradient: across * 32.0 - p.coords * (4.0 * k),
        }
    }

    fn bend(&self, region: &Bounds3) -> f64 {
        17.0 + 12.0 * region.min.coords.abs().sup(&region.max.coords.abs()).norm_squared()
    }
}

#[test]
fn an_applications_own_field_is_meshed_and_a_wrong_extent_is_refused() {
    let mesh = closed_mesh(&Doughnut(Bounds3::new([-2.5; 3], [2.5; 3])), 0.005);
    assert_eq!(mesh.topology().genus(), Some(1));
    assert!(samples(&mesh).all(|p| ((p.xy().coords.norm() - 2.0).hypot(p.z) - 0.5).abs() <= 0.005));
    let cut = tessellate_field(
        &Doughnut(Bounds3::new([0.0, -1.0, -1.0], [2.5, 1.0, 1.0])),
        &MeshOptions::new(0.01),
    );
    assert!(matches!(cut, Err(TessellateError::Field { .. })), "{cut:?}");
}

#[test]
fn a_tolerance_that_needs_too_many_triangles_is_refused() {
    let drop = Blobs::new(0.5, vec![Blob::soft([0.0; 3], 1.0, 100.0).unwrap()]).unwrap();
    let refusal = |options: MeshOptions| drop.tessellate(&options).unwrap_err();
    assert!(matches!(
        refusal(MeshOptions::new(1e-4).with_max_triangles(100_000)),
        TessellateError::TooManyTriangles { .. }
    ));
    assert!(matches!(refusal(MeshOptions::new(1e-9)), TessellateError::TooFine { .. }));
}

#[test]
fn the_model_file_measures_an_ellipsoidal_blob() {
    // A soft object has half its strength at half its radius.
    let text = br#"{"version": 1, "parts": [{"shape": {"type": "blobs", "threshold": 0.5, "blobs": [
        {"kernel": "soft", "center": [1, 2, 3], "strength": 1, "radius": 2, "transform": [{"scale": [2, 1, 1]}]}],
        "transform": [{"mirror": [1, 0, 0]}]}}]}"#;
    let info = Document::from_bytes(text).unwrap().info().remove(0);
    assert_eq!(
        (info.kind.to_string().as_str(), info.valid, info.shells, info.genus),
        ("blobs", true, Some(1), Some(0))
    );
    assert_relative_eq!(info.volume.unwrap(), 8.0 * PI / 3.0, max_relative = 1e-4);
    assert_relative_eq!(
        info.area.unwrap(),
        TAU * (1.0 + 4.0 * PI / 27_f64.sqrt()),
        max_relative = 1e-4
    );
    assert_abs_diff_eq!(info.centroid.unwrap(), Point3::new(-1.0, 2.0, 3.0), epsilon = 1e-4);
    assert_abs_diff_eq!(info.bounds.unwrap().min, Point3::new(-3.0, 1.0, 2.0), epsilon = 1e-6);
}

/// A mesh this large is edited in pieces.
#[test]
fn a_lattice_of_metaballs_has_a_handle_for_each_independent_ring() {
    // Neighbours give 2 × 0.375 midway, and the four around a square give 4 × 0.129 at its middle.
    let center = |i: u32| [i % 4, i / 4 % 4, i / 16].map(f64::from);
    let balls = (0..32).map(|i| Blob::metaball(center(i), 1.0, 1.0).unwrap());
    let lattice = Blobs::new(0.63, balls.collect()).unwrap();
    let mesh = closed_mesh(&lattice, 0.002);
    assert!(mesh.triangles().len() > 24_000, "{}", mesh.triangles().len());
    // 64 bonds join 32 balls.
    assert_eq!((mesh.topology().components(), mesh.topology().genus()), (1, Some(64 - 32 + 1)));
}
