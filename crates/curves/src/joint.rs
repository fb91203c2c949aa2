//! How smoothly one curve goes on from another.

use spokeshave_math::tolerance::{self, ANGULAR, RELATIVE};
use spokeshave_math::{Point, Vector};

use crate::{Bezier, Curve, CurveError, Nurbs, ParametricCurve};

/// A class of smoothness. The G classes ask about the shape, and the C classes also about the pace.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Continuity {
    /// The same point.
    C0,
    /// Also the same unit tangent.
    G1,
    /// The same point and first derivative.
    C1,
    /// G1, with the same curvature vector.
    G2,
    /// C1, with the same second derivative.
    C2,
}

/// The classes of smoothness that hold where one curve ends and another starts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Joint(Vec<Continuity>);

impl Joint {
    /// Whether a class holds. C1 and G2 can each hold without the other.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let arch = Curve::from(Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?);
    /// let joint = arch.trimmed(Interval::new(0.0, 0.5))?.joint(&arch.trimmed(Interval::new(0.5, 1.0))?);
    /// assert!(joint.is(Continuity::G1) && joint.is(Continuity::C2));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn is(&self, class: Continuity) -> bool {
        self.0.contains(&class)
    }

    /// The last of C0, G1, C1, G2 and C2 that holds, or `None` at a gap.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let arch = Curve::from(Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?);
    /// assert_eq!(arch.joint(&arch).class(), None);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn class(&self) -> Option<Continuity> {
        self.0.last().copied()
    }
}

impl<const D: usize> Curve<D> {
    /// How smoothly `next` starts where this curve ends, within the modelling tolerance.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let arch = Curve::from(Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?);
    /// let tail = Line::through([2.0, 0.0], [3.0, -2.0])?;
    /// assert_eq!(arch.joint(&tail.into()).class(), Some(Continuity::G1));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn joint(&self, next: &Self) -> Joint {
        let (end, start) = (self.domain().end, next.domain().start);
        let (a, b) = (self.derivatives(end), next.derivatives(start));
        let bounds = self.bounds().union(&next.bounds());
        let (same, size) =
            (tolerance::modeling(&bounds), bounds.diagonal().max(tolerance::SMALLEST));
        let step = self.domain().length().min(next.domain().length());
        // Each quantity is the same if the difference, acting over the whole curve, moves no point.
        let agree = |a: Vector<D>, b: Vector<D>, reach: f64| {
            (a - b).norm() <= (same / reach).max(RELATIVE * a.norm()).max(ANGULAR * b.norm())
        };
        let both = |a: Option<Vector<D>>, b: Option<Vector<D>>, reach| {
            a.zip(b).is_some_and(|(a, b)| agree(a, b, reach))
        };
        let c0 = (a.point - b.point).norm() <= same;
        let g1 = c0 && both(self.arriving_tangent(end), next.tangent(start), size);
        let c1 = c0 && agree(a.first, b.first, step);
        let g2 = g1 && both(a.curvature_vector(), b.curvature_vector(), size * size);
        let c2 = c1 && agree(a.second, b.second, step * step);
        let classes =
            [Continuity::C0, Continuity::G1, Continuity::C1, Continuity::G2, Continuity::C2];
        Joint(
            classes
                .into_iter()
                .zip([c0, g1, c1, g2, c2])
                .filter(|class| class.1)
                .map(|class| class.0)
                .collect(),
        )
    }
}

impl<const D: usize> Bezier<D> {
    /// The curve with its first one, two or three control points moved so that it goes on from the
    /// end of `previous` with the given smoothness. For G1 and G2 it keeps its speed at the start.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let arch = Curve::from(Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?);
    /// let next = Bezier::new(vec![[2.0, 0.0], [3.0, 0.0], [4.0, 0.0], [5.0, 0.0]])?;
    /// let next = next.joined_to(&arch, Continuity::C2)?;
    /// assert_eq!(arch.joint(&next.into()).class(), Some(Continuity::C2));
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn joined_to(
        &self,
        previous: &Curve<D>,
        continuity: Continuity,
    ) -> Result<Self, CurveError> {
        let (order, geometric) = match continuity {
            Continuity::C0 => (0, false),
            Continuity::G1 => (1, true),
            Continuity::C1 => (1, false),
            Continuity::G2 => (2, true),
            Continuity::C2 => (2, false),
        };
        let mut points: Vec<Point<D>> =
            crate::error::check_points(self.points().to_vec(), order + 1)?;
        if (0..=order).any(|i| self.0.weight(i) == 0.0) {
            return Err(CurveError::Degenerate {
                reason: "a control point of weight zero cannot steer the curve",
            });
        }
        let (end, domain) = (previous.domain().end, self.domain());
        let mut goal = previous.derivatives(end);
        if geometric {
            let own = self.derivatives(domain.start).first.norm();
            let speed = if own > 0.0 { own } else { goal.first.norm() };
            let bend = if order == 2 { goal.curvature_vector() } else { Some(Vector::zeros()) };
            let (tangent, bend) =
                previous.arriving_tangent(end).zip(bend).filter(|_| speed > 0.0).ok_or(
                    CurveError::Degenerate {
                        reason: "the previous curve comes to rest at its end",
                    },
                )?;
            let gain = self.derivatives(domain.start).second.dot(&tangent);
            (goal.first, goal.second) = (tangent * speed, tangent * gain + bend * (speed * speed));
        }
        // Measured from the joint, A = wC has A′ = wC′ and A″ = 2w′C′ + wC″ there.
        let (n, h, w) = (self.degree() as f64, domain.length(), |i| self.0.weight(i));
        let leg = goal.first * (w(0) * h / n);
        points[0] = goal.point;
        if order >= 1 {
            points[1] = goal.point + leg / w(1);
        }
        if order >= 2 {
            let second = goal.first * (2.0 * n * (w(1) - w(0)) * h) + goal.second * (w(0) * h * h);
            points[2] = goal.point + (second / (n * (n - 1.0)) + leg * 2.0) / w(2);
        }
        Nurbs::checked(self.knots().clone(), points, self.weights().map(<[f64]>::to_vec)).map(Self)
    }
}
