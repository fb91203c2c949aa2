//! Solids made and unmade by the Euler operators alone.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use approx::assert_relative_eq;
use spokeshave::brep::{BrepError, Corner, FaceId, GeometryKind, Selection, VertexId};
use spokeshave::prelude::*;

use crate::{assert_solid, reloaded, saved};

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

/// What an application may do with a solid at any step.
fn exercise(solid: &Solid) {
    let report = solid.validate_topology();
    assert!(report.is_valid(), "{report}");
    assert!(solid.volume().is_finite() && solid.faces().all(|face| face.area().is_finite()));
    assert_eq!(reloaded(solid).counts(), solid.counts());
    // A half-built solid may be invalid and have no mesh, but must say so and not panic.
    let _ = (
        solid.validate(),
        solid.tessellate(&MeshOptions::new(0.01)),
        solid.index().locate([0.3; 3]),
    );
}

fn mev(solid: &mut Solid, face: FaceId, from: VertexId, to: [f64; 3]) -> VertexId {
    let made = solid.mev(solid.corner(face, from).unwrap(), to).unwrap();
    exercise(solid);
    made.vertex
}

/// Draws a square from a lone vertex, and returns the new face inside it.
fn lamina(solid: &mut Solid, face: FaceId, first: VertexId, side: f64) -> FaceId {
    let (origin, mut last) = (solid.vertex(first).unwrap().point(), first);
    for [x, y] in &SQUARE[1..] {
        last = mev(solid, face, last, [origin.x + x * side, origin.y + y * side, origin.z]);
    }
    let [from, to] = [first, last].map(|vertex| solid.corner(face, vertex).unwrap());
    solid.mef(from, to).unwrap().face
}

/// Moves a face along z, and fills the gap with walls.
fn lift(solid: &mut Solid, face: FaceId, by: f64) {
    let feet = Vec::from_iter(solid.face(face).unwrap().half_edges().map(|half| half.start()));
    let feet = Vec::from_iter(feet.iter().map(|foot| (foot.id(), foot.point())));
    let heads =
        Vec::from_iter(feet.iter().map(|&(foot, p)| mev(solid, face, foot, [p.x, p.y, p.z + by])));
    for i in 0..heads.len() {
        let [from, to] = [i, (i + 1) % heads.len()].map(|i| solid.corner(face, heads[i]).unwrap());
        solid.mef(from, to).unwrap();
        exercise(solid);
    }
}

/// The cube [0, 3]³, its bottom and its top.
fn cube() -> (Solid, FaceId, FaceId) {
    let mut solid = Solid::default();
    let seed = solid.mvfs([0.0; 3]).unwrap();
    exercise(&solid);
    let top = lamina(&mut solid, seed.face, seed.vertex, 3.0);
    lift(&mut solid, top, 3.0);
    (solid, seed.face, top)
}

#[test]
fn a_cube_and_a_through_hole_are_made_of_the_operators_alone() {
    let (mut solid, bottom, top) = cube();
    assert_solid(&solid, 27.0, 0);
    assert_eq!((solid.vertices().len(), solid.edges().len(), solid.faces().len()), (8, 12, 6));

    let corner = solid.face(top).unwrap().half_edges().next().unwrap().corner();
    let bridge = solid.mev(corner, [1.0, 1.0, 3.0]).unwrap();
    solid.kemr(bridge.edge).unwrap();
    exercise(&solid);
    let floor = lamina(&mut solid, top, bridge.vertex, 1.0);
    lift(&mut solid, floor, -3.0);
    let ring = solid.kfmrh(floor, bottom).unwrap();
    assert_solid(&solid, 24.0, 1);
    assert_eq!((solid.vertices().len(), solid.edges().len(), solid.loops().len()), (16, 24, 12));
    solid.mfkrh(ring).unwrap();
    assert_eq!((solid.genus(), solid.faces().len()), (0, 11));
}

#[test]
fn the_inverse_operators_take_a_cube_back_to_nothing() {
    let (mut solid, ..) = cube();
    while solid.faces().len() > 1 {
        let edge = solid.edges().find(|edge| !edge.is_seam()).unwrap();
        let face = edge.faces().next().unwrap().id();
        solid.kef(edge.id(), face).unwrap();
        exercise(&solid);
    }
    while solid.edges().len() > 0 {
        let tip = solid.vertices().find(|vertex| vertex.edges().count() == 1).unwrap().id();
        solid.kev(tip).unwrap();
        exercise(&solid);
    }
    let face = solid.faces().next().unwrap().id();
    solid.kvfs(face).unwrap();
    assert_eq!(solid.counts(), Default::default());
}

/// The genus from the ranks of the boundary maps over GF(2): half the first Betti number.
fn genus_by_homology(solid: &Solid) -> usize {
    fn rank(rows: Vec<Vec<u64>>) -> usize {
        let mut basis: Vec<BTreeSet<u64>> = Vec::new();
        for cells in rows {
            let mut row =
                cells.iter().fold(BTreeSet::new(), |sum, &cell| &sum ^ &BTreeSet::from([cell]));
            while let Some(pivot) = basis.iter().find(|pivot| pivot.first() == row.first()) {
                row = &row ^ pivot;
            }
            basis.extend((!row.is_empty()).then_some(row));
        }
        basis.len()
    }
    let mut edges = Vec::from_iter(
        solid.edges().map(|e| vec![e.start().id().to_bits(), e.end().id().to_bits()]),
    );
    // A cut from the outer loop to each ring makes the face a disc, and cancels in its boundary.
    for face in solid.faces() {
        let starts =
            Vec::from_iter(face.loops().map(|l| l.vertices().next().unwrap().id().to_bits()));
        edges.extend(starts[1..].iter().map(|&start| vec![starts[0], start]));
    }
    let faces = solid.faces().map(|f| f.half_edges().map(|h| h.edge().id().to_bits()).collect());
    (edges.len() - rank(edges.clone()) - rank(faces.collect())) / 2
}

