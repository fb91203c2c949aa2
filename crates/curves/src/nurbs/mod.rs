mod batch;
mod edit;
mod evaluate;
mod refine;
mod spans;

use serde::{Deserialize, Serialize};
use spokeshave_math::{Bounds, Point, Vector, tolerance};

use crate::error::{check_count, check_entry, check_points};
use crate::segment::{Segment, Weighted};
use crate::{CurveError, Knots};

/// Gives a type that wraps a [`Nurbs`] its evaluation, and its conversion to one.
macro_rules! spline_kind {
    ($kind:ident) => {
        impl<const D: usize> crate::ParametricCurve<D> for $kind<D> {
            fn domain(&self) -> Interval {
                self.0.domain()
            }

            fn derivatives(&self, t: f64) -> crate::CurveDerivatives<D> {
                self.0.derivatives(t)
            }

            fn point(&self, t: f64) -> Point<D> {
                self.0.point(t)
            }
        }

        impl<const D: usize> From<$kind<D>> for Nurbs<D> {
            fn from(curve: $kind<D>) -> Self {
                curve.0
            }
        }
    };
}
pub(crate) use spline_kind;

/// A B-spline curve, rational if it has weights.
///
/// A curve whose ends meet is closed, and repeats outside its domain. An open one goes on there
/// as its end spans do.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<D>")]
pub struct Nurbs<const D: usize> {
    knots: Knots,
    points: Vec<Point<D>>,
    weights: Option<Vec<f64>>,
    #[serde(skip)]
    closed: bool,
}

impl<const D: usize> Nurbs<D> {
    /// The B-spline with the given control points. The knots need not be clamped.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let points = vec![[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    /// let spline = Nurbs::new(Knots::clamped_uniform(2, 4)?, points)?;
    /// assert_eq!(spline.point(0.5), Point2::new(2.0, 2.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(knots: Knots, points: Vec<impl Into<Point<D>>>) -> Result<Self, CurveError> {
        Self::checked(knots, check_points(points, 0)?, None)
    }

    /// The rational B-spline. A weight may be zero wherever another takes over, but not negative.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let points = vec![[0.0, 0.0], [1.0, 9.0], [2.0, 0.0]];
    /// let flat = Nurbs::rational(Knots::clamped_uniform(2, 3)?, points, vec![1.0, 0.0, 1.0])?;
    /// assert_eq!(flat.point(0.5), Point2::new(1.0, 0.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn rational(
        knots: Knots,
        points: Vec<impl Into<Point<D>>>,
        weights: Vec<f64>,
    ) -> Result<Self, CurveError> {
        Self::checked(knots, check_points(points, 0)?, Some(weights))
    }

    /// The closed uniform B-spline on 0..1 around a control polygon, as smooth where it closes as
    /// anywhere. Its first `degree` control points come again at the end.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let ring = Nurbs::periodic(3, vec![[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]])?;
    /// assert_eq!(ring.point(1.25), ring.point(0.25));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn periodic(degree: usize, points: Vec<impl Into<Point<D>>>) -> Result<Self, CurveError> {
        let points = check_points(points, 3)?;
        let knots = Knots::uniform(degree, points.len().saturating_add(degree))?;
        let wrapped = points.iter().cycle().take(knots.point_count()).copied().collect();
        Ok(Self::unchecked(knots, wrapped, None))
    }

    pub(crate) fn checked(
        knots: Knots,
        points: Vec<Point<D>>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, CurveError> {
        let points = check_points(points, knots.degree() + 1)?;
        check_count("knots", points.len() + knots.degree() + 1, knots.values().len())?;
        if let Some(weights) = &weights {
            check_weights(&knots, weights)?;
        }
        Ok(Self::unchecked(knots, points, weights))
    }

    /// For parts that are sound by construction.
    pub(crate) fn unchecked(
        knots: Knots,
        points: Vec<Point<D>>,
        weights: Option<Vec<f64>>,
    ) -> Self {
        let mut curve = Self { knots, points, weights, closed: false };
        let hull: Bounds<D> = curve.hull(0..curve.points.len()).collect();
        let [start, end] =
            [curve.knots.domain().start, curve.knots.domain().end].map(|t| curve.point_near_end(t));
        let same = tolerance::modeling(&hull);
        curve.closed = (end - start).norm() <= same && hull.diagonal() > same;
        curve
    }

    /// The curve with homogeneous control points measured from `origin`.
    pub(crate) fn from_controls(knots: Knots, origin: Point<D>, controls: &[Weighted<D>]) -> Self {
        let position = |c: &Weighted<D>| if c.w == 0.0 { Vector::zeros() } else { c.position() };
        let points = controls.iter().map(|c| origin + position(c)).collect();
        let rational = controls.iter().any(|c| c.w != 1.0);
        Self::unchecked(knots, points, rational.then(|| controls.iter().map(|c| c.w).collect()))
    }

    /// Joins segments of one degree whose ends agree in position and weight.
    pub(crate) fn from_segments(segments: &[Segment<D>]) -> Self {
        let (first, last) = (&segments[0], &segments[segments.len() - 1]);
        let degree = first.degree();
        let inner = segments[1..].iter().flat_map(|s| std::iter::repeat_n(s.range.start, degree));
        let knots = Knots::clamped(degree, first.range.including(last.range.end), inner);
        let controls = segments.iter().enumerate().flat_map(|(i, segment)| {
            segment.controls[i.min(1)..].iter().map(|c| (segment.origin + c.position(), c.w))
        });
        let (points, weights): (_, Vec<f64>) = controls.unzip();
        Self::unchecked(knots, points, weights.iter().any(|&w| w != 1.0).then_some(weights))
    }

    /// The knots and the degree.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let points = vec![[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    /// let spline = Nurbs::new(Knots::clamped_uniform(2, 4)?, points)?;
    /// assert_eq!(spline.knots().breakpoints(), [0.0, 0.5, 1.0]);
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// The degree.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let points = vec![[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    /// let spline = Nurbs::new(Knots::clamped_uniform(2, 4)?, points)?;
    /// assert_eq!(spline.degree(), 2);
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn degree(&self) -> usize {
        self.knots.degree()
    }

    /// The control points, not multiplied by their weights.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let points = vec![[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    /// let spline = Nurbs::new(Knots::clamped_uniform(2, 4)?, points)?;
    /// assert_eq!(spline.points()[1], Point2::new(1.0, 2.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn points(&self) -> &[Point<D>] {
        &self.points
    }

    /// The weights of a rational curve.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let points = vec![[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    /// let spline = Nurbs::new(Knots::clamped_uniform(2, 4)?, points)?;
    /// assert_eq!(spline.weights(), None);
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    #[inline(always)]
    pub(crate) fn weight(&self, index: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[index])
    }

    /// A control point in homogeneous coordinates, measured from `origin`.
    #[inline(always)]
    pub(crate) fn control(&self, index: usize, origin: Point<D>) -> Weighted<D> {
        Weighted::new(self.points[index] - origin, self.weight(index))
    }

    /// Those of the given control points that have any influence.
    pub(crate) fn hull(&self, indices: std::ops::Range<usize>) -> impl Iterator<Item = Point<D>> {
        indices.filter(|&i| self.weight(i) != 0.0).map(|i| self.points[i])
    }

    pub(crate) fn reversed(&self) -> Self {
        Self {
            knots: self.knots.reversed(),
            points: self.points.iter().rev().copied().collect(),
            weights: self.weights().map(|weights| weights.iter().rev().copied().collect()),
            closed: self.closed,
        }
    }

    pub(crate) fn mapped<const E: usize>(&self, map: &crate::reshape::Map<D, E>) -> Nurbs<E> {
        let points = self.points.iter().map(|&p| map.point(p)).collect();
        Nurbs::unchecked(self.knots.clone(), points, self.weights.clone())
    }

    pub(crate) fn rechecked(self) -> Result<Self, CurveError> {
        if let Some(weights) = &self.weights {
            check_weights(&self.knots, weights)?;
        }
        Ok(Self { points: check_points(self.points, 0)?, ..self })
    }
}

