use spokeshave_math::{Interval, Point, Vector};

/// Evaluation, which every kind of curve has. For everything else, turn it into a
/// [`Curve`](crate::Curve).
pub trait ParametricCurve<const D: usize> {
    /// The finite range of parameters that the curve covers.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let line = Line::through([1.0, 0.0], [4.0, 4.0])?;
    /// assert_eq!(line.domain(), Interval::UNIT);
    /// # Ok::<(), CurveError>(())
    /// ```
    fn domain(&self) -> Interval;

    /// The point at a parameter, with the first two derivatives there.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let arch = Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
    /// assert_eq!(arch.derivatives(0.5).second, Vector2::new(0.0, -8.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    fn derivatives(&self, t: f64) -> CurveDerivatives<D>;

    /// The point at a parameter.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let arch = Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
    /// assert_eq!(arch.point(0.5), Point2::new(1.0, 1.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    fn point(&self, t: f64) -> Point<D> {
        self.derivatives(t).point
    }
}

/// A point of a curve with the derivatives there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CurveDerivatives<const D: usize> {
    /// C(t).
    pub point: Point<D>,
    /// C′(t).
    pub first: Vector<D>,
    /// C″(t).
    pub second: Vector<D>,
}

/// The point of a curve that is nearest to another.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint<const D: usize> {
    /// Its parameter, inside the domain.
    pub parameter: f64,
    /// The curve's point at that parameter.
    pub point: Point<D>,
    /// How far it is from the other.
    pub distance: f64,
}

impl<const D: usize> CurvePoint<D> {
    pub(crate) fn at(curve: &(impl ParametricCurve<D> + ?Sized), t: f64, target: Point<D>) -> Self {
        let parameter = curve.domain().clamp(t);
        let point = curve.point(parameter);
        Self { parameter, point, distance: (point - target).norm() }
    }

    pub(crate) fn nearer(self, other: Self) -> Self {
        if other.distance < self.distance { other } else { self }
    }
}

/// Upper bounds on how fast a piece of a curve moves and bends.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct DerivativeBounds {
    /// At least the largest |C′|.
    pub first: f64,
    /// At least the largest |C″|.
    pub second: f64,
    /// The sum of |C′(t+) − C′(t−)| over the breakpoints strictly inside.
    pub jump: f64,
}
