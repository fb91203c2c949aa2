/// A number that cannot stand where it was given.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ValueError {
    /// NaN, infinite, or beyond [`LARGEST`](crate::tolerance::LARGEST).
    #[error(
        "{name} must be a finite number no larger than {:e}, but is {value:?}",
        crate::tolerance::LARGEST
    )]
    NotFinite {
        /// What the number stands for.
        name: &'static str,
        /// The number.
        value: f64,
    },
    /// Negative, zero, or below [`SMALLEST`](crate::tolerance::SMALLEST).
    #[error(
        "{name} must be positive (at least {:e}), but is {value:?}",
        crate::tolerance::SMALLEST
    )]
    NotPositive {
        /// What the number stands for.
        name: &'static str,
        /// The number.
        value: f64,
    },
    /// Outside the range that makes sense for it.
    #[error("{name} must be {expected}, but is {value:?}")]
    OutOfRange {
        /// What the number stands for.
        name: &'static str,
        /// The number.
        value: f64,
        /// The range, in words.
        expected: &'static str,
    },
    /// A vector that has no direction.
    #[error("{name} must not be the zero vector")]
    ZeroVector {
        /// What the vector stands for.
        name: &'static str,
    },
    /// Two directions that must span a plane and do not.
    #[error("{name} must not be parallel")]
    Parallel {
        /// What the two directions stand for.
        name: &'static str,
    },
    /// A transform that flattens space.
    #[error("the transform flattens space, so it has no inverse; is a scale factor zero?")]
    Singular,
}

/// The checks that constructors run on their arguments.
pub mod check {
    use super::ValueError;
    use crate::tolerance::{LARGEST, SMALLEST};
    use crate::{Point, Vector};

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
    pub fn point<const D: usize>(
        name: &'static str,
        point: Point<D>,
    ) -> Result<Point<D>, ValueError> {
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
}