fn check_weights(knots: &Knots, weights: &[f64]) -> Result<(), CurveError> {
    check_count("weights", knots.point_count(), weights.len())?;
    for (index, &value) in weights.iter().enumerate() {
        check_entry("weight", index, &[value])?;
        if value < 0.0 {
            return Err(CurveError::NegativeWeight { index, value });
        }
    }
    if weights.iter().all(|&w| w >= tolerance::SMALLEST) {
        return Ok(());
    }
    // Whatever counts at a knot also counts inside the spans beside it, so knots are the test.
    let (values, degree) = (knots.values(), knots.degree());
    for parameter in knots.breakpoints() {
        let span = knots.span(parameter);
        let counts = |&i: &usize| {
            let inside = values[i] < parameter && parameter < values[i + degree + 1];
            inside || (values[i + 1] == parameter && values[i + degree] == parameter)
        };
        let mut counting = (span - degree..=span).filter(counts);
        if counting.clone().all(|i| weights[i] < tolerance::SMALLEST) {
            let index = counting.next().unwrap_or(span);
            return Err(CurveError::ZeroDenominator { index, parameter });
        }
    }
    Ok(())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<const D: usize> {
    knots: Knots,
    points: Vec<Point<D>>,
    weights: Option<Vec<f64>>,
}

impl<const D: usize> TryFrom<Stored<D>> for Nurbs<D> {
    type Error = CurveError;

    fn try_from(stored: Stored<D>) -> Result<Self, CurveError> {
        Self::checked(stored.knots, stored.points, stored.weights)
    }
}
