//! Sorts loops that do not meet into outlines and holes.

use std::cell::OnceCell;

use rstar::RTree;
use spokeshave_curves::Curve2;
use spokeshave_math::{Bounds2, Point2};

use super::ProfileRegion;
use super::loops::signed_area;
use super::piece::{Piece, boxed, envelope};

pub(super) fn regions(
    loops: Vec<Vec<Curve2>>,
    numbers: Vec<(usize, Vec<usize>)>,
    rings: &[Vec<Piece>],
) -> Vec<ProfileRegion> {
    let areas: Vec<f64> = loops.iter().map(|curves| signed_area(curves)).collect();
    let parents = parents(rings, &areas);

    // A loop is smaller than its parent, so parents are settled first.
    let mut by_size: Vec<usize> = (0..loops.len()).collect();
    by_size.sort_by(|&a, &b| areas[b].abs().total_cmp(&areas[a].abs()));
    let mut outline_of = vec![None; loops.len()];
    for index in by_size {
        outline_of[index] = parents[index].filter(|&parent| outline_of[parent].is_none());
    }

    let mut groups = vec![Vec::new(); loops.len()];
    for (index, (mut curves, mut numbers)) in loops.into_iter().zip(numbers).enumerate() {
        if (areas[index] > 0.0) != outline_of[index].is_none() {
            curves = curves.iter().rev().map(Curve2::reversed).collect();
            numbers.1.reverse();
        }
        match outline_of[index] {
            Some(outline) => groups[outline].push((curves, numbers)),
            None => groups[index].insert(0, (curves, numbers)),
        }
    }
    let groups = groups.into_iter().filter(|group| !group.is_empty());
    let groups = groups.map(|group| group.into_iter().unzip());
    groups.map(|(loops, numbers)| ProfileRegion { loops, numbers }).collect()
}

/// For each ring, the smallest one around it.
fn parents(rings: &[Vec<Piece>], areas: &[f64]) -> Vec<Option<usize>> {
    let boxes: Vec<Bounds2> =
        rings.iter().map(|ring| ring.iter().map(Piece::bounds).collect()).collect();
    let tree = RTree::bulk_load(boxes.iter().enumerate().map(|(i, &b)| boxed(b, i)).collect());
    let piece_trees = vec![OnceCell::new(); rings.len()];
    let encloses = |index: usize, point: Point2| {
        let ring = &rings[index];
        let pieces = piece_trees[index].get_or_init(|| {
            RTree::bulk_load(ring.iter().enumerate().map(|(i, p)| boxed(p.bounds(), i)).collect())
        });
        let ray = envelope(Bounds2::new(point, [boxes[index].max.x, point.y]));
        let met = pieces.locate_in_envelope_intersecting(ray);
        met.filter(|entry| crosses_oddly(&ring[entry.data], point)).count() % 2 == 1
    };
    let parent = |(ring, area): (&Vec<Piece>, &f64)| {
        let point = ring[0].ends()[0];
        let around = tree.locate_in_envelope_intersecting(envelope(Bounds2::new(point, point)));
        let mut larger: Vec<usize> =
            around.map(|entry| entry.data).filter(|&i| areas[i].abs() > area.abs()).collect();
        larger.sort_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs()));
        larger.into_iter().find(|&index| encloses(index, point))
    };
    rings.iter().zip(areas).map(parent).collect()
}

/// Whether the ray from `point` along +x crosses the piece an odd number of times. The point is
/// more than the tolerance away from the piece, so the halving ends.
fn crosses_oddly(piece: &Piece, point: Point2) -> bool {
    let (bounds, [start, end]) = (piece.bounds(), piece.ends());
    if bounds.contains(point) {
        let [first, second] = piece.halves();
        crosses_oddly(&first, point) != crosses_oddly(&second, point)
    } else {
        bounds.min.x > point.x && (start.y > point.y) != (end.y > point.y)
    }
}
