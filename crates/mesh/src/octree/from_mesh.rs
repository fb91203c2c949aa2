//! The octree of a closed mesh.

use spokeshave_math::tolerance::{self, ROUNDING};
use spokeshave_math::{Bounds3, Point3, Vector3};

use super::{Occupancy, Octree, OctreeError, OctreeGrid, Verdict};
use crate::Mesh;

/// What a cell hands down to its children.
struct Known {
    /// The triangles that come near it.
    nearby: Vec<u32>,
    /// A point in it, and how often the mesh winds around that.
    witness: Point3,
    winding: i32,
}

impl Octree {
    /// The octree of what a closed mesh stands for: a cell is partial if it comes within the mesh's
    /// error bound of a triangle, so the full and the empty ones hold for the exact shape.
    pub fn from_mesh(mesh: &Mesh, grid: OctreeGrid) -> Result<Self, OctreeError> {
        /// Where in a cell its witness lies: off every plane that a tidy model would use.
        const ASKEW: Vector3 = Vector3::new(0.513_719_283, 0.471_393_117, 0.537_211_759);
        if !mesh.triangles().is_empty() && !mesh.is_closed() {
            return Err(OctreeError::OpenMesh);
        }
        let triangles: Vec<[Point3; 3]> = mesh.triangle_positions().collect();
        let all = mesh.bounds().union(&grid.bounds());
        let margin = mesh.error_bound() + tolerance::modeling(&all);
        // The finest cells along the surface alone must not be too many.
        let inside =
            triangles.iter().filter(|corners| corners.iter().all(|&p| grid.bounds().contains(p)));
        let area: f64 = inside.map(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0).sum();
        if area / grid.cell_size().max().powi(2) > crate::limits::OCTREE_CELLS as f64 {
            return Err(OctreeError::TooManyCells);
        }
        let outside = Known {
            nearby: (0..triangles.len() as u32).collect(),
            witness: all.min - ASKEW * all.diagonal(),
            winding: 0,
        };
        Self::build(grid, &outside, &mut |address, parent| {
            let cell = grid.cell(address);
            let (center, half) = (cell.center(), cell.size() / 2.0 + Vector3::repeat(margin));
            let mut nearby = parent
                .nearby
                .iter()
                .copied()
                .filter(|&t| overlaps(&triangles[t as usize], center, half))
                .peekable();
            if address.level == grid.depth() && nearby.peek().is_some() {
                return Verdict::Leaf(Occupancy::Partial);
            }
            let witness = cell.min + cell.size().component_mul(&ASKEW);
            let crossings = parent
                .nearby
                .iter()
                .map(|&t| crossing(&triangles[t as usize], parent.witness, witness));
            let known = Known {
                nearby: nearby.collect(),
                witness,
                winding: parent.winding + crossings.sum::<i32>(),
            };
            match (known.nearby.is_empty(), known.winding) {
                (false, _) => Verdict::Divide(known),
                (true, 0) => Verdict::Leaf(Occupancy::Empty),
                (true, _) => Verdict::Leaf(Occupancy::Full),
            }
        })
    }
}

/// 1 if the way from one point to the other enters through a triangle, and -1 if it leaves.
fn crossing(corners: &[Point3; 3], from: Point3, to: Point3) -> i32 {
    let normal = (corners[1] - corners[0]).cross(&(corners[2] - corners[0]));
    let [before, after] = [from, to].map(|point| normal.dot(&(point - corners[0])) > 0.0);
    // A side is judged with its ends in a fixed order, so both its triangles get the same answer.
    let passes_left = |i: usize| {
        let (a, b) = (corners[i], corners[(i + 1) % 3]);
        let is_ordered = <[f64; 3]>::from(a) < b.into();
        let (a, b) = if is_ordered { (a, b) } else { (b, a) };
        ((a - from).cross(&(b - from)).dot(&(to - from)) > 0.0) == is_ordered
    };
    if before != after && (0..3).all(|i| passes_left(i) == after) {
        i32::from(before) - i32::from(after)
    } else {
        0
    }
}

/// Whether no axis separates a triangle from a box: of the box, of the triangle, or across a pair
/// of their sides.
fn overlaps(corners: &[Point3; 3], center: Point3, half: Vector3) -> bool {
    let region = Bounds3::new(center - half, center + half);
    if !region.intersects(&corners.iter().copied().collect()) {
        return false;
    }
    let offsets = corners.map(|corner| corner - center);
    let sides = [0, 1, 2].map(|i| offsets[(i + 1) % 3] - offsets[i]);
    let separates = |axis: Vector3| {
        let ([a, b, c], reach) =
            (offsets.map(|offset| offset.dot(&axis)), axis.abs().dot(&half) * (1.0 + ROUNDING));
        a.min(b).min(c) > reach || a.max(b).max(c) < -reach
    };
    let mut across =
        sides.iter().flat_map(|side| (0..3).map(|axis| side.cross(&Vector3::ith(axis, 1.0))));
    !separates(sides[0].cross(&sides[1])) && !across.any(separates)
}
