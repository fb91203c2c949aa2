//! Octrees of exact shapes.

use spokeshave_brep::Solid;
use spokeshave_math::Bounds3;
use spokeshave_mesh::{Occupancy, Octree, OctreeGrid};
use spokeshave_surfaces::Field;

use crate::{MeshOptions, Tessellate, TessellateError};

/// The octree of a closed solid. Its full and empty cells are so for the exact solid, not only for
/// a mesh of it.
pub fn solid_octree(solid: &Solid, grid: OctreeGrid) -> Result<Octree, TessellateError> {
    /// The mesh that stands in for the solid may be off by this share of the smallest cell.
    const SLACK: f64 = 1.0 / 16.0;
    let options = MeshOptions::new(SLACK * grid.cell_size().min());
    Ok(Octree::from_mesh(&solid.tessellate(&options)?, grid)?)
}

/// The octree of the shape inside which a field is positive.
pub fn field_octree(field: &dyn Field, grid: OctreeGrid) -> Result<Octree, TessellateError> {
    let extent = field.extent();
    let occupancy =
        |cell: &Bounds3| match cell.intersects(&extent).then(|| field.survey(cell).range) {
            Some(range) if range.start > 0.0 => Occupancy::Full,
            Some(range) if range.end > 0.0 || range.end.is_nan() => Occupancy::Partial,
            _ => Occupancy::Empty,
        };
    Ok(Octree::from_fn(grid, occupancy)?)
}
