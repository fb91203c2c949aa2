use spokeshave_math::{Point3, ValueError};

use crate::{EdgeKind, Material, Mesh, MeshEdge, MeshError, MeshFace, MeshVertex};

/// Collects the parts of a [`Mesh`]. Nothing is checked until [`finish`](Self::finish).
#[derive(Debug, Clone, Default)]
pub struct MeshBuilder(Mesh);

impl MeshBuilder {
    /// An empty builder.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty builder with room for the given counts.
    #[inline]
    pub fn with_capacity(points: usize, vertices: usize, triangles: usize) -> Self {
        Self(Mesh {
            points: Vec::with_capacity(points),
            vertices: Vec::with_capacity(vertices),
            triangles: Vec::with_capacity(triangles),
            ..Mesh::default()
        })
    }

    /// Adds a position and returns its index. Indices count up from 0.
    #[inline]
    pub fn add_point(&mut self, point: Point3) -> u32 {
        self.0.points.push(point);
        (self.0.points.len() - 1) as u32
    }

    /// Adds a vertex and returns its index. Indices count up from 0.
    #[inline]
    pub fn add_vertex(&mut self, vertex: MeshVertex) -> u32 {
        self.0.vertices.push(vertex);
        (self.0.vertices.len() - 1) as u32
    }

    /// Replaces the vertices, which another thread may have collected meanwhile.
    #[doc(hidden)]
    pub fn set_vertices(&mut self, vertices: Vec<MeshVertex>) {
        self.0.vertices = vertices;
    }

    /// Starts the face that the following triangles belong to. Triangles that come before any
    /// face make a face with id 0.
    #[inline]
    pub fn begin_face(&mut self, id: u64, material: Option<Material>) {
        self.end_face();
        let start = self.0.triangles.len();
        self.0.faces.push(MeshFace { id, triangles: start..start, material });
    }

    /// Adds a triangle of three vertices, counter-clockwise seen from outside.
    #[inline]
    pub fn add_triangle(&mut self, vertices: [u32; 3]) {
        self.0.triangles.push(vertices);
    }

    /// Adds a polyline through the given points.
    #[inline]
    pub fn add_edge(&mut self, id: u64, kind: EdgeKind, points: impl IntoIterator<Item = u32>) {
        self.0.edges.push(MeshEdge { id, kind, points: points.into_iter().collect() });
    }

    /// The points added so far.
    #[inline]
    pub fn points(&self) -> &[Point3] {
        &self.0.points
    }

    /// The mesh, once every index is in range and every number finite. `error_bound` bounds its
    /// distance from the shape that it stands for.
    pub fn finish(mut self, error_bound: f64) -> Result<Mesh, MeshError> {
        self.end_face();
        Mesh { error_bound, ..self.0 }.checked()
    }

    fn end_face(&mut self) {
        let end = self.0.triangles.len();
        match self.0.faces.last_mut() {
            Some(face) => face.triangles.end = end,
            None if end > 0 => {
                self.0.faces.push(MeshFace { id: 0, triangles: 0..end, material: None });
            }
            None => {}
        }
    }
}

impl Mesh {
    pub(crate) fn checked(self) -> Result<Self, MeshError> {
        if !(self.error_bound >= 0.0 && self.error_bound.is_finite()) {
            let (name, expected) = ("the error bound", "finite and not negative");
            return Err(ValueError::OutOfRange { name, value: self.error_bound, expected }.into());
        }
        let (points, vertices) = (self.points.len(), self.vertices.len());
        if u32::try_from(points.max(vertices).max(self.triangles.len())).is_err() {
            return Err(MeshError::TooLarge);
        }
        if let Some(position) = self.points.iter().position(|p| !finite(&[p.x, p.y, p.z])) {
            return Err(MeshError::NotFinite { what: "point", position });
        }
        for (position, MeshVertex { point, normal, uv }) in self.vertices.iter().enumerate() {
            in_range("vertex", position, "point", &[*point], points)?;
            if !finite(&[normal.x, normal.y, normal.z, uv.x, uv.y]) {
                return Err(MeshError::NotFinite { what: "vertex", position });
            }
        }
        for (position, corners) in self.triangles.iter().enumerate() {
            in_range("triangle", position, "vertex", corners, vertices)?;
        }
        for (position, edge) in self.edges.iter().enumerate() {
            in_range("edge", position, "point", &edge.points, points)?;
        }
        Ok(self)
    }
}

#[inline]
fn finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}

#[inline]
fn in_range(
    owner: &'static str,
    position: usize,
    target: &'static str,
    indices: &[u32],
    count: usize,
) -> Result<(), MeshError> {
    match indices.iter().map(|&index| index as usize).find(|&index| index >= count) {
        Some(index) => Err(MeshError::BadIndex { owner, position, target, index, count }),
        None => Ok(()),
    }
}
