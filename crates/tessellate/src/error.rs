use spokeshave_brep::FaceId;
use spokeshave_math::internal::text::place;
use spokeshave_math::{Cancelled, Point3, ValueError};
use spokeshave_mesh::{MeshError, OctreeError};
use spokeshave_surfaces::SurfaceError;

/// Why a shape could not be meshed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TessellateError {
    /// An option is unusable.
    #[error(transparent)]
    Value(#[from] ValueError),
    /// The monitor asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The shape gave a point or a normal that is not finite.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// The mesh would be larger than allowed.
    #[error("the mesh would need more than {limit} triangles; ask for a wider tolerance or angle")]
    #[non_exhaustive]
    TooManyTriangles {
        /// The most allowed.
        limit: usize,
    },
    /// A curve's polyline would be longer than [`limits::SEGMENTS`](crate::limits::SEGMENTS).
    #[error("the curve would need more than {limit} segments; ask for a wider tolerance or angle")]
    #[non_exhaustive]
    TooManySegments {
        /// The most allowed.
        limit: usize,
    },
    /// The tolerance is finer than the shape is defined.
    #[error(
        "the tolerance {tolerance:e} is too fine: this shape is only defined to {finest:.1e}; ask for a wider one"
    )]
    #[non_exhaustive]
    TooFine {
        /// The tolerance asked for.
        tolerance: f64,
        /// The finest that can be met.
        finest: f64,
    },
    /// An octree cannot be made.
    #[error(transparent)]
    Octree(#[from] OctreeError),
    /// The region is not one of the surface.
    #[error(transparent)]
    Region(#[from] SurfaceError),
    /// A surface on its own could not be brought within the tolerance.
    #[error(
        "the surface cannot be brought within the tolerance near {}: it folds, tears or has wildly uneven parameters there",
        place(near)
    )]
    #[non_exhaustive]
    Surface {
        /// A point near the worst triangle.
        near: Point3,
    },
    /// A field breaks its contract, or could not be brought within the tolerance.
    #[error("the field cannot be meshed near {}: {reason}", place(near))]
    #[non_exhaustive]
    Field {
        /// A point near the fault.
        near: Point3,
        /// What is wrong there.
        reason: &'static str,
    },
    /// A face's loops cross, so that it has no inside.
    #[error("the boundary of {face} ({surface}) crosses itself near {}", place(near))]
    #[non_exhaustive]
    CrossedBoundary {
        /// The face.
        face: FaceId,
        /// The kind of its surface.
        surface: &'static str,
        /// A point near the crossing.
        near: Point3,
    },
    /// A face could not be brought within the tolerance.
    #[error(
        "{face} ({surface}) cannot be brought within the tolerance near {}: its surface folds, tears or has wildly uneven parameters there",
        place(near)
    )]
    #[non_exhaustive]
    ToleranceNotReached {
        /// The face.
        face: FaceId,
        /// The kind of its surface.
        surface: &'static str,
        /// A point near the worst triangle.
        near: Point3,
    },
}

impl TessellateError {
    /// The face that is at fault, if it is one face.
    pub fn face(&self) -> Option<FaceId> {
        match *self {
            Self::CrossedBoundary { face, .. } | Self::ToleranceNotReached { face, .. } => {
                Some(face)
            }
            _ => None,
        }
    }
}
