//! What the conics share: their implicit equation, and the cone that they are cut from.

use std::f64::consts::FRAC_PI_2;

use spokeshave_math::internal::check;
use spokeshave_math::nalgebra::SMatrix;
use spokeshave_math::tolerance::{ANGULAR, RELATIVE};
use spokeshave_math::{Frame, Interval, Matrix3, Point2, Point3, ValueError, Vector2, Vector3};

use crate::reshape::Map;
use crate::{Circle, Curve, Curve2, Curve3, CurveError, Ellipse, Hyperbola, Line, Parabola};

/// The equation `a x² + b x y + c y² + d x + e y + f = 0`, negative on the side of the foci.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ImplicitConic {
    /// `[a, b, c, d, e, f]`.
    pub coefficients: [f64; 6],
}

impl ImplicitConic {
    /// The left side of the equation at a point.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let circle = Circle::new([0.0, 0.0], [1.0, 0.0], [0.0, 1.0], 2.0)?;
    /// assert_eq!(Curve::from(circle).implicit().unwrap().value([0.0, 2.0]), 0.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn value(&self, point: impl Into<Point2>) -> f64 {
        let ([a, b, c, d, e, f], p) = (self.coefficients, point.into());
        (a * p.x + b * p.y + d) * p.x + (c * p.y + e) * p.y + f
    }

    /// `b² - 4ac`: negative for an ellipse, zero for a parabola and positive for a hyperbola.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let ellipse = Ellipse::new([0.0, 0.0], [2.0, 0.0], [0.0, 1.0])?;
    /// assert_eq!(Curve::from(ellipse).implicit().unwrap().discriminant(), -1.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn discriminant(&self) -> f64 {
        let [a, b, c, ..] = self.coefficients;
        b * b - 4.0 * a * c
    }

    /// The conic that has the equation `standard` in the coordinates of `origin` and `axes`.
    fn placed(standard: [f64; 6], origin: Point2, axes: [Vector2; 2]) -> Option<Self> {
        crate::error::check_plane("", axes[0], axes[1]).ok()?;
        let [a, b, c, d, e, f] = standard;
        let form = Matrix3::new(a, b, d, 0.0, c, e, 0.0, 0.0, f);
        let columns = [axes[0].push(0.0), axes[1].push(0.0), origin.coords.push(1.0)];
        let to_local = Matrix3::from_columns(&columns).try_inverse()?;
        let q = to_local.transpose() * form * to_local;
        Some(Self {
            coefficients: [q.m11, q.m12 + q.m21, q.m22, q.m13 + q.m31, q.m23 + q.m32, q.m33],
        })
    }
}

impl Curve2 {
    /// The equation of a circle, ellipse, parabola or hyperbola; `None` for any other kind.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let ellipse = Ellipse::new([0.0, 0.0], [2.0, 0.0], [0.0, 1.0])?;
    /// let implicit = Curve::from(ellipse).implicit().unwrap();
    /// assert_eq!(implicit.coefficients, [0.25, 0.0, 1.0, 0.0, 0.0, -1.0]);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn implicit(&self) -> Option<ImplicitConic> {
        let (standard, origin, axes) = match self {
            Self::Circle(circle) => return Self::from(Ellipse::from(*circle)).implicit(),
            Self::Ellipse(e) => ([1.0, 0.0, 1.0, 0.0, 0.0, -1.0], e.center(), e.semi_diameters()),
            Self::Parabola(p) => ([1.0, 0.0, 0.0, 0.0, -1.0, 0.0], p.origin(), p.coefficients()),
            Self::Hyperbola(h) => ([-1.0, 0.0, 1.0, 0.0, 0.0, 1.0], h.center(), h.semi_diameters()),
            _ => return None,
        };
        ImplicitConic::placed(standard, origin, axes)
    }
}

