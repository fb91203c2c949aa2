//! The Euler operators: the smallest changes that keep V - E + F - (L - F) = 2(S - G).

mod curved;
mod splice;

use smallvec::SmallVec;
use spokeshave_curves::{Curve3, Line};
use spokeshave_math::internal::check;
use spokeshave_math::{Bounds3, Frame, Point3, tolerance};
use spokeshave_surfaces::{Plane, Surface};

use crate::solid::{LoopStart, ShellRecord};
use crate::view::View;
use crate::{
    BrepError, EdgeId, Entity, Face, FaceId, HalfEdge, HalfEdgeId, Loop, LoopId, PolygonPlane,
    Solid, VertexId,
};

/// A place in a loop where an edge can be attached: a vertex between two half-edges, or a lone one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Corner {
    vertex: VertexId,
    ring: LoopId,
    leaving: Option<HalfEdgeId>,
}

impl Corner {
    /// Its vertex.
    pub fn vertex(self) -> VertexId {
        self.vertex
    }
}

impl HalfEdge<'_> {
    /// The corner at which it starts.
    pub fn corner(self) -> Corner {
        Corner { vertex: self.start().id, ring: self.owner().id, leaving: Some(self.id) }
    }
}

impl Loop<'_> {
    /// Its corners, in order.
    pub fn corners(self) -> impl Iterator<Item = Corner> {
        let lone = match self.solid.loops[self.id].start {
            LoopStart::Vertex(vertex) => Some(Corner { vertex, ring: self.id, leaving: None }),
            LoopStart::HalfEdge(_) => None,
        };
        self.half_edges().map(HalfEdge::corner).chain(lone)
    }
}

/// What [`Solid::mvfs`] makes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seed {
    /// The vertex.
    pub vertex: VertexId,
    /// The face, whose only loop is that vertex.
    pub face: FaceId,
}

/// What [`Solid::mev`] and [`Solid::split_edge`] make.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct MadeVertex {
    /// The new edge.
    pub edge: EdgeId,
    /// The new vertex.
    pub vertex: VertexId,
}

/// What [`Solid::mef`] and [`Solid::split_face`] make.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct MadeFace {
    /// The new edge.
    pub edge: EdgeId,
    /// The new face.
    pub face: FaceId,
}

fn require(holds: bool, entity: impl Into<Entity>, reason: &'static str) -> Result<(), BrepError> {
    if holds { Ok(()) } else { Err(BrepError::Precondition { entity: entity.into(), reason }) }
}

fn known<T>(view: Option<T>, key: impl Into<Entity>) -> Result<T, BrepError> {
    view.ok_or(BrepError::Unknown(key.into()))
}

/// The Euler operators. They act on faces that lie on planes, make straight edges, and fit each
/// polygon's plane to its corners anew. Between the steps of a construction a face need not be
/// flat: [`validate`](Self::validate) the end. One that refuses has changed nothing.
impl Solid {
    /// The first corner that a face has at a vertex.
    pub fn corner(&self, face: FaceId, vertex: VertexId) -> Result<Corner, BrepError> {
        let mut corners = known(self.face(face), face)?.loops().flat_map(Loop::corners);
        let reason = "is not a corner of that face";
        (corners.find(|corner| corner.vertex == vertex))
            .ok_or(BrepError::Precondition { entity: vertex.into(), reason })
    }

    /// Make vertex, face, shell: starts a shell that is one point.
    pub fn mvfs(&mut self, point: impl Into<Point3>) -> Result<Seed, BrepError> {
        let point = check::point("a vertex", point.into())?;
        let surface =
            self.surfaces.insert(Plane::new(Frame::from_z(point, [0.0, 0.0, 1.0])?).into());
        let shell = self.shells.insert(ShellRecord { faces: Vec::new() });
        let (vertex, face) = (self.insert_vertex(point), self.insert_face(surface, false, shell));
        self.add_loop(face, LoopStart::Vertex(vertex));
        self.refit(face);
        Ok(Seed { vertex, face })
    }

    /// Kill vertex, face, shell: removes a face that is one point. The inverse of [`mvfs`](Self::mvfs).
    pub fn kvfs(&mut self, face: FaceId) -> Result<(), BrepError> {
        let view = self.plane_face(face)?;
        let corners = Vec::from_iter(view.loops().flat_map(Loop::corners).take(2));
        let is_point = corners.len() == 1 && corners[0].leaving.is_none();
        require(is_point, face, "has more than one lone vertex")?;
        let shell = view.shell().id;
        self.vertices.remove(corners[0].vertex);
        self.loops.remove(corners[0].ring);
        self.remove_face(face);
        self.shells.remove(shell);
        Ok(())
    }

