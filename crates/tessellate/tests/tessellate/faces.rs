//! Single surfaces, whole and trimmed.

use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow;

use approx::assert_abs_diff_eq;
use spokeshave_brep::{DirectedEdge, Solid, SolidBuilder};
use spokeshave_curves::{Circle, Curve3, Knots};
use spokeshave_math::{Bounds2, Frame, Monitor, Point3, Vector3};
use spokeshave_surfaces::*;
use spokeshave_tessellate::{MeshOptions, Tessellate, TessellateError};

use crate::measure::checked_mesh;

fn sphere() -> Surface {
    Sphere::new(Frame::WORLD, 1.0).unwrap().into()
}

fn height_field(knots: &Knots, height: impl Fn(usize, usize) -> f64) -> Solid {
    let count = knots.point_count();
    let row =
        |i: usize| (0..count).map(|j| Point3::new(i as f64, j as f64, height(i, j))).collect();
    Solid::sheet(
        NurbsSurface::new(knots.clone(), knots.clone(), (0..count).map(row).collect()).unwrap(),
    )
    .unwrap()
}

/// A face bounded by whole circles, each given by its centre, normal and radius.
fn with_circles(surface: impl Into<Surface>, circles: &[([f64; 3], [f64; 3], f64)]) -> Solid {
    let mut builder = SolidBuilder::new();
    let loops: Vec<_> = circles
        .iter()
        .map(|&(center, normal, radius)| {
            let circle = Curve3::from(
                Circle::in_frame(&Frame::from_z(center, normal).unwrap(), radius).unwrap(),
            );
            let vertex = builder.add_vertex(circle.start()).unwrap();
            vec![DirectedEdge::forward(builder.add_edge(circle, vertex, vertex).unwrap())]
        })
        .collect();
    let surface = builder.add_surface(surface);
    builder.add_face(surface, false, loops).unwrap();
    builder.finish().unwrap()
}

#[test]
fn a_sphere_needs_at_most_one_and_a_half_times_the_fewest_triangles() {
    for tolerance in [1e-2, 1e-3] {
        let mesh = checked_mesh(&Solid::sheet(sphere()).unwrap(), &MeshOptions::new(tolerance));
        let fewest = 4.84 / tolerance;
        assert!(
            mesh.triangles().len() as f64 <= 1.5 * fewest,
            "{}",
            mesh.triangles().len() as f64 / fewest
        );
        for vertex in mesh.vertices() {
            assert_abs_diff_eq!(
                vertex.normal,
                mesh.points()[vertex.point as usize].coords,
                epsilon = 1e-9
            );
        }
    }
}

#[test]
fn a_sphere_as_nurbs_needs_at_most_one_and_a_half_times_as_many_triangles() {
    let options = MeshOptions::new(2e-3);
    let [exact, spline] = [sphere(), sphere().to_nurbs(&sphere().domain()).unwrap().into()]
        .map(|surface| checked_mesh(&Solid::sheet(surface).unwrap(), &options).triangles().len());
    assert!(2 * spline <= 3 * exact && 2 * exact <= 3 * spline, "{exact} and {spline}");
}

#[test]
fn tori_of_every_kind_are_closed_at_every_coarseness() {
    for (major, minor) in
        [(3.0, 1.0), (50.0, 0.3), (1.02, 1.0), (0.5, 1.0), (-0.5, 1.0), (1.0, 1.0)]
    {
        let solid = Solid::sheet(Torus::new(Frame::WORLD, major, minor).unwrap()).unwrap();
        for (tolerance, angle) in [(100.0, PI), (0.1, 1.0), (0.01, 0.5)] {
            checked_mesh(&solid, &MeshOptions::new(tolerance).with_angle(angle));
        }
    }
}

#[test]
fn a_cone_is_a_fan_with_one_point_and_many_normals_at_its_apex() {
    let cone = Solid::sheet_over(
        Cone::new(Frame::WORLD, 50.0, -1.0).unwrap(),
        &Bounds2::new([0.0; 2], [TAU, 50.0]),
    );
    let mesh = checked_mesh(&cone.unwrap(), &MeshOptions::new(0.01));
    assert_eq!((mesh.triangles().len(), mesh.points().len()), (158, 159));
    assert!(mesh.vertices().iter().all(|vertex| (vertex.normal.z - 0.5_f64.sqrt()).abs() < 1e-12));
}

#[test]
fn a_spike_between_samples_is_found() {
    let knots =
        Knots::new(3, vec![0.0, 0.0, 0.0, 0.0, 0.3, 0.31, 0.32, 0.33, 0.34, 1.0, 1.0, 1.0, 1.0])
            .unwrap();
    let spike = height_field(&knots, |i, j| if (i, j) == (4, 4) { 9.0 } else { 0.0 });
    let mesh = checked_mesh(&spike, &MeshOptions::new(0.02));
    // A uniform cubic B-spline peaks at 2/3.
    assert_abs_diff_eq!(mesh.bounds().max.z, 9.0 * 4.0 / 9.0, epsilon = 0.02);
}

#[test]
fn an_s_bend_is_not_taken_for_flat() {
    let wave =
        height_field(&Knots::clamped_uniform(3, 4).unwrap(), |i, _| [0.0, 1.0, -1.0, 0.0][i]);
    let mesh = checked_mesh(&wave, &MeshOptions::new(0.005).with_angle(PI));
    assert_abs_diff_eq!(mesh.bounds().max.z, 3.0_f64.sqrt() / 6.0, epsilon = 0.005);
}

