use spokeshave_math::internal::check;
use spokeshave_math::tolerance::{ANGULAR, LARGEST, SMALLEST};
use spokeshave_math::{Interval, Point, ValueError, Vector};

/// Why a curve cannot be made. Indices count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// A single number or vector that cannot stand where it was given.
    #[error(transparent)]
    Value(#[from] ValueError),
    /// An entry of a list that is NaN, infinite or too large to compute with.
    #[error("{name} {index} must be finite and no larger than {LARGEST:e}, but holds {value:?}")]
    #[non_exhaustive]
    NotFinite {
        /// What the list holds.
        name: &'static str,
        /// The entry.
        index: usize,
        /// The number.
        value: f64,
    },
    /// A degree of zero, or above [`limits::DEGREE`](crate::limits::DEGREE).
    #[error("the degree must be from 1 to {}, but is {degree}", crate::limits::DEGREE)]
    #[non_exhaustive]
    Degree {
        /// The degree.
        degree: usize,
    },
    /// A list that is too short.
    #[error("at least {needed} {name} are needed, but there are {found}")]
    #[non_exhaustive]
    TooFew {
        /// What the list holds.
        name: &'static str,
        /// The shortest length that will do.
        needed: usize,
        /// Its length.
        found: usize,
    },
    /// A list whose length does not go with the others.
    #[error("there must be {expected} {name}, but there are {found}")]
    #[non_exhaustive]
    Count {
        /// What the list holds.
        name: &'static str,
        /// The length that the others call for.
        expected: usize,
        /// Its length.
        found: usize,
    },
    /// An index past the end of a list.
    #[error("there is no {name} {index}; there are {count}, counted from 0")]
    #[non_exhaustive]
    Index {
        /// What the list holds.
        name: &'static str,
        /// The index.
        index: usize,
        /// The length of the list.
        count: usize,
    },
    /// A knot or parameter that is out of order.
    #[error("{name} {index} is {value:?}, which cannot follow {previous:?}")]
    #[non_exhaustive]
    OutOfOrder {
        /// What the list holds.
        name: &'static str,
        /// The entry.
        index: usize,
        /// Its value.
        value: f64,
        /// The value before it.
        previous: f64,
    },
    /// A knot that is repeated so often that the curve would break there.
    #[error("knot {index} repeats {value:?} more than the {allowed} times that the degree allows")]
    #[non_exhaustive]
    KnotMultiplicity {
        /// The first knot too many.
        index: usize,
        /// Its value.
        value: f64,
        /// The degree inside the domain, and one more at its ends.
        allowed: usize,
    },
    /// A negative weight.
    #[error("weight {index} must not be negative, but is {value:?}")]
    #[non_exhaustive]
    NegativeWeight {
        /// The control point.
        index: usize,
        /// Its weight.
        value: f64,
    },
    /// Every weight that counts at a parameter is zero.
    #[error("weight {index} is zero, and so is every other that counts at parameter {parameter:?}")]
    #[non_exhaustive]
    ZeroDenominator {
        /// One of the control points.
        index: usize,
        /// Where the curve has no point.
        parameter: f64,
    },
    /// A parameter range that is empty, not finite, or more than the curve has.
    #[error("the parameter range {range} must be {expected}")]
    #[non_exhaustive]
    Range {
        /// The range.
        range: Interval,
        /// What it must be, in words.
        expected: &'static str,
    },
    /// A point to be interpolated that is the same as the one before it.
    #[error("point {index} repeats the point before it; leave one out")]
    #[non_exhaustive]
    RepeatedPoint {
        /// The point.
        index: usize,
    },
    /// The change asked for would move the curve too far.
    #[error(
        "{action} would move the curve by {deviation:e}, but the tolerance is {tolerance:e}; allow more, or leave it as it is"
    )]
    #[non_exhaustive]
    Tolerance {
        /// The change.
        action: &'static str,
        /// How far the curve would move.
        deviation: f64,
        /// How far it may.
        tolerance: f64,
    },
    /// The data describe no curve of the kind asked for.
    #[error("{reason}")]
    #[non_exhaustive]
    Degenerate {
        /// What is wrong with them.
        reason: &'static str,
    },
}

/// Passes an entry of a list whose numbers are all finite.
pub(crate) fn check_entry(name: &'static str, index: usize, of: &[f64]) -> Result<(), CurveError> {
    match of.iter().find(|&&x| check::finite(name, x).is_err()) {
        Some(&value) => Err(CurveError::NotFinite { name, index, value }),
        None => Ok(()),
    }
}

pub(crate) fn check_points<const D: usize>(
    points: Vec<impl Into<Point<D>>>,
    needed: usize,
) -> Result<Vec<Point<D>>, CurveError> {
    if points.len() < needed {
        return Err(CurveError::TooFew { name: "points", needed, found: points.len() });
    }
    let points: Vec<Point<D>> = points.into_iter().map(Into::into).collect();
    for (index, point) in points.iter().enumerate() {
        check_entry("point", index, point.coords.as_slice())?;
    }
    Ok(points)
}

pub(crate) fn check_count(
    name: &'static str,
    expected: usize,
    found: usize,
) -> Result<(), CurveError> {
    if expected == found { Ok(()) } else { Err(CurveError::Count { name, expected, found }) }
}

pub(crate) fn check_range(range: Interval) -> Result<Interval, CurveError> {
    if range.start >= -LARGEST && range.end <= LARGEST && range.length() >= SMALLEST {
        Ok(range)
    } else {
        Err(CurveError::Range { range, expected: "finite, with its start below its end" })
    }
}

/// Passes a range no longer than `period`, give or take the rounding of its ends.
pub(crate) fn check_lap(range: Interval, period: f64) -> Result<Interval, CurveError> {
    if check_range(range)?.length() <= period * (1.0 + ANGULAR) {
        Ok(range)
    } else {
        Err(CurveError::Range { range, expected: "at most one period long" })
    }
}

/// The unit vector along the part of `b` that is perpendicular to `a`, if the two span a plane.
pub(crate) fn check_plane<const D: usize>(
    name: &'static str,
    a: Vector<D>,
    b: Vector<D>,
) -> Result<Vector<D>, ValueError> {
    let (a, b) = (check::direction(name, a)?, check::direction(name, b)?);
    let across = (b - a * a.dot(&b)).try_normalize(ANGULAR).ok_or(ValueError::Parallel { name })?;
    Ok((across - a * a.dot(&across)).normalize())
}
