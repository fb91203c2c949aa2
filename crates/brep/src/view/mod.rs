//! Walking over a solid. A view is a key together with the solid that it belongs to.

mod edges;
mod faces;

use std::fmt;

use crate::solid::{EdgeId, FaceId, HalfEdgeId, LoopId, ShellId, Solid, VertexId};

macro_rules! views {
    ($($(#[$doc:meta])* $view:ident($key:ident), $one:ident, $all:ident;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $view<'a> {
            pub(crate) solid: &'a Solid,
            pub(crate) id: $key,
        }

        impl $view<'_> {
            /// Its key.
            #[inline]
            pub fn id(self) -> $key {
                self.id
            }
        }

        impl PartialEq for $view<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id && std::ptr::eq(self.solid, other.solid)
            }
        }

        impl Eq for $view<'_> {}

        impl fmt::Debug for $view<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.id, f)
            }
        }

        impl Solid {
            #[doc = concat!("The [`", stringify!($view), "`] with the given key, if there is one.")]
            #[inline]
            pub fn $one(&self, id: $key) -> Option<$view<'_>> {
                self.$all.contains_key(id).then_some($view { solid: self, id })
            }

            #[doc = concat!("Every [`", stringify!($view), "`], in a fixed order.")]
            pub fn $all(&self) -> impl ExactSizeIterator<Item = $view<'_>> + Clone {
                self.$all.keys().map(move |id| $view { solid: self, id })
            }
        }

        impl View for $key {
            type Of<'a> = $view<'a>;

            #[inline]
            fn of(self, solid: &Solid) -> $view<'_> {
                $view { solid, id: self }
            }
        }
    )+};
}

/// From a key that is known to be live to its view.
pub(crate) trait View {
    type Of<'a>;

    fn of(self, solid: &Solid) -> Self::Of<'_>;
}

views! {
    /// A point where edges end.
    Vertex(VertexId), vertex, vertices;
    /// A piece of a curve between two vertices, which may be the same one.
    Edge(EdgeId), edge, edges;
    /// One side of an edge: the edge as the boundary of one face runs along it.
    HalfEdge(HalfEdgeId), half_edge, half_edges;
    /// A closed chain of half-edges that bounds a face, or a lone vertex in it.
    Loop(LoopId), loop_by_id, loops;
    /// A connected region of a surface.
    Face(FaceId), face, faces;
    /// A set of faces that hang together across edges.
    Shell(ShellId), shell, shells;
}
