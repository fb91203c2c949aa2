//! Sums of blobs, with bounds on them.

use spokeshave_math::{Bounds3, Interval, Matrix3, Point3, Vector3};

use super::{Blob, BlobKernel, Blobs};
use crate::field::quadratic_peak;
use crate::{Field, FieldSample, FieldSurvey};

/// A blob as evaluation wants it.
#[derive(Debug, Clone)]
pub(super) struct Term {
    center: Point3,
    /// The squared distance in the blob's own unit is `q = d · form d`.
    form: Matrix3,
    /// The least and the greatest eigenvalue of the form.
    steepness: Interval,
    /// The q from which on it counts for nothing.
    cut: f64,
    kernel: BlobKernel,
    pub(super) strength: f64,
    pub(super) support: Bounds3,
}

impl Term {
    pub(super) fn new(blob: &Blob, threshold: f64) -> Self {
        let (axes, center) = (blob.placement.linear(), blob.center());
        let inverse = axes.try_inverse().unwrap_or_default();
        let form = inverse.tr_mul(&inverse);
        let eigenvalues = form.symmetric_eigenvalues();
        let cut = match blob.kernel {
            BlobKernel::Gaussian => (blob.strength.abs() / (Blobs::TAIL * threshold)).ln().max(0.0),
            _ => 1.0,
        };
        let reach = Vector3::from_fn(|i, _| axes.row(i).norm() * cut.sqrt());
        Self {
            center,
            form,
            steepness: Interval::new(eigenvalues.min().max(0.0), eigenvalues.max()),
            cut,
            kernel: blob.kernel,
            strength: blob.strength,
            support: Bounds3::new(center - reach, center + reach),
        }
    }

    #[inline]
    fn at(&self, q: f64) -> (f64, f64) {
        if q < self.cut { self.kernel.at(q) } else { (0.0, 0.0) }
    }

    #[inline]
    fn square(&self, offset: Vector3) -> f64 {
        offset.dot(&(self.form * offset))
    }

    /// A lower bound on q in a box.
    #[inline]
    fn nearest(&self, region: &Bounds3) -> f64 {
        let gap =
            (region.min - self.center).sup(&(self.center - region.max)).sup(&Vector3::zeros());
        self.steepness.start * gap.norm_squared()
    }

    #[inline]
    pub(super) fn reaches(&self, region: &Bounds3) -> bool {
        self.nearest(region) < self.cut && self.support.intersects(region)
    }
}

/// The blobs that reach into some region.
pub(super) struct Sum<'a> {
    pub(super) terms: Vec<&'a Term>,
    pub(super) whole: &'a Blobs,
}

impl Field for Sum<'_> {
    fn extent(&self) -> Bounds3 {
        self.whole.extent()
    }

    fn sample(&self, point: Point3) -> FieldSample {
        let mut sum = FieldSample { value: -self.whole.threshold, gradient: Vector3::zeros() };
        for term in &self.terms {
            let offset = point - term.center;
            let outward = term.form * offset;
            let q = offset.dot(&outward);
            if q < term.cut {
                let (density, slope) = term.kernel.at(q);
                sum.value += term.strength * density;
                sum.gradient += outward * (2.0 * term.strength * slope);
            }
        }
        sum
    }

    fn bend(&self, region: &Bounds3) -> f64 {
        self.survey(region).bend
    }

    fn survey(&self, region: &Bounds3) -> FieldSurvey {
        let (middle, half) = (region.center(), (region.max - region.min) / 2.0);
        let radius_squared = half.norm_squared();
        let mut range = Interval::new(-self.whole.threshold, -self.whole.threshold);
        let (mut concave, mut convex) = (0.0, 0.0);
        for term in &self.terms {
            let near = term.nearest(region);
            if near >= term.cut {
                continue;
            }
            let offset = middle - term.center;
            let outward = term.form * offset;
            let (q, change) = (offset.dot(&outward), 2.0 * outward.abs().dot(&half));
            let (near, far) =
                (near.max(q - change), q + change + term.steepness.end * radius_squared);
            if near >= term.cut {
                continue;
            }
            // Across the radius the second derivative is twice the slope, and along it no less.
            let ((most, slope), (least, _)) = (term.at(near), term.at(far));
            let scale = term.strength.abs() * term.steepness.end;
            let (down, up) = (-2.0 * slope * scale, term.kernel.most_convex(near, far) * scale);
            let (low, high, down, up) =
                if term.strength > 0.0 { (least, most, down, up) } else { (most, least, up, down) };
            range =
                Interval::new(range.start + term.strength * low, range.end + term.strength * high);
            (concave, convex) = (concave + down, convex + up);
        }
        let center = self.sample(middle);
        let change = center.gradient.abs().dot(&half);
        let taylor = Interval::new(
            center.value - change - concave * radius_squared / 2.0,
            center.value + change + convex * radius_squared / 2.0,
        );
        FieldSurvey { center, range: range.intersection(taylor), bend: f64::max(concave, convex) }
    }

    /// Taylor's theorem in q bounds each kernel by a quadratic over the triangle. That is exact in
    /// the middle, where a mesh strays most, and off by the cube of the triangle's size elsewhere.
    fn peak(&self, corners: &[Point3; 3], sign: f64) -> f64 {
        let sides = [corners[1] - corners[0], corners[2] - corners[1], corners[0] - corners[2]];
        let region = Bounds3::new(
            corners[0].inf(&corners[1]).inf(&corners[2]),
            corners[0].sup(&corners[1]).sup(&corners[2]),
        );
        let (mut values, mut arches) = ([-sign * self.whole.threshold; 3], [0.0; 3]);
        for term in self.terms.iter().filter(|term| term.nearest(&region) < term.cut) {
            // In barycentric λ, q is Σ λᵢ qs[i] - Σ λᵢ λᵢ₊₁ dips[i].
            let (mut qs, mut dips) = ([0.0; 3], [0.0; 3]);
            for i in 0..3 {
                (qs[i], dips[i]) = (term.square(corners[i] - term.center), term.square(sides[i]));
            }
            let near = (-quadratic_peak([-qs[0], -qs[1], -qs[2]], dips)).max(0.0);
            if near >= term.cut {
                continue;
            }
            let far = qs[0].max(qs[1]).max(qs[2]);
            let mean = (qs[0] + qs[1] + qs[2]) / 3.0 - (dips[0] + dips[1] + dips[2]) / 12.0;
            let (weight, (density, slope)) = (sign * term.strength, term.at(mean));
            let (curl, end) = match (weight > 0.0, far < term.cut) {
                (true, _) => (term.kernel.most_curl(near, far), near),
                (false, true) => (term.kernel.least_curl(near, far), far),
                (false, false) => (0.0, far),
            };
            for i in 0..3 {
                let (offset, rise) = (qs[i] - mean, qs[(i + 1) % 3] - qs[i]);
                values[i] += weight * (density + (slope + curl / 2.0 * offset) * offset);
                arches[i] -=
                    weight * ((slope + curl * (end - mean)) * dips[i] + curl / 2.0 * rise * rise);
            }
        }
        quadratic_peak(values, arches)
    }

    fn narrowed(&self, region: &Bounds3) -> Option<Box<dyn Field + '_>> {
        const FEW: usize = 3;
        if self.terms.len() <= FEW {
            return None;
        }
        let mut terms = Vec::with_capacity(self.terms.len());
        terms.extend(self.terms.iter().filter(|term| term.reaches(region)));
        Some(Box::new(Sum { terms, whole: self.whole }))
    }
}
