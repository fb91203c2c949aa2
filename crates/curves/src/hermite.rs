use serde::{Deserialize, Serialize};
use spokeshave_math::internal::check;
use spokeshave_math::{Interval, Point, Vector};

use crate::cubic::apply;
use crate::error::{check_entry, check_range};
use crate::kind::Kind;
use crate::reshape::Map;
use crate::segment::Segment;
use crate::{
    Bezier, Cubic, CubicBasis, Curve, CurveDerivatives, CurveError, DerivativeBounds, Knots, Nurbs,
    ParametricCurve,
};

/// The cubic on 0..1 with given points and derivatives at its ends: its geometric coefficients.
///
/// It converts to and from the algebraic form, [`Cubic`], with `From`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<D>")]
pub struct Hermite<const D: usize> {
    points: [Point<D>; 2],
    tangents: [Vector<D>; 2],
}

impl<const D: usize> Hermite<D> {
    /// The curve with these end points and these derivatives at them.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let hermite = Hermite::new([[1.0, 2.0], [3.0, 4.0]], [[1.0, 5.0], [1.0, -3.0]])?;
    /// assert_eq!(hermite.point(0.5), Point2::new(2.0, 4.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(
        points: [impl Into<Point<D>>; 2],
        tangents: [impl Into<Vector<D>>; 2],
    ) -> Result<Self, CurveError> {
        let (points, tangents) = (points.map(Into::into), tangents.map(Into::into));
        for index in 0..2 {
            check_entry("point", index, points[index].coords.as_slice())?;
            check_entry("tangent", index, tangents[index].as_slice())?;
        }
        Ok(Self { points, tangents })
    }

    /// The points at 0 and 1.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let hermite = Hermite::new([[1.0, 2.0], [3.0, 4.0]], [[1.0, 5.0], [1.0, -3.0]])?;
    /// assert_eq!(hermite.points()[1], Point2::new(3.0, 4.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn points(&self) -> [Point<D>; 2] {
        self.points
    }

    /// The derivatives at 0 and 1.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let hermite = Hermite::new([[1.0, 2.0], [3.0, 4.0]], [[1.0, 5.0], [1.0, -3.0]])?;
    /// assert_eq!(hermite.tangents()[1], Vector2::new(1.0, -3.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn tangents(&self) -> [Vector<D>; 2] {
        self.tangents
    }

    /// The piece between two parameters, in either order, as a Hermite curve on 0..1 again.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let hermite = Hermite::new([[1.0, 2.0], [3.0, 4.0]], [[1.0, 5.0], [1.0, -3.0]])?;
    /// assert_eq!(hermite.piece(0.0, 0.5)?.tangents()[0], Vector2::new(0.5, 2.5));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn piece(&self, from: f64, to: f64) -> Result<Self, CurveError> {
        let length = check::finite("a parameter", to)? - check::finite("a parameter", from)?;
        let ends = [from, to].map(|u| self.derivatives(u));
        Self::new(ends.map(|end| end.point), ends.map(|end| end.first * length))
    }

    /// The same curve by its four Bézier control points.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let hermite = Hermite::new([[1.0, 2.0], [3.0, 4.0]], [[1.0, 5.0], [1.0, -3.0]])?;
    /// assert_eq!(hermite.to_bezier().points()[2].y, 5.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn to_bezier(&self) -> Bezier<D> {
        let ([from, to], [leaving, arriving]) = (self.points, self.tangents);
        let points = vec![from, from + leaving / 3.0, to - arriving / 3.0, to];
        Bezier(Nurbs::unchecked(Knots::clamped(3, Interval::UNIT, []), points, None))
    }

    pub(crate) fn from_bezier(p: &[Point<D>]) -> Self {
        Self { points: [p[0], p[3]], tangents: [(p[1] - p[0]) * 3.0, (p[3] - p[2]) * 3.0] }
    }

    fn segment(&self, range: Interval) -> Segment<D> {
        let ([leaving, arriving], chord) = (self.tangents, self.points[1] - self.points[0]);
        let mut offsets = [Vector::zeros(), leaving / 3.0, chord - arriving / 3.0, chord];
        crate::bernstein::restrict(&mut offsets, range);
        Segment::polynomial(self.points[0], offsets, range)
    }

    /// A piece that keeps the parameter is a Bézier curve.
    pub(crate) fn trimmed(&self, range: Interval) -> Result<Curve<D>, CurveError> {
        Ok(if check_range(range)? == Interval::UNIT {
            Self::new(self.points, self.tangents)?.into()
        } else {
            Bezier(Bezier::from_segment(&self.segment(range)).0.rechecked()?).into()
        })
    }

    pub(crate) fn reversed(&self) -> Self {
        Self {
            points: [self.points[1], self.points[0]],
            tangents: [-self.tangents[1], -self.tangents[0]],
        }
    }

    pub(crate) fn mapped<const E: usize>(&self, map: &Map<D, E>) -> Hermite<E> {
        Hermite {
            points: self.points.map(|p| map.point(p)),
            tangents: self.tangents.map(|v| map.vector(v)),
        }
    }
}