#[test]
fn random_sequences_keep_the_formula_and_a_refusal_changes_nothing() {
    let (mut state, mut done, mut highest) = (7_u64, [0; 12], 0);
    let mut random = |count: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % count
    };
    for _ in 0..12 {
        let mut solid = cube().0;
        for step in 0..150 {
            let (before, operator) = (saved(&solid), random(done.len()));
            let faces = Vec::from_iter(solid.faces());
            let (face, other) = (faces[random(faces.len())], faces[random(faces.len())].id());
            let corners: Vec<Corner> = face.loops().flat_map(|ring| ring.corners()).collect();
            let [from, to] = [(); 2].map(|()| corners[random(corners.len())]);
            let edges = Vec::from_iter(face.half_edges().map(|half| half.edge().id()));
            let edge = edges.get(random(edges.len() + 1)).copied().unwrap_or_default();
            let (ring, face) = (face.loops().last().unwrap().id(), face.id());
            let point = [(); 3].map(|()| random(1000) as f64 / 100.0);
            let result = match operator {
                0 => solid.mvfs(point).map(drop),
                1 if solid.faces().len() > 1 => solid.kvfs(face),
                2 => solid.kev(from.vertex()),
                3 => solid.mef(from, to).map(drop),
                4 => solid.kef(edge, face),
                5 => solid.kemr(edge).map(drop),
                6 => solid.mekr(from, to).map(drop),
                7 => solid.kfmrh(face, other).map(drop),
                8 => solid.mfkrh(ring).map(drop),
                9 => solid.split_edge(edge, 0.5).map(drop),
                10 => solid.join_edges(from.vertex()).map(drop),
                _ => solid.mev(from, point).map(drop),
            };
            match result {
                Ok(()) => done[operator] += 1,
                Err(_) => assert_eq!(saved(&solid), before),
            }
            assert!(
                solid.validate_topology().is_valid(),
                "{operator}: {}",
                solid.validate_topology()
            );
            assert_eq!(solid.counts().genus(), Some(genus_by_homology(&solid)));
            highest = highest.max(solid.genus());
            if step % 10 == 0 {
                exercise(&solid);
            }
        }
    }
    assert!(done.iter().all(|&count| count > 0) && highest > 1, "{done:?}, genus {highest}");
}

#[test]
fn curved_edges_and_faces_are_split_and_joined_again() {
    let spline = Profile::from_svg("M 0 0 C 4 -1 4 3 0 2 Z").unwrap().extrude(3.0).unwrap();
    for mut solid in [Solid::cylinder(2.0, 3.0).unwrap(), spline] {
        let (volume, counts) = (solid.volume(), solid.counts());
        let is_flat =
            |face: &spokeshave::brep::Face<'_>| matches!(face.surface(), Surface::Plane(_));
        let wall = solid.faces().find(|face| !is_flat(face)).unwrap().id();
        let rims = solid.edges().filter(|edge| !matches!(edge.curve(), Curve3::Line(_)));
        let rims = Vec::from_iter(rims.map(|edge| (edge.id(), edge.curve().domain().at(0.4))));
        let ends = [0, 1].map(|i| solid.split_edge(rims[i].0, rims[i].1).unwrap().vertex);
        let [from, to] = ends.map(|vertex| solid.corner(wall, vertex).unwrap());
        assert!(matches!(solid.mef(from, to), Err(BrepError::Precondition { .. })));

        let [a, b] = ends.map(|vertex| solid.vertex(vertex).unwrap().point());
        let bulging =
            Bezier::new(vec![a, a.lerp(&b, 0.5) + Vector3::new(0.1, 0.1, 0.0), b]).unwrap();
        assert!(solid.split_face(from, to, bulging).is_err());
        let made = solid.split_face(from, to, Line::through(a, b).unwrap()).unwrap();
        assert_solid(&solid, volume, 0);
        assert_eq!(solid.faces().len(), counts.faces + 1);

        assert!(solid.join_faces(rims[0].0).is_err());
        solid.join_faces(made.edge).unwrap();
        ends.into_iter().for_each(|vertex| _ = solid.join_edges(vertex).unwrap());
        assert_solid(&solid, volume, 0);
        assert_eq!(solid.counts(), counts);
    }
}

#[test]
fn a_hole_goes_with_the_part_of_a_split_face_that_it_is_in() {
    let plate = Profile::rectangle([4.0, 4.0]).unwrap();
    let plate = plate.with_loops_of([Profile::circle([3.0, 1.0], 0.5).unwrap()]).unwrap();
    for (start, end) in [(0.0, 4.0), (4.0, 0.0)] {
        let mut solid = plate.extrude(1.0).unwrap();
        let top = Selection::default().of_kind(GeometryKind::Plane).facing([0.0, 0.0, 1.0]);
        let top = solid.select_faces(&top)[0].id();
        let ends = [start, end].map(|at| Point3::new(at, at, 1.0));
        let [from, to] = ends.map(|end| {
            solid.corner(top, solid.vertices().find(|v| v.point() == end).unwrap().id()).unwrap()
        });
        let made = solid.split_face(from, to, Line::through(ends[0], ends[1]).unwrap()).unwrap();
        assert_solid(&solid, 16.0 - PI / 4.0, 1);
        let area = if start == 0.0 { 8.0 - PI / 4.0 } else { 8.0 };
        assert_relative_eq!(solid.face(made.face).unwrap().area(), area, max_relative = 1e-9);
    }
}
