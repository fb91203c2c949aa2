//! The forms in which polygons are given.

use std::collections::HashMap;

use slotmap::SecondaryMap;
use spokeshave_curves::Curve3;
use spokeshave_math::Point3;
use spokeshave_mesh::{Material, Mesh};
use spokeshave_surfaces::Surface;

use super::{Groups, PolygonTables, TableError, check_indices, checked_points};
use crate::{Face, Solid};

impl PolygonTables {
    /// From indices into a list of vertices. An index that repeats the one before it is left out.
    pub fn from_indexed(
        vertices: impl IntoIterator<Item = impl Into<Point3>>,
        polygons: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Result<Self, TableError> {
        let (points, mut rings) = (checked_points(vertices)?, Groups::new());
        for (row, polygon) in polygons.into_iter().enumerate() {
            let ring = polygon.as_ref();
            check_polygon(&rings, row, ring, ("vertex", points.len()))?;
            push_distinct(&mut rings, ring.iter().copied());
        }
        Ok(Self::linked(points, rings))
    }

    /// From the coordinates of each polygon's corners. Equal coordinates are one vertex.
    pub fn from_explicit(
        polygons: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point3>>>,
    ) -> Result<Self, TableError> {
        let (mut known, mut rings, mut ring) = (Positions::default(), Groups::new(), Vec::new());
        for (row, polygon) in polygons.into_iter().enumerate() {
            ring.clear();
            ring.extend(polygon.into_iter().map(|corner| known.index_of(corner.into())));
            check_polygon(&rings, row, &ring, ("vertex", known.points.len()))?;
            push_distinct(&mut rings, ring.iter().copied());
        }
        Ok(Self::linked(checked_points(known.points)?, rings))
    }

    /// From indices into a list of edges, which are pairs of indices into a list of vertices. A
    /// polygon lists its edges in order, and each may run either way.
    pub fn from_edges(
        vertices: impl IntoIterator<Item = impl Into<Point3>>,
        edges: impl IntoIterator<Item = [u32; 2]>,
        polygons: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Result<Self, TableError> {
        let (points, edges) = (checked_points(vertices)?, Vec::from_iter(edges));
        for (row, ends) in edges.iter().enumerate() {
            check_indices(("edge", row), ends, ("vertex", points.len()))?;
        }
        let (mut rings, mut side_edge) = (Groups::new(), Vec::new());
        for (polygon, sides) in polygons.into_iter().enumerate() {
            let sides = sides.as_ref();
            check_polygon(&rings, polygon, sides, ("edge", edges.len()))?;
            let [first, second] = [0, 1].map(|side| edges[sides[side] as usize]);
            let mut ring = vec![first[usize::from(second.contains(&first[0]))]];
            for &side in sides {
                let (vertex, [a, b]) = (ring[ring.len() - 1], edges[side as usize]);
                if vertex != a && vertex != b {
                    return Err(TableError::OpenPolygon { polygon, vertex });
                }
                ring.push(if vertex == a { b } else { a });
            }
            if let Some(vertex) = ring.pop().filter(|&last| last != ring[0]) {
                return Err(TableError::OpenPolygon { polygon, vertex });
            }
            rings.push(ring);
            side_edge.extend(sides);
        }
        Ok(Self::with_edges(points, rings, edges, side_edge))
    }

    /// The n - 2 triangles of a strip of n vertices, all facing as the first does.
    pub fn from_strip(
        vertices: impl IntoIterator<Item = impl Into<Point3>>,
    ) -> Result<Self, TableError> {
        let points = checked_points(vertices)?;
        let triangles = (2..points.len() as u32).map(|i| [i - 2 + i % 2, i - 1 - i % 2, i]);
        Self::from_indexed(points, triangles)
    }

    /// The (m - 1)(n - 1) quadrilaterals of a grid of m rows of n vertices. With rows along y that
    /// follow one another along x, they face +z.
    pub fn from_grid(rows: &[Vec<impl Into<Point3> + Copy>]) -> Result<Self, TableError> {
        let width = rows.first().map_or(0, Vec::len);
        if let Some(row) = rows.iter().position(|row| row.len() != width) {
            return Err(TableError::RaggedGrid(row));
        }
        let n = width as u32;
        let lasts = (1..rows.len() as u32).flat_map(|i| (1..n).map(move |j| i * n + j));
        Self::from_indexed(rows.concat(), lasts.map(|k| [k - n - 1, k - 1, k, k - n]))
    }

    /// The triangles of a display mesh, with their materials.
    pub fn from_mesh(mesh: &Mesh) -> Result<Self, TableError> {
        let tables = Self::from_indexed(mesh.points().iter().copied(), mesh.point_triangles())?;
        let (materials, of_face) = material_table(mesh.faces().iter().map(|face| face.material()));
        let rows = mesh.faces().iter().zip(of_face);
        tables.with_materials(
            materials,
            rows.flat_map(|(face, row)| face.triangles().map(move |_| row)),
        )
    }

    /// The faces of a solid, which must all be polygons without holes. Mesh any other first.
    pub fn from_solid(solid: &Solid) -> Result<Self, TableError> {
        if let Some(face) = solid.faces().find(|face| !face.is_flat() || face.loops().len() > 1) {
            return Err(TableError::NotAPolygon(face.id));
        }
        let index: SecondaryMap<_, u32> = solid.vertices.keys().zip(0..).collect();
        let ring =
            |face: Face<'_>| Vec::from_iter(face.half_edges().map(|half| index[half.start().id]));
        let points = solid.vertices().map(|vertex| vertex.point());
        let (materials, rows) = material_table(solid.faces().map(Face::material));
        Self::from_indexed(points, solid.faces().map(ring))?.with_materials(materials, rows)
    }

    /// With one vertex for those on a border that have equal coordinates, as a file has them where
    /// normals or textures change. Vertices that no polygon has are left out.
    #[must_use]
    pub fn welded(&self) -> Self {
        let mut on_border = vec![false; self.points.len()];
        for (ends, _) in self.edges.iter().zip(0..).filter(|e| self.sides_of(e.1).count() == 1) {
            ends.iter().for_each(|&end| on_border[end as usize] = true);
        }
        let mut known = Positions::default();
        let index = self.points.iter().zip(on_border).zip(0..).map(|((&point, border), vertex)| {
            if border {
                return known.index_of(point);
            }
            let index = known.points.len() as u32;
            known.points.extend((!self.vertex_edges(vertex).is_empty()).then_some(point));
            index
        });
        let (index, mut rings) = (Vec::from_iter(index), Groups::new());
        for ring in self.polygons() {
            push_distinct(&mut rings, ring.iter().map(|&vertex| index[vertex as usize]));
        }
        let (materials, material_rows) = (self.materials.clone(), self.material_rows.clone());
        Self { materials, material_rows, ..Self::linked(known.points, rings) }
    }
}

impl Face<'_> {
    /// Whether it lies on a plane, and has straight edges.
    pub(crate) fn is_flat(self) -> bool {
        matches!(self.surface(), Surface::Plane(_))
            && self.half_edges().all(|half| matches!(half.edge().curve(), Curve3::Line(_)))
    }
}

fn check_polygon(
    earlier: &Groups,
    row: usize,
    indices: &[u32],
    target: (&'static str, usize),
) -> Result<(), TableError> {
    if indices.len() < 3 {
        Err(TableError::TooFewCorners(row))
    } else if (earlier.items.len() + indices.len()).max(target.1) > i32::MAX as usize {
        Err(TableError::TooLarge)
    } else {
        check_indices(("polygon", row), indices, target)
    }
}

/// Adds a ring without the vertices that repeat the one before them.
pub(super) fn push_distinct(
    rings: &mut Groups,
    ring: impl DoubleEndedIterator<Item = u32> + Clone,
) {
    let (first, mut previous) = (ring.clone().next(), None);
    let closing = ring.clone().rev().take_while(|&vertex| Some(vertex) == first).count();
    let kept = ring.clone().take(ring.count() - closing);
    rings.push(kept.filter(|&vertex| previous.replace(vertex) != Some(vertex)));
}

/// Distinct positions, numbered as they first come.
#[derive(Default)]
struct Positions {
    points: Vec<Point3>,
    index: HashMap<[u64; 3], u32>,
}

impl Positions {
    fn index_of(&mut self, point: Point3) -> u32 {
        // Adding zero makes -0 and 0 one.
        let bits = [point.x, point.y, point.z].map(|value| (value + 0.0).to_bits());
        *self.index.entry(bits).or_insert_with(|| {
            self.points.push(point);
            self.points.len() as u32 - 1
        })
    }
}

/// The distinct materials, and the row of each that was given.
fn material_table<'a>(
    given: impl Iterator<Item = Option<&'a Material>>,
) -> (Vec<Material>, Vec<Option<u32>>) {
    let (mut materials, mut by_color) = (Vec::new(), HashMap::<_, Vec<u32>>::new());
    let mut row_of = |material: &Material| {
        let alike = by_color.entry(material.color()).or_default();
        let known = alike.iter().copied().find(|&row| materials[row as usize] == *material);
        known.unwrap_or_else(|| {
            alike.push(materials.len() as u32);
            materials.push(material.clone());
            materials.len() as u32 - 1
        })
    };
    let rows = given.map(|material| material.map(&mut row_of)).collect();
    (materials, rows)
}
