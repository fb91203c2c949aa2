//! Meshes one region of a surface, given the points on its boundary.

mod bands;
mod bend_map;
mod certify;
mod closed_form;
mod gauge;
mod metric;
mod placement;
mod refine;
mod rows;
mod site;

use smallvec::SmallVec;
use spokeshave_math::{Bounds2, Point2, Point3, Vector2};
use spokeshave_mesh::{MeshBuilder, MeshVertex};
use spokeshave_surfaces::Parameter;

pub(crate) use self::gauge::{Gauge, Limits, MAX_TURN};
use self::refine::Refiner;
pub(crate) use self::site::Site;
use crate::TessellateError;
use crate::plane::{Conflict, NONE, Polygon, Triangulation};
use crate::work::Budget;

/// A point on the boundary of a face.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BoundaryPoint {
    pub(crate) uv: Point2,
    /// Its position, which it shares with the neighbouring faces.
    pub(crate) point: Point3,
    /// If it is at a pole, the parameter that is fixed there.
    pub(crate) pole: Option<Parameter>,
}

/// The loops of a face, with the face on their left in the (u, v) plane.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    pub(crate) points: Vec<BoundaryPoint>,
    /// Where each loop ends in `points`.
    pub(crate) loop_ends: Vec<usize>,
    /// Pairs of its points that no inner edge should join, since another face has that edge.
    pub(crate) taken: Vec<[Point3; 2]>,
}

/// The triangles of one face, counter-clockwise in (u, v) and with the surface's own normals.
#[derive(Debug, Default)]
pub(crate) struct FaceMesh {
    /// Indices run on from one block to the next.
    blocks: SmallVec<[Block; 1]>,
    /// How far the triangles may be from the surface, gaps at the boundary included.
    pub(crate) error_bound: f64,
    /// Segments of the outline that are too long for the triangles on them.
    pub(crate) too_long: Vec<u32>,
    /// Pairs of the outline's points that are in one place, and that the triangles take for one.
    pub(crate) touches: Vec<[u32; 2]>,
    /// A point near which the tolerance was not reached.
    pub(crate) missed: Option<Point3>,
}

/// What one thread has made of a face. Copying the blocks together would take one thread a while.
#[derive(Debug, Default)]
struct Block {
    /// Each `point` counts through the outline's points and then the inner ones.
    vertices: Vec<MeshVertex>,
    inner_points: Vec<Point3>,
    triangles: Vec<[u32; 3]>,
}

impl FaceMesh {
    /// The numbers of inner points, of vertices and of triangles.
    pub(crate) fn counts(&self) -> [usize; 3] {
        self.blocks.iter().fold([0; 3], |[points, vertices, triangles], block| {
            [
                points + block.inner_points.len(),
                vertices + block.vertices.len(),
                triangles + block.triangles.len(),
            ]
        })
    }

    pub(crate) fn triangle_count(&self) -> usize {
        self.counts()[2]
    }

    /// Visits the sides of triangles that join two of the `count` points of the outline.
    pub(crate) fn sides_among(&self, count: usize, mut visit: impl FnMut([u32; 2])) {
        let Some(Block { vertices, inner_points, .. }) = self.blocks.first() else { return };
        // The vertices are the outline's, the inner ones, and then further ones at poles.
        let at_poles = (count + inner_points.len()) as u32..vertices.len() as u32;
        let is_on_outline = |vertex: u32| (vertex as usize) < count || at_poles.contains(&vertex);
        let point = |vertex: u32| vertices.get(vertex as usize).map_or(NONE, |vertex| vertex.point);
        for block in &self.blocks {
            let near =
                block.triangles.iter().filter(|&&[a, b, _]| is_on_outline(a) || is_on_outline(b));
            for &[a, b, c] in near {
                let [a, b, c] = [point(a), point(b), point(c)];
                for [from, to] in [[a, b], [b, c], [c, a]] {
                    if (from.max(to) as usize) < count {
                        visit([from, to]);
                    }
                }
            }
        }
    }

    /// Appends its vertices. In the mesh, its outline has the given points, and its inner points
    /// begin at `first_point`.
    pub(crate) fn add_vertices(
        &self,
        list: &mut Vec<MeshVertex>,
        outline: &[u32],
        first_point: u32,
        reversed: bool,
    ) {
        let placed = |&MeshVertex { point, normal, uv }: &MeshVertex| MeshVertex {
            point: (outline.get(point as usize).copied())
                .unwrap_or_else(|| first_point + (point - outline.len() as u32)),
            normal: if reversed { -normal } else { normal },
            uv,
        };
        self.blocks.iter().for_each(|block| list.extend(block.vertices.iter().map(placed)));
    }

