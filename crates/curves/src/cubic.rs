use serde::{Deserialize, Serialize};
use spokeshave_math::{Interval, Matrix, Vector};

use crate::error::check_entry;
use crate::{Curve, CurveDerivatives, CurveError, Hermite, ParametricCurve};

/// A way to state a cubic on 0..1 by four geometric conditions.
///
/// The curve is `[u³ u² u 1] · matrix · geometry`, or equally the sum of each condition times its
/// blending function.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum CubicBasis {
    /// The two end points, and then the derivatives at them.
    Hermite,
    /// Four Bézier control points.
    Bezier,
    /// Four control points of a uniform B-spline.
    BSpline,
    /// Four points, of which the curve joins the middle two.
    Cardinal {
        /// 0 for a Catmull-Rom spline; at 1 the derivatives at the points vanish.
        tension: f64,
    },
}

impl CubicBasis {
    /// The basis matrix, by rows, which go with u³, u², u and 1.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// assert_eq!(CubicBasis::Hermite.matrix()[0], [2.0, -2.0, 1.0, 1.0]);
    /// ```
    pub fn matrix(self) -> [[f64; 4]; 4] {
        match self {
            Self::Hermite => {
                [[2., -2., 1., 1.], [-3., 3., -2., -1.], [0., 0., 1., 0.], [1., 0., 0., 0.]]
            }
            Self::Bezier => {
                [[-1., 3., -3., 1.], [3., -6., 3., 0.], [-3., 3., 0., 0.], [1., 0., 0., 0.]]
            }
            Self::BSpline => {
                [[-1., 3., -3., 1.], [3., -6., 3., 0.], [-3., 0., 3., 0.], [1., 4., 1., 0.]]
                    .map(|row| row.map(|entry| entry / 6.0))
            }
            Self::Cardinal { tension } => {
                let s = 0.5 * (1.0 - tension);
                [
                    [-s, 2. - s, s - 2., s],
                    [2. * s, s - 3., 3. - 2. * s, -s],
                    [-s, 0., s, 0.],
                    [0., 1., 0., 0.],
                ]
            }
        }
    }

    /// The four blending functions at `u`.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// assert_eq!(CubicBasis::Bezier.blend(0.5), [0.125, 0.375, 0.375, 0.125]);
    /// ```
    pub fn blend(self, u: f64) -> [f64; 4] {
        let matrix = self.matrix();
        std::array::from_fn(|column| matrix.iter().fold(0.0, |sum, row| sum * u + row[column]))
    }
}

/// The parametric cubic `a u³ + b u² + c u + d` on 0..1, in algebraic form.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "[Vector<D>; 4]")]
pub struct Cubic<const D: usize>(pub(crate) [Vector<D>; 4]);

impl<const D: usize> Cubic<D> {
    /// The cubic with the coefficients `[a, b, c, d]`, highest power first.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let twisted = Cubic::new([[0.0, 0.0, 1.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0; 3]])?;
    /// assert_eq!(twisted.point(0.5), Point3::new(0.5, 0.25, 0.125));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(coefficients: [impl Into<Vector<D>>; 4]) -> Result<Self, CurveError> {
        coefficients.map(Into::into).try_into()
    }

    /// The cubic that meets four conditions.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let points = [[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    /// let cubic = Cubic::from_geometry(CubicBasis::Cardinal { tension: 0.0 }, points)?;
    /// assert_eq!(cubic.point(1.0), Point2::new(3.0, 2.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn from_geometry(
        basis: CubicBasis,
        geometry: [impl Into<Vector<D>>; 4],
    ) -> Result<Self, CurveError> {
        Self::new(apply(basis.matrix(), Self::new(geometry)?.0))
    }

    /// The coefficients, highest power first.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let hermite = Hermite::new([[1.0, 2.0], [3.0, 4.0]], [[1.0, 5.0], [1.0, -3.0]])?;
    /// assert_eq!(Cubic::from(hermite).coefficients()[3], Vector2::new(1.0, 2.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn coefficients(&self) -> [Vector<D>; 4] {
        self.0
    }

    /// The four conditions that state it in a basis. A cardinal basis of tension 1 has none.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let hermite = Hermite::new([[1.0, 2.0], [3.0, 4.0]], [[1.0, 5.0], [1.0, -3.0]])?;
    /// let geometry = Cubic::from(hermite).geometry(CubicBasis::Hermite).unwrap();
    /// assert_eq!(geometry[3], Vector2::new(1.0, -3.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn geometry(&self, basis: CubicBasis) -> Option<[Vector<D>; 4]> {
        // Rows read as columns transpose the matrix, and writing them out transposes it back.
        let inverse = Matrix::<4>::from(basis.matrix()).try_inverse()?;
        inverse.iter().all(|entry| entry.is_finite()).then(|| apply(inverse.into(), self.0))
    }
}

pub(crate) fn apply<const D: usize>(matrix: [[f64; 4]; 4], to: [Vector<D>; 4]) -> [Vector<D>; 4] {
    matrix.map(|row| row.iter().zip(to).map(|(&factor, vector)| vector * factor).sum())
}

impl<const D: usize> ParametricCurve<D> for Cubic<D> {
    fn domain(&self) -> Interval {
        Interval::UNIT
    }

    fn derivatives(&self, u: f64) -> CurveDerivatives<D> {
        let [a, b, c, d] = self.0;
        CurveDerivatives {
            point: (((a * u + b) * u + c) * u + d).into(),
            first: (a * (3.0 * u) + b * 2.0) * u + c,
            second: a * (6.0 * u) + b * 2.0,
        }
    }
}

impl<const D: usize> TryFrom<[Vector<D>; 4]> for Cubic<D> {
    type Error = CurveError;

    fn try_from(coefficients: [Vector<D>; 4]) -> Result<Self, CurveError> {
        for (index, coefficient) in coefficients.iter().enumerate() {
            check_entry("coefficient", index, coefficient.as_slice())?;
        }
        Ok(Self(coefficients))
    }
}

impl<const D: usize> From<Cubic<D>> for Curve<D> {
    fn from(cubic: Cubic<D>) -> Self {
        Hermite::from(cubic).into()
    }
}