    /// Make edge, vertex: draws an edge from a corner to a new vertex.
    pub fn mev(&mut self, from: Corner, to: impl Into<Point3>) -> Result<MadeVertex, BrepError> {
        let (face, to) = (self.plane_face(self.face_at(from)?)?.id, to.into());
        let line = self.line(from.vertex, check::point("a vertex", to)?)?;
        let vertex = self.insert_vertex(to);
        let (edge, [start, _]) = self.splice(from, Corner { vertex, leaving: None, ..from }, line);
        if from.leaving.is_none() {
            self.set_start(from.ring, LoopStart::HalfEdge(start));
        }
        self.refit(face);
        Ok(MadeVertex { edge, vertex })
    }

    /// Kill edge, vertex: removes a vertex and its only edge. The inverse of [`mev`](Self::mev).
    pub fn kev(&mut self, vertex: VertexId) -> Result<(), BrepError> {
        let edges = Vec::from_iter(known(self.vertex(vertex), vertex)?.edges().take(2));
        require(edges.len() == 1, vertex, "is not the end of exactly one edge")?;
        let (edge, is_end) = (edges[0].id, edges[0].end().id == vertex);
        let [ring, _] = self.loops_of(edge)?;
        let face = self.plane_face(self.loops[ring].face)?.id;
        let rest = self.unsplice(edge)[usize::from(!is_end)];
        self.vertices.remove(vertex);
        self.set_start(ring, rest);
        self.refit(face);
        Ok(())
    }

    /// Make edge, face: draws an edge between two corners of one loop. The new face gets the part
    /// of the loop that runs from `from` to `to`, and the rings stay with the old one.
    pub fn mef(&mut self, from: Corner, to: Corner) -> Result<MadeFace, BrepError> {
        let old = self.plane_face(self.face_at(to).and(self.face_at(from))?)?.id;
        require(from.ring == to.ring, to.vertex, "is in another loop")?;
        let line = self.line(from.vertex, self.vertices[to.vertex].point)?;
        let made = self.divide(from, to, line);
        self.refit(old);
        self.refit(made.face);
        Ok(made)
    }

    /// Kill edge, face: removes an edge of a face's outer loop, and gives the face's area and rings
    /// to the one across it. The inverse of [`mef`](Self::mef).
    pub fn kef(&mut self, edge: EdgeId, face: FaceId) -> Result<(), BrepError> {
        for ring in self.loops_of(edge)? {
            self.plane_face(self.loops[ring].face)?;
        }
        let kept = self.unite(edge, face)?;
        self.refit(self.loops[kept].face);
        Ok(())
    }

    /// Kill edge, make ring: removes an edge that has one loop on both sides. What hung on the
    /// edge's end becomes a ring, which is returned.
    pub fn kemr(&mut self, edge: EdgeId) -> Result<LoopId, BrepError> {
        let [ring, other] = self.loops_of(edge)?;
        require(ring == other, edge, "has different loops on its two sides")?;
        let [start, end] = self.edges[edge].vertices;
        require(start != end, edge, "starts where it ends")?;
        let face = self.plane_face(self.loops[ring].face)?.id;
        let [rest, parted] = self.unsplice(edge);
        self.set_start(ring, rest);
        let made = self.add_loop(face, parted);
        self.refit(face);
        Ok(made)
    }

    /// Make edge, kill ring: draws an edge from a corner of a face to a corner of another of its
    /// loops, which is a ring. The inverse of [`kemr`](Self::kemr).
    pub fn mekr(&mut self, from: Corner, to: Corner) -> Result<EdgeId, BrepError> {
        let face = self.plane_face(self.face_at(from)?)?.id;
        require(self.face_at(to)? == face, to.vertex, "is on another face")?;
        require(from.ring != to.ring, to.vertex, "is in the same loop")?;
        require(!to.ring.of(self).is_outer(), to.ring, "is an outer loop, not a ring")?;
        let line = self.line(from.vertex, self.vertices[to.vertex].point)?;
        let (edge, [start, _]) = self.splice(from, to, line);
        self.faces[face].loops.retain(|ring| *ring != to.ring);
        self.loops.remove(to.ring);
        self.set_start(from.ring, LoopStart::HalfEdge(start));
        self.refit(face);
        Ok(edge)
    }

