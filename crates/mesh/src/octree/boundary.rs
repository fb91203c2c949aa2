//! An octree as a display mesh.

use std::collections::HashMap;

use spokeshave_math::{Point2, Vector3};

use super::{Address, Node, Occupancy, Octree};
use crate::{Mesh, MeshBuilder, MeshError, MeshVertex};

/// A place on the finest lattice.
type Steps = [u32; 3];

/// The side of a cell that is towards `axis`, or away from it.
#[derive(Clone, Copy)]
struct Wall {
    cell: Address,
    axis: usize,
    upper: bool,
}

impl Octree {
    /// The outside of the cells that have at least the given occupancy: [`Occupancy::Full`] gives a
    /// mesh inside the shape, and [`Occupancy::Partial`] one around it.
    ///
    /// It has no cracks, also between cells of different sizes. Where two cells touch only along an
    /// edge, four triangles share it.
    pub fn to_mesh(&self, least: Occupancy) -> Result<Mesh, MeshError> {
        let mut walls = Vec::new();
        for (cell, _) in self.leaves().filter(|&(_, occupancy)| occupancy >= least) {
            for (axis, upper) in (0..3).flat_map(|axis| [(axis, false), (axis, true)]) {
                let mut beyond = cell;
                beyond.index[axis] =
                    cell.index[axis].wrapping_add_signed(if upper { 1 } else { -1 });
                if beyond.index[axis] >> cell.level == 0 {
                    self.expose(
                        Wall { cell, axis, upper },
                        self.node_at(beyond),
                        least,
                        &mut walls,
                    );
                } else {
                    walls.push(Wall { cell, axis, upper });
                }
            }
        }

        let depth = self.grid.depth();
        let (mut builder, mut points) = (MeshBuilder::new(), HashMap::new());
        for steps in walls.iter().flat_map(|wall| wall.corners(depth)) {
            points.entry(steps).or_insert_with(|| builder.add_point(self.grid.point(steps, depth)));
        }
        let mut rim = Vec::new();
        for wall in walls {
            let corners = wall.corners(depth);
            rim.clear();
            (0..4).for_each(|i| trace(corners[i], corners[(i + 1) % 4], &points, &mut rim));
            let normal = Vector3::ith(wall.axis, if wall.upper { 1.0 } else { -1.0 });
            if rim.len() > 4 {
                let center =
                    builder.add_point(self.grid.point(between(corners[0], corners[2]), depth));
                rim.insert(0, center);
                rim.push(rim[1]);
            }
            rim.iter_mut().for_each(|point| {
                *point =
                    builder.add_vertex(MeshVertex { point: *point, normal, uv: Point2::origin() })
            });
            rim[1..].windows(2).for_each(|side| builder.add_triangle([rim[0], side[0], side[1]]));
        }
        builder.finish(0.0)
    }

    /// Adds the parts of a wall that have nothing `beyond` them.
    fn expose(&self, wall: Wall, beyond: Node, least: Occupancy, walls: &mut Vec<Wall>) {
        if let Node::Leaf(occupancy) = beyond {
            walls.extend((occupancy < least).then_some(wall));
            return;
        }
        for octant in (0..8).filter(|octant| (octant >> wall.axis & 1 == 1) == wall.upper) {
            let part = Wall { cell: wall.cell.child(octant), ..wall };
            self.expose(part, self.child(beyond, octant ^ 1 << wall.axis), least, walls);
        }
    }
}

impl Wall {
    /// Counter-clockwise seen from outside.
    fn corners(self, depth: u32) -> [Steps; 4] {
        let side = 1 << (depth - self.cell.level);
        [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[s, t]| {
            let offsets = if self.upper { [1, s, t] } else { [0, t, s] };
            let mut corner = self.cell.corner(depth);
            (0..3).for_each(|k| corner[(self.axis + k) % 3] += side * offsets[k]);
            corner
        })
    }
}

fn between(a: Steps, b: Steps) -> Steps {
    [0, 1, 2].map(|axis| a[axis].midpoint(b[axis]))
}

/// Adds the points from one corner up to the next, with the corners of smaller walls on the way.
fn trace(from: Steps, to: Steps, points: &HashMap<Steps, u32>, rim: &mut Vec<u32>) {
    let middle = between(from, to);
    if middle != from && middle != to && points.contains_key(&middle) {
        trace(from, middle, points, rim);
        trace(middle, to, points, rim);
    } else {
        rim.push(points[&from]);
    }
}