    /// Adds its inner points and its triangles to a mesh in which its vertices begin at `first_vertex`.
    pub(crate) fn add_triangles(
        &self,
        builder: &mut MeshBuilder,
        first_vertex: u32,
        reversed: bool,
    ) {
        for Block { inner_points, triangles, .. } in &self.blocks {
            inner_points.iter().for_each(|&point| _ = builder.add_point(point));
            for &[a, b, c] in triangles {
                let [b, c] = if reversed { [c, b] } else { [b, c] };
                builder.add_triangle([first_vertex + a, first_vertex + b, first_vertex + c]);
            }
        }
    }
}

/// Why a face has no triangles.
#[derive(Debug)]
pub(crate) enum FaceError {
    /// The outline crosses itself.
    Tangled(Vec<Conflict>),
    Stopped(TessellateError),
}

impl From<TessellateError> for FaceError {
    fn from(error: TessellateError) -> Self {
        Self::Stopped(error)
    }
}

impl Outline {
    fn loops(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        [0].iter().chain(&self.loop_ends).zip(&self.loop_ends).map(|(&start, &end)| start..end)
    }

    /// Where the boundary touches itself, gives both visits exactly the same parameters, which
    /// each got from its own edge. Returns whether that changed any.
    pub(crate) fn align_touches(&mut self) -> bool {
        /// The two sides of a seam are a good part of the face apart.
        const SAME_SIDE: f64 = 1e-3;
        let near = self.uv_bounds().size() * SAME_SIDE;
        let mut order: Vec<_> = self
            .points
            .iter()
            .map(|at| at.point.map(|x| (x + 0.0).to_bits()).into())
            .zip(0..)
            .collect();
        order.sort_unstable_by_key(|&(bits, index): &([u64; 3], usize)| (bits, index));
        let mut changed = false;
        for visits in order.chunk_by(|a, b| a.0 == b.0) {
            for (i, &(_, index)) in visits.iter().enumerate() {
                let own = self.points[index].uv;
                let mut earlier = visits[..i].iter().map(|visit| self.points[visit.1].uv);
                self.points[index].uv = earlier.find(|uv| (uv - own).abs() <= near).unwrap_or(own);
                changed |= self.points[index].uv != own;
            }
        }
        changed
    }

    /// An inner half-edge of its triangulation that joins the two points.
    fn inner_edge(&self, mesh: &Triangulation, [from, to]: [Point3; 2]) -> Option<u32> {
        let is_at = |vertex: u32, place| {
            self.points.get(vertex as usize).is_some_and(|at| at.point == place)
        };
        (0..3 * mesh.triangle_count()).find(|&half| {
            is_at(mesh.start(half), from) && is_at(mesh.end(half), to) && mesh.twin(half).is_some()
        })
    }

    pub(crate) fn uv_bounds(&self) -> Bounds2 {
        self.points.iter().map(|point| point.uv).collect()
    }
}

/// Meshes the inside of an outline. To undo crossings, its points may be taken to lie up to
/// `leeway` from where they are.
pub(crate) fn mesh_face(
    gauge: Gauge<'_>,
    outline: &Outline,
    leeway: f64,
    budget: &Budget<'_>,
) -> Result<FaceMesh, FaceError> {
    if gauge.is_flat() {
        return mesh_flat_face(&gauge, outline, leeway, budget);
    }
    match bands::mesh_in_bands(gauge, outline, budget)? {
        Some(face) => Ok(face),
        None => mesh_curved_face(gauge, outline, leeway, budget),
    }
}

fn mesh_curved_face(
    gauge: Gauge<'_>,
    outline: &Outline,
    leeway: f64,
    budget: &Budget<'_>,
) -> Result<FaceMesh, FaceError> {
    let gauge = gauge.within(outline.uv_bounds());
    let sites: Vec<Site> =
        outline.points.iter().map(|point| gauge.site(point.uv, point.pole)).collect();
    let gap = sites
        .iter()
        .zip(&outline.points)
        .map(|(site, at)| (site.point - at.point).norm())
        .fold(0.0, f64::max);
    let chart = Chart::new(&sites, gauge.region());
    let places = sites.iter().map(|site| chart.place(site));
    let mesh = triangulate(outline, places, |point, to| {
        let site = &sites[point as usize];
        site.pole.is_none() && (gauge.surface().point(chart.uv(to)) - site.point).norm() <= leeway
    })?;
    budget.spend(mesh.triangle_count() as usize)?;
    let mut face = Refiner::new(gauge, chart, mesh, sites).run(outline, budget)?;
    face.error_bound += gap;
    Ok(face)
}

