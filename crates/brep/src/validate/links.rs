//! Every key leads somewhere, and what it leads to links back.

use slotmap::SecondaryMap;
use spokeshave_surfaces::Surface;

use super::ProblemKind::BrokenLink;
use super::Report;
use crate::Solid;
use crate::solid::LoopStart;

pub(super) fn check(solid: &Solid, report: &mut Report) {
    for (id, half) in &solid.half_edges {
        let edge = solid.edges.get(half.edge);
        let is_side =
            edge.is_some_and(|edge| edge.half_edges[usize::from(half.reversed)] == Some(id));
        report.require(is_side, id, BrokenLink("edge"));
        let next = solid.half_edges.get(half.next);
        let leads_on = next.is_some_and(|next| next.previous == id && next.owner == half.owner);
        report.require(leads_on, id, BrokenLink("next half-edge"));
        let previous = solid.half_edges.get(half.previous);
        report.require(
            previous.is_some_and(|previous| previous.next == id),
            id,
            BrokenLink("previous half-edge"),
        );
        report.require(solid.loops.contains_key(half.owner), id, BrokenLink("loop"));
    }
    for (id, edge) in &solid.edges {
        let has_vertices = edge.vertices.iter().all(|&vertex| solid.vertices.contains_key(vertex));
        report.require(has_vertices, id, BrokenLink("vertex"));
        let sides_agree = edge.half_edges.iter().zip([false, true]).all(|(half, reversed)| {
            half.is_none_or(|half| {
                solid.half_edges.get(half).is_some_and(|h| h.edge == id && h.reversed == reversed)
            })
        });
        report.require(sides_agree && edge.half_edges != [None; 2], id, BrokenLink("half-edge"));
        report.require(solid.curves.contains_key(id), id, BrokenLink("curve"));
    }

    let (mut listed_loops, mut listed_faces, mut lone) =
        (SecondaryMap::new(), SecondaryMap::new(), SecondaryMap::new());
    for (id, shell) in &solid.shells {
        let owns = shell.faces.iter().all(|&face| {
            solid.faces.get(face).is_some_and(|face| face.shell == id)
                && listed_faces.insert(face, ()).is_none()
        });
        report.require(owns && !shell.faces.is_empty(), id, BrokenLink("face"));
    }
    for (id, face) in &solid.faces {
        let owns = face.loops.iter().all(|&ring| {
            solid.loops.get(ring).is_some_and(|ring| ring.face == id)
                && listed_loops.insert(ring, ()).is_none()
        });
        report.require(owns && !face.loops.is_empty(), id, BrokenLink("loop"));
        report.require(listed_faces.contains_key(id), id, BrokenLink("shell"));
        report.require(solid.surfaces.contains_key(face.surface), id, BrokenLink("surface"));
    }
    for (id, ring) in &solid.loops {
        let starts = match ring.start {
            LoopStart::HalfEdge(half) => {
                solid.half_edges.get(half).is_some_and(|half| half.owner == id)
            }
            LoopStart::Vertex(vertex) => {
                solid.vertices.get(vertex).is_some_and(|v| v.outgoing.is_none())
                    && lone.insert(vertex, ()).is_none()
            }
        };
        report.require(starts, id, BrokenLink("start"));
        report.require(listed_loops.contains_key(id), id, BrokenLink("face"));
    }
    if !report.is_valid() {
        return;
    }

    for (id, vertex) in &solid.vertices {
        let leaves = |half| solid.half_edge(half).is_some_and(|half| half.start().id == id);
        report.require(
            vertex.outgoing.map_or(lone.contains_key(id), leaves),
            id,
            BrokenLink("half-edge"),
        );
    }
    let reached: SecondaryMap<_, _> =
        solid.loops().flat_map(|ring| ring.half_edges()).map(|half| (half.id, ())).collect();
    for half in solid.half_edges() {
        report.require(reached.contains_key(half.id), half.id, BrokenLink("loop"));
        let is_flat = matches!(half.face().surface(), Surface::Plane(_));
        let is_guided = solid.guides.get(half.id).is_some_and(|guide| guide.nodes.len() >= 2);
        report.require(is_flat != is_guided, half.id, BrokenLink("(u, v) curve"));
    }
}
