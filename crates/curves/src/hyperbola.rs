use serde::{Deserialize, Serialize};
use spokeshave_math::internal::check;
use spokeshave_math::{Frame, Interval, Point, Vector};

use crate::error::{check_plane, check_range};
use crate::kind::{Kind, bounds_at_ends, check_ends, conic_deviation, equal_pieces};
use crate::reshape::Map;
use crate::segment::{Pace, Segment, Weighted};
use crate::{CurveDerivatives, CurveError, DerivativeBounds, ParametricCurve};

/// An arc of the branch `center + a cosh t + b sinh t` of a hyperbola.
///
/// The semi-diameters `a` and `b` need not be perpendicular, so that an affine map keeps the
/// parameter.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<D>")]
pub struct Hyperbola<const D: usize> {
    center: Point<D>,
    /// The coefficients of e⁻ᵗ and eᵗ. Unlike `a` and `b`, they do not cancel far along a branch.
    asymptotes: [Vector<D>; 2],
    domain: Interval,
}

impl<const D: usize> Hyperbola<D> {
    /// The arc over `domain`.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let branch = Hyperbola::new([0.0, 0.0], [3.0, 0.0], [0.0, 4.0], Interval::UNIT)?;
    /// assert_eq!(branch.point(0.0), Point2::new(3.0, 0.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(
        center: impl Into<Point<D>>,
        a: impl Into<Vector<D>>,
        b: impl Into<Vector<D>>,
        domain: Interval,
    ) -> Result<Self, CurveError> {
        let (a, b) = (a.into(), b.into());
        check_plane("the hyperbola's semi-diameters", a, b)?;
        Self { center: center.into(), asymptotes: [(a - b) * 0.5, (a + b) * 0.5], domain }
            .trimmed(domain)
    }

    /// Where the asymptotes cross.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let hyperbola = Hyperbola::in_frame(&Frame::WORLD, 3.0, 4.0, Interval::new(-1.0, 1.0))?;
    /// assert_eq!(hyperbola.center(), Point3::origin());
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn center(&self) -> Point<D> {
        self.center
    }

    /// The vectors `a` and `b`.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let hyperbola = Hyperbola::in_frame(&Frame::WORLD, 3.0, 4.0, Interval::new(-1.0, 1.0))?;
    /// assert_eq!(hyperbola.semi_diameters(), [Vector3::x() * 3.0, Vector3::y() * 4.0]);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn semi_diameters(&self) -> [Vector<D>; 2] {
        self.diameters_at(0.0)
    }

    /// The parameter of the vertex, which may lie outside the domain.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let hyperbola = Hyperbola::in_frame(&Frame::WORLD, 3.0, 4.0, Interval::new(-1.0, 1.0))?;
    /// assert_eq!(hyperbola.vertex_parameter(), 0.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn vertex_parameter(&self) -> f64 {
        0.5 * (self.asymptotes[0].norm() / self.asymptotes[1].norm()).ln()
    }

    /// The real and the imaginary semi-axis, which are perpendicular.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let hyperbola = Hyperbola::in_frame(&Frame::WORLD, 3.0, 4.0, Interval::new(-1.0, 1.0))?;
    /// assert_eq!(hyperbola.principal_axes().map(|axis| axis.norm()), [3.0, 4.0]);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn principal_axes(&self) -> [Vector<D>; 2] {
        self.diameters_at(self.vertex_parameter())
    }

    fn diameters_at(&self, t: f64) -> [Vector<D>; 2] {
        let (falling, rising) = (self.asymptotes[0] / t.exp(), self.asymptotes[1] * t.exp());
        [rising + falling, rising - falling]
    }

    pub(crate) fn trimmed(&self, range: Interval) -> Result<Self, CurveError> {
        check::point("the centre", self.center)?;
        check_plane("the hyperbola's asymptotes", self.asymptotes[0], self.asymptotes[1])?;
        check_ends(Self { domain: check_range(range)?, ..*self })
    }

    pub(crate) fn reversed(&self) -> Self {
        let scale = (self.domain.start + self.domain.end).exp();
        Self { asymptotes: [self.asymptotes[1] * scale, self.asymptotes[0] / scale], ..*self }
    }

    pub(crate) fn mapped<const E: usize>(&self, map: &Map<D, E>) -> Hyperbola<E> {
        let asymptotes = self.asymptotes.map(|v| map.vector(v));
        Hyperbola { center: map.point(self.center), asymptotes, domain: self.domain }
    }
}

impl Hyperbola<3> {
    /// The branch `(real cosh t, imaginary sinh t)` in a frame's xy plane, as STEP states it.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let hyperbola = Hyperbola::in_frame(&Frame::WORLD, 3.0, 4.0, Interval::new(-1.0, 1.0))?;
    /// assert_eq!(hyperbola.point(0.0), Point3::new(3.0, 0.0, 0.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn in_frame(
        frame: &Frame,
        real: f64,
        imaginary: f64,
        domain: Interval,
    ) -> Result<Self, CurveError> {
        let a = frame.x() * check::positive("the real semi-axis", real)?;
        let b = frame.y() * check::positive("the imaginary semi-axis", imaginary)?;
        Self::new(frame.origin(), a, b, domain)
    }
}

impl<const D: usize> ParametricCurve<D> for Hyperbola<D> {
    fn domain(&self) -> Interval {
        self.domain
    }

    fn derivatives(&self, t: f64) -> CurveDerivatives<D> {
        let [radial, first] = self.diameters_at(t);
        CurveDerivatives { point: self.center + radial, first, second: radial }
    }
}

impl<const D: usize> Kind<D> for Hyperbola<D> {
    fn segments(&self, range: Interval, visit: &mut dyn FnMut(Segment<D>)) {
        // Pieces this short have weights near 1.
        for piece in equal_pieces(range, 2.0) {
            let [radial, along] = self.diameters_at(piece.middle());
            let (sinh, cosh) = ((0.5 * piece.length()).sinh(), (0.5 * piece.length()).cosh());
            let apex = Weighted { v: radial * (-sinh * sinh), w: cosh };
            visit(Segment::conic(
                self.center + radial * cosh,
                along * sinh,
                apex,
                piece,
                Pace::Hyperbolic,
            ));
        }
    }

    fn derivative_bounds(&self, range: Interval) -> DerivativeBounds {
        bounds_at_ends(self, range)
    }

    fn chord_deviation(&self, range: Interval) -> f64 {
        conic_deviation(self, range)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<const D: usize> {
    center: Point<D>,
    asymptotes: [Vector<D>; 2],
    domain: Interval,
}

impl<const D: usize> TryFrom<Stored<D>> for Hyperbola<D> {
    type Error = CurveError;

    fn try_from(Stored { center, asymptotes, domain }: Stored<D>) -> Result<Self, CurveError> {
        Self { center, asymptotes, domain }.trimmed(domain)
    }
}
