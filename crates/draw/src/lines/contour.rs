//! Level sets of a function that is linear on each triangle.

use spokeshave_math::Point3;

use super::poles::Poles;
use crate::placed::Placed;

/// The polylines, in the camera's axes, along which `value` crosses one of the rising `levels`.
pub(super) fn level_sets(
    part: &Placed<'_>,
    poles: &Poles,
    triangles: &[[u32; 3]],
    value: &dyn Fn(u32) -> f64,
    levels: &[f64],
) -> Vec<Vec<Point3>> {
    let mut ends = Vec::new();
    for mut corners in triangles.iter().copied() {
        // Round a pole with many values, the function is constant along each ray from it.
        let pole = corners.iter().position(|&vertex| poles.is_many_valued(vertex, value));
        corners.rotate_left(pole.unwrap_or(0));
        let (mut values, points) = (corners.map(value), corners.map(|vertex| part.point(vertex)));
        if pole.is_some() {
            values[0] = values[1];
        }
        let [a, b, c] = values.map(|value| levels.partition_point(|&level| level < value));
        let crossed = levels.iter().enumerate().take(a.max(b).max(c)).skip(a.min(b).min(c));
        for (index, &level) in crossed {
            // Exactly two sides have one end above the level.
            for (i, j) in [(0, 1), (1, 2), (2, 0)] {
                if (values[i] > level) != (values[j] > level) {
                    let p = if pole.is_some() && j == 0 { points[0] } else { points[i] };
                    let (q, share) = (points[j], (level - values[i]) / (values[j] - values[i]));
                    // Lines that end at a pole stay apart.
                    let key =
                        [index, p.min(q), if p == q { usize::MAX - ends.len() } else { p.max(q) }];
                    ends.push((key, part.local[p].lerp(&part.local[q], share)));
                }
            }
        }
    }
    chain(&ends)
}

/// Joins segments, given as consecutive pairs of ends, where exactly two ends have the same key.
pub(super) fn chain(ends: &[([usize; 3], Point3)]) -> Vec<Vec<Point3>> {
    let mut order: Vec<usize> = (0..ends.len()).collect();
    order.sort_unstable_by_key(|&end| ends[end].0);
    let mut partner = vec![None; ends.len()];
    for group in order.chunk_by(|&a, &b| ends[a].0 == ends[b].0) {
        if let [a, b] = *group {
            (partner[a], partner[b]) = (Some(b), Some(a));
        }
    }
    let (mut used, mut chains) = (vec![false; ends.len() / 2], Vec::new());
    let loose = (0..ends.len()).filter(|&end| partner[end].is_none());
    for start in loose.chain(0..ends.len()) {
        let (mut points, mut next) = (Vec::new(), Some(start));
        while let Some(end) = next.filter(|end| !used[end / 2]) {
            used[end / 2] = true;
            points.extend([ends[end].1, ends[end ^ 1].1]);
            next = partner[end ^ 1];
        }
        if !points.is_empty() {
            points.dedup();
            chains.extend((points.len() > 1).then_some(points));
        }
    }
    chains
}
