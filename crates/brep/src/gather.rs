//! Several solids as the shells of one.

use slotmap::SecondaryMap;

use crate::Solid;
use crate::solid::{LoopStart, ShellRecord};

/// All their shells side by side, under new keys. Where they overlap, they are not united.
impl FromIterator<Self> for Solid {
    fn from_iter<I: IntoIterator<Item = Self>>(solids: I) -> Self {
        let mut solids = solids.into_iter();
        let mut whole = solids.next().unwrap_or_default();
        solids.for_each(|solid| whole.absorb(solid));
        whole
    }
}

impl Solid {
    fn absorb(&mut self, mut other: Self) {
        macro_rules! moved {
            ($($arena:ident),+) => {($(
                other.$arena.drain().map(|(old, record)| (old, self.$arena.insert(record))).collect::<SecondaryMap<_, _>>()
            ),+)};
        }
        let (vertices, edges, halves, loops, faces, shells, surfaces) =
            moved!(vertices, edges, half_edges, loops, faces, shells, surfaces);
        for &id in vertices.values() {
            let vertex = &mut self.vertices[id];
            vertex.outgoing = vertex.outgoing.map(|half| halves[half]);
        }
        for &id in edges.values() {
            let edge = &mut self.edges[id];
            edge.vertices = edge.vertices.map(|vertex| vertices[vertex]);
            edge.half_edges = edge.half_edges.map(|half| half.map(|half| halves[half]));
        }
        for &id in halves.values() {
            let half = &mut self.half_edges[id];
            (half.edge, half.owner) = (edges[half.edge], loops[half.owner]);
            (half.next, half.previous) = (halves[half.next], halves[half.previous]);
        }
        for &id in loops.values() {
            let ring = &mut self.loops[id];
            ring.face = faces[ring.face];
            ring.start = match ring.start {
                LoopStart::HalfEdge(half) => LoopStart::HalfEdge(halves[half]),
                LoopStart::Vertex(vertex) => LoopStart::Vertex(vertices[vertex]),
            };
        }
        for (old, &id) in &faces {
            let face = &mut self.faces[id];
            (face.surface, face.shell) = (surfaces[face.surface], shells[face.shell]);
            face.loops.iter_mut().for_each(|ring| *ring = loops[*ring]);
            self.materials.extend(other.materials.remove(old).map(|material| (id, material)));
        }
        for &id in shells.values() {
            let ShellRecord { faces: members } = &mut self.shells[id];
            members.iter_mut().for_each(|face| *face = faces[*face]);
        }
        self.curves.extend(
            other.curves.drain().filter_map(|(edge, curve)| Some((*edges.get(edge)?, curve))),
        );
        self.guides.extend(
            other.guides.drain().filter_map(|(half, guide)| Some((*halves.get(half)?, guide))),
        );
        self.tolerance = self.tolerance.max(other.tolerance);
    }
}
