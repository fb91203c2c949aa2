use serde::{Deserialize, Serialize};
use spokeshave_math::Interval;

use crate::CurveError;
use crate::error::{check_entry, check_range};

/// A knot vector with its degree: the basis of a B-spline.
///
/// The knots never decrease. One inside the domain comes at most `degree` times, so that the
/// spline is continuous, and any other at most once more.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
}

impl Knots {
    /// Checks a knot vector, which has `degree + 1` more knots than the spline has points.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let knots = Knots::new(3, vec![0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])?;
    /// assert_eq!(knots.domain(), Interval::new(3.0, 4.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(degree: usize, values: Vec<f64>) -> Result<Self, CurveError> {
        let needed = 2 * check_degree(degree)? + 2;
        if values.len() < needed {
            return Err(CurveError::TooFew { name: "knots", needed, found: values.len() });
        }
        for (index, &value) in values.iter().enumerate() {
            check_entry("knot", index, &[value])?;
            let previous = values[index.saturating_sub(1)];
            if value < previous {
                return Err(CurveError::OutOfOrder { name: "knot", index, value, previous });
            }
        }
        let knots = Self { degree, values };
        let domain = knots.domain();
        for (index, &value) in knots.values.iter().enumerate() {
            let allowed = degree + usize::from(value <= domain.start || value >= domain.end);
            if index >= allowed && knots.values[index - allowed] == value {
                return Err(CurveError::KnotMultiplicity { index, value, allowed });
            }
        }
        check_range(domain)?;
        Ok(knots)
    }

    /// Equal spans on 0..1, with the end knots repeated so that the spline starts and ends at its
    /// control points. Textbooks call these knots open uniform.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// assert_eq!(Knots::clamped_uniform(2, 4)?.values(), [0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0]);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn clamped_uniform(degree: usize, point_count: usize) -> Result<Self, CurveError> {
        let mut knots = Self::uniform(degree, point_count)?;
        knots.values.iter_mut().for_each(|knot| *knot = Interval::UNIT.clamp(*knot));
        Ok(knots)
    }

    /// Equal spans on 0..1 that go on past both ends, so that all basis functions have one shape.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// assert_eq!(Knots::uniform(1, 3)?.values(), [-0.5, 0.0, 0.5, 1.0, 1.5]);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn uniform(degree: usize, point_count: usize) -> Result<Self, CurveError> {
        if point_count <= check_degree(degree)? {
            return Err(CurveError::TooFew {
                name: "points",
                needed: degree + 1,
                found: point_count,
            });
        }
        let knot = |i: usize| (i as f64 - degree as f64) / (point_count - degree) as f64;
        Ok(Self { degree, values: (0..=point_count + degree).map(knot).collect() })
    }

    /// The knots `inner`, between the ends of `domain` repeated `degree + 1` times.
    pub(crate) fn clamped(
        degree: usize,
        domain: Interval,
        inner: impl IntoIterator<Item = f64>,
    ) -> Self {
        let end = |knot| std::iter::repeat_n(knot, degree + 1);
        Self { degree, values: end(domain.start).chain(inner).chain(end(domain.end)).collect() }
    }

    /// The degree.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// assert_eq!(Knots::clamped_uniform(3, 5)?.degree(), 3);
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Every knot, with repeats.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// assert_eq!(Knots::clamped_uniform(1, 2)?.values(), [0.0, 0.0, 1.0, 1.0]);
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The number of basis functions, and so of control points.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let knots = Knots::new(2, vec![0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0])?;
    /// assert_eq!(knots.point_count(), 4);
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn point_count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The parameters at which the basis sums to one.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let knots = Knots::new(2, vec![0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0])?;
    /// assert_eq!(knots.domain(), Interval::new(0.0, 2.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn domain(&self) -> Interval {
        Interval::new(self.values[self.degree], self.values[self.point_count()])
    }

    /// Whether both end knots come `degree + 1` times.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// assert!(!Knots::uniform(3, 5)?.is_clamped());
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn is_clamped(&self) -> bool {
        self.domain() == Interval::new(self.values[0], self.values[self.values.len() - 1])
    }

    /// The index `i` with `values[i] <= t < values[i + 1]`. The last span is closed, and a
    /// parameter outside the domain gets the nearest span inside it that is not empty.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let knots = Knots::new(2, vec![0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0])?;
    /// assert_eq!([-1.0, 0.5, 1.0, 2.0].map(|t| knots.span(t)), [2, 2, 3, 3]);
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn span(&self, t: f64) -> usize {
        let domain = self.domain();
        let t = if t > domain.start { t } else { domain.start };
        let inner = &self.values[self.degree + 1..self.point_count()];
        if t < domain.end {
            // Knots are often about even, and then a guess saves the search.
            let guess = (((t - domain.start) * ((inner.len() + 1) as f64 / domain.length())) as u32
                as usize)
                .min(inner.len());
            if self.span_range(self.degree + guess).start <= t
                && t < self.span_range(self.degree + guess).end
            {
                return self.degree + guess;
            }
            self.degree + inner.partition_point(|&knot| knot <= t)
        } else {
            self.degree + inner.partition_point(|&knot| knot < domain.end)
        }
    }

    /// The parameters of span `span`.
    #[inline]
    pub(crate) fn span_range(&self, span: usize) -> Interval {
        Interval::new(self.values[span], self.values[span + 1])
    }

    /// The distinct knots in the domain, its ends included.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let knots = Knots::new(2, vec![0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0])?;
    /// assert_eq!(knots.breakpoints(), [0.0, 1.0, 2.0]);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn breakpoints(&self) -> Vec<f64> {
        let mut distinct = self.values[self.degree..=self.point_count()].to_vec();
        distinct.dedup();
        distinct
    }

    /// How many knots equal `t`.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let knots = Knots::new(2, vec![0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0])?;
    /// assert_eq!([0.0, 0.5, 1.0].map(|t| knots.multiplicity(t)), [3, 0, 1]);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn multiplicity(&self, t: f64) -> usize {
        self.values.partition_point(|&k| k <= t) - self.values.partition_point(|&k| k < t)
    }

    /// The knots of the same spline run backwards over the same domain.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let knots = Knots::new(1, vec![0.0, 0.0, 1.0, 4.0, 4.0])?;
    /// assert_eq!(knots.reversed().values(), [0.0, 0.0, 3.0, 4.0, 4.0]);
    /// # Ok::<(), CurveError>(())
    /// ```
    #[must_use]
    pub fn reversed(&self) -> Self {
        let Interval { start, end } = self.domain();
        let mirror = |&knot: &f64| if knot == start { end } else { start + (end - knot) };
        let mut values: Vec<f64> = self.values.iter().rev().map(mirror).collect();
        // Rounding must not merge knots that were distinct, nor push one past the end.
        let same =
            |i: usize| self.values[self.values.len() - i] == self.values[self.values.len() - 1 - i];
        for i in 1..values.len() {
            values[i] =
                if same(i) { values[i - 1] } else { values[i].max(values[i - 1].next_up()) };
        }
        let last = self.point_count();
        values[last] = end;
        for i in (self.degree + 1..last).rev() {
            values[i] =
                if same(i + 1) { values[i + 1] } else { values[i].min(values[i + 1].next_down()) };
        }
        for i in last + 1..values.len() {
            values[i] = if same(i) { values[i - 1] } else { values[i] };
        }
        Self { degree: self.degree, values }
    }
}

pub(crate) fn check_degree(degree: usize) -> Result<usize, CurveError> {
    if (1..=crate::limits::DEGREE).contains(&degree) {
        Ok(degree)
    } else {
        Err(CurveError::Degree { degree })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    degree: usize,
    values: Vec<f64>,
}

impl TryFrom<Stored> for Knots {
    type Error = CurveError;

    fn try_from(stored: Stored) -> Result<Self, CurveError> {
        Self::new(stored.degree, stored.values)
    }
}
