use spokeshave_math::tolerance::RELATIVE;
use spokeshave_math::{Point2, Vector3};

use crate::{ParametricSurface, SecondDerivatives, Surface};

/// How a surface bends at a point. A curvature is positive where the surface bends away from its
/// normal, as a sphere does that faces outwards.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Curvature {
    /// The greatest and the least curvature of a section along the normal.
    pub principal: [f64; 2],
    /// The unit tangents of those two sections.
    pub directions: [Vector3; 2],
}

impl Curvature {
    /// The product of the principal curvatures.
    pub fn gaussian(&self) -> f64 {
        self.principal[0] * self.principal[1]
    }

    /// The mean of the principal curvatures.
    pub fn mean(&self) -> f64 {
        (self.principal[0] + self.principal[1]) / 2.0
    }
}

impl SecondDerivatives {
    /// The curvature, unless the first derivatives span no plane.
    pub fn curvature(&self) -> Option<Curvature> {
        let (normal, x) = (self.first().normal()?, self.du.normalize());
        let y = normal.cross(&x);
        let [s, t] = [x, y].map(|axis| self.first().step_for(axis));
        let [l, m, n] = [self.duu, self.duv, self.dvv].map(|second| -second.dot(&normal));
        // The second fundamental form on the orthonormal pair (x, y).
        let [xx, xy, yy] = [(s, s), (s, t), (t, t)]
            .map(|(a, b)| l * a.x * b.x + m * (a.x * b.y + a.y * b.x) + n * a.y * b.y);
        let (mean, skew) = ((xx + yy) / 2.0, (xx - yy) / 2.0);
        let (spread, (sin, cos)) = (skew.hypot(xy), (xy.atan2(skew) / 2.0).sin_cos());
        Some(Curvature {
            principal: [mean + spread, mean - spread],
            directions: [x * cos + y * sin, y * cos - x * sin],
        })
    }
}

impl Surface {
    /// The curvature at a point. At a pole it is read just beside it, on the same meridian.
    /// `None` where the surface has no area.
    pub fn curvature(&self, uv: Point2) -> Option<Curvature> {
        self.second_derivatives(uv).curvature().or_else(|| {
            let inward = (self.domain().center() - uv).map(|x| if x.is_finite() { x } else { 0.0 });
            self.second_derivatives(uv + inward * (RELATIVE.sqrt() / 16.0)).curvature()
        })
    }
}
