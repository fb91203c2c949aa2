//! Shapes given by a function of position.

use spokeshave_math::{Bounds3, Interval, Point3, Vector3};

/// A field's value and gradient at a point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FieldSample {
    /// Above zero inside the shape.
    pub value: f64,
    /// The direction and rate of fastest growth, which on the surface is inwards.
    pub gradient: Vector3,
}

/// What is known of a field over a box.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FieldSurvey {
    /// The field at the centre.
    pub center: FieldSample,
    /// Holds every value in the box.
    pub range: Interval,
    /// As [`Field::bend`].
    pub bend: f64,
}

impl FieldSurvey {
    /// What Taylor's theorem tells from the centre of a box and a bound on the bend.
    #[inline]
    pub fn new(region: &Bounds3, center: FieldSample, bend: f64) -> Self {
        let half = (region.max - region.min) / 2.0;
        let change = center.gradient.abs().dot(&half) + bend * half.norm_squared() / 2.0;
        Self { center, range: Interval::new(center.value, center.value).grown(change), bend }
    }
}

/// A function of position that is above zero inside a shape, and zero on its surface.
///
/// The three required methods are enough to mesh the shape within a tolerance. The fourth makes
/// that quicker where a field knows more of itself.
pub trait Field: Sync {
    /// A box outside which the field is nowhere above zero. It need not be tight.
    fn extent(&self) -> Bounds3;

    /// The value and the gradient.
    fn sample(&self, point: Point3) -> FieldSample;

    /// A bound on the size of the second derivative along any direction, anywhere in a box. A
    /// loose bound costs time; one that is too low voids the tolerance. Across a crease it is
    /// infinite, and [`survey`](Self::survey) must then give a range of its own.
    fn bend(&self, region: &Bounds3) -> f64;

    /// The centre, the range and the bend of a box at once.
    fn survey(&self, region: &Bounds3) -> FieldSurvey {
        FieldSurvey::new(region, self.sample(region.center()), self.bend(region))
    }

    /// An upper bound on `sign` times the value over a flat triangle, where `sign` is 1 or -1.
    #[doc(hidden)]
    fn peak(&self, corners: &[Point3; 3], sign: f64) -> f64 {
        let bend = self.bend(&corners.iter().copied().collect());
        if !bend.is_finite() {
            let range = self.survey(&corners.iter().copied().collect()).range;
            return (sign * range.start).max(sign * range.end);
        }
        let arches =
            [0, 1, 2].map(|i| bend / 2.0 * (corners[(i + 1) % 3] - corners[i]).norm_squared());
        quadratic_peak(corners.map(|corner| sign * self.sample(corner).value), arches)
    }

    /// A field that equals this one inside `region` and is quicker there, if there is one.
    #[doc(hidden)]
    fn narrowed(&self, _region: &Bounds3) -> Option<Box<dyn Field + '_>> {
        None
    }
}

/// The largest value on a triangle of `Σ λᵢ values[i] + Σ λᵢ λᵢ₊₁ arches[i]`, in barycentric λ.
#[inline]
pub(crate) fn quadratic_peak(values: [f64; 3], arches: [f64; 3]) -> f64 {
    let mut peak = values[0].max(values[1]).max(values[2]);
    for i in 0..3 {
        let (rise, arch) = (values[(i + 1) % 3] - values[i], arches[i]);
        if arch > rise.abs() {
            peak = peak.max(values[i] + (rise + arch) * (rise + arch) / (4.0 * arch));
        }
    }
    // With s = λ₁ and t = λ₂ it is values[0] + p s + q t - a s² - m s t - c t².
    let [a, b, c] = arches;
    let (p, q, m) = (values[1] - values[0] + a, values[2] - values[0] + c, a + c - b);
    let determinant = 4.0 * a * c - m * m;
    let (s, t) = (2.0 * c * p - m * q, 2.0 * a * q - m * p);
    if a > 0.0 && determinant > 0.0 && s > 0.0 && t > 0.0 && s + t < determinant {
        peak = peak.max(values[0] + (p * s + q * t) / (2.0 * determinant));
    }
    peak
}
