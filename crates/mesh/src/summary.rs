//! Meshes and scenes as a few lines of text, for snapshot tests.

use std::fmt::{self, Write};

use spokeshave_math::internal::text::{Coordinates, rounded};
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Bounds3, Point3, Vector3};

use crate::{Instance, Mesh, Scene};

/// Significant digits of a figure, unless the format asks for others.
const DIGITS: usize = 5;

/// Meshes with at most this many points have them listed.
const LISTED_POINTS: usize = 24;

/// A few readable lines about a mesh or a scene: see [`Mesh::summary`].
///
/// `Display` and `Debug` give the same text. A precision, as in `{:.3}`, sets the number of
/// significant digits, from 1 to 15.
#[derive(Clone, Copy)]
pub struct MeshSummary<'a>(Subject<'a>);

#[derive(Clone, Copy)]
enum Subject<'a> {
    Mesh(&'a Mesh),
    Scene(&'a Scene),
}

impl Mesh {
    /// Counts, topology, bounds, area, volume and centroid as text, with the points of a small
    /// mesh. It is made for snapshot tests.
    ///
    /// Figures have five digits, coordinates five digits of the mesh's size, and points are sorted,
    /// so rounding errors and the order of points and triangles do not show. There is no minus zero,
    /// and a figure that is halfway between two roundings goes away from zero, errors or none.
    ///
    /// ```
    /// # use spokeshave_mesh::*;
    /// let mut builder = MeshBuilder::new();
    /// let ends = [[0.0, -1e-16, 0.0], [3.0, 4.0, 0.0]].map(|end| builder.add_point(end.into()));
    /// builder.add_edge(0, EdgeKind::Curve, ends);
    /// let text = builder.finish(0.0)?.summary().to_string();
    /// assert!(text.contains("bounds: (0, 0, 0) to (3, 4, 0)\nlength: 5\n"));
    /// # Ok::<(), MeshError>(())
    /// ```
    pub fn summary(&self) -> MeshSummary<'_> {
        MeshSummary(Subject::Mesh(self))
    }
}

impl Scene {
    /// For each mesh, the names, placements and colours of its instances, and then its
    /// [`Mesh::summary`].
    pub fn summary(&self) -> MeshSummary<'_> {
        MeshSummary(Subject::Scene(self))
    }
}

impl fmt::Display for MeshSummary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(DIGITS).clamp(1, f64::DIGITS as usize) as i32;
        match self.0 {
            Subject::Mesh(mesh) => write_mesh(f, mesh, digits),
            Subject::Scene(scene) => write_scene(f, scene, digits),
        }
    }
}

impl fmt::Debug for MeshSummary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn write_scene(out: &mut dyn Write, scene: &Scene, digits: i32) -> fmt::Result {
    let mut instances = vec![Vec::new(); scene.meshes().len()];
    scene.instances().iter().for_each(|instance| instances[instance.mesh().index()].push(instance));
    let ruler = Ruler::new(&scene.bounds(), digits);
    for (mesh, instances) in scene.meshes().iter().zip(instances) {
        if instances.is_empty() {
            writeln!(out, "== (not placed)")?;
        }
        instances.into_iter().try_for_each(|instance| write_instance(out, instance, &ruler))?;
        write_mesh(out, mesh, digits)?;
    }
    Ok(())
}

fn write_instance(out: &mut dyn Write, instance: &Instance, ruler: &Ruler) -> fmt::Result {
    write!(out, "== {}", instance.name().escape_debug())?;
    if let Some(material) = instance.material() {
        write!(out, ", {}", material.color())?;
    }
    let origin = ruler.place(instance.placement().offset().into());
    if origin != [0.0; 3] {
        write!(out, ", at {}", Coordinates(origin))?;
    }
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let unit = Vector3::ith(axis, 1.0);
        let image = instance.placement().vector(unit);
        let image = image.map(|value| rounded(value, image.norm(), ruler.digits));
        if image != unit {
            write!(out, ", {name} to {}", Coordinates(image.into()))?;
        }
    }
    writeln!(out)
}

