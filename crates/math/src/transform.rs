use serde::{Deserialize, Serialize};

use crate::internal::check;
use crate::tolerance::{ANGULAR, ROUNDING};
use crate::{Matrix, Matrix3, Point, ValueError, Vector, Vector3};

/// An affine map: a linear map followed by a translation.
///
/// Building one never fails, so that they chain freely. An operation that applies one runs
/// [`check`](Self::check) and refuses one that is not finite or flattens space.
///
/// ```
/// use spokeshave_math::{Point3, Transform3};
///
/// let turn = Transform3::rotation([0.0, 0.0, 1.0], 90_f64.to_radians());
/// let motion = turn.then(&Transform3::translation([0.0, 0.0, 5.0]));
/// assert_eq!(motion.point(Point3::new(1.0, 0.0, 0.0)), Point3::new(0.0, 1.0, 5.0));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Transform<const D: usize> {
    linear: Matrix<D>,
    offset: Vector<D>,
}

/// An affine map of the plane.
pub type Transform2 = Transform<2>;
/// An affine map of space.
pub type Transform3 = Transform<3>;

impl<const D: usize> Transform<D> {
    /// The map that moves nothing.
    pub fn identity() -> Self {
        Self::scaling(1.0)
    }

    /// The map `p ↦ linear · p + offset`.
    pub fn from_parts(linear: Matrix<D>, offset: Vector<D>) -> Self {
        Self { linear, offset }
    }

    /// Moves everything by `offset`.
    pub fn translation(offset: impl Into<Vector<D>>) -> Self {
        Self { linear: Matrix::identity(), offset: offset.into() }
    }

    /// Scales about the origin by one factor.
    pub fn scaling(factor: f64) -> Self {
        Self::stretching(Vector::repeat(factor))
    }

    /// Scales about the origin by a factor for each axis.
    pub fn stretching(factors: impl Into<Vector<D>>) -> Self {
        Self { linear: Matrix::from_diagonal(&factors.into()), offset: Vector::zeros() }
    }

    /// Reflects in the plane (in 2D, the line) through the origin that has the given normal.
    pub fn mirror(normal: impl Into<Vector<D>>) -> Self {
        let n = normal.into();
        let linear = Matrix::identity() - n * n.transpose() * (2.0 / n.norm_squared());
        Self { linear, offset: Vector::zeros() }
    }

    /// This map, and `next` after it.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        Self { linear: next.linear * self.linear, offset: next.linear * self.offset + next.offset }
    }

    /// The same map, with `center` in the role of the origin.
    #[must_use]
    pub fn about(&self, center: impl Into<Point<D>>) -> Self {
        let center = center.into().coords;
        Self { linear: self.linear, offset: self.offset + center - self.linear * center }
    }

    /// The linear part.
    pub fn linear(&self) -> Matrix<D> {
        self.linear
    }

    /// The image of the origin.
    pub fn offset(&self) -> Vector<D> {
        self.offset
    }

    /// The image of a point.
    #[inline]
    pub fn point(&self, point: Point<D>) -> Point<D> {
        self.linear * point + self.offset
    }

    /// The image of a displacement.
    #[inline]
    pub fn vector(&self, vector: Vector<D>) -> Vector<D> {
        self.linear * vector
    }

    /// The map that undoes this one.
    pub fn inverse(&self) -> Result<Self, ValueError> {
        self.linear.iter().try_for_each(|&x| check::finite("a transform's entry", x).map(drop))?;
        check::vector("a translation", self.offset)?;
        let linear = self.linear.try_inverse().ok_or(ValueError::Singular)?;
        if linear.amax() * self.linear.amax() * ROUNDING < 1.0 {
            Ok(Self { linear, offset: -(linear * self.offset) })
        } else {
            Err(ValueError::Singular)
        }
    }

    /// Refuses a map that is not finite or that flattens space.
    pub fn check(&self) -> Result<(), ValueError> {
        self.inverse().map(drop)
    }

    /// The factor by which every length changes, if the map keeps angles.
    pub fn uniform_scale(&self) -> Option<f64> {
        let gram = self.linear.tr_mul(&self.linear);
        let squared = gram.trace() / D as f64;
        let skew = (gram - Matrix::identity() * squared).amax();
        let rigid = (squared - 1.0).abs() <= ROUNDING;
        (skew <= ANGULAR * squared).then(|| if rigid { 1.0 } else { squared.sqrt() })
    }

    /// An upper bound on the factor by which a length can grow; exact for a map that keeps angles
    /// or stretches along the axes.
    pub fn max_scale(&self) -> f64 {
        // Gershgorin's bound on the largest eigenvalue of the Gram matrix.
        let gram = self.linear.tr_mul(&self.linear);
        gram.row_iter().map(|row| row.abs().sum()).fold(0.0, f64::max).sqrt()
    }
}

