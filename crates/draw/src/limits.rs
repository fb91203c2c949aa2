//! The largest jobs that are accepted.

/// Pixels along one side of a picture or a texture.
pub const SIDE: u32 = 16_384;
/// Triangles in one picture, over all instances.
pub const TRIANGLES: usize = 50_000_000;
/// Isoparametric curves in one direction on one face.
pub const ISOPARAMETRICS: u32 = 1000;
/// Triangles in the distinct meshes of a viewer. Browsers refuse longer strings.
pub const VIEWER_TRIANGLES: usize = 8_000_000;
