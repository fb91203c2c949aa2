/// A number that cannot stand where it was given.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ValueError {
    /// NaN, infinite, or beyond [`LARGEST`](crate::tolerance::LARGEST).
    #[error(
        "{name} must be a finite number no larger than {:e}, but is {value:?}",
        crate::tolerance::LARGEST
    )]
    #[non_exhaustive]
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
    #[non_exhaustive]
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