impl<const D: usize> Default for Transform<D> {
    fn default() -> Self {
        Self::identity()
    }
}

impl Transform2 {
    /// Turns counter-clockwise about the origin.
    pub fn rotation(radians: f64) -> Self {
        let (sin, cos) = sin_cos(radians);
        Self { linear: Matrix::<2>::new(cos, -sin, sin, cos), offset: Vector::zeros() }
    }
}

impl Transform3 {
    /// Turns by the right-hand rule about an axis through the origin.
    pub fn rotation(axis: impl Into<Vector3>, radians: f64) -> Self {
        let (axis, (sin, cos)) = (axis.into().normalize(), sin_cos(radians));
        let along = axis * axis.transpose();
        let linear = along + (Matrix3::identity() - along) * cos + axis.cross_matrix() * sin;
        Self { linear, offset: Vector::zeros() }
    }

    /// The factor by which volumes change; negative for a map that mirrors.
    pub fn determinant(&self) -> f64 {
        self.linear.determinant()
    }

    /// Whether it turns a right hand into a left one.
    pub fn is_mirror(&self) -> bool {
        self.determinant() < 0.0
    }

    /// The image of a unit normal: still of unit length, and on the same side of its surface.
    pub fn normal(&self, normal: Vector3) -> Vector3 {
        let [x, y, z] = [0, 1, 2].map(|i| self.linear.column(i));
        let cofactor = y.cross(&z) * normal.x + z.cross(&x) * normal.y + x.cross(&y) * normal.z;
        cofactor.normalize() * self.determinant().signum()
    }
}

/// Exact at quarter turns, so that a part turned by 90° stays flush with its neighbours.
fn sin_cos(radians: f64) -> (f64, f64) {
    let (sin, cos) = radians.sin_cos();
    let snap = |x: f64| if x.abs() < 2.0 * f64::EPSILON * radians.abs() { 0.0 } else { x };
    if radians.abs() <= 1e3 { (snap(sin), snap(cos)) } else { (sin, cos) }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn a_normal_stays_perpendicular_and_outward_under_a_mirroring_stretch() {
        // The plane x + y = 1 becomes -x/2 + y = 1.
        let normal = Transform3::stretching([-2.0, 1.0, 1.0]).normal(Vector3::new(1.0, 1.0, 0.0));
        assert_abs_diff_eq!(normal, Vector3::new(-0.5, 1.0, 0.0).normalize(), epsilon = 1e-15);
    }

    #[test]
    fn flat_and_undefined_maps_are_refused() {
        assert_eq!(Transform3::stretching([1.0, 0.0, 1.0]).check(), Err(ValueError::Singular));
        assert!(Transform3::rotation([0.0; 3], 1.0).check().is_err());
        assert!(Transform3::translation([f64::NAN, 0.0, 0.0]).check().is_err());
    }

    #[test]
    fn only_maps_that_keep_angles_have_a_uniform_scale() {
        let similar = Transform3::mirror([1.0, 2.0, 3.0]).then(&Transform3::scaling(2.5));
        assert_abs_diff_eq!(similar.uniform_scale().unwrap(), 2.5, epsilon = 1e-14);
        assert_eq!(Transform3::stretching([1.0, 1.0, 1.001]).uniform_scale(), None);
    }
}
