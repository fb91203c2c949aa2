//! From a general equation to a standard one in a frame.

use spokeshave_math::internal::check;
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Frame, Matrix, Matrix3, Point3, Vector3};

use super::Quadric;
use crate::SurfaceError;

/// A sum that is below this share of its terms has cancelled. Eigenvalues go as the inverse
/// squares of radii, so an ellipsoid may be a million times longer than wide.
const CANCELLED: f64 = 4.0 * ROUNDING;

/// The quadric of a symmetric matrix on (x, y, z, 1), whose entries are sums of terms as large as
/// `size`, or are exact if that is zero.
pub(super) fn classify(form: &Matrix<4>, size: f64) -> Result<Quadric, SurfaceError> {
    let square: Matrix3 = form.fixed_view::<3, 3>(0, 0).into();
    let linear = Vector3::new(form.m14, form.m24, form.m34);
    let eigen = square.symmetric_eigen();
    let least = CANCELLED * eigen.eigenvalues.amax().max(size.min(1.0));
    let mut axes: Vec<(f64, Vector3)> = (0..3)
        .map(|i| (eigen.eigenvalues[i], eigen.eigenvectors.column(i).into()))
        .filter(|(value, _)| value.abs() > least)
        .collect();

    // Completing the squares leaves a constant, and a slope along the axes that have no square.
    let (mut origin, mut slope) = (Point3::origin(), 2.0 * linear);
    let (mut constant, mut magnitude) = (form.m44, form.m44.abs() + size);
    for &(value, axis) in &axes {
        let along = linear.dot(&axis);
        origin -= axis * (along / value);
        slope -= axis * (2.0 * along);
        constant -= along * along / value;
        magnitude += along * along / value.abs();
    }
    let blur = linear.norm() + eigen.eigenvalues.amax() * origin.coords.norm() + size.sqrt();
    let is_sloped = axes.len() < 3 && slope.norm() > CANCELLED * blur;
    if is_sloped {
        origin -= slope * (constant / slope.norm_squared());
    }
    if is_sloped || constant.abs() <= CANCELLED * magnitude {
        constant = 0.0;
    }
    if axes.is_empty() && !is_sloped && constant == 0.0 {
        return Err(SurfaceError::NoArea { reason: "all its coefficients are zero" });
    }

    // In a standard equation most squares are positive; in a tie, the constant is negative.
    let balance: f64 = axes.iter().map(|(value, _)| value.signum()).sum();
    let sign = if balance != 0.0 {
        balance.signum()
    } else if constant > 0.0 {
        -1.0
    } else {
        1.0
    };
    axes.sort_by_key(|(value, _)| value * sign < 0.0);
    let scale = match (constant != 0.0, is_sloped, axes.first()) {
        (true, ..) => constant.abs(),
        (_, true, Some((value, _))) => slope.norm_squared() / value.abs(),
        (_, true, None) => slope.norm(),
        (_, false, first) => first.map_or(1.0, |(value, _)| value.abs()),
    };
    let (mut standard, mut radii) = ([0; 5], Vector3::repeat(1.0));
    if constant != 0.0 {
        standard[4] = (constant * sign).signum() as i8;
    }
    for (i, (value, _)) in axes.iter().enumerate() {
        standard[i] = (value * sign).signum() as i8;
        radii[i] = check::positive("a radius of the quadric", (scale / value.abs()).sqrt())?;
    }
    if is_sloped {
        (standard[3], radii.z) = (-1, scale / slope.norm());
    }
    let frame = match (is_sloped, axes.as_slice()) {
        (true, []) => Frame::from_z(origin, -slope * (sign / slope.norm()))?,
        (true, [x, ..]) => Frame::new(origin, -slope * (sign / slope.norm()), x.1)?,
        (false, []) => Frame::WORLD,
        (false, [x]) => Frame::new(origin, Frame::from_z(origin, x.1)?.x(), x.1)?,
        (false, [x, y, ..]) => Frame::new(origin, x.1.cross(&y.1), x.1)?,
    };
    Ok(Quadric { frame, radii, standard, factor: sign * scale })
}
