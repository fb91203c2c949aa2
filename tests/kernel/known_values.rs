//! Shapes on which meshers go wrong, with their right answers.

use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use spokeshave::prelude::*;

use crate::closed_mesh;

/// Options under which the tolerance, not the angle, decides the mesh.
fn within(tolerance: f64) -> MeshOptions {
    MeshOptions::new(tolerance).with_angle(PI / 2.0)
}

/// The triangles that lie in the plane z = 0.
fn floor(mesh: &Mesh) -> Vec<[Point2; 3]> {
    let flat = mesh.triangle_positions().filter(|corners| corners.iter().all(|p| p.z == 0.0));
    flat.map(|corners| corners.map(|p| p.xy())).collect()
}

#[test]
fn a_thin_concave_pentagon_gives_three_triangles() {
    let corners = [[1.0, 0.0], [2.0, 8.0], [2.0, 9.0], [1.0, 1.0], [0.0, 9.0]];
    let prism = Profile::polygon(corners).unwrap().extrude(1.0).unwrap();
    let floor = floor(&closed_mesh(&prism, &within(0.01)));
    let area: f64 = floor.iter().map(|[a, b, c]| (b - a).perp(&(c - a)).abs() / 2.0).sum();
    assert_eq!((floor.len(), area, prism.counts().faces), (3, 1.5, 7));
}

#[test]
fn no_triangle_covers_a_hole_with_a_corner_at_the_centre() {
    let hole = Profile::polygon([[0.0, 0.0], [-2.0, 2.0], [2.0, 2.0]]).unwrap();
    let disc = Profile::circle([0.0, 0.0], 5.0).unwrap().with_loops_of([hole]).unwrap();
    assert_relative_eq!(disc.area(), 25.0 * PI - 4.0, max_relative = 1e-12);
    let inside = Point2::new(0.0, 1.0);
    for [a, b, c] in floor(&closed_mesh(&disc.extrude(1.0).unwrap(), &within(0.01))) {
        assert!([(a, b), (b, c), (c, a)].iter().any(|(p, q)| (q - p).perp(&(inside - p)) > 0.0));
    }
}

#[test]
fn small_and_large_holes_in_one_plate_each_get_the_segments_that_they_need() {
    let holes = [([600.0, 600.0], 500.0), ([10.0, 10.0], 0.5)];
    let circles = holes.map(|(center, radius)| Profile::circle(center, radius).unwrap());
    let plate = Profile::rectangle([1200.0, 1200.0]).unwrap().with_loops_of(circles).unwrap();
    let mesh = closed_mesh(&plate.extrude(5.0).unwrap(), &within(0.01));
    for ((center, radius), least) in holes.into_iter().zip([497, 16]) {
        let on_rim =
            |p: &&Point3| p.z == 0.0 && (p.xy() - Point2::from(center)).norm() < 1.01 * radius;
        let segments = mesh.points().iter().filter(on_rim).count();
        assert!((least..=least + 1 + least / 20).contains(&segments), "{segments}");
    }
}

#[test]
fn a_cylinder_takes_no_more_triangles_than_its_circles_need() {
    let mesh = closed_mesh(&Solid::cylinder(50.0, 50.0).unwrap(), &within(0.01));
    assert_eq!(mesh.triangles().len(), 628);
}

#[test]
fn revolutions_that_touch_the_axis_are_closed_at_any_size_and_place() {
    let profiles = [
        "M 0 0 H 1 V 1 H 0 Z",
        "M 0 -1 A 1 1 0 0 1 0 1 Z",
        "M 0 0 L 3 -1 V 1 Z",
        "M 1 -1 A 1 1 0 0 0 1 1 Z",
        "M 2 0 A 1 1 0 0 1 0 0 A 1 1 0 0 1 2 0 Z",
        "M 0 -4 A 5 5 0 0 1 0 4 Z",
        "M 0 -4 A 5 5 0 1 1 0 4 Z",
        "M 0 -2 A 1 2 0 0 1 0 2 Z",
        "M 1 -1 Q -1 0 1 1 Z",
        "M 0 0 C 6 -3 6 3 0 0",
        "M 0 0 H 2 V 3 H 0 V 2 H 1 V 1 H 0 Z",
    ];
    for path_data in profiles {
        for (radians, scale, distance) in
            [(TAU, 1.0, 0.0), (1.0, 1e-2, 0.0), (PI, 1e4, 0.0), (6.0, 1.0, 1e5)]
        {
            println!("{path_data} by {radians}");
            let motion = Transform3::rotation([1.0, 2.0, 3.0], 1.0)
                .then(&Transform3::translation([distance; 3]));
            let solid = Profile::from_svg(path_data).unwrap().revolve(radians).unwrap();
            let solid = solid.transformed(&motion.then(&Transform3::scaling(scale))).unwrap();
            closed_mesh(&solid, &within(0.005 * scale));
        }
    }
}
