//! What the builders of swept and patched faces share.

use spokeshave_brep::{BrepError, DirectedEdge, FaceId, SolidBuilder};
use spokeshave_math::Bounds2;
use spokeshave_surfaces::Surface;

/// Adds a face on a surface of its own.
pub(crate) fn add_face(
    builder: &mut SolidBuilder,
    surface: impl Into<Surface>,
    reversed: bool,
    loops: impl IntoIterator<Item = Vec<DirectedEdge>>,
) -> Result<FaceId, BrepError> {
    let surface = builder.add_surface(surface);
    builder.add_face(surface, reversed, loops)
}

/// The loop round a rectangle of parameters, with each edge told where it lies. The sides run
/// counter-clockwise from the least corner, and one that is a pole is `None`.
pub(crate) fn around(region: Bounds2, sides: [Option<DirectedEdge>; 4]) -> Vec<DirectedEdge> {
    let Bounds2 { min, max } = region;
    let corners = [[min.x, min.y], [max.x, min.y], [max.x, max.y], [min.x, max.y], [min.x, min.y]];
    let placed = |(side, ends): (Option<DirectedEdge>, &[[f64; 2]])| {
        let start = usize::from(side?.is_reversed());
        Some(side?.with_uv(ends[start], ends[1 - start]))
    };
    sides.into_iter().zip(corners.windows(2)).filter_map(placed).collect()
}
