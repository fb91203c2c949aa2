//! Polygons as vertex, edge and surface tables, and the ways between those and a solid.

mod check;
mod facet;
mod forms;
mod groups;
mod join;
mod pieces;
mod plane;

use spokeshave_math::internal::check::point;
use spokeshave_math::{Bounds3, Point3, ValueError, tolerance};
use spokeshave_mesh::Material;

pub use self::check::TableProblem;
pub use self::facet::{FacetOptions, Faceted};
use self::groups::Groups;
pub use self::plane::PolygonPlane;
use crate::FaceId;

/// Corners of a polygon may lie this share of the whole shape's size off its plane, which is what
/// single precision or seven digits leave.
const FLATNESS: f64 = 1e-6;

/// A polygon mesh as a vertex table, an edge table, a surface table and a material table, with
/// the pointers back from vertices to edges and from edges to polygons.
///
/// Unlike a [`Solid`](crate::Solid) it may be inconsistent: [`check`](Self::check) says how. Rows
/// count from 0, and a method that takes a row's number panics if there is no such row.
///
/// ```
/// use spokeshave_brep::PolygonTables;
///
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let tables = PolygonTables::from_indexed(corners, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
/// assert_eq!((tables.edges().len(), tables.check()), (6, vec![]));
/// assert!((tables.to_solid()?.volume() - 1.0 / 6.0).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct PolygonTables {
    points: Vec<Point3>,
    /// The vertices of each polygon. A place among all their items is a *side*: the one that
    /// leaves that vertex.
    polygons: Groups,
    side_polygon: Vec<u32>,
    side_edge: Vec<u32>,
    edges: Vec<[u32; 2]>,
    edge_sides: Groups,
    vertex_edges: Groups,
    materials: Vec<Material>,
    /// For each polygon, its row of `materials`. Empty if none has one.
    material_rows: Vec<Option<u32>>,
}

/// Why tables cannot be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// A coordinate is unusable.
    #[error(transparent)]
    Value(#[from] ValueError),
    /// An index is past the end of its table.
    #[error(
        "{holder} {row} refers to {target} {index}, but there are only {count}, counted from 0"
    )]
    #[non_exhaustive]
    Index {
        /// What holds the index.
        holder: &'static str,
        /// Which of those.
        row: usize,
        /// What the index names.
        target: &'static str,
        /// The index.
        index: u32,
        /// How many there are.
        count: usize,
    },
    /// A polygon has fewer than three corners.
    #[error("polygon {0} has fewer than three corners")]
    TooFewCorners(usize),
    /// A polygon's edges do not form a ring.
    #[error("polygon {polygon} is open at vertex {vertex}")]
    #[non_exhaustive]
    OpenPolygon {
        /// The polygon.
        polygon: usize,
        /// Where an edge ends and the next does not start.
        vertex: u32,
    },
    /// A row of a grid is not as long as the first.
    #[error("row {0} of the grid is not as long as the first")]
    RaggedGrid(usize),
    /// A face is curved, has a curved edge or has a hole.
    #[error("{0} is not a polygon: it is curved, or has a curved edge or a hole")]
    NotAPolygon(FaceId),
    /// There are more vertices or corners than an index can name.
    #[error("there are more than 2^31 vertices or corners")]
    TooLarge,
}

