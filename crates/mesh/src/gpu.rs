use spokeshave_math::Point3;

use crate::Mesh;

/// A mesh as flat arrays that a GPU takes as they are.
///
/// Positions are relative to [`origin`](Self::origin), because an `f32` has only seven digits.
/// Put the origin into the model matrix, which is composed in `f64`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GpuBuffers {
    /// The point that positions are measured from.
    pub origin: Point3,
    /// x, y and z of each of [`Mesh::vertices`].
    pub positions: Vec<f32>,
    /// x, y and z of each vertex's unit normal.
    pub normals: Vec<f32>,
    /// u and v of each vertex.
    pub uvs: Vec<f32>,
    /// Three vertex indices for each triangle.
    pub indices: Vec<u32>,
}

impl GpuBuffers {
    /// The number of `f32`s for each vertex in [`interleaved`](Self::interleaved).
    pub const STRIDE: usize = 8;

    /// One array with the position, normal and (u, v) of each vertex in turn.
    pub fn interleaved(&self) -> Vec<f32> {
        let mut all = Vec::with_capacity(self.positions.len() / 3 * Self::STRIDE);
        let vectors = self.positions.chunks_exact(3).zip(self.normals.chunks_exact(3));
        for ((position, normal), uv) in vectors.zip(self.uvs.chunks_exact(2)) {
            all.extend(position.iter().chain(normal).chain(uv));
        }
        all
    }
}

impl Mesh {
    /// The triangles as `f32` arrays, with positions relative to `origin`. The centre of
    /// [`bounds`](Self::bounds) keeps the most digits.
    pub fn gpu_buffers(&self, origin: Point3) -> GpuBuffers {
        let count = self.vertices.len();
        let [mut positions, mut normals, mut uvs] =
            [3, 3, 2].map(|n| Vec::with_capacity(n * count));
        for vertex in &self.vertices {
            let (offset, normal) = (self.points[vertex.point as usize] - origin, vertex.normal);
            positions.extend([offset.x as f32, offset.y as f32, offset.z as f32]);
            normals.extend([normal.x as f32, normal.y as f32, normal.z as f32]);
            uvs.extend([vertex.uv.x as f32, vertex.uv.y as f32]);
        }
        let indices = self.triangles.as_flattened().to_vec();
        GpuBuffers { origin, positions, normals, uvs, indices }
    }

    /// The polylines as a line list: x, y and z of both ends of every segment, relative to `origin`.
    pub fn gpu_lines(&self, origin: Point3) -> Vec<f32> {
        let ends = self.edges.iter().flat_map(|edge| edge.points.windows(2)).flatten();
        ends.map(|&point| self.points[point as usize] - origin)
            .flat_map(|offset| [offset.x as f32, offset.y as f32, offset.z as f32])
            .collect()
    }
}
