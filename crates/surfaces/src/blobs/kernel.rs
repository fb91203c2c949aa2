//! How a blob's density falls off, as a function of the squared distance q in its own unit.
//!
//! Every kernel is convex and falling in q, which is what all bounds on blobs rest on.

use serde::{Deserialize, Serialize};

/// How the density of a blob of strength b falls with the distance r from its centre.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BlobKernel {
    /// `b exp(-a r²)`, with the falloff a.
    Gaussian,
    /// `b (1 - 3r²/d²)` up to d/3, then `1.5 b (1 - r/d)²` up to the radius d.
    Metaball,
    /// `b (1 - 22/9 q + 17/9 q² - 4/9 q³)` with `q = r²/d²`, up to the radius d.
    Soft,
}

impl BlobKernel {
    /// The density and its derivative by q, for a q inside the kernel's reach.
    #[inline]
    pub(super) fn at(self, q: f64) -> (f64, f64) {
        match self {
            Self::Gaussian => {
                let density = (-q).exp();
                (density, -density)
            }
            Self::Metaball if q <= 1.0 / 9.0 => (1.0 - 3.0 * q, -3.0),
            Self::Metaball => {
                let r = q.sqrt();
                (1.5 * (1.0 - r) * (1.0 - r), 1.5 - 1.5 / r)
            }
            Self::Soft => {
                let rest = 1.0 - q;
                (rest * rest * (1.0 - 4.0 / 9.0 * q), rest * (4.0 / 3.0 * q - 22.0 / 9.0))
            }
        }
    }

    /// The most that the second derivative by q reaches between two values of q.
    #[inline]
    pub(super) fn most_curl(self, near: f64, far: f64) -> f64 {
        match self {
            Self::Metaball if far <= 1.0 / 9.0 => 0.0,
            Self::Metaball => self.curl(near.max(1.0 / 9.0)),
            _ => self.curl(near),
        }
    }

    /// The least that it reaches between two values of q inside the kernel's reach.
    #[inline]
    pub(super) fn least_curl(self, near: f64, far: f64) -> f64 {
        if self == Self::Metaball && near < 1.0 / 9.0 { 0.0 } else { self.curl(far) }
    }

    /// The second derivative by q, which falls. In a metaball's core it is zero instead.
    #[inline]
    fn curl(self, q: f64) -> f64 {
        match self {
            Self::Gaussian => (-q).exp(),
            Self::Metaball => 0.75 / (q * q.sqrt()),
            Self::Soft => (34.0 - 24.0 * q) / 9.0,
        }
    }

    /// The most that the second derivative by r reaches between two values of q, or zero.
    #[inline]
    pub(super) fn most_convex(self, near: f64, far: f64) -> f64 {
        match self {
            Self::Gaussian => {
                let q = 1.5_f64.min(far).max(near);
                (4.0 * q - 2.0) * (-q).exp()
            }
            Self::Metaball => 3.0 * f64::from(far > 1.0 / 9.0),
            Self::Soft => {
                let q = 0.85_f64.min(far).max(near);
                (-44.0 + (204.0 - 120.0 * q) * q) / 9.0
            }
        }
        .max(0.0)
    }
}
