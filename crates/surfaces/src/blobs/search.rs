//! Global searches over blobs: their bounds, and where a ray meets them.

use spokeshave_math::internal::roots;
use spokeshave_math::{Bounds3, Interval, Point3, Vector3, tolerance};

use super::Blobs;
use crate::query::Frontier;
use crate::{Field, Ray, RayHit};

pub(super) fn bounds(blobs: &Blobs) -> Bounds3 {
    let mut bounds = Bounds3::empty();
    for axis in 0..3 {
        let Some((low, high)) = farthest(blobs, axis, -1.0).zip(farthest(blobs, axis, 1.0)) else {
            return Bounds3::empty();
        };
        (bounds.min[axis], bounds.max[axis]) = (-low, high);
    }
    bounds
}

/// The most that `sign` times a coordinate reaches inside the shape, by branch and bound.
fn farthest(blobs: &Blobs, axis: usize, sign: f64) -> Option<f64> {
    /// Blobs that cancel over a whole volume cannot be told from a shape. The answer is then the
    /// bound that has been proved so far.
    const MAX_BOXES: usize = 200_000;
    let extent = Some(blobs.extent()).filter(|extent| !extent.is_empty())?;
    let precision = tolerance::modeling(&extent);
    let top = |region: &Bounds3| (sign * region.min[axis]).max(sign * region.max[axis]);
    let mut frontier = Frontier::default();
    frontier.push(-top(&extent), extent);
    let (mut best, mut left) = (f64::NEG_INFINITY, MAX_BOXES + 16 * blobs.blobs().len());
    while let Some((_, mut region)) = frontier.pop() {
        if top(&region) <= best + precision {
            break;
        }
        // Only what lies beyond the best point so far matters.
        let near = if sign > 0.0 { &mut region.min } else { &mut region.max };
        near[axis] = sign * (sign * near[axis]).max(best + precision);
        let field = blobs.within(&region);
        if field.survey(&region).range.end <= 0.0 {
            continue;
        }
        left -= 1;
        if left == 0 || region.diagonal() <= precision {
            return Some(top(&region));
        }
        let at = |height: f64| {
            let mut point = region.center();
            point[axis] = sign * height;
            field.sample(point).value
        };
        let (high, low) = (top(&region), top(&region) - region.size()[axis]);
        if at(high) > 0.0 {
            best = high;
        } else if at(low) > 0.0 {
            best = roots::bracketed(at, low, high).unwrap_or(low);
        }
        let widest = region.size().imax();
        let (mut lower, mut upper) = (region, region);
        lower.max[widest] = region.center()[widest];
        upper.min[widest] = lower.max[widest];
        [lower, upper].into_iter().for_each(|half| frontier.push(-top(&half), half));
    }
    best.is_finite().then_some(best)
}

impl Blobs {
    /// Every point at which a ray enters or leaves the shape, nearest first. A passage shorter
    /// than the modelling tolerance may be missed.
    pub fn ray_hits(&self, ray: &Ray) -> Vec<RayHit> {
        let (mut hits, precision) = (Vec::new(), tolerance::modeling(&self.extent()));
        let range = ray.range_in(&self.extent());
        let mut pending = Vec::from_iter((!range.is_empty()).then_some(range));
        while let Some(range) = pending.pop() {
            let region: Bounds3 =
                [range.start, range.end].map(|t| ray.point(t)).into_iter().collect();
            let field = self.within(&region);
            let survey = field.survey(&region);
            let (slope, half) =
                (survey.center.gradient.dot(&ray.direction()).abs(), range.length() / 2.0);
            let change = (slope + survey.bend * half / 2.0) * half;
            if survey.range.end <= 0.0
                || survey.range.start > 0.0
                || survey.center.value.abs() > change
            {
                continue;
            }
            if slope <= survey.bend * half && half > precision {
                pending.push(Interval::new(range.middle(), range.end));
                pending.push(Interval::new(range.start, range.middle()));
                continue;
            }
            let value = |t: f64| self.sample(ray.point(t)).value;
            if (value(range.start) > 0.0) != (value(range.end) > 0.0) {
                let distance =
                    roots::bracketed(value, range.start, range.end).unwrap_or(range.middle());
                let point: Point3 = ray.point(distance);
                let normal: Option<Vector3> = (-field.sample(point).gradient).try_normalize(0.0);
                hits.push(RayHit { distance, point, normal, uv: None });
            }
        }
        hits
    }
}
