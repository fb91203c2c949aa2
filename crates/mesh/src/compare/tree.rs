//! A hierarchy of boxes that finds the triangle nearest to a point.
//!
//! Each box is turned to lie along its longest triangle. Boxes along the axes would all overlap on
//! a tilted cylinder, whose triangles are as long as it is, and every search would visit most of them.

use spokeshave_math::{Bounds3, Frame, Point3};

use super::triangle::Triangle;

const LEAF: usize = 4;

/// Triangles are halved down to the leaves, so node `i` has the children `2i + 1` and `2i + 2`.
pub(super) struct Tree {
    triangles: Vec<Triangle>,
    /// A frame, and the bounds of the node's triangles in it.
    nodes: Vec<(Frame, Bounds3)>,
}

impl Tree {
    pub(super) fn new(mut triangles: Vec<Triangle>) -> Self {
        let count = 2 * triangles.len().div_ceil(LEAF).next_power_of_two() - 1;
        let mut nodes = vec![(Frame::WORLD, Bounds3::empty()); count];
        build(&mut nodes, 0, &mut triangles);
        Self { triangles, nodes }
    }

    /// The triangles, with neighbours close together.
    pub(super) fn triangles(&self) -> &[Triangle] {
        &self.triangles
    }

    /// The nearest triangle. The nearer that `guess` is, the less there is to search.
    pub(super) fn nearest<'a>(&'a self, point: Point3, guess: &'a Triangle) -> &'a Triangle {
        let mut best = (guess, guess.distance_to(point));
        self.search(0, &self.triangles, point, &mut best);
        best.0
    }

    fn search<'a>(
        &self,
        node: usize,
        triangles: &'a [Triangle],
        point: Point3,
        best: &mut (&'a Triangle, f64),
    ) {
        if triangles.len() <= LEAF {
            for triangle in triangles {
                let distance = triangle.distance_to(point);
                if distance < best.1 {
                    *best = (triangle, distance);
                }
            }
            return;
        }
        let (low, high) = triangles.split_at(triangles.len() / 2);
        let mut children = [(2 * node + 1, low), (2 * node + 2, high)].map(|(child, triangles)| {
            let (frame, bounds) = &self.nodes[child];
            (bounds.distance_to(frame.to_local(point)), child, triangles)
        });
        if children[1].0 < children[0].0 {
            children.reverse();
        }
        for (distance, child, triangles) in children {
            if distance < best.1 {
                self.search(child, triangles, point, best);
            }
        }
    }
}

fn build(nodes: &mut [(Frame, Bounds3)], node: usize, triangles: &mut [Triangle]) {
    let sized = triangles.iter().map(|triangle| (triangle, triangle.longest_side().norm_squared()));
    let longest = sized.max_by(|a, b| a.1.total_cmp(&b.1));
    let frame = longest.and_then(|(triangle, _)| triangle.frame()).unwrap_or(Frame::WORLD);
    let corners = triangles.iter().flat_map(|triangle| triangle.corners);
    nodes[node] = (frame, corners.map(|corner| frame.to_local(corner)).collect());
    if triangles.len() > LEAF {
        let middles: Bounds3 = triangles.iter().map(|each| frame.to_local(each.middle())).collect();
        let across = [frame.x(), frame.y(), frame.z()][middles.size().imax()];
        let place = |triangle: &Triangle| (triangle.middle() - frame.origin()).dot(&across);
        let half = triangles.len() / 2;
        triangles.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
        let (low, high) = triangles.split_at_mut(half);
        build(nodes, 2 * node + 1, low);
        build(nodes, 2 * node + 2, high);
    }
}
