use std::fmt;

use spokeshave_math::Point3;

use crate::Mesh;

/// Significant digits of a figure in a summary.
const DIGITS: i32 = 5;

/// Meshes with at most this many points have them listed.
const LISTED_POINTS: usize = 24;

/// A few readable lines about a mesh, made for snapshot tests: see [`Mesh::summary`].
#[derive(Debug, Clone, Copy)]
pub struct MeshSummary<'a>(&'a Mesh);

impl Mesh {
    /// Counts, topology, bounds, area and volume as text, with the points of a small mesh.
    ///
    /// Figures have five digits, coordinates five digits of the mesh's size, and points are sorted,
    /// so rounding errors and the order of points and triangles do not show.
    pub fn summary(&self) -> MeshSummary<'_> {
        MeshSummary(self)
    }
}

impl fmt::Display for MeshSummary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mesh, topology, bounds) = (self.0, self.0.topology(), self.0.bounds());
        writeln!(f, "triangles: {}", mesh.triangles.len())?;
        writeln!(f, "points: {}", mesh.points.len())?;
        writeln!(f, "vertices: {}", mesh.vertices.len())?;
        writeln!(f, "faces: {}", mesh.faces.len())?;
        writeln!(f, "edges: {}", mesh.edges.len())?;
        writeln!(f, "closed: {}", if topology.is_closed() { "yes" } else { "no" })?;
        writeln!(f, "components: {}", topology.components())?;
        let findings = [
            ("boundary loops", topology.boundary_loops()),
            ("non-manifold edges", topology.non_manifold_edges().len()),
            ("non-manifold points", topology.non_manifold_points().len()),
            ("misoriented edges", topology.misoriented_edges().len()),
            ("collapsed triangles", topology.collapsed_triangles().len()),
        ];
        for (name, count) in findings.into_iter().filter(|finding| finding.1 > 0) {
            writeln!(f, "{name}: {count}")?;
        }
        if let Some(genus) = topology.genus() {
            writeln!(f, "genus: {genus}")?;
        }
        if bounds.is_empty() {
            return Ok(());
        }
        let figure = |value: f64| rounded(value, value);
        let place = |point: &Point3| [0, 1, 2].map(|axis| rounded(point[axis], bounds.diagonal()));
        let text = |[x, y, z]: [f64; 3]| format!("({x}, {y}, {z})");
        writeln!(f, "bounds: {} to {}", text(place(&bounds.min)), text(place(&bounds.max)))?;
        writeln!(f, "area: {}", figure(mesh.area()))?;
        if topology.is_closed() {
            writeln!(f, "volume: {}", figure(mesh.volume()))?;
        }
        if mesh.points.len() <= LISTED_POINTS {
            let mut places: Vec<_> = mesh.points.iter().map(place).collect();
            places.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            writeln!(f, "positions:")?;
            places.into_iter().try_for_each(|place| writeln!(f, "  {}", text(place)))?;
        }
        Ok(())
    }
}

/// `value` to the decimal place of the last of [`DIGITS`] digits of `size`.
fn rounded(value: f64, size: f64) -> f64 {
    // People type round numbers, so both steps would often sit on a tie that rounding errors
    // decide. The nudge moves each tie to a number that nobody types.
    const NUDGE: f64 = 1.0 / 1024.0;
    let size = if size == 0.0 { 1.0 } else { size.abs() };
    let decimals = DIGITS - 1 - (size.log10() + NUDGE).floor() as i32;
    let steps = (value.abs() * 10_f64.powi(decimals) + NUDGE).round().copysign(value);
    // Parsing gives the nearest f64 to the decimal, which prints short. Adding 0.0 clears -0.0.
    format!("{steps}e{}", -decimals).parse().unwrap_or(value) + 0.0
}