    /// Kill face, make ring, hole: the only loop of `face` becomes a ring of `into`. That adds a
    /// handle or, if they are on two shells, makes those one.
    pub fn kfmrh(&mut self, face: FaceId, into: FaceId) -> Result<LoopId, BrepError> {
        let (killed, kept) = (self.plane_face(face)?, self.plane_face(into)?);
        require(face != into, face, "cannot become a ring of itself")?;
        require(killed.loops().len() == 1, face, "has rings")?;
        let (ring, shells) = (self.faces[face].loops[0], [killed, kept].map(|f| f.shell().id));
        self.hand_over(ring, into);
        self.remove_face(face);
        if shells[0] != shells[1] {
            self.regroup_shells();
        }
        Ok(ring)
    }

    /// Make face, kill ring, hole: a ring becomes a face. That removes a handle or parts a shell,
    /// and all shells get new keys. The inverse of [`kfmrh`](Self::kfmrh).
    pub fn mfkrh(&mut self, ring: LoopId) -> Result<FaceId, BrepError> {
        let old = self.face_with_ring(ring)?;
        let (surface, reversed, shell) = (old.surface_id(), !old.is_reversed(), old.shell().id);
        let face = self.insert_face(surface, reversed, shell);
        self.hand_over(ring, face);
        self.refit(face);
        self.regroup_shells();
        Ok(face)
    }

    /// Gives a ring to a neighbour of its face, as is needed after a [`mef`](Self::mef) has cut
    /// off the part that it lies in.
    pub fn move_ring(&mut self, ring: LoopId, to: FaceId) -> Result<(), BrepError> {
        let from = self.face_with_ring(ring)?;
        let outer = self.plane_face(to)?.loops().take(1).flat_map(Loop::half_edges);
        let is_neighbour = (outer.filter_map(HalfEdge::twin).map(HalfEdge::owner))
            .any(|other| other.face() == from && other.id != ring);
        require(is_neighbour, to, "is not a neighbour of the ring's face")?;
        self.hand_over(ring, to);
        Ok(())
    }

    fn face_with_ring(&self, ring: LoopId) -> Result<Face<'_>, BrepError> {
        let view = known(self.loop_by_id(ring), ring)?;
        require(!view.is_outer(), ring, "is an outer loop, not a ring")?;
        self.plane_face(view.face().id)
    }

    fn plane_face(&self, face: FaceId) -> Result<Face<'_>, BrepError> {
        let view = known(self.face(face), face)?;
        let reason = "is curved: split and join its edges and faces instead";
        require(matches!(view.surface(), Surface::Plane(_)), face, reason).map(|()| view)
    }

    /// The face of a corner that is still as it was when it was taken.
    fn face_at(&self, corner: Corner) -> Result<FaceId, BrepError> {
        let now = match corner.leaving {
            Some(half) => self.half_edge(half).map(HalfEdge::corner),
            None => self.loop_by_id(corner.ring).and_then(|ring| ring.corners().next()),
        };
        require(now == Some(corner), corner.vertex, "no longer has that corner")?;
        Ok(self.loops[corner.ring].face)
    }

    fn line(&self, from: VertexId, to: Point3) -> Result<Curve3, BrepError> {
        let start = self.vertices[from].point;
        require((to - start).norm() > self.tolerance, from, "is at the other end of the edge too")?;
        Ok(Line::through(start, to)?.into())
    }

    /// Lets the tolerance follow a face's size, and a polygon's plane its outer loop.
    fn refit(&mut self, face: FaceId) {
        let view = face.of(self);
        let outline = view.loops().take(1).flat_map(Loop::vertices).map(|vertex| vertex.point());
        let points: SmallVec<[Point3; 8]> = outline.collect();
        let vertices = Vec::from_iter(view.loops().flat_map(Loop::vertices).map(|v| v.id));
        let edges = Vec::from_iter(view.half_edges().map(|half| half.edge().id));
        let frame = PolygonPlane::through(points.iter().copied()).and_then(|p| p.frame().ok());
        let frame = frame.filter(|_| view.is_flat());

        let bounds: Bounds3 = points.into_iter().collect();
        self.tolerance = self.tolerance.max(tolerance::modeling(&bounds));
        let floor = self.tolerance;
        let widen = |own: &mut f64| *own = own.max(floor);
        vertices.into_iter().for_each(|vertex| widen(&mut self.vertices[vertex].tolerance));
        edges.into_iter().for_each(|edge| widen(&mut self.edges[edge].tolerance));
        if let Some(frame) = frame {
            let surface = self.surfaces.insert(Plane::new(frame).into());
            let old = std::mem::replace(&mut self.faces[face].surface, surface);
            self.faces[face].reversed = false;
            self.release(old);
        }
    }
}
