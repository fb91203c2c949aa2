//! Finds where loops cross or touch, to within the modelling tolerance.

use rstar::RTree;
use spokeshave_math::Point2;
use spokeshave_math::tolerance::ANGULAR;

use super::ProfileError;
use super::piece::{Piece, boxed, envelope, nearest_on};

pub(super) fn check(rings: &[Vec<Piece>], tolerance: f64) -> Result<(), ProfileError> {
    let pieces = || {
        let rings = rings.iter().enumerate();
        rings.flat_map(|(r, ring)| ring.iter().enumerate().map(move |(i, piece)| ((r, i), piece)))
    };
    let tree = RTree::bulk_load(pieces().map(|(id, piece)| boxed(piece.bounds(), id)).collect());
    for ((index, i), a) in pieces() {
        let nearby = tree.locate_in_envelope_intersecting(envelope(a.bounds().grown(tolerance)));
        for (other, j) in nearby.map(|entry| entry.data).filter(|&id| id > (index, i)) {
            let b = &rings[other][j];
            let found = if other == index && j == i + 1 {
                beyond_joint(a.reversed(), b.clone(), tolerance)
            } else if other == index && (i, j) == (0, rings[index].len() - 1) {
                beyond_joint(a.clone(), b.reversed(), tolerance)
            } else {
                contact(a, b, tolerance)
            };
            match found {
                Some(near) if other == index => {
                    return Err(ProfileError::SelfContact { index, near });
                }
                Some(near) => return Err(ProfileError::Contact { indices: [index, other], near }),
                None => {}
            }
        }
    }
    Ok(())
}

/// A place where two pieces come within `tolerance`.
fn contact(a: &Piece, b: &Piece, tolerance: f64) -> Option<Point2> {
    let (thickness_a, thickness_b) = (a.thickness(), b.thickness());
    let (distance, near) = approach(a.ends(), b.ends());
    if distance > tolerance + thickness_a + thickness_b {
        return None;
    } else if thickness_a + thickness_b <= tolerance / 4.0 {
        return Some(near);
    }
    let (thicker, other) = if thickness_a >= thickness_b { (a, b) } else { (b, a) };
    thicker.halves().iter().find_map(|half| contact(half, other, tolerance))
}

/// As [`contact`], for two pieces that start at one joint.
///
/// At a cusp they run together for a stretch, which is no fault. If they run together to the end of
/// one of them, the next piece of the loop starts on the other, and that contact is found.
fn beyond_joint(mut a: Piece, mut b: Piece, tolerance: f64) -> Option<Point2> {
    while !part_at_once(&a, &b) {
        if a.bounds().diagonal() < b.bounds().diagonal() {
            std::mem::swap(&mut a, &mut b);
        }
        let [near, far] = a.halves();
        let lies_on_b =
            |piece: &Piece| contact(&Piece::point(piece.ends()[1]), &b, 2.0 * tolerance).is_some();
        if lies_on_b(&near) && lies_on_b(&near.halves()[0]) {
            break;
        } else if let Some(place) = contact(&far, &b, tolerance) {
            return Some(place);
        }
        a = near;
    }
    None
}

/// Whether the line that halves the angle at their joint has a piece on each side.
fn part_at_once(a: &Piece, b: &Piece) -> bool {
    let joint = a.ends()[0];
    let [along_a, along_b] = [a, b].map(|piece| (piece.ends()[1] - joint).normalize());
    let across = along_a - along_b;
    across.norm() > ANGULAR
        && a.points().all(|point| (point - joint).dot(&across) >= 0.0)
        && b.points().all(|point| (point - joint).dot(&across) <= 0.0)
}

/// The distance between two segments, and a point at which it is reached.
fn approach(a: [Point2; 2], b: [Point2; 2]) -> (f64, Point2) {
    let ends = [(a[0], b), (a[1], b), (b[0], a), (b[1], a)];
    let [from, to] = a.map(|point| (b[1] - b[0]).perp(&(point - b[0])));
    // Where `a` passes through the line of `b`. Measuring from there, and not trusting the signs,
    // keeps segments that are collinear to rounding from seeming to cross.
    let through = (from * to < 0.0).then(|| (a[0] + (a[1] - a[0]) * (from / (from - to)), b));
    let candidates = ends.into_iter().chain(through);
    candidates.fold((f64::INFINITY, a[0]), |best, (point, segment)| {
        let distance = (nearest_on(segment, point) - point).norm();
        if distance < best.0 { (distance, point) } else { best }
    })
}