impl Curve3 {
    /// The equation of a conic as seen along a frame's z axis, in that frame's x and y. It is
    /// `None` for any other kind, and for a conic seen edge on.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let ring = Curve::from(Circle::in_frame(&Frame::WORLD, 2.0)?);
    /// assert_eq!(ring.implicit_in(&Frame::WORLD).unwrap().value([2.0, 0.0]), 0.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn implicit_in(&self, frame: &Frame) -> Option<ImplicitConic> {
        let linear = SMatrix::from_rows(&[frame.x().transpose(), frame.y().transpose()]);
        self.mapped(&Map { linear, offset: -(linear * frame.origin().coords) }).implicit()
    }
}

/// The curves in which a plane cuts a double cone that has its apex at the origin of `cone` and
/// its z axis as the axis.
///
/// They are a circle, an ellipse, a parabola or the two branches of a hyperbola; for a plane
/// through the apex, two lines, one or none. Those without end are cut off `reach` to each side
/// of their axis of symmetry, and lines at `reach` from the apex.
///
/// ```
/// # use spokeshave_curves::*;
/// # use spokeshave_math::*;
/// let cut = cone_section(&Frame::WORLD, 0.5, [0.0, 0.0, 3.0], [0.0, 0.3, 1.0], 10.0)?;
/// assert_eq!(cut[0].kind_name(), "ellipse");
/// # Ok::<(), CurveError>(())
/// ```
pub fn cone_section(
    cone: &Frame,
    half_angle: f64,
    origin: impl Into<Point3>,
    normal: impl Into<Vector3>,
    reach: f64,
) -> Result<Vec<Curve3>, CurveError> {
    if !(ANGULAR..=FRAC_PI_2 - ANGULAR).contains(&half_angle) {
        let (name, expected) = ("the cone's half angle", "between 0 and π/2");
        return Err(ValueError::OutOfRange { name, value: half_angle, expected }.into());
    }
    let across = Interval::new(-check::positive("the reach", reach)?, reach);
    let n = check::direction("the plane's normal", normal.into())?;
    let offset = check::point("the plane's origin", origin.into())? - cone.origin();
    // From the foot of the apex, x runs along the shadow of the axis and y across it. The cut is
    // (d c + x s)² = cos² (d² + x² + y²), which is k x² − 2 d c s x + cos² y² = d² (c² − cos²).
    let (d, c, s) = (offset.dot(&n), cone.z().dot(&n), cone.z().cross(&n).norm());
    let plane = Frame::new(cone.origin() + n * d, n, if s > ANGULAR { cone.z() } else { cone.x() })
        .or_else(|_| Frame::new(cone.origin() + n * d, n, cone.x()))?;
    let (foot, x, y) = (plane.origin(), plane.x(), plane.y());
    let (sin, cos) = half_angle.sin_cos();
    let k = (cos - s) * (cos + s);
    let parabolic = (c.abs().atan2(s) - half_angle).abs() <= ANGULAR;

    if d.abs() <= RELATIVE * offset.norm() {
        let slope = (-k).sqrt();
        let ways = match (parabolic, k < 0.0) {
            (true, _) => vec![x],
            (false, true) => vec![x * cos + y * slope, x * cos - y * slope],
            (false, false) => Vec::new(),
        };
        return ways
            .into_iter()
            .map(|way| Ok(Line::new(cone.origin(), way.normalize(), across)?.into()))
            .collect();
    }
    if parabolic {
        let vertex = foot + x * (d * (cos * cos - c * c) / (2.0 * c * s));
        return Ok(vec![
            Parabola::new(vertex, y, x * (cos * cos / (2.0 * d * c * s)), across)?.into(),
        ]);
    }
    let center = foot + x * (d * c * s / k);
    let (a, b) = (d.abs() * cos * sin / k.abs(), d.abs() * sin / k.abs().sqrt());
    if s <= ANGULAR {
        Ok(vec![Circle::new(center, x, y, b)?.into()])
    } else if k > 0.0 {
        Ok(vec![Ellipse::new(center, x * a, y * b)?.into()])
    } else {
        let domain = Interval::new(-(reach / b).asinh(), (reach / b).asinh());
        [a, -a]
            .into_iter()
            .map(|a| Hyperbola::new(center, x * a, y * b, domain).map(Curve::from))
            .collect()
    }
}
