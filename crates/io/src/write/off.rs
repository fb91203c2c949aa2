//! OFF, and the lists of points and triangles that text PLY shares with it.

use std::io;

use super::item::{self, Item};
use super::output::Output;

pub(super) fn write(items: &[Item<'_>], out: &mut Output<'_>) -> io::Result<()> {
    let (points, triangles) = item::counts(items);
    writeln!(out, "OFF\n{points} {triangles} 0")?;
    write_lists(items, out)
}

/// A line for each point, then one for each triangle, with its colour if anything has a material.
pub(super) fn write_lists(items: &[Item<'_>], out: &mut Output<'_>) -> io::Result<()> {
    for point in items.iter().flat_map(|item| item.points()) {
        out.coordinates("", point.into())?;
    }
    let colored = item::has_materials(items);
    let mut first = 0;
    for item in items {
        for (corners, material) in item.facets() {
            out.put("3")?;
            corners.into_iter().try_for_each(|point| out.integer(" ", first + point))?;
            if colored {
                item::rgba(material).into_iter().try_for_each(|c| out.integer(" ", c.into()))?;
            }
            out.put("\n")?;
        }
        first += item.mesh.points().len();
    }
    Ok(())
}