fn write_mesh(out: &mut dyn Write, mesh: &Mesh, digits: i32) -> fmt::Result {
    let is_closed = write_counts(out, mesh)?;
    let bounds = mesh.bounds();
    if bounds.is_empty() {
        return Ok(());
    }
    let ruler = Ruler::new(&bounds, digits);
    let [min, max] = [bounds.min, bounds.max].map(|corner| Coordinates(ruler.place(corner)));
    writeln!(out, "bounds: {min} to {max}")?;
    if mesh.triangles.is_empty() {
        let length = mesh.curve_segments().fold(0.0, |sum, [a, b]| sum + (b - a).norm());
        writeln!(out, "length: {}", ruler.figure(length, 1.0))?;
    } else {
        writeln!(out, "area: {}", ruler.figure(mesh.area(), bounds.diagonal()))?;
    }
    if is_closed {
        let volume = ruler.figure(mesh.volume(), mesh.area());
        writeln!(out, "volume: {volume}")?;
        if let Some(centroid) = mesh.centroid().filter(|_| volume != 0.0) {
            writeln!(out, "centroid: {}", Coordinates(ruler.place(centroid)))?;
        }
    }
    if mesh.points.len() <= LISTED_POINTS {
        let mut places = Vec::from_iter(mesh.points.iter().map(|&point| ruler.place(point)));
        places.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        writeln!(out, "positions:")?;
        places.into_iter().try_for_each(|place| writeln!(out, "  {}", Coordinates(place)))?;
    }
    Ok(())
}

/// Writes what does not depend on positions, and returns whether the mesh is closed.
fn write_counts(out: &mut dyn Write, mesh: &Mesh) -> Result<bool, fmt::Error> {
    if mesh.triangles.is_empty() {
        writeln!(out, "points: {}\nedges: {}", mesh.points.len(), mesh.edges.len())?;
        return Ok(false);
    }
    let topology = mesh.topology();
    writeln!(out, "triangles: {}", mesh.triangles.len())?;
    writeln!(out, "points: {}", mesh.points.len())?;
    writeln!(out, "vertices: {}", mesh.vertices.len())?;
    writeln!(out, "faces: {}", mesh.faces.len())?;
    writeln!(out, "edges: {}", mesh.edges.len())?;
    writeln!(out, "closed: {}", if topology.is_closed() { "yes" } else { "no" })?;
    writeln!(out, "components: {}", topology.components())?;
    let findings = [
        ("boundary loops", topology.boundary_loops()),
        ("non-manifold edges", topology.non_manifold_edges().len()),
        ("non-manifold points", topology.non_manifold_points().len()),
        ("misoriented edges", topology.misoriented_edges().len()),
        ("collapsed triangles", topology.collapsed_triangles().len()),
    ];
    for (name, count) in findings.into_iter().filter(|finding| finding.1 > 0) {
        writeln!(out, "{name}: {count}")?;
    }
    if let Some(genus) = topology.genus() {
        writeln!(out, "genus: {genus}")?;
    }
    Ok(topology.is_closed())
}

/// Rounds the measures of one shape.
struct Ruler {
    digits: i32,
    size: f64,
    /// The length whose last digit is still clear of the rounding errors in a coordinate.
    least: f64,
}

impl Ruler {
    fn new(bounds: &Bounds3, digits: i32) -> Self {
        let reach = bounds.min.coords.amax().max(bounds.max.coords.amax());
        let least = if bounds.is_empty() { 0.0 } else { ROUNDING * reach * 10_f64.powi(digits) };
        Self { digits, size: bounds.diagonal().max(least), least }
    }

    fn place(&self, point: Point3) -> [f64; 3] {
        point.map(|value| rounded(value, self.size, self.digits)).into()
    }

    /// A measure that changes by about `leverage` times any error in the coordinates.
    fn figure(&self, value: f64, leverage: f64) -> f64 {
        rounded(value, value.abs().max(self.least * leverage), self.digits)
    }
}
