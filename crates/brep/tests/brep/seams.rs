//! Faces given without seams or poles, as exporters write them.

use std::f64::consts::{PI, SQRT_2, TAU};

use approx::assert_relative_eq;
use spokeshave_brep::{BrepError, Built, DirectedEdge, Repair, SolidBuilder};
use spokeshave_curves::{Circle, Curve3};
use spokeshave_math::{Frame, Vector3};
use spokeshave_surfaces::{Cone, Cylinder, Plane, Sphere, Surface, Torus};

/// A circle that runs counter-clockwise about `normal` and starts towards `start`.
fn circle(center: [f64; 3], normal: [f64; 3], start: [f64; 3], radius: f64) -> Curve3 {
    Circle::in_frame(&Frame::new(center, normal, start).unwrap(), radius).unwrap().into()
}

fn face(surface: impl Into<Surface>, loops: Vec<Curve3>) -> Result<Built, BrepError> {
    let mut builder = SolidBuilder::new();
    let mut rings = Vec::new();
    for curve in loops {
        let vertex = builder.add_vertex(curve.start())?;
        rings.push(vec![DirectedEdge::forward(builder.add_edge(curve, vertex, vertex)?)]);
    }
    let surface = builder.add_surface(surface);
    builder.add_face(surface, false, rings)?;
    let built = builder.finish_with_repairs()?;
    assert!(built.solid.validate().is_valid(), "{}", built.solid.validate());
    Ok(built)
}

const X: [f64; 3] = [1.0, 0.0, 0.0];
const Y: [f64; 3] = [0.0, 1.0, 0.0];
const UP: [f64; 3] = [0.0, 0.0, 1.0];
const DOWN: [f64; 3] = [0.0, 0.0, -1.0];

#[test]
fn a_cone_between_two_circles_gets_one_seam() {
    for (start, vertices) in [(X, 2), (Y, 3)] {
        let loops = vec![circle([0.0; 3], UP, X, 2.0), circle(UP, DOWN, start, 1.0)];
        let built = face(Cone::new(Frame::WORLD, 2.0, -1.0).unwrap(), loops).unwrap();
        assert_relative_eq!(built.solid.area(), 3.0 * SQRT_2 * PI, max_relative = 1e-12);
        assert_eq!((built.solid.vertices().len(), built.solid.loops().len()), (vertices, 1));
        assert!(matches!(built.repairs[..], [Repair::SeamAdded(_)]));
    }
}

#[test]
fn a_cone_above_one_circle_gets_its_apex() {
    let built =
        face(Cone::new(Frame::WORLD, 3.0, -0.75).unwrap(), vec![circle([0.0; 3], UP, Y, 3.0)])
            .unwrap();
    assert_relative_eq!(built.solid.area(), 15.0 * PI, max_relative = 1e-12);
}

#[test]
fn a_cylinder_above_one_circle_is_unbounded() {
    let error = face(Cylinder::new(Frame::WORLD, 1.0).unwrap(), vec![circle([0.0; 3], UP, X, 1.0)]);
    assert!(matches!(error, Err(BrepError::UnboundedFace { .. })));
}

#[test]
fn a_cap_of_a_sphere_has_its_area_wherever_the_poles_are() {
    // The circle misses both poles, passes through one or both, or goes round one.
    for tilt in [0.0, 0.3, PI / 3.0, 1.2, PI / 2.0, 2.5] {
        for height in [0.5_f64, 0.0, -0.5] {
            let axis = Vector3::new(f64::sin(tilt), 0.0, f64::cos(tilt));
            let rim = circle(
                (axis * height).into(),
                axis.into(),
                [0.3, 1.0, 0.1],
                (1.0 - height * height).sqrt(),
            );
            let built = face(Sphere::new(Frame::WORLD, 1.0).unwrap(), vec![rim]).unwrap();
            assert_relative_eq!(built.solid.area(), TAU * (1.0 - height), max_relative = 1e-8);
        }
    }
}

#[test]
fn a_seam_passes_through_holes_where_they_leave_no_way_round() {
    let holes = (0..8).map(|i| {
        let (angle, latitude) = (f64::from(i) * TAU / 8.0, if i % 2 == 0 { 0.6_f64 } else { -0.6 });
        let axis = Vector3::new(
            angle.cos() * latitude.cos(),
            angle.sin() * latitude.cos(),
            latitude.sin(),
        );
        circle((axis * 0.9).into(), (-axis).into(), UP, 0.19_f64.sqrt())
    });
    let solid = face(Sphere::new(Frame::WORLD, 1.0).unwrap(), holes.collect()).unwrap().solid;
    assert_relative_eq!(solid.area(), 2.0 * TAU - 8.0 * TAU * 0.1, max_relative = 1e-8);
    assert_eq!((solid.counts().borders, solid.genus()), (8, 0));
}

#[test]
fn a_torus_without_loops_gets_two_seams() {
    let solid = face(Torus::new(Frame::WORLD, 3.0, 1.0).unwrap(), vec![]).unwrap().solid;
    assert_eq!((solid.vertices().len(), solid.edges().len(), solid.genus()), (1, 2, 1));
    assert_relative_eq!(solid.volume(), 6.0 * PI * PI, max_relative = 1e-12);
}

#[test]
fn the_direction_of_two_circles_picks_the_part_of_a_torus() {
    let torus = Torus::new(Frame::WORLD, 3.0, 1.0).unwrap();
    let outer = face(torus, vec![circle(DOWN, UP, X, 3.0), circle(UP, DOWN, Y, 3.0)]).unwrap();
    assert_relative_eq!(outer.solid.area(), TAU * (3.0 * PI + 2.0), max_relative = 1e-12);
    let inner = face(torus, vec![circle(DOWN, DOWN, X, 3.0), circle(UP, UP, Y, 3.0)]).unwrap();
    assert_relative_eq!(inner.solid.area(), TAU * (3.0 * PI - 2.0), max_relative = 1e-12);
    let bend = vec![circle([3.0, 0.0, 0.0], Y, UP, 1.0), circle([0.0, 3.0, 0.0], X, Y, 1.0)];
    assert_relative_eq!(
        face(torus, bend).unwrap().solid.area(),
        3.0 * PI * PI,
        max_relative = 1e-12
    );
}

#[test]
fn a_face_that_disagrees_with_its_loop_is_turned_and_reported() {
    let built = face(Plane::new(Frame::WORLD), vec![circle([0.0; 3], DOWN, X, 2.0)]).unwrap();
    assert!(matches!(built.repairs[..], [Repair::FaceTurned(_)]));
    assert_relative_eq!(built.solid.area(), 4.0 * PI, max_relative = 1e-12);
}

#[test]
fn an_edge_off_its_face_is_refused() {
    let error = face(Plane::new(Frame::WORLD), vec![circle([0.0, 0.0, 0.001], UP, X, 2.0)]);
    assert!(matches!(error, Err(BrepError::EdgeOffFace { distance: 0.001, .. })));
}
