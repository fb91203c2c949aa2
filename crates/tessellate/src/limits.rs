//! The most that is accepted. Past a limit, an operation is refused with an error that names it.

/// The segments of one [flattened](crate::flatten) curve.
pub const SEGMENTS: usize = 1 << 23;

/// The triangles of one mesh, unless [the options](crate::MeshOptions::with_max_triangles) say otherwise.
pub const DEFAULT_TRIANGLES: usize = 20_000_000;
