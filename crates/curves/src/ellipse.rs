use std::f64::consts::{FRAC_PI_2, PI, TAU};

use serde::{Deserialize, Serialize};
use spokeshave_math::internal::check;
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Bounds, Interval, Point, Vector};

use crate::error::{check_lap, check_plane};
use crate::kind::{Kind, conic_deviation, end_bounds, equal_pieces, hull_deviation};
use crate::reshape::Map;
use crate::segment::{Pace, Segment, Weighted};
use crate::{CurveDerivatives, CurveError, DerivativeBounds, ParametricCurve};

/// The ellipse `center + a cos t + b sin t`, or an arc of it.
///
/// The semi-diameters `a` and `b` need not be perpendicular, so that an affine map keeps the
/// parameter.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<D>")]
pub struct Ellipse<const D: usize> {
    pub(crate) center: Point<D>,
    pub(crate) a: Vector<D>,
    pub(crate) b: Vector<D>,
    pub(crate) domain: Interval,
}

impl<const D: usize> Ellipse<D> {
    /// The whole ellipse, on 0..2π, with the given conjugate semi-diameters.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let ellipse = Ellipse::new([0.0, 0.0], [2.0, 0.0], [0.0, 1.0])?;
    /// assert_eq!(ellipse.point(0.0), Point2::new(2.0, 0.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn new(
        center: impl Into<Point<D>>,
        a: impl Into<Vector<D>>,
        b: impl Into<Vector<D>>,
    ) -> Result<Self, CurveError> {
        let (center, a, b) = (check::point("the centre", center.into())?, a.into(), b.into());
        check_plane("the ellipse's semi-diameters", a, b)?;
        Ok(Self { center, a, b, domain: Interval::TURN })
    }

    /// The arc over a range of angles, anywhere on the real line and at most 2π long.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let ellipse = Ellipse::new([0.0, 0.0], [2.0, 0.0], [0.0, 1.0])?;
    /// assert_eq!(ellipse.trimmed(Interval::new(-1.0, 1.0))?.domain().start, -1.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn trimmed(&self, range: Interval) -> Result<Self, CurveError> {
        Ok(Self { domain: check_lap(range, TAU)?, ..Self::new(self.center, self.a, self.b)? })
    }

    /// The centre.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let ellipse = Ellipse::new([0.0, 0.0], [2.0, 0.0], [0.0, 1.0])?;
    /// assert_eq!(ellipse.center(), Point2::origin());
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn center(&self) -> Point<D> {
        self.center
    }

    /// From the centre to the points at 0 and at π/2.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let ellipse = Ellipse::new([0.0, 0.0], [2.0, 0.0], [0.0, 1.0])?;
    /// assert_eq!(ellipse.semi_diameters()[1], Vector2::new(0.0, 1.0));
    /// # Ok::<(), CurveError>(())
    /// ```
    #[inline]
    pub fn semi_diameters(&self) -> [Vector<D>; 2] {
        [self.a, self.b]
    }

    /// The parameter, from −π/2 to π/2, at an end of the major axis.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let upright = Ellipse::new([0.0, 0.0], [1.0, 0.0], [0.0, 2.0])?;
    /// assert_eq!(upright.major_parameter(), std::f64::consts::FRAC_PI_2);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn major_parameter(&self) -> f64 {
        0.5 * (2.0 * self.a.dot(&self.b)).atan2(self.a.norm_squared() - self.b.norm_squared())
    }

    /// The major and the minor semi-axis: the semi-diameters at
    /// [`major_parameter`](Self::major_parameter) and a quarter turn later.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let sheared = Ellipse::new([0.0, 0.0], [2.0, 0.0], [1.0, 1.0])?;
    /// let [major, minor] = sheared.principal_axes();
    /// assert!(major.dot(&minor).abs() < 1e-15 && major.norm() > minor.norm());
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn principal_axes(&self) -> [Vector<D>; 2] {
        self.diameters_at(self.major_parameter())
    }

    /// From the centre to the point at `t`, and the derivative there.
    #[inline]
    pub(crate) fn diameters_at(&self, t: f64) -> [Vector<D>; 2] {
        let (sin, cos) = t.sin_cos();
        [self.a * cos + self.b * sin, self.b * cos - self.a * sin]
    }

    pub(crate) fn reversed(&self) -> Self {
        let [a, b] = self.diameters_at((self.domain.start + self.domain.end) % TAU);
        Self { a, b: -b, ..*self }
    }

    pub(crate) fn mapped<const E: usize>(&self, map: &Map<D, E>) -> Ellipse<E> {
        Ellipse {
            center: map.point(self.center),
            a: map.vector(self.a),
            b: map.vector(self.b),
            domain: self.domain,
        }
    }
}

