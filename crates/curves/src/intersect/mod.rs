//! Where a curve meets a plane or another curve.

mod contact;
mod curves;
mod plane;
mod search;

use spokeshave_math::internal::check;
use spokeshave_math::{Bounds, tolerance};

pub use self::curves::{Crossing, Intersections, Overlap};
pub use self::plane::{PlaneCrossing, PlaneIntersections};
use crate::{Curve, CurveError};

/// The parameter inside the domain. A closed curve's end counts as its start.
fn confined<const D: usize>(curve: &Curve<D>, t: f64) -> f64 {
    let domain = curve.domain();
    if !curve.is_closed() {
        return domain.clamp(t);
    }
    let t = domain.wrap(t);
    let from_ends = (t - domain.start).min(domain.end - t);
    if from_ends <= tolerance::ROUNDING * domain.length() { domain.start } else { t }
}

/// The caller's tolerance, or the rounding error of coordinates in `bounds` if that is larger.
fn attainable<const D: usize>(tolerance: f64, bounds: &Bounds<D>) -> Result<f64, CurveError> {
    let reach = bounds.min.coords.amax().max(bounds.max.coords.amax());
    Ok(check::positive("the tolerance", tolerance)?.max(tolerance::ROUNDING * reach))
}
