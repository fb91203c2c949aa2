//! Loops as rings of short rational Bézier pieces. Each lies in the hull of its control points,
//! which is all that the tests for contact and nesting need to know of any kind of curve.

use rstar::AABB;
use rstar::primitives::{GeomWithData, Rectangle};
use smallvec::{SmallVec, smallvec};
use spokeshave_curves::Curve2;
use spokeshave_math::{Bounds2, Point2};

/// A piece smaller than this many tolerances is not split, so its neighbours stay apart.
const LEAST_SIZE: f64 = 16.0;

/// Control points and their weights.
#[derive(Debug, Clone)]
pub(super) struct Piece(SmallVec<[(Point2, f64); 4]>);

impl Piece {
    pub(super) fn point(point: Point2) -> Self {
        Self(smallvec![(point, 1.0)])
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point2> + '_ {
        self.0.iter().map(|control| control.0)
    }

    pub(super) fn ends(&self) -> [Point2; 2] {
        [self.0[0].0, self.0[self.0.len() - 1].0]
    }

    pub(super) fn bounds(&self) -> Bounds2 {
        self.points().collect()
    }

    /// How far it may stray from the segment between its ends.
    pub(super) fn thickness(&self) -> f64 {
        let inner = self.0.get(1..self.0.len() - 1).unwrap_or_default();
        inner.iter().map(|c| (nearest_on(self.ends(), c.0) - c.0).norm()).fold(0.0, f64::max)
    }

    /// De Casteljau's algorithm at one half.
    pub(super) fn halves(&self) -> [Self; 2] {
        let (mut first, mut second) = (self.0.clone(), self.0.clone());
        for level in 1..first.len() {
            for i in 0..first.len() - level {
                let ((a, weight_a), (b, weight_b)) = (second[i], second[i + 1]);
                let sum = weight_a + weight_b;
                second[i] = (a + (b - a) * if sum > 0.0 { weight_b / sum } else { 0.5 }, sum / 2.0);
            }
            first[level] = second[0];
        }
        [Self(first), Self(second)]
    }

    pub(super) fn reversed(&self) -> Self {
        Self(self.0.iter().rev().copied().collect())
    }

    /// Whether it always moves on along its chord, and so cannot meet itself.
    fn is_simple(&self, tolerance: f64) -> bool {
        let [start, end] = self.ends();
        let chord = end - start;
        let advances =
            |leg: &[(Point2, f64)]| (leg[1].0 - leg[0].0).dot(&chord) >= -tolerance * chord.norm();
        (chord.norm() > tolerance && self.0.windows(2).all(advances))
            || self.bounds().diagonal() <= LEAST_SIZE * tolerance
    }
}

/// A loop as at least four simple pieces, each starting exactly where the one before it ends.
pub(super) fn ring(curves: &[Curve2], tolerance: f64) -> Vec<Piece> {
    let (mut ring, mut pending) = (Vec::new(), Vec::new());
    for curve in curves {
        if let Curve2::Line(_) = curve {
            ring.push(Piece(smallvec![(curve.start(), 1.0), (curve.end(), 1.0)]));
            continue;
        }
        pending.extend(curve.to_nurbs().to_beziers().iter().rev().map(|span| {
            let weight = |i: usize| span.weights().map_or(1.0, |weights| weights[i]);
            Piece(span.points().iter().enumerate().map(|(i, &point)| (point, weight(i))).collect())
        }));
        while let Some(piece) = pending.pop() {
            if piece.is_simple(tolerance) {
                ring.push(piece);
            } else {
                pending.extend(piece.halves().into_iter().rev());
            }
        }
    }
    // With fewer, every piece is a neighbour of every other, and a flat loop would go unseen.
    while ring.len() < 4 {
        ring = ring.iter().flat_map(Piece::halves).collect();
    }
    for i in 0..ring.len() {
        let (next, end) = ((i + 1) % ring.len(), ring[i].ends()[1]);
        ring[next].0[0].0 = end;
    }
    ring
}

/// The point of a segment that is nearest to `point`.
pub(super) fn nearest_on([a, b]: [Point2; 2], point: Point2) -> Point2 {
    let squared = (b - a).norm_squared();
    if squared > 0.0 {
        a + (b - a) * ((point - a).dot(&(b - a)) / squared).clamp(0.0, 1.0)
    } else {
        a
    }
}

/// An entry of an R-tree.
pub(super) type Boxed<T> = GeomWithData<Rectangle<[f64; 2]>, T>;

pub(super) fn envelope(bounds: Bounds2) -> AABB<[f64; 2]> {
    AABB::from_corners(bounds.min.into(), bounds.max.into())
}

pub(super) fn boxed<T>(bounds: Bounds2, data: T) -> Boxed<T> {
    GeomWithData::new(Rectangle::from_aabb(envelope(bounds)), data)
}
