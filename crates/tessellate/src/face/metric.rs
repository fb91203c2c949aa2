//! How long a mesh edge should be at a point of a surface, in each direction.

use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Vector2, Vector3};
use spokeshave_surfaces::SecondDerivatives;

use super::gauge::Limits;

/// An inner product on steps in (u, v), in which a mesh edge of the right length has length 1.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Metric {
    uu: f64,
    uv: f64,
    vv: f64,
}

impl Metric {
    /// The metric at a point with the given derivatives, where no edge should be longer than
    /// `longest` in space or than `widest` in either parameter.
    pub(super) fn at(
        at: &SecondDerivatives,
        normal: Vector3,
        limits: &Limits,
        longest: f64,
        widest: Vector2,
        in_rows: bool,
    ) -> Self {
        let first =
            Self { uu: at.du.norm_squared(), uv: at.du.dot(&at.dv), vv: at.dv.norm_squared() };
        let second =
            Self { uu: at.duu.dot(&normal), uv: at.duv.dot(&normal), vv: at.dvv.dot(&normal) };
        let mut metric = first * longest.powi(-2);
        let area = first.determinant();
        if area > ROUNDING * first.uu * first.vv {
            let mean = (first.uu * second.vv + first.vv * second.uu - 2.0 * first.uv * second.uv)
                / (2.0 * area);
            let spread = (mean * mean - second.determinant() / area).max(0.0).sqrt();
            let (major, minor) = (mean + spread.copysign(mean), mean - spread.copysign(mean));
            let [dense, sparse] = densities([major, minor], limits, longest, in_rows);
            // Any function of the curvatures is a blend of the two fundamental forms.
            let sparse = sparse.max(ROUNDING.sqrt() * dense);
            let slope = if spread > ROUNDING.sqrt() * mean.abs() {
                (dense - sparse) / (major - minor)
            } else {
                0.0
            };
            metric = first * (dense - slope * major) + second * slope;

            // A line of constant u or v that curves within the surface may stray from its chord
            // by a quarter of an edge at most, or triangles would fold over in space.
            let veer = |bend: Vector3| at.first().step_for(bend);
            let (across_v, across_u) =
                (veer(at.duu).y.abs() * metric.vv.sqrt(), veer(at.dvv).x.abs() * metric.uu.sqrt());
            (metric.uu, metric.vv) = (metric.uu.max(across_v / 2.0), metric.vv.max(across_u / 2.0));
        }
        Self {
            uu: metric.uu.max(widest.x.powi(-2)),
            vv: metric.vv.max(widest.y.powi(-2)),
            ..metric
        }
    }

    #[inline]
    pub(crate) fn dot(&self, a: Vector2, b: Vector2) -> f64 {
        self.uu * a.x * b.x + self.uv * (a.x * b.y + a.y * b.x) + self.vv * a.y * b.y
    }

    #[inline]
    pub(crate) fn length(&self, step: Vector2) -> f64 {
        self.dot(step, step).max(0.0).sqrt()
    }

    /// The step of the same length at a right angle to the left.
    #[inline]
    pub(super) fn left_of(&self, step: Vector2) -> Vector2 {
        Vector2::new(-self.uv * step.x - self.vv * step.y, self.uu * step.x + self.uv * step.y)
            / self.area()
    }

    /// The area of a unit square of (u, v).
    #[inline]
    pub(crate) fn area(&self) -> f64 {
        self.determinant().max(0.0).sqrt()
    }

    pub(super) fn diagonal(&self) -> Vector2 {
        Vector2::new(self.uu, self.vv)
    }

    fn determinant(&self) -> f64 {
        self.uu * self.vv - self.uv * self.uv
    }
}

/// The squared number of edges per unit of length along each principal direction, for a mesh of
/// equilateral triangles or for one `in_rows`.
fn densities(curvatures: [f64; 2], limits: &Limits, longest: f64, in_rows: bool) -> [f64; 2] {
    let domed = curvatures[0] * curvatures[1] > 0.0;
    if !in_rows {
        // A chord of length L sags by k L² / 8. On a dome the middle of a triangle sags by a third
        // more than its sides, however it is stretched.
        let domed = domed && curvatures[1].abs() * longest * longest > 8.0 * limits.tolerance;
        return curvatures.map(|k| {
            limits.density(k.abs(), if domed { 6.0 } else { 8.0 }).max(1.0 / longest).powi(2)
        });
    }
    // Along the diagonal of a cell the turns add up, and on a dome the sags do too. Each direction
    // gets half of each, and then whatever the other has left.
    let sags = curvatures.map(|k| k.abs() / (8.0 * limits.tolerance));
    let turns = curvatures.map(|k| (k / limits.angle).powi(2));
    let density = |i: usize, sag_used: f64, turn_used: f64| {
        let by_turn = (turns[i] / (1.0 - turn_used.min(0.5))).min(2.0 / limits.shortest.powi(2));
        (sags[i] / if domed { 1.0 - sag_used } else { 1.0 }).max(by_turn).max(longest.powi(-2))
    };
    let halves = [0, 1].map(|i| density(i, 0.5, 0.5));
    [0, 1].map(|i| density(i, sags[1 - i] / halves[1 - i], turns[1 - i] / halves[1 - i]))
}

impl std::ops::Add for Metric {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { uu: self.uu + other.uu, uv: self.uv + other.uv, vv: self.vv + other.vv }
    }
}

impl std::ops::Mul<f64> for Metric {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self { uu: self.uu * factor, uv: self.uv * factor, vv: self.vv * factor }
    }
}