impl<const D: usize> ParametricCurve<D> for Hermite<D> {
    fn domain(&self) -> Interval {
        Interval::UNIT
    }

    fn derivatives(&self, u: f64) -> CurveDerivatives<D> {
        // Expanded about the nearer end, it meets both ends' conditions exactly.
        let (curve, u, sign) =
            if u <= 0.5 { (*self, u, 1.0) } else { (self.reversed(), 1.0 - u, -1.0) };
        let near = Cubic::from(curve).derivatives(u);
        CurveDerivatives { first: near.first * sign, ..near }
    }
}

impl<const D: usize> Kind<D> for Hermite<D> {
    fn segments(&self, range: Interval, visit: &mut dyn FnMut(Segment<D>)) {
        visit(self.segment(range));
    }

    fn derivative_bounds(&self, range: Interval) -> DerivativeBounds {
        let mut bounds = DerivativeBounds::default();
        self.segment(Interval::UNIT).bound_derivatives(range, &mut bounds);
        bounds
    }

    fn tangent(&self, t: f64) -> Option<Vector<D>> {
        let size = (self.points[1] - self.points[0]).norm()
            + self.tangents[0].norm()
            + self.tangents[1].norm();
        let noise = spokeshave_math::tolerance::ROUNDING * size;
        self.derivatives(t).first.try_normalize(noise).or_else(|| self.to_nurbs().tangent(t))
    }

    fn arriving_tangent(&self, t: f64) -> Option<Vector<D>> {
        self.reversed().tangent(1.0 - t).map(|back| -back)
    }

    fn to_nurbs(&self) -> Nurbs<D> {
        self.to_bezier().0
    }
}

impl<const D: usize> From<Hermite<D>> for Cubic<D> {
    fn from(Hermite { points: [from, to], tangents: [leaving, arriving] }: Hermite<D>) -> Self {
        let [a, b, c, _] =
            apply(CubicBasis::Hermite.matrix(), [Vector::zeros(), to - from, leaving, arriving]);
        Self([a, b, c, from.coords])
    }
}

impl<const D: usize> From<Cubic<D>> for Hermite<D> {
    fn from(cubic: Cubic<D>) -> Self {
        let ends = [0.0, 1.0].map(|u| cubic.derivatives(u));
        Self { points: ends.map(|end| end.point), tangents: ends.map(|end| end.first) }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<const D: usize> {
    points: [Point<D>; 2],
    tangents: [Vector<D>; 2],
}

impl<const D: usize> TryFrom<Stored<D>> for Hermite<D> {
    type Error = CurveError;

    fn try_from(stored: Stored<D>) -> Result<Self, CurveError> {
        Self::new(stored.points, stored.tangents)
    }
}