#[test]
fn a_flat_patch_with_uneven_parameters_is_two_triangles() {
    let at = [0.0, 0.1, 0.2, 5.0];
    let points = at.map(|x| at.map(|y| Point3::new(x, y, 0.0)).to_vec()).to_vec();
    let mesh = checked_mesh(
        &Solid::sheet(BezierPatch::new(points).unwrap()).unwrap(),
        &MeshOptions::new(0.01),
    );
    assert_eq!(mesh.triangles().len(), 2);
}

#[test]
fn normals_are_split_along_a_crease() {
    let roof = height_field(&Knots::clamped_uniform(1, 3).unwrap(), |i, _| [0.0, 1.0, 0.0][i]);
    let mesh = checked_mesh(&roof, &MeshOptions::new(0.01));
    for (triangle, [a, b, c]) in mesh.triangles().iter().zip(mesh.triangle_positions()) {
        let flat = (b - a).cross(&(c - a)).normalize();
        triangle.iter().for_each(|&v| {
            assert_abs_diff_eq!(mesh.vertices()[v as usize].normal, flat, epsilon = 1e-9)
        });
    }
}

#[test]
fn caps_of_a_sphere_mesh_wherever_the_poles_are() {
    for tilt in [0.0, 0.3, PI / 3.0, 1.04, 1.06, PI / 2.0, 2.5] {
        for height in [0.5_f64, 0.0, -0.5] {
            let axis = Vector3::new(f64::sin(tilt), 0.0, f64::cos(tilt));
            let cap = with_circles(
                sphere(),
                &[((axis * height).into(), axis.into(), (1.0 - height * height).sqrt())],
            );
            let mesh = checked_mesh(&cap, &MeshOptions::new(0.004));
            approx::assert_relative_eq!(mesh.area(), TAU * (1.0 - height), max_relative = 0.012);
        }
    }
}

#[test]
fn a_hole_nearer_to_the_rim_than_the_tolerance_stays_inside() {
    let (up, down) = ([0.0, 0.0, 1.0], [0.0, 0.0, -1.0]);
    for (center, radius) in [([3.0, 3.999, 0.0], 5.0), ([5.97, 7.96, 0.0], 0.01)] {
        let disc =
            with_circles(Plane::new(Frame::WORLD), &[([0.0; 3], up, 10.0), (center, down, radius)]);
        let mesh = checked_mesh(&disc, &MeshOptions::new(0.5));
        assert!(mesh.triangle_positions().all(|[a, b, c]| (b - a).cross(&(c - a)).z > 0.0));
    }
}

#[test]
fn too_many_triangles_and_too_fine_a_tolerance_are_refused() {
    let ball = Solid::sheet(sphere()).unwrap();
    let error = |options: MeshOptions| ball.tessellate(&options).unwrap_err();
    assert!(matches!(error(MeshOptions::new(2e-7)), TessellateError::TooManyTriangles { .. }));
    assert!(matches!(
        error(MeshOptions::new(0.01).with_max_triangles(400)),
        TessellateError::TooManyTriangles { limit: 400, .. }
    ));
    assert!(matches!(error(MeshOptions::new(1e-12)), TessellateError::TooFine { .. }));
    assert!(matches!(error(MeshOptions::new(f64::NAN)), TessellateError::Value(_)));
    let impatient = Monitor::new(|_| ControlFlow::Break(()));
    assert!(matches!(
        error(MeshOptions::new(0.01).with_monitor(impatient)),
        TessellateError::Cancelled(_)
    ));
}

#[test]
fn a_patch_whose_side_doubles_back_is_valid_and_meshes() {
    let rows = [[-3.0, -1.0, 1.0, 3.0], [-2.0, -1.0, 1.0, 2.0], [-0.5, 0.5, 0.0, 0.0]];
    let row =
        |(xs, y): ([f64; 4], f64)| xs.map(|x| Point3::new(x, y, 0.1 * x * x * (2.0 - y))).to_vec();
    let sheet = Solid::sheet(
        BezierPatch::new(rows.into_iter().zip([0.0, 1.0, 2.0]).map(row).collect()).unwrap(),
    )
    .unwrap();
    assert!(sheet.validate().is_valid(), "{}", sheet.validate());
    let mesh = sheet.tessellate(&MeshOptions::new(0.01)).unwrap();
    assert!(mesh.error_bound() <= 0.01 && mesh.topology().is_manifold());
}

/// Faces this large are cut into bands, which must leave no trace in the mesh.
#[test]
fn large_faces_keep_every_promise_and_share_their_vertices() {
    let holes =
        [([0.6, 0.0, 0.0], [-1.0, 0.0, 0.0], 0.8), ([0.0, 0.96, 0.0], [0.0, -1.0, 0.0], 0.28)];
    let waves = |i: usize, j: usize| (1.3 * i as f64).sin() + (1.1 * j as f64).cos();
    for (solid, tolerance, area) in [
        (Solid::sheet(sphere()).unwrap(), 1.5e-4, Some(2.0 * TAU)),
        (with_circles(sphere(), &holes), 1.5e-4, Some(TAU * (2.0 - 0.4 - 0.04))),
        (
            Solid::sheet(Torus::new(Frame::WORLD, 2.0, 1.0).unwrap()).unwrap(),
            4e-4,
            Some(2.0 * TAU * TAU),
        ),
        (height_field(&Knots::clamped_uniform(3, 7).unwrap(), waves), 4e-4, None),
    ] {
        let mesh = checked_mesh(&solid, &MeshOptions::new(tolerance));
        approx::assert_relative_eq!(mesh.area(), area.unwrap_or(solid.area()), max_relative = 1e-3);
        // Only seams and poles have more than one vertex at a point.
        let on_edges: usize = mesh.edges().iter().map(|edge| edge.points().len()).sum();
        assert!(mesh.vertices().len() <= mesh.points().len() + on_edges + 40);
    }
}
