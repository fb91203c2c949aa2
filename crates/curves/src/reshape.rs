//! The operations that make one curve from another: trimming, reversal and affine maps.

use spokeshave_math::nalgebra::SMatrix;
use spokeshave_math::{Frame, Interval, Point, Transform, Vector};

use crate::{Bezier, Curve, Curve2, Curve3, CurveError, HermiteSpline, Polyline};

/// An affine map from `D` to `E` dimensions.
pub(crate) struct Map<const D: usize, const E: usize> {
    pub(crate) linear: SMatrix<f64, E, D>,
    pub(crate) offset: Vector<E>,
}

impl<const D: usize, const E: usize> Map<D, E> {
    pub(crate) fn point(&self, point: Point<D>) -> Point<E> {
        (self.linear * point.coords + self.offset).into()
    }

    pub(crate) fn vector(&self, vector: Vector<D>) -> Vector<E> {
        self.linear * vector
    }
}

impl<const D: usize> Curve<D> {
    /// The curve with `range` as its domain and the same point at each parameter. On a periodic
    /// curve the range may lie anywhere and be up to one period long.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let arch = Curve::from(Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?);
    /// assert_eq!(arch.trimmed(Interval::new(0.5, 1.0))?.start(), arch.point(0.5));
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline(never)]
    pub fn trimmed(&self, range: Interval) -> Result<Self, CurveError> {
        Ok(match self {
            Self::Line(line) => line.trimmed(range)?.into(),
            Self::Circle(circle) => circle.trimmed(range)?.into(),
            Self::Ellipse(ellipse) => ellipse.trimmed(range)?.into(),
            Self::Parabola(parabola) => parabola.trimmed(range)?.into(),
            Self::Hyperbola(hyperbola) => hyperbola.trimmed(range)?.into(),
            Self::Helix(helix) => helix.trimmed(range)?.into(),
            Self::Hermite(hermite) => hermite.trimmed(range)?,
            Self::Polyline(Polyline(nurbs)) => Polyline(nurbs.trimmed(range)?).into(),
            Self::HermiteSpline(HermiteSpline(nurbs)) => {
                let piece = nurbs.trimmed(range)?;
                // Across the closing point it may have a corner.
                HermiteSpline::try_from(piece.clone()).map_or(piece.into(), Self::from)
            }
            Self::Bezier(Bezier(nurbs)) => match nurbs.trimmed(range)? {
                piece if piece.points().len() == nurbs.points().len() => Bezier(piece).into(),
                across_closing_point => across_closing_point.into(),
            },
            Self::Nurbs(nurbs) => nurbs.trimmed(range)?.into(),
        })
    }

    /// The curve run backwards over the same domain: `t` becomes `start + end - t`.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let arch = Curve::from(Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?);
    /// assert_eq!(arch.reversed().point(0.25), arch.point(0.75));
    /// # Ok::<(), CurveError>(())
    /// ```
    #[must_use]
    #[inline(never)]
    pub fn reversed(&self) -> Self {
        match self {
            Self::Line(line) => line.reversed().into(),
            Self::Circle(circle) => circle.reversed().into(),
            Self::Ellipse(ellipse) => ellipse.reversed().into(),
            Self::Parabola(parabola) => parabola.reversed().into(),
            Self::Hyperbola(hyperbola) => hyperbola.reversed().into(),
            Self::Helix(helix) => helix.reversed().into(),
            Self::Hermite(hermite) => hermite.reversed().into(),
            Self::Polyline(Polyline(nurbs)) => Polyline(nurbs.reversed()).into(),
            Self::HermiteSpline(HermiteSpline(nurbs)) => HermiteSpline(nurbs.reversed()).into(),
            Self::Bezier(Bezier(nurbs)) => Bezier(nurbs.reversed()).into(),
            Self::Nurbs(nurbs) => nurbs.reversed().into(),
        }
    }

    /// The image under an affine map, with the same parameter. A circle becomes an ellipse unless
    /// the map keeps angles in its plane.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let ring = Curve::from(Circle::in_frame(&Frame::WORLD, 2.0)?);
    /// let oval = ring.transformed(&Transform3::stretching([2.0, 1.0, 1.0]))?;
    /// assert_eq!(oval.kind_name(), "ellipse");
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline(never)]
    pub fn transformed(&self, transform: &Transform<D>) -> Result<Self, CurveError> {
        transform.check()?;
        // The image may be too large or too thin to stand. Trimming runs the constructor's checks.
        self.mapped(&Map { linear: transform.linear(), offset: transform.offset() })
            .trimmed(self.domain())
    }

    pub(crate) fn mapped<const E: usize>(&self, map: &Map<D, E>) -> Curve<E> {
        match self {
            Self::Line(line) => line.mapped(map).into(),
            Self::Circle(circle) => circle.mapped(map),
            Self::Ellipse(ellipse) => ellipse.mapped(map).into(),
            Self::Parabola(parabola) => parabola.mapped(map).into(),
            Self::Hyperbola(hyperbola) => hyperbola.mapped(map).into(),
            Self::Helix(helix) => helix.mapped(map).into(),
            Self::Hermite(hermite) => hermite.mapped(map).into(),
            Self::Polyline(Polyline(nurbs)) => Polyline(nurbs.mapped(map)).into(),
            Self::HermiteSpline(HermiteSpline(nurbs)) => HermiteSpline(nurbs.mapped(map)).into(),
            Self::Bezier(Bezier(nurbs)) => Bezier(nurbs.mapped(map)).into(),
            Self::Nurbs(nurbs) => nurbs.mapped(map).into(),
        }
    }
}

impl Curve2 {
    /// The same curve in a frame's xy plane, with the same parameter.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let arch = Curve::from(Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?);
    /// assert_eq!(arch.placed(&Frame::WORLD).point(0.5), Point3::new(1.0, 1.0, 0.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn placed(&self, frame: &Frame) -> Curve3 {
        let linear = SMatrix::from_columns(&[frame.x(), frame.y()]);
        self.mapped(&Map { linear, offset: frame.origin().coords })
    }
}