fn mesh_flat_face(
    gauge: &Gauge<'_>,
    outline: &Outline,
    leeway: f64,
    budget: &Budget<'_>,
) -> Result<FaceMesh, FaceError> {
    let uvs = outline.points.iter().map(|point| point.uv);
    let mut mesh = triangulate(outline, uvs.clone(), |point, to| {
        (to - outline.points[point as usize].uv).norm() <= leeway
    })?;
    budget.spend(mesh.triangle_count() as usize)?;
    let plane = gauge.site(Point2::origin(), None);
    let gaps = outline.points.iter().map(|at| (at.point - plane.point).dot(&plane.normal).abs());
    let vertex = |(point, uv)| MeshVertex { point, normal: plane.normal, uv };
    let (mut vertices, mut inner_points) = (Vec::from_iter((0..).zip(uvs).map(vertex)), Vec::new());
    for &[from, to] in &outline.taken {
        let Some(half) = outline.inner_edge(&mesh, [from, to]) else { continue };
        let uv = mesh.point(mesh.start(half)).lerp(&mesh.point(mesh.end(half)), 0.5);
        let middle = mesh.add_point(uv);
        mesh.split_edge(half, middle);
        vertices.push(vertex((middle, uv)));
        inner_points.push(from.lerp(&to, 0.5));
    }
    Ok(FaceMesh {
        touches: std::mem::take(&mut mesh.touches),
        blocks: [Block { vertices, inner_points, triangles: mesh.into_triangles() }].into(),
        error_bound: gaps.fold(0.0, f64::max),
        ..FaceMesh::default()
    })
}

fn triangulate(
    outline: &Outline,
    mut places: impl Iterator<Item = Point2>,
    reach: impl Fn(u32, Point2) -> bool,
) -> Result<Triangulation, FaceError> {
    const MAX_UNTANGLINGS: usize = 64;
    let mut polygon = Polygon::default();
    outline.loops().for_each(|ring| polygon.add_loop(places.by_ref().take(ring.len())));
    let mut first_conflicts = None;
    for _ in 0..MAX_UNTANGLINGS {
        let conflicts = match polygon.triangulate() {
            Ok(mesh) => return Ok(mesh),
            Err(conflicts) => conflicts,
        };
        let moved = polygon.untangle(&conflicts, &reach);
        first_conflicts.get_or_insert(conflicts);
        if !moved {
            break;
        }
    }
    Err(FaceError::Tangled(first_conflicts.unwrap_or_default()))
}

/// The plane in which a face is triangulated: (u, v), scaled so that good triangles are about
/// equilateral on average.
///
/// A pole lies practically at infinity in it. That makes the pole one vertex, and each edge to it
/// a meridian, as in space.
#[derive(Debug, Clone, Copy)]
struct Chart {
    region: Bounds2,
    scale: Vector2,
}

impl Chart {
    /// How many sizes of the face away a pole lies.
    const FAR: f64 = 1e6;

    fn new(sites: &[Site], region: Bounds2) -> Self {
        let sum: Vector2 = sites
            .iter()
            .filter(|site| site.pole.is_none())
            .map(|site| site.metric.diagonal())
            .sum();
        // Powers of two, so that going to the plane and back is exact.
        let scale =
            sum.map(|sum| if sum.is_normal() { (sum.log2() / 2.0).round().exp2() } else { 1.0 });
        Self { region, scale }
    }

    fn place(&self, site: &Site) -> Point2 {
        let mut place = Point2::from(site.uv.coords.component_mul(&self.scale));
        if let Some(fixed) = site.pole {
            let (axis, center) = (fixed.index(), self.region.center());
            let far = Self::FAR * self.region.size().component_mul(&self.scale).norm();
            place = center.coords.component_mul(&self.scale).into();
            place[axis] += far.copysign(site.uv[axis] - center[axis]);
        }
        place
    }

    /// How many times as many triangles the face has across it in u as in v.
    fn aspect(&self) -> f64 {
        let size = self.region.size().component_mul(&self.scale);
        size.x / size.y
    }

    fn uv(&self, place: Point2) -> Point2 {
        place.coords.component_div(&self.scale).into()
    }
}
