//! The curves of a NURBS patch along which one parameter is constant, and what its sides tell.

use spokeshave_curves::{Curve3, Knots, Nurbs};
use spokeshave_math::tolerance::RELATIVE;
use spokeshave_math::{Bounds2, Bounds3, Interval, Point3};

use super::evaluate::basis;
use super::{Homogeneous, NurbsSurface};
use crate::{Parameter, Pole, SurfaceError};

/// Opposite sides closer than this share of a patch's size are one curve. It is wider than the
/// modelling tolerance, since exchange files round the control points of closed patches.
const CLOSURE: f64 = 100.0 * RELATIVE;

impl NurbsSurface {
    /// The curve on which the parameter `fixed` has the given value. Its own parameter is the
    /// patch's other one, over `range`.
    pub fn iso_curve(
        &self,
        fixed: Parameter,
        value: f64,
        range: Interval,
    ) -> Result<Curve3, SurfaceError> {
        let curve = self.curve_of(fixed.other(), self.iso_net(fixed, value))?;
        Ok(if range == curve.domain() { curve } else { curve.trimmed(range)? })
    }

    /// The part over a region, clamped and with the same parameters.
    pub fn trimmed(&self, region: &Bounds2) -> Result<Self, SurfaceError> {
        Parameter::BOTH.into_iter().try_fold(self.clone(), |patch, parameter| {
            let range = region.interval(parameter.index());
            patch.map_curves(parameter, |curve| Ok(curve.trimmed(range)?.to_nurbs()))
        })
    }

    /// The patch whose rows or columns are those of this one after `change`, which must treat
    /// the knots of each alike.
    pub(super) fn map_curves(
        &self,
        along: Parameter,
        change: impl Fn(Curve3) -> Result<Nurbs<3>, SurfaceError>,
    ) -> Result<Self, SurfaceError> {
        let count = |parameter| self.knots(parameter).point_count();
        let curves = (0..count(along.other()))
            .map(|line| {
                let net = (0..count(along)).map(|k| self.homogeneous_at(along, k, line)).collect();
                change(self.curve_of(along, net)?)
            })
            .collect::<Result<Vec<_>, _>>()?;
        let mut knots: [Knots; 2] = self.0.knots.clone();
        knots[along.index()] = curves[0].knots().clone();
        let columns = knots[1].point_count();
        let (points, weights) = (0..knots[0].point_count() * columns)
            .map(|k| {
                let place = [k / columns, k % columns];
                let (curve, index) = (&curves[place[along.other().index()]], place[along.index()]);
                (curve.points()[index], curve.weights().map_or(1.0, |weights| weights[index]))
            })
            .unzip();
        Self::from_rows(knots, points, self.weights().map(|_| weights))
    }

    fn homogeneous_at(&self, parameter: Parameter, index: usize, other: usize) -> Homogeneous {
        let [row, column] = if parameter == Parameter::U { [index, other] } else { [other, index] };
        self.0.homogeneous[row * self.columns() + column]
    }

    fn iso_net(&self, fixed: Parameter, value: f64) -> Vec<Homogeneous> {
        let (knots, value) = (self.knots(fixed), self.wrapped(fixed.index(), value));
        let (first, [shares]) =
            basis::<{ spokeshave_curves::limits::DEGREE + 1 }, 1>(knots, knots.degree(), value);
        let blend = |other: usize| {
            (0..=knots.degree())
                .map(|k| self.homogeneous_at(fixed, first + k, other) * shares[k])
                .sum()
        };
        (0..self.knots(fixed.other()).point_count()).map(blend).collect()
    }

    fn curve_of(&self, along: Parameter, net: Vec<Homogeneous>) -> Result<Curve3, SurfaceError> {
        let knots = self.knots(along).clone();
        let points = net.iter().map(|&point| self.project(point)).collect();
        Ok(Curve3::from(match self.weights() {
            Some(_) => Nurbs::rational(knots, points, net.iter().map(|point| point.w).collect())?,
            None => Nurbs::new(knots, points)?,
        }))
    }

    /// Whether the two sides on which `fixed` is constant are one curve, point for point.
    pub(super) fn sides_meet(&self, fixed: Parameter) -> bool {
        let (range, size) = (self.knots(fixed).domain(), self.control_bounds().diagonal());
        let [first, last, middle] =
            [range.start, range.end, range.at(0.4)].map(|t| self.iso_net(fixed, t));
        let apart = |a: &Homogeneous, b: &Homogeneous| (self.project(*a) - self.project(*b)).norm();
        let widest = |net: &[Homogeneous]| {
            first.iter().zip(net).map(|(a, b)| apart(a, b)).fold(0.0, f64::max)
        };
        let proportion = last[0].w / first[0].w;
        let alike =
            first.iter().zip(&last).all(|(a, b)| (a.w * proportion - b.w).abs() <= CLOSURE * b.w);
        // A strip so thin that its sides all but meet is not closed.
        alike && widest(&last) <= CLOSURE * size && widest(&last) < CLOSURE.sqrt() * widest(&middle)
    }

    pub(super) fn collapsed_sides(&self, tolerance: f64) -> Vec<Pole> {
        let sides = Parameter::BOTH.into_iter().flat_map(|fixed| {
            let range = self.knots(fixed).domain();
            [(fixed, range.start, false), (fixed, range.end, true)]
        });
        sides
            .filter_map(|(fixed, value, upper)| {
                let bounds: Bounds3 =
                    self.iso_net(fixed, value).into_iter().map(|p| self.project(p)).collect();
                let point: Point3 = bounds.center();
                (bounds.diagonal() <= tolerance).then_some(Pole { fixed, value, upper, point })
            })
            .collect()
    }
}
