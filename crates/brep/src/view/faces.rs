//! Loops, faces and shells.

use std::iter::successors;

use spokeshave_math::{Point2, Vector3};
use spokeshave_mesh::Material;
use spokeshave_surfaces::{ParametricSurface, Surface};

use super::{Face, HalfEdge, Loop, Shell, Vertex, View};
use crate::solid::{LoopStart, SurfaceId};

impl<'a> Loop<'a> {
    /// The face that it bounds.
    #[inline]
    pub fn face(self) -> Face<'a> {
        self.solid.loops[self.id].face.of(self.solid)
    }

    /// Its half-edges, in order.
    #[inline]
    pub fn half_edges(self) -> impl Iterator<Item = HalfEdge<'a>> + Clone {
        let first = match self.solid.loops[self.id].start {
            LoopStart::HalfEdge(id) => Some(id.of(self.solid)),
            LoopStart::Vertex(_) => None,
        };
        successors(first, move |half| Some(half.next()).filter(|&next| Some(next) != first))
    }

    /// Its vertices, in order: where each half-edge starts, or the lone vertex.
    pub fn vertices(self) -> impl Iterator<Item = Vertex<'a>> + Clone {
        let lone = match self.solid.loops[self.id].start {
            LoopStart::HalfEdge(_) => None,
            LoopStart::Vertex(id) => Some(id.of(self.solid)),
        };
        self.half_edges().map(HalfEdge::start).chain(lone)
    }

    /// Whether it is its face's outer loop, and not a hole.
    pub fn is_outer(self) -> bool {
        self.face().loops().next() == Some(self)
    }
}

impl<'a> Face<'a> {
    /// The surface that it lies on.
    #[inline]
    pub fn surface(self) -> &'a Surface {
        &self.solid.surfaces[self.surface_id()]
    }

    /// The key of its surface, which several faces may share.
    #[inline]
    pub fn surface_id(self) -> SurfaceId {
        self.solid.faces[self.id].surface
    }

    /// Whether it faces against its surface's normal, as the wall of a hole does.
    #[inline]
    pub fn is_reversed(self) -> bool {
        self.solid.faces[self.id].reversed
    }

    /// The unit normal that points out of the material.
    pub fn normal(self, uv: Point2) -> Option<Vector3> {
        Some(self.surface().normal(uv)? * self.sense())
    }

    /// 1, or -1 if it is reversed.
    pub(crate) fn sense(self) -> f64 {
        if self.is_reversed() { -1.0 } else { 1.0 }
    }

    /// Its loops, the outer one first.
    #[inline]
    pub fn loops(self) -> impl ExactSizeIterator<Item = Loop<'a>> + Clone {
        self.solid.faces[self.id].loops.iter().map(move |id| id.of(self.solid))
    }

    /// The half-edges of all its loops.
    #[inline]
    pub fn half_edges(self) -> impl Iterator<Item = HalfEdge<'a>> + Clone {
        self.loops().flat_map(Loop::half_edges)
    }

    /// The shell that it is part of.
    pub fn shell(self) -> Shell<'a> {
        self.solid.faces[self.id].shell.of(self.solid)
    }

    /// Its material, if it has one of its own.
    pub fn material(self) -> Option<&'a Material> {
        self.solid.materials.get(self.id)
    }
}

impl<'a> Shell<'a> {
    /// Its faces.
    pub fn faces(self) -> impl ExactSizeIterator<Item = Face<'a>> + Clone {
        self.solid.shells[self.id].faces.iter().map(move |id| id.of(self.solid))
    }

    /// Whether each of its edges has a face on both sides.
    pub fn is_closed(self) -> bool {
        self.faces().flat_map(Face::half_edges).all(|half| half.twin().is_some())
    }
}
