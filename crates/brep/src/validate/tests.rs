//! Breaks a solid in each way, and sees it caught.

use spokeshave_math::{Frame, Point3, Vector2};
use spokeshave_surfaces::{Plane, Sphere, Torus};

use super::ProblemKind::{self, *};
use super::ValidationOptions;
use crate::solid::{LoopRecord, LoopStart, ShellRecord};
use crate::uv_curve::Guide;
use crate::view::View;
use crate::{DirectedEdge, Entity, Solid, SolidBuilder};

fn polygons(points: &[[f64; 3]], faces: &[&[&[usize]]]) -> Solid {
    let mut builder = SolidBuilder::new();
    let vertices: Vec<_> = points.iter().map(|&point| builder.add_vertex(point).unwrap()).collect();
    let mut edges = std::collections::BTreeMap::new();
    for face in faces {
        let [a, b, c] = [0, 1, 2].map(|i| Point3::from(points[face[0][i]]));
        let plane =
            builder.add_surface(Plane::new(Frame::from_z(a, (b - a).cross(&(c - a))).unwrap()));
        let mut directed = |from: usize, to: usize| {
            let (low, high) = (from.min(to), from.max(to));
            let edge = edges
                .entry((low, high))
                .or_insert_with(|| builder.add_line(vertices[low], vertices[high]).unwrap());
            DirectedEdge::new(*edge, from > to)
        };
        let loops: Vec<_> = face
            .iter()
            .map(|ring| {
                (0..ring.len()).map(|i| directed(ring[i], ring[(i + 1) % ring.len()])).collect()
            })
            .collect();
        builder.add_face(plane, false, loops).unwrap();
    }
    builder.finish().unwrap()
}

const CORNERS: [[f64; 3]; 7] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [-1.0, 0.0, 0.0],
    [0.0, -1.0, 0.0],
    [0.0, 0.0, -1.0],
];
const TETRAHEDRON: [&[&[usize]]; 4] = [&[&[0, 2, 1]], &[&[0, 1, 3]], &[&[0, 3, 2]], &[&[1, 2, 3]]];
const OPPOSITE: [&[&[usize]]; 4] = [&[&[0, 4, 5]], &[&[0, 6, 4]], &[&[0, 5, 6]], &[&[4, 6, 5]]];

fn tetrahedron() -> Solid {
    polygons(&CORNERS, &TETRAHEDRON)
}

/// Two tetrahedra that touch at the origin.
fn bow_tie() -> Solid {
    polygons(&CORNERS, &[TETRAHEDRON, OPPOSITE].concat())
}

fn torus() -> Solid {
    Solid::sheet(Torus::new(Frame::WORLD, 3.0, 1.0).unwrap()).unwrap()
}

/// Applies a fault to a valid solid, and expects the problem on the element that the fault returns.
#[track_caller]
fn caught(
    mut solid: Solid,
    fault: impl FnOnce(&mut Solid) -> Entity,
    is_it: impl Fn(&ProblemKind) -> bool,
) {
    assert!(solid.validate().is_valid(), "{}", solid.validate());
    let entity = fault(&mut solid);
    let report = solid.validate();
    assert!(
        report.problems().iter().any(|p| p.entity == entity && is_it(&p.kind)),
        "{entity}: {report}"
    );
}

#[test]
fn a_half_edge_that_skips_its_successor_is_caught() {
    let fault = |solid: &mut Solid| {
        let (id, half) = solid.half_edges.iter_mut().next().unwrap();
        half.next = half.previous;
        id.into()
    };
    caught(tetrahedron(), fault, |kind| *kind == BrokenLink("next half-edge"));
}

#[test]
fn a_removed_vertex_is_caught() {
    let fault = |solid: &mut Solid| {
        let (id, edge) = solid.edges.iter().next().unwrap();
        solid.vertices.remove(edge.vertices[0]);
        id.into()
    };
    caught(tetrahedron(), fault, |kind| *kind == BrokenLink("vertex"));
}

#[test]
fn an_edge_that_ends_at_another_vertex_opens_its_loops() {
    let fault = |solid: &mut Solid| {
        let edge = solid.edges().last().unwrap();
        let (id, half) = (edge.id, edge.half_edges().next().unwrap());
        let (half, elsewhere) = (half.id, half.next().end().id);
        solid.edges[id].vertices[1] = elsewhere;
        half.into()
    };
    caught(tetrahedron(), fault, |kind| *kind == OpenLoop);
}

#[test]
fn two_fans_at_one_vertex_are_caught() {
    let fault = |solid: &mut Solid| {
        let twins: Vec<_> =
            solid.vertices().filter(|v| v.point() == Point3::origin()).map(|v| v.id).collect();
        let ends = solid.edges.values_mut().flat_map(|edge| &mut edge.vertices);
        ends.filter(|end| **end == twins[1]).for_each(|end| *end = twins[0]);
        solid.vertices.remove(twins[1]);
        twins[0].into()
    };
    caught(bow_tie(), fault, |kind| *kind == SeveralFans);
}

