use std::ops::Range;

use smallvec::SmallVec;
use spokeshave_math::{Point2, Point3, Transform3, Vector3};

use crate::{Material, MeshError};

/// Triangles and polylines that stand for a shape, to within [`error_bound`](Self::error_bound).
///
/// It has two levels of index. Each position is held once, as a *point*, so whether the mesh is
/// closed is a fact about indices and needs no welding. A *vertex* adds a normal and (u, v) to a
/// point; a point on a sharp edge or a seam has several. Triangles index vertices and wind
/// counter-clockwise seen from outside. Polylines index points.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Mesh {
    pub(crate) points: Vec<Point3>,
    pub(crate) vertices: Vec<MeshVertex>,
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) faces: Vec<MeshFace>,
    pub(crate) edges: Vec<MeshEdge>,
    pub(crate) error_bound: f64,
}

/// A corner that triangles of one smooth piece of surface share.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MeshVertex {
    /// Its position, as an index into [`Mesh::points`].
    pub point: u32,
    /// The outward unit normal of the exact surface.
    pub normal: Vector3,
    /// Its parameters on the surface.
    pub uv: Point2,
}

/// The run of triangles that stands for one face of the shape.
#[derive(Debug, Clone, PartialEq)]
pub struct MeshFace {
    pub(crate) id: u64,
    pub(crate) triangles: Range<usize>,
    pub(crate) material: Option<Material>,
}

impl MeshFace {
    /// Which face of the shape this is. For a solid, the `to_bits` of the face's key.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its triangles, as a range of [`Mesh::triangles`].
    pub fn triangles(&self) -> Range<usize> {
        self.triangles.clone()
    }

    /// Its own material, if it has one.
    pub fn material(&self) -> Option<&Material> {
        self.material.as_ref()
    }
}

/// What lies on the two sides of a [`MeshEdge`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EdgeKind {
    /// Surfaces that meet at an angle.
    Sharp,
    /// Two faces that meet tangentially.
    Smooth,
    /// One face, where it closes on itself.
    Seam,
    /// A face on one side and nothing on the other.
    Boundary,
    /// Nothing on either side: a curve on its own.
    Curve,
}

/// The polyline that stands for one edge of the shape, or for a curve.
#[derive(Debug, Clone, PartialEq)]
pub struct MeshEdge {
    pub(crate) id: u64,
    pub(crate) kind: EdgeKind,
    pub(crate) points: SmallVec<[u32; 4]>,
}

impl MeshEdge {
    /// Which edge of the shape this is. For a solid, the `to_bits` of the edge's key.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// What lies on its two sides.
    pub fn kind(&self) -> EdgeKind {
        self.kind
    }

    /// Indices into [`Mesh::points`], in order. A closed polyline ends with its first index.
    pub fn points(&self) -> &[u32] {
        &self.points
    }
}

impl Mesh {
    /// The positions, each held once.
    #[inline]
    pub fn points(&self) -> &[Point3] {
        &self.points
    }

    /// The corners that triangles refer to.
    #[inline]
    pub fn vertices(&self) -> &[MeshVertex] {
        &self.vertices
    }

    /// The triangles, as indices into [`vertices`](Self::vertices).
    #[inline]
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The faces, whose runs of triangles follow one another and cover all triangles.
    pub fn faces(&self) -> &[MeshFace] {
        &self.faces
    }

    /// The polylines.
    pub fn edges(&self) -> &[MeshEdge] {
        &self.edges
    }

    /// A bound on the distance between the mesh and the exact shape.
    pub fn error_bound(&self) -> f64 {
        self.error_bound
    }

    /// The face that holds the triangle with the given index, or `None` past the last triangle.
    pub fn face_of_triangle(&self, triangle: usize) -> Option<&MeshFace> {
        self.faces.get(self.faces.partition_point(|face| face.triangles.end <= triangle))
    }

    /// The triangles, as indices into [`points`](Self::points).
    pub fn point_triangles(&self) -> impl ExactSizeIterator<Item = [u32; 3]> + Clone + '_ {
        self.triangles.iter().map(|corners| corners.map(|v| self.vertices[v as usize].point))
    }

    /// The positions of each triangle's corners.
    pub fn triangle_positions(&self) -> impl ExactSizeIterator<Item = [Point3; 3]> + Clone + '_ {
        self.point_triangles().map(|corners| corners.map(|p| self.points[p as usize]))
    }

    /// The ends of each segment of the polylines that are curves on their own.
    pub(crate) fn curve_segments(&self) -> impl Iterator<Item = [Point3; 2]> {
        let curves = self.edges.iter().filter(|edge| edge.kind == EdgeKind::Curve);
        let pairs = curves.flat_map(|edge| edge.points.windows(2));
        pairs.map(|pair| [pair[0], pair[1]].map(|point| self.points[point as usize]))
    }

    /// The image under an affine map. Triangles still face outward after a mirror, and the error
    /// bound grows with the scale.
    pub fn transformed(&self, transform: &Transform3) -> Result<Self, MeshError> {
        transform.check()?;
        let mut mesh = self.clone();
        for point in &mut mesh.points {
            *point = transform.point(*point);
        }
        for vertex in &mut mesh.vertices {
            vertex.normal = transform.normal(vertex.normal);
        }
        if transform.is_mirror() {
            mesh.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
        }
        mesh.error_bound *= transform.uniform_scale().unwrap_or_else(|| transform.max_scale());
        mesh.checked()
    }
}