fn check_indices(
    (holder, row): (&'static str, usize),
    indices: &[u32],
    (target, count): (&'static str, usize),
) -> Result<(), TableError> {
    match indices.iter().find(|&&index| index as usize >= count) {
        Some(&index) => Err(TableError::Index { holder, row, target, index, count }),
        None => Ok(()),
    }
}

fn checked_points(
    points: impl IntoIterator<Item = impl Into<Point3>>,
) -> Result<Vec<Point3>, TableError> {
    points.into_iter().map(|at| Ok(point("a vertex", at.into())?)).collect()
}

/// Each item of a ring with the one after it.
fn pairs<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
}

impl PolygonTables {
    /// Finds the edges of polygons whose indices are in range.
    fn linked(points: Vec<Point3>, polygons: Groups) -> Self {
        let ends: Vec<[u32; 2]> =
            polygons.iter().flat_map(pairs).map(|[a, b]| [a.min(b), a.max(b)]).collect();
        let mut by_vertex = Groups::sorted(points.len(), ends.iter().map(|e| e[0]).zip(0..));
        let (mut edges, mut side_edge) = (Vec::new(), vec![0; ends.len()]);
        for vertex in 0..points.len() as u32 {
            let range = by_vertex.range(vertex);
            let sides = &mut by_vertex.items[range];
            sides.sort_unstable_by_key(|&side| ends[side as usize][1]);
            for &side in &*sides {
                if edges.last() != Some(&ends[side as usize]) {
                    edges.push(ends[side as usize]);
                }
                side_edge[side as usize] = edges.len() as u32 - 1;
            }
        }
        Self::with_edges(points, polygons, edges, side_edge)
    }

    fn with_edges(
        points: Vec<Point3>,
        polygons: Groups,
        edges: Vec<[u32; 2]>,
        side_edge: Vec<u32>,
    ) -> Self {
        let owners = polygons.iter().zip(0..).flat_map(|(ring, row)| ring.iter().map(move |_| row));
        let ends = edges.iter().zip(0..).flat_map(|(ends, edge)| ends.map(|end| (end, edge)));
        Self {
            side_polygon: owners.collect(),
            edge_sides: Groups::sorted(edges.len(), side_edge.iter().copied().zip(0..)),
            vertex_edges: Groups::sorted(points.len(), ends),
            points,
            polygons,
            side_edge,
            edges,
            materials: Vec::new(),
            material_rows: Vec::new(),
        }
    }

    /// Sets the material table, and the row of it that each polygon in turn has.
    pub fn with_materials(
        self,
        materials: Vec<Material>,
        rows: impl IntoIterator<Item = Option<u32>>,
    ) -> Result<Self, TableError> {
        let material_rows: Vec<_> = rows.into_iter().take(self.polygons.len()).collect();
        for (polygon, row) in material_rows.iter().enumerate() {
            check_indices(("polygon", polygon), row.as_slice(), ("material", materials.len()))?;
        }
        Ok(Self { materials, material_rows, ..self })
    }

    /// The vertex table.
    pub fn vertices(&self) -> &[Point3] {
        &self.points
    }

    /// The edge table: the two vertices of each edge.
    pub fn edges(&self) -> &[[u32; 2]] {
        &self.edges
    }

    /// The surface table: the vertices of each polygon, counter-clockwise as seen from outside.
    pub fn polygons(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.polygons.iter()
    }

    /// The material table.
    pub fn materials(&self) -> &[Material] {
        &self.materials
    }

    /// The edges that end at a vertex.
    pub fn vertex_edges(&self, vertex: u32) -> &[u32] {
        self.vertex_edges.get(vertex)
    }

    /// The polygons that have an edge as a side.
    pub fn edge_polygons(&self, edge: u32) -> impl Iterator<Item = u32> + Clone {
        self.edge_sides.get(edge).iter().map(|&side| self.side_polygon[side as usize])
    }

    /// A polygon as indices into the vertex table.
    pub fn polygon_vertices(&self, polygon: u32) -> &[u32] {
        self.polygons.get(polygon)
    }

    /// A polygon as indices into the edge table.
    pub fn polygon_edges(&self, polygon: u32) -> &[u32] {
        &self.side_edge[self.polygons.range(polygon)]
    }

    /// A polygon as explicit coordinates.
    pub fn polygon_points(&self, polygon: u32) -> impl Iterator<Item = Point3> + Clone {
        self.polygons.get(polygon).iter().map(|&vertex| self.points[vertex as usize])
    }

    /// A polygon's row of the material table, if it has one.
    pub fn polygon_material(&self, polygon: u32) -> Option<u32> {
        self.material_rows.get(polygon as usize).copied().flatten()
    }

    /// A polygon's plane, unless it has no area.
    pub fn plane(&self, polygon: u32) -> Option<PolygonPlane> {
        PolygonPlane::through(self.polygon_points(polygon))
    }

    /// The smallest box around the polygons.
    pub fn bounds(&self) -> Bounds3 {
        self.polygons.items.iter().map(|&vertex| self.points[vertex as usize]).collect()
    }

    /// The modelling tolerance, and how far a corner may lie off its polygon's plane.
    fn precisions(&self) -> (f64, f64) {
        let bounds = self.bounds();
        let same = tolerance::modeling(&bounds);
        (same, same.max(FLATNESS * bounds.diagonal()))
    }

    fn rows(&self) -> std::ops::Range<u32> {
        0..self.polygons.len() as u32
    }

    fn start_of(&self, side: u32) -> u32 {
        self.polygons.items[side as usize]
    }

    fn polygon_of(&self, side: u32) -> u32 {
        self.side_polygon[side as usize]
    }

    /// The side after this one in its polygon or, `backwards`, the one before.
    fn after(&self, side: u32, backwards: bool) -> u32 {
        let range = self.polygons.range(self.polygon_of(side));
        let step = if backwards { range.len() - 1 } else { 1 };
        (range.start + (side as usize - range.start + step) % range.len()) as u32
    }

    /// The sides along an edge, but for those of polygons that have collapsed to it.
    fn sides_of(&self, edge: u32) -> impl Iterator<Item = u32> + Clone {
        let is_polygon = |&side: &u32| self.polygons.range(self.polygon_of(side)).len() > 2;
        self.edge_sides.get(edge).iter().copied().filter(is_polygon)
    }
}