#[test]
fn two_pieces_in_one_shell_break_the_formula_by_its_sign() {
    let fault = |solid: &mut Solid| {
        solid.shells.clear();
        let shell = solid.shells.insert(ShellRecord { faces: solid.faces.keys().collect() });
        solid.faces.values_mut().for_each(|face| face.shell = shell);
        shell.into()
    };
    caught(bow_tie(), fault, |kind| *kind == NotConnected);
    caught(bow_tie(), fault, |kind| *kind == EulerCharacteristic(4));
}

#[test]
fn two_corners_made_one_break_the_formula_by_its_parity() {
    let fault = |solid: &mut Solid| {
        let ids: Vec<_> = solid.vertices.keys().collect();
        let ends = solid.edges.values_mut().flat_map(|edge| &mut edge.vertices);
        ends.filter(|end| **end == ids[1]).for_each(|end| *end = ids[0]);
        solid.vertices.remove(ids[1]);
        solid.shells.keys().next().unwrap().into()
    };
    caught(tetrahedron(), fault, |kind| *kind == EulerCharacteristic(1));
}

#[test]
fn a_lone_vertex_in_a_face_keeps_the_formula() {
    let mut solid = tetrahedron();
    let (face, vertex) =
        (solid.faces.keys().next().unwrap(), solid.insert_vertex(Point3::new(0.2, 0.2, 0.0)));
    let ring = solid.loops.insert(LoopRecord { face, start: LoopStart::Vertex(vertex) });
    solid.faces[face].loops.push(ring);
    let report = solid.validate_with(&ValidationOptions::default().expect_genus(0));
    assert!(report.is_valid(), "{report}");
}

#[test]
fn an_unexpected_genus_and_an_open_edge_are_caught() {
    let report = torus().validate_with(&ValidationOptions::default().expect_genus(0));
    assert_eq!(report.to_string(), "the solid has genus 1, but 0 was expected");
    let open = polygons(&CORNERS, &TETRAHEDRON[..3]);
    assert!(open.validate().is_valid());
    let report = open.validate_with(&ValidationOptions::default().expect_closed());
    assert_eq!(report.problems().iter().filter(|problem| problem.kind == OpenEdge).count(), 3);
}

#[test]
fn a_moved_vertex_is_caught() {
    let fault = |solid: &mut Solid| {
        let (id, vertex) = solid.vertices.iter_mut().next().unwrap();
        vertex.point.x += 1e-6;
        id.into()
    };
    caught(tetrahedron(), fault, |kind| matches!(kind, OffGeometry { from: Entity::Edge(_), .. }));
}

#[test]
fn a_surface_that_leaves_its_edges_is_caught() {
    let fault = |solid: &mut Solid| {
        *solid.surfaces.values_mut().next().unwrap() =
            Torus::new(Frame::WORLD, 3.0, 1.00001).unwrap().into();
        solid.edges.keys().next().unwrap().into()
    };
    caught(torus(), fault, |kind| matches!(kind, OffGeometry { from: Entity::Face(_), .. }));
}

#[test]
fn a_seam_on_the_wrong_lap_is_caught() {
    let fault = |solid: &mut Solid| {
        let (id, guide) = solid.guides.iter_mut().next().unwrap();
        guide.shift(Vector2::x() * std::f64::consts::TAU);
        id.into()
    };
    caught(torus(), fault, |kind| *kind == OpenInParameters);
}

#[test]
fn a_loop_that_goes_twice_round_a_sphere_is_caught() {
    let fault = |solid: &mut Solid| {
        let side = |guide: &Guide| guide.end(false).uv.x;
        let far = solid.guides.values_mut().max_by(|a, b| side(a).total_cmp(&side(b)));
        far.unwrap().shift(Vector2::x() * std::f64::consts::TAU);
        solid.loops.keys().next().unwrap().into()
    };
    let sphere = Solid::sheet(Sphere::new(Frame::WORLD, 1.0).unwrap()).unwrap();
    caught(sphere, fault, |kind| *kind == CoversTwice);
}

#[test]
fn a_face_turned_against_its_loop_is_caught() {
    let fault = |solid: &mut Solid| {
        let face = solid.faces.values_mut().next().unwrap();
        face.reversed ^= true;
        face.loops[0].into()
    };
    caught(tetrahedron(), fault, |kind| *kind == WrongWay);
    caught(torus(), fault, |kind| *kind == WrongWay);
}

#[test]
fn a_solid_turned_inside_out_is_caught() {
    let fault = |solid: &mut Solid| {
        *solid = solid.reversed();
        solid.shells.keys().next().unwrap().into()
    };
    caught(tetrahedron(), fault, |kind| *kind == InsideOut);
}

#[test]
fn a_hole_outside_its_face_is_caught() {
    let points = [[0.0, 0.0], [9.0, 0.0], [0.0, 9.0], [7.0, 7.0], [7.0, 8.0], [8.0, 7.0]];
    let sheet = polygons(&points.map(|[x, y]| [x, y, 0.0]), &[&[&[0, 1, 2], &[3, 4, 5]]]);
    let report = sheet.validate();
    let [problem] = report.problems() else { panic!("{report}") };
    assert!(matches!(problem.entity, Entity::Loop(ring) if !ring.of(&sheet).is_outer()));
    assert_eq!(problem.kind, HoleOutside);
}
