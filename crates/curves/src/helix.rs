use std::f64::consts::{FRAC_PI_4, TAU};

use serde::{Deserialize, Serialize};
use spokeshave_math::internal::check;
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Frame, Interval, Point, Vector};

use crate::error::{check_plane, check_range};
use crate::kind::{Kind, check_ends, equal_pieces};
use crate::reshape::Map;
use crate::segment::Segment;
use crate::{CurveDerivatives, CurveError, DerivativeBounds, Ellipse, ParametricCurve};

/// The helix `center + a cos t + b sin t + advance · t`, or its image under an affine map.
///
/// Its three vectors are independent, so there is none in the plane.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<D>")]
pub struct Helix<const D: usize> {
    center: Point<D>,
    semi_diameters: [Vector<D>; 2],
    advance: Vector<D>,
    domain: Interval,
}

impl Helix<3> {
    /// The helix that starts on a frame's x axis and turns counter-clockwise about its z axis,
    /// rising by `pitch` each turn. A negative pitch makes it sink, and so left-handed.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let helix = Helix::new(&Frame::WORLD, 2.0, 5.0, 3.0)?;
    /// assert!((helix.point(helix.domain().end) - Point3::new(2.0, 0.0, 15.0)).norm() < 1e-12);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(frame: &Frame, radius: f64, pitch: f64, turns: f64) -> Result<Self, CurveError> {
        let radius = check::positive("the radius", radius)?;
        check::positive("the size of the pitch", pitch.abs())?;
        let domain = Interval::new(0.0, TAU * check::positive("the number of turns", turns)?);
        let semi_diameters = [frame.x() * radius, frame.y() * radius];
        Self { center: frame.origin(), semi_diameters, advance: frame.z() * (pitch / TAU), domain }
            .trimmed(domain)
    }
}

impl<const D: usize> Helix<D> {
    /// The point of the axis at parameter 0.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let helix = Helix::new(&Frame::WORLD, 2.0, 5.0, 3.0)?;
    /// assert_eq!(helix.center(), Point3::origin());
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
    /// let helix = Helix::new(&Frame::WORLD, 2.0, 5.0, 3.0)?;
    /// assert_eq!(helix.semi_diameters()[0], Vector3::x() * 2.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn semi_diameters(&self) -> [Vector<D>; 2] {
        self.semi_diameters
    }

    /// How far it moves along its axis for each radian.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let helix = Helix::new(&Frame::WORLD, 2.0, 5.0, 3.0)?;
    /// assert_eq!(helix.advance().z, 5.0 / std::f64::consts::TAU);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn advance(&self) -> Vector<D> {
        self.advance
    }

    /// What is left without the advance.
    fn section(&self) -> Ellipse<D> {
        let [a, b] = self.semi_diameters;
        Ellipse { center: self.center, a, b, domain: self.domain }
    }

    pub(crate) fn trimmed(&self, range: Interval) -> Result<Self, CurveError> {
        let ([a, b], name) =
            (self.semi_diameters, "the helix's axis and the plane that it turns in");
        let across = check_plane("the helix's semi-diameters", a, b)?;
        check_plane(name, a, self.advance)?;
        check_plane(name, across, self.advance - a * (a.dot(&self.advance) / a.norm_squared()))?;
        if check_range(range)?.length() > TAU * crate::limits::HELIX_TURNS as f64 {
            return Err(CurveError::Range { range, expected: "at most 10000 turns long" });
        }
        check_ends(Self { domain: range, ..*self })
    }

    pub(crate) fn reversed(&self) -> Self {
        let sum = self.domain.start + self.domain.end;
        let [a, b] = self.section().diameters_at(sum);
        Self {
            center: self.center + self.advance * sum,
            semi_diameters: [a, -b],
            advance: -self.advance,
            ..*self
        }
    }

    pub(crate) fn mapped<const E: usize>(&self, map: &Map<D, E>) -> Helix<E> {
        Helix {
            center: map.point(self.center),
            semi_diameters: self.semi_diameters.map(|v| map.vector(v)),
            advance: map.vector(self.advance),
            domain: self.domain,
        }
    }
}

impl<const D: usize> ParametricCurve<D> for Helix<D> {
    fn domain(&self) -> Interval {
        self.domain
    }

    fn derivatives(&self, t: f64) -> CurveDerivatives<D> {
        let CurveDerivatives { point, first, second } = self.section().derivatives(t);
        CurveDerivatives { point: point + self.advance * t, first: first + self.advance, second }
    }
}

impl<const D: usize> Kind<D> for Helix<D> {
    /// Taylor polynomials about the middle of each eighth of a turn. Their error is at most
    /// (π/8)¹²/12! of the radius, which is below `ROUNDING`.
    fn segments(&self, range: Interval, visit: &mut dyn FnMut(Segment<D>)) {
        const DEGREE: usize = 11;
        for piece in equal_pieces(range, FRAC_PI_4) {
            let [radial, along] = self.section().diameters_at(piece.middle());
            let half = 0.5 * piece.length();
            let coefficient = |k: usize| {
                let scale = (1..=k).map(|i| half / i as f64).product::<f64>();
                scale
                    * if k == 1 {
                        along + self.advance
                    } else {
                        [radial, along, -radial, -along][k % 4]
                    }
            };
            // Horner's rule in the Bernstein basis, where the variable has the coefficients -1, 1.
            let mut offsets = [Vector::zeros(); DEGREE + 1];
            offsets[0] = coefficient(DEGREE);
            for n in 1..=DEGREE {
                let constant = if n < DEGREE { coefficient(DEGREE - n) } else { Vector::zeros() };
                for i in (0..=n).rev() {
                    let share = i as f64 / n as f64;
                    offsets[i] = offsets[i.saturating_sub(1)] * share - offsets[i] * (1.0 - share)
                        + constant;
                }
            }
            visit(Segment::polynomial(self.point(piece.middle()), offsets, piece));
        }
    }

    fn derivative_bounds(&self, range: Interval) -> DerivativeBounds {
        let section = self.section().derivative_bounds(range);
        let lean = self.semi_diameters.map(|v| v.dot(&self.advance));
        let squared =
            section.first.powi(2) + self.advance.norm_squared() + 2.0 * lean[0].hypot(lean[1]);
        DerivativeBounds { first: squared.sqrt() * (1.0 + ROUNDING), ..section }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<const D: usize> {
    center: Point<D>,
    semi_diameters: [Vector<D>; 2],
    advance: Vector<D>,
    domain: Interval,
}

impl<const D: usize> TryFrom<Stored<D>> for Helix<D> {
    type Error = CurveError;

    fn try_from(
        Stored { center, semi_diameters, advance, domain }: Stored<D>,
    ) -> Result<Self, CurveError> {
        Self { center, semi_diameters, advance, domain }.trimmed(domain)
    }
}
