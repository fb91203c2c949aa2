//! Questions about solids whose answers are known in closed form.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use spokeshave::brep::{
    Convexity, GeometryKind, Location, ProblemKind, Selection, ValidationOptions,
};
use spokeshave::prelude::*;
use spokeshave::surfaces::Ray;

/// An L-shaped plate, 2 thick, with a hole of radius 1 at (2, 2).
fn bracket() -> Solid {
    let outline = Profile::from_svg("M 0 0 H 10 V 4 H 4 V 10 H 0 Z").unwrap();
    outline
        .with_loops_of([Profile::circle([2.0, 2.0], 1.0).unwrap()])
        .unwrap()
        .extrude(2.0)
        .unwrap()
}

#[test]
fn a_torus_answers_as_its_distance_function_does() {
    let torus = Solid::torus(3.0, 1.0).unwrap();
    let index = torus.index();
    for i in 0..9 * 9 * 5 {
        let point = Point3::new(
            f64::from(i % 9 - 4),
            f64::from(i / 9 % 9 - 4),
            f64::from(i / 81 - 2) / 2.0,
        );
        let signed = (point.xy().coords.norm() - 3.0).hypot(point.z) - 1.0;
        match index.locate(point).unwrap() {
            Location::On(_) => assert!(signed.abs() < 1e-9, "{point}"),
            Location::Inside => assert!(signed < -1e-9, "{point}"),
            Location::Outside => assert!(signed > 1e-9, "{point}"),
        }
        assert_relative_eq!(
            index.closest_point(point).unwrap().unwrap().distance,
            signed.abs(),
            epsilon = 1e-7
        );
    }
    let mass = 2.0 * PI * PI * 3.0;
    assert_relative_eq!(
        torus.mass_properties().inertia[(2, 2)],
        mass * (9.0 + 0.75),
        max_relative = 1e-9
    );
}

#[test]
fn picking_respects_holes_and_does_not_slip_through_edges() {
    let solid = bracket();
    let index = solid.index();
    let pick =
        |from: [f64; 3], along: [f64; 3]| index.pick(&Ray::new(from, along).unwrap()).unwrap();
    assert_eq!(pick([2.0, 2.0, 9.0], [0.0, 0.0, -1.0]), None);
    let wall = pick([2.0, 2.0, 1.0], [3.0, 4.0, 0.0]).unwrap();
    let surface = solid.face(wall.face).unwrap().surface();
    assert_eq!(surface.kind_name(), "cylinder");
    assert_relative_eq!(wall.point, Point3::new(2.6, 2.8, 1.0), epsilon = 1e-12);
    assert_relative_eq!(surface.point(wall.uv), wall.point, epsilon = 1e-12);
    assert_relative_eq!(
        pick([11.0, 5.0, 3.0], [-1.0; 3]).unwrap().distance,
        3_f64.sqrt(),
        epsilon = 1e-12
    );
    assert_relative_eq!(
        pick([2.0, 2.0, 1.0], [1.0, 0.0, 0.0]).unwrap().distance,
        1.0,
        epsilon = 1e-12
    );

    let rim = index.closest_point([2.5, 2.0, 3.0]).unwrap().unwrap();
    assert_relative_eq!(rim.point, Point3::new(3.0, 2.0, 2.0), epsilon = 1e-9);
    assert_eq!(index.locate([2.0, 2.0, 1.0]).unwrap(), Location::Outside);
    assert_eq!(index.locate([3.9, 3.9, 1.0]).unwrap(), Location::Inside);
}

#[test]
fn faces_and_edges_are_selected_by_kind_direction_and_position() {
    let (solid, all) = (bracket(), Selection::default);
    let areas =
        |selection| Vec::from_iter(solid.select_faces(&selection).iter().map(|f| f.area().round()));
    assert_eq!(areas(all().of_kind(GeometryKind::Cylinder)), [13.0]);
    assert_eq!(areas(all().facing([1.0, 0.0, 0.0])), [8.0, 12.0]);
    assert_eq!(areas(all().facing([1.0, 0.0, 0.0]).farthest_along([1.0, 0.0, 0.0])), [8.0]);
    assert_eq!(
        solid.select_edges(&all().within(Bounds3::new([0.0, 0.0, 2.0], [10.0; 3]))).len(),
        7
    );

    let posts =
        solid.select_edges(&all().of_kind(GeometryKind::Line).parallel_to([0.0, 0.0, -2.0]));
    let count = |wanted| posts.iter().filter(|edge| edge.convexity() == Some(wanted)).count();
    assert_eq!([Convexity::Convex, Convexity::Concave, Convexity::Smooth].map(count), [5, 1, 1]);
}

#[test]
fn deep_validation_finds_what_crosses_and_nothing_else() {
    let deep = ValidationOptions::default().expect_no_crossings();
    let ball = Solid::sphere(1.0).unwrap();
    for sound in [
        bracket(),
        ball.clone(),
        Solid::torus(3.0, 1.0).unwrap(),
        Solid::cone(1.0, 0.0, 2.0).unwrap(),
    ] {
        assert!(sound.validate_with(&deep).is_valid());
    }
    for (solid, by) in [(bracket(), [0.3, 0.4, 0.5]), (ball, [0.0, 1.8, 0.0])] {
        let pair: Solid = [solid.translated(by).unwrap(), solid].into_iter().collect();
        assert!(pair.validate().is_valid());
        assert!(matches!(
            pair.validate_with(&deep).problems()[0].kind,
            ProblemKind::PassesThrough { .. }
        ));
    }
    let mut bow_tie = Solid::default();
    let seed = bow_tie.mvfs([0.0; 3]).unwrap();
    let mut last = seed.vertex;
    for to in [[3.0, 3.0, 0.0], [3.0, 0.0, 0.0], [0.0, 1.5, 0.0]] {
        last = bow_tie.mev(bow_tie.corner(seed.face, last).unwrap(), to).unwrap().vertex;
    }
    let [from, to] = [seed.vertex, last].map(|vertex| bow_tie.corner(seed.face, vertex).unwrap());
    bow_tie.mef(from, to).unwrap();
    assert_eq!(bow_tie.validate_with(&deep).to_string(), "edge 1 crosses edge 3 near (1, 1, 0)");
}
