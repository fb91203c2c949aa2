use spokeshave_math::tolerance::{ANGULAR, ROUNDING};
use spokeshave_math::{Point3, Vector2, Vector3};

/// A point of a surface with its two partial derivatives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SurfaceDerivatives {
    /// The point.
    pub point: Point3,
    /// The derivative by u.
    pub du: Vector3,
    /// The derivative by v.
    pub dv: Vector3,
}

impl SurfaceDerivatives {
    /// The displacement in space that a small step in the parameters makes.
    #[inline]
    pub fn along(&self, step: Vector2) -> Vector3 {
        self.du * step.x + self.dv * step.y
    }

    /// The step in the parameters that comes closest to making the displacement `offset`.
    /// Where the derivatives span no plane, only the longer of them is used.
    #[inline]
    #[doc(hidden)]
    pub fn step_for(&self, offset: Vector3) -> Vector2 {
        let (e, f, g) = (self.du.norm_squared(), self.du.dot(&self.dv), self.dv.norm_squared());
        let (a, b) = (offset.dot(&self.du), offset.dot(&self.dv));
        let determinant = e * g - f * f;
        if determinant > ROUNDING * e * g && e.min(g) > ROUNDING * ROUNDING * e.max(g) {
            Vector2::new(a * g - b * f, b * e - a * f) / determinant
        } else if e > g {
            Vector2::new(a / e, 0.0)
        } else {
            Vector2::new(0.0, if g > 0.0 { b / g } else { 0.0 })
        }
    }

    /// The unit normal `du × dv`, unless the derivatives span no plane.
    #[inline]
    pub fn normal(&self) -> Option<Vector3> {
        let scale = self.du.norm_squared().max(self.dv.norm_squared());
        let normal = self.du.cross(&self.dv);
        let length = normal.norm();
        (length > ANGULAR * scale).then(|| normal * (1.0 / length))
    }
}

/// A point of a surface with its first and second partial derivatives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SecondDerivatives {
    /// The point.
    pub point: Point3,
    /// The derivative by u.
    pub du: Vector3,
    /// The derivative by v.
    pub dv: Vector3,
    /// The second derivative by u.
    pub duu: Vector3,
    /// The mixed derivative, or twist.
    pub duv: Vector3,
    /// The second derivative by v.
    pub dvv: Vector3,
}

impl SecondDerivatives {
    /// The point and the first derivatives alone.
    #[inline]
    pub fn first(&self) -> SurfaceDerivatives {
        SurfaceDerivatives { point: self.point, du: self.du, dv: self.dv }
    }
}

/// Upper bounds on the lengths of a surface's second derivatives over some region.
///
/// They are what makes a mesh tolerance a guarantee: a surface whose bend is known cannot hide a
/// spike between two samples.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Bend {
    /// The bound on the second derivative by u.
    pub uu: f64,
    /// The bound on the mixed derivative.
    pub uv: f64,
    /// The bound on the second derivative by v.
    pub vv: f64,
}

impl Bend {
    /// A bound on the second derivative along a straight step in the parameters. The surface
    /// leaves its tangent by at most half of this over the step, and its chord by an eighth.
    #[inline]
    pub fn along(&self, step: Vector2) -> f64 {
        let (u, v) = (step.x.abs(), step.y.abs());
        self.uu * u * u + 2.0 * self.uv * u * v + self.vv * v * v
    }

    /// Bounds that hold over both regions.
    #[inline]
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self { uu: self.uu.max(other.uu), uv: self.uv.max(other.uv), vv: self.vv.max(other.vv) }
    }
}
