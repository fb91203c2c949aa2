//! Lines that run along sides of triangles.

use spokeshave_math::Point3;
use spokeshave_mesh::EdgeKind;

use super::{GRAZING, contour};
use crate::LineKind;
use crate::placed::Placed;

/// In a mesh that lists no edges, normals that differ by more than this many radians make one.
const SHARP: f64 = 0.01;

/// A side of a triangle: its points in rising order, and the triangle's vertices at them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    points: [usize; 2],
    vertices: [usize; 2],
}

/// `facing` is the cosine between each vertex's normal and its way to the eye.
pub(super) fn trace(
    part: &Placed<'_>,
    facing: &[f64],
    crease_angle: f64,
    add: &mut dyn FnMut(LineKind, Vec<Point3>),
) {
    let sides = sides(part);
    let fold = |a: &Side, b: &Side| {
        let at = |end: usize| part.normals[a.vertices[end]].angle(&part.normals[b.vertices[end]]);
        at(0).max(at(1))
    };
    // A silhouette can fall in the gap between the normals on the two sides of an edge.
    let turns_away = |a: &Side, b: &Side| {
        let faces_eye = |side: &Side, end: usize| facing[side.vertices[end]] > GRAZING;
        (0..2).all(|end| faces_eye(a, end) != faces_eye(b, end))
    };
    let ends = |side: &Side| side.points.map(|point| ([point, 0, 0], part.local[point]));
    let (mut creases, mut outline) = (Vec::new(), Vec::new());
    if part.mesh.edges().is_empty() {
        for group in sides.chunk_by(|a, b| a.points == b.points) {
            match group {
                [a, b] if a.vertices == b.vertices || fold(a, b) <= crease_angle.max(SHARP) => {
                    outline.extend(turns_away(a, b).then(|| ends(a)).into_iter().flatten());
                }
                _ => creases.extend(ends(&group[0])),
            }
        }
    }
    for edge in part.mesh.edges() {
        let pairs = || {
            edge.points().windows(2).filter_map(|pair| {
                let points = [pair[0].min(pair[1]) as usize, pair[0].max(pair[1]) as usize];
                let from = sides.partition_point(|side| side.points < points);
                sides[from..].first_chunk::<2>().filter(|[_, b]| b.points == points)
            })
        };
        let is_slight = || pairs().map(|[a, b]| fold(a, b)).reduce(f64::max) < Some(crease_angle);
        let kind = match edge.kind() {
            EdgeKind::Curve => Some(LineKind::Curve),
            EdgeKind::Seam => Some(LineKind::Isoparametric),
            EdgeKind::Sharp | EdgeKind::Smooth if crease_angle > 0.0 && is_slight() => None,
            EdgeKind::Smooth => Some(LineKind::SmoothEdge),
            _ => Some(LineKind::Edge),
        };
        if kind != Some(LineKind::Edge) {
            outline.extend(pairs().filter(|[a, b]| turns_away(a, b)).flat_map(|[a, _]| ends(a)));
        }
        if let Some(kind) = kind {
            add(kind, edge.points().iter().map(|&point| part.local[point as usize]).collect());
        }
    }
    for (kind, ends) in [(LineKind::Edge, creases), (LineKind::Silhouette, outline)] {
        contour::chain(&ends).into_iter().for_each(|points| add(kind, points));
    }
}

/// The sorted sides that may lie on an edge.
fn sides(part: &Placed<'_>) -> Vec<Side> {
    let mut on_edge = vec![part.mesh.edges().is_empty(); part.local.len()];
    let listed = part.mesh.edges().iter().flat_map(|edge| edge.points());
    listed.for_each(|&point| on_edge[point as usize] = true);
    let mut sides = Vec::new();
    for &[a, b, c] in part.mesh.triangles() {
        for mut ends in [[a, b], [b, c], [c, a]] {
            if part.point(ends[0]) > part.point(ends[1]) {
                ends.reverse();
            }
            let points = ends.map(|vertex| part.point(vertex));
            if on_edge[points[0]] && on_edge[points[1]] {
                sides.push(Side { points, vertices: ends.map(|vertex| vertex as usize) });
            }
        }
    }
    sides.sort_unstable();
    sides
}