/// The first parameter from `start` on that differs from `t` by a multiple of `period`.
pub(crate) fn first_from(start: f64, t: f64, period: f64) -> f64 {
    if start <= t && t < start + period { t } else { start + (t - start).rem_euclid(period) }
}

impl<const D: usize> ParametricCurve<D> for Ellipse<D> {
    #[inline]
    fn domain(&self) -> Interval {
        self.domain
    }

    #[inline]
    fn derivatives(&self, t: f64) -> CurveDerivatives<D> {
        let [radial, first] = self.diameters_at(t);
        CurveDerivatives { point: self.center + radial, first, second: -radial }
    }
}

impl<const D: usize> Kind<D> for Ellipse<D> {
    fn segments(&self, range: Interval, visit: &mut dyn FnMut(Segment<D>)) {
        for piece in equal_pieces(range, FRAC_PI_2) {
            let [radial, along] = self.diameters_at(piece.middle());
            let (sin, cos) = (0.5 * piece.length()).sin_cos();
            let apex = Weighted { v: radial * (sin * sin), w: cos };
            visit(Segment::conic(
                self.center + radial * cos,
                along * sin,
                apex,
                piece,
                Pace::Circular,
            ));
        }
    }

    fn derivative_bounds(&self, range: Interval) -> DerivativeBounds {
        // Each derivative is a semi-diameter, longest at an end of the range or on the major axis.
        let major = self.major_parameter();
        let longest = |order: usize, peak: f64| {
            let peak = first_from(range.start, peak, PI).min(range.end);
            let lengths = [range.start, peak].map(|t| self.diameters_at(t)[order].norm());
            lengths[0].max(lengths[1]) * (1.0 + ROUNDING)
        };
        DerivativeBounds {
            first: longest(1, major + FRAC_PI_2),
            second: longest(0, major),
            jump: 0.0,
        }
    }

    fn period(&self) -> Option<f64> {
        Some(TAU)
    }

    fn bounds(&self) -> Bounds<D> {
        let mut bounds = end_bounds(self);
        for k in 0..D {
            let (peak, reach) = (self.b[k].atan2(self.a[k]), self.a[k].hypot(self.b[k]));
            let passes = |t: f64| first_from(self.domain.start, t, TAU) <= self.domain.end;
            if passes(peak) {
                bounds.max[k] = bounds.max[k].max(self.center[k] + reach);
            }
            if passes(peak + PI) {
                bounds.min[k] = bounds.min[k].min(self.center[k] - reach);
            }
        }
        bounds
    }

    fn chord_deviation(&self, range: Interval) -> f64 {
        if range.length() <= PI {
            conic_deviation(self, range)
        } else {
            hull_deviation(self, range)
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<const D: usize> {
    center: Point<D>,
    a: Vector<D>,
    b: Vector<D>,
    domain: Interval,
}

impl<const D: usize> TryFrom<Stored<D>> for Ellipse<D> {
    type Error = CurveError;

    fn try_from(stored: Stored<D>) -> Result<Self, CurveError> {
        Self::new(stored.center, stored.a, stored.b)?.trimmed(stored.domain)
    }
}
