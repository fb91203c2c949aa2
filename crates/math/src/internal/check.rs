//! The checks that constructors run on their arguments.

use crate::tolerance::{LARGEST, SMALLEST};
use crate::{Point, ValueError, Vector};

/// Passes a number that is finite and small enough to compute with.
pub fn finite(name: &'static str, value: f64) -> Result<f64, ValueError> {
    if value.abs() <= LARGEST { Ok(value) } else { Err(ValueError::NotFinite { name, value }) }
}

/// Passes a [`finite`] number above zero.
pub fn positive(name: &'static str, value: f64) -> Result<f64, ValueError> {
    if finite(name, value)? >= SMALLEST {
        Ok(value)
    } else {
        Err(ValueError::NotPositive { name, value })
    }
}

/// Passes a vector whose coordinates are all [`finite`].
pub fn vector<const D: usize>(
    name: &'static str,
    vector: Vector<D>,
) -> Result<Vector<D>, ValueError> {
    vector.iter().try_for_each(|&x| finite(name, x).map(drop))?;
    Ok(vector)
}

/// Passes a point whose coordinates are all [`finite`].
pub fn point<const D: usize>(name: &'static str, point: Point<D>) -> Result<Point<D>, ValueError> {
    vector(name, point.coords).map(Point::from)
}

/// The unit vector along a finite, non-zero vector. One that is a unit vector already comes
/// back bit for bit, so that saving and loading changes nothing.
pub fn direction<const D: usize>(
    name: &'static str,
    along: Vector<D>,
) -> Result<Vector<D>, ValueError> {
    let length = vector(name, along)?.norm();
    if (length - 1.0).abs() <= 4.0 * f64::EPSILON {
        Ok(along)
    } else if length >= SMALLEST {
        Ok(along / length)
    } else {
        Err(ValueError::ZeroVector { name })
    }
}
