//! How far a piece of a curve is from passing as one segment.

use std::f64::consts::PI;

use spokeshave_curves::Curve;
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Interval, Point, Vector};

pub(super) struct Gauge<'a, const D: usize> {
    curve: &'a Curve<D>,
    distance: f64,
    /// The largest turn, and the size below which it does not apply.
    angle: Option<(f64, f64)>,
}

#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// At most 1 for a piece that passes, and roughly proportional to the piece's length.
    pub(super) excess: f64,
    pub(super) deviation: f64,
}

impl<'a, const D: usize> Gauge<'a, D> {
    pub(super) fn new(curve: &'a Curve<D>) -> Self {
        Self { curve, distance: f64::INFINITY, angle: None }
    }

    pub(super) fn with_distance(self, distance: f64) -> Self {
        Self { distance, ..self }
    }

    pub(super) fn with_angle(self, angle: f64, min_length: f64) -> Self {
        Self { angle: Some((angle, min_length)), ..self }
    }

    pub(super) fn read(&self, range: Interval) -> Reading {
        let deviation = self.curve.chord_deviation(range);
        let turning = self.angle.map_or(0.0, |(angle, min_length)| {
            (self.turn(range) / angle * (1.0 - ROUNDING))
                .min(self.size(range, deviation) / min_length)
        });
        // The root of a ratio just above 1 may round to 1.
        let bending = if deviation > self.distance {
            (deviation / self.distance).sqrt().next_up()
        } else {
            (deviation / self.distance).sqrt()
        };
        Reading { excess: bending.max(turning), deviation }
    }

    /// At least the distance between any two points of the piece.
    pub(super) fn size(&self, range: Interval, deviation: f64) -> f64 {
        (self.curve.point(range.end) - self.curve.point(range.start)).norm() + 2.0 * deviation
    }

    /// At least the angle between any two tangents of the piece, which lie in the cone of the legs
    /// of its control polygon.
    fn turn(&self, range: Interval) -> f64 {
        if let Curve::Circle(_) = self.curve {
            return range.length();
        }
        let Ok(piece) = self.curve.trimmed(range) else { return PI };
        let hull = piece.control_hull();
        let noise = ROUNDING * hull.iter().map(|p| p.coords.amax()).fold(0.0, f64::max);
        let leg = |pair: &[Point<D>]| (pair[1] - pair[0]).try_normalize(noise);
        let legs: Vec<Vector<D>> = hull.windows(2).filter_map(leg).collect();
        let Some(&first) = legs.first() else { return 0.0 };
        let furthest = |from: Vector<D>| {
            legs.iter().fold(from, |far, &leg| {
                if (leg - from).norm() > (far - from).norm() { leg } else { far }
            })
        };
        // The cone about the bisector of the two outermost legs; in the plane, the narrowest.
        let outer = furthest(first);
        let Some(axis) = (outer + furthest(outer)).try_normalize(ROUNDING) else { return PI };
        (4.0 * (0.5 * (furthest(axis) - axis).norm()).asin()).min(PI)
    }
}
