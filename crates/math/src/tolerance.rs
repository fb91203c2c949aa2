//! The modelling tolerance: what counts as the same point, and as the same direction.
//!
//! It is one of the kernel's three precisions. The other two are the mesh tolerance, which is the
//! caller's, and exact predicates, which decide signs in a triangulation.

use crate::Bounds;

/// Points closer than this share of a shape's size are the same point.
pub const RELATIVE: f64 = 1e-8;

/// Directions that differ by less than this many radians are the same direction.
pub const ANGULAR: f64 = 1e-9;

/// The relative error that a short chain of `f64` operations leaves. Iterations stop at it.
pub const ROUNDING: f64 = 256.0 * f64::EPSILON;

/// The largest magnitude accepted for a coordinate or length: its eighth power is still finite.
pub const LARGEST: f64 = 1e30;

/// The smallest length accepted for a size: its eighth power is still above zero.
pub const SMALLEST: f64 = 1e-30;

/// The modelling tolerance of a shape with the given bounds.
///
/// It follows the size of the shape, so results do not depend on the unit. Far from the origin,
/// where coordinates have few digits left for the shape, it is the rounding error instead.
pub fn modeling<const D: usize>(bounds: &Bounds<D>) -> f64 {
    if bounds.is_empty() {
        return SMALLEST;
    }
    let reach = bounds.min.coords.amax().max(bounds.max.coords.amax());
    (RELATIVE * bounds.diagonal()).max(ROUNDING * reach).max(SMALLEST)
}
