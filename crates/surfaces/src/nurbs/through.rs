//! Patches through given points and curves.

use spokeshave_curves::{Curve3, Knots, Nurbs, ParametricCurve, Spacing};
use spokeshave_math::internal::{Banded, check};
use spokeshave_math::tolerance::{self, ANGULAR};
use spokeshave_math::{Bounds3, Point3, Vector3};

use super::{Homogeneous, NurbsSurface};
use crate::{BezierPatch, Parameter, SurfaceError};

/// What a bicubic Hermite patch is at one of its corners.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HermiteCorner {
    /// The point.
    pub point: Point3,
    /// The derivative by u.
    pub du: Vector3,
    /// The derivative by v.
    pub dv: Vector3,
    /// The mixed derivative. With zero twists the patch is Ferguson's.
    pub twist: Vector3,
}

impl BezierPatch {
    /// The bicubic Hermite patch with the corners `corners[u][v]`.
    pub fn hermite(corners: [[HermiteCorner; 2]; 2]) -> Result<Self, SurfaceError> {
        const STEPS: [f64; 4] = [0.0, 1.0 / 3.0, -1.0 / 3.0, 0.0];
        let point = |i: usize, j: usize| {
            let (corner, s, t) = (corners[i / 2][j / 2], STEPS[i], STEPS[j]);
            corner.point + (corner.du * s + corner.dv * t + corner.twist * (s * t))
        };
        Self::new((0..4).map(|i| (0..4).map(|j| point(i, j)).collect()).collect())
    }
}

impl NurbsSurface {
    /// The B-spline patch through `points[u][v]`, on the unit square. A degree that is too high
    /// for the number of points is lowered.
    ///
    /// Rows and columns get the mean of their own chord-length parameters. One that is a single
    /// point has no say in that, and becomes a pole.
    pub fn interpolate(
        points: Vec<Vec<impl Into<Point3>>>,
        degrees: [usize; 2],
    ) -> Result<Self, SurfaceError> {
        let counts = [points.len(), points.first().map_or(0, Vec::len)];
        let points = super::flatten("points", super::into_points(points), counts)?;
        for (k, &point) in points.iter().enumerate() {
            let (row, column) = (k / counts[1], k % counts[1]);
            check::point("a coordinate", point).map_err(|cause| SurfaceError::ControlPoint {
                row,
                column,
                cause,
            })?;
        }
        let same = tolerance::modeling(&points.iter().copied().collect::<Bounds3>());
        let [us, vs] = Parameter::BOTH.map(|along| {
            let (axis, strides) = (along.index(), [counts[1], 1]);
            let found = counts[axis];
            if found < 2 {
                return Err(SurfaceError::TooFewPoints { along, found });
            }
            let mut steps = vec![0.0; found - 1];
            for line in 0..counts[1 - axis] {
                let at = |k: usize| points[line * strides[1 - axis] + k * strides[axis]];
                let chords = (1..found).map(|k| (at(k) - at(k - 1)).norm());
                let length: f64 = chords.clone().sum();
                if length > same {
                    steps.iter_mut().zip(chords).for_each(|(step, chord)| *step += chord / length);
                }
            }
            // Laid along a line, the steps are chords, and a row that repeats is a point that does.
            let line = steps.iter().scan(0.0, |sum, step| {
                *sum += step;
                Some(*sum)
            });
            let line: Vec<Point3> =
                [0.0].into_iter().chain(line).map(|x| Point3::new(x, 0.0, 0.0)).collect();
            let sites = Spacing::Chordal.parameters(&line)?;
            let spline = Nurbs::interpolate(line, degrees[axis].min(found - 1), &Spacing::Chordal)?;
            Ok((spline.knots().clone(), sites))
        });
        let values = points.iter().map(|point| (point - points[0]).push(1.0)).collect();
        Self::solve([us?, vs?], values, points[0], false)
    }

    /// The straight lines from `first` at v = 0 to `second` at v = 1, on the unit square. They join
    /// points at equal shares of the domains of the curves' NURBS forms.
    pub fn ruled(first: &Curve3, second: &Curve3) -> Result<Self, SurfaceError> {
        let rails = Rails::new(first, second);
        let across = (Knots::clamped_uniform(1, 2)?, vec![0.0, 1.0]);
        let (along, origin) = (rails.space(0)?, first.start());
        let row = |&u: &f64| {
            let (ends, weight) = rails.at(u);
            ends.map(|end| (end - origin).push(1.0) * weight)
        };
        let values = along.1.iter().flat_map(row).collect();
        Self::solve([along, across], values, origin, rails.is_rational())
    }

    /// The bilinearly blended Coons patch inside four curves, exactly and on the unit square.
    ///
    /// The first is the side v = 0. The others follow round the patch, and may run either way.
    pub fn coons(sides: [&Curve3; 4]) -> Result<Self, SurfaceError> {
        let same =
            tolerance::modeling(&sides.iter().map(|side| side.bounds()).collect::<Bounds3>());
        let gap = |side: &Curve3, point: Point3| {
            (side.start() - point).norm().min((side.end() - point).norm())
        };
        let backwards = gap(sides[1], sides[0].end()) > same;
        let mut ring = [0, 1, 2, 3].map(|i| sides[i].clone());
        if backwards {
            ring.swap(1, 3);
        }
        for i in 1..=4 {
            let corner = ring[i - 1].end();
            if i < 4 && (ring[i].start() - corner).norm() > same {
                ring[i] = ring[i].reversed();
            }
            let gap = (ring[i % 4].start() - corner).norm();
            if gap > same {
                return Err(SurfaceError::OpenCorner { near: corner, gap });
            }
        }
        let rails =
            [Rails::new(&ring[0], &ring[2].reversed()), Rails::new(&ring[3].reversed(), &ring[1])];
        let (spaces, origin) = ([rails[0].space(1)?, rails[1].space(1)?], ring[0].start());
        let [first, last] = [0.0, 1.0].map(|u| rails[0].at(u).0);
        let columns: Vec<_> = spaces[1].1.iter().map(|&v| (v, rails[1].at(v))).collect();
        let mut values = Vec::new();
        for &u in &spaces[0].1 {
            let ([bottom, top], weight) = rails[0].at(u);
            let bulges = [bottom - first[0].lerp(&last[0], u), top - first[1].lerp(&last[1], u)];
            values.extend(columns.iter().map(|&(v, ([left, right], other))| {
                (left.lerp(&right, u) - origin + bulges[0].lerp(&bulges[1], v)).push(1.0)
                    * (weight * other)
            }));
        }
        Self::solve(spaces, values, origin, rails.iter().any(Rails::is_rational))
    }

    /// The patch on the given knots that has `values`, relative to `origin`, at the grid of sites.
    fn solve(
        spaces: [(Knots, Vec<f64>); 2],
        mut values: Vec<Homogeneous>,
        origin: Point3,
        rational: bool,
    ) -> Result<Self, SurfaceError> {
        let counts = [spaces[0].1.len(), spaces[1].1.len()];
        let strides = [counts[1], 1];
        for (axis, (knots, sites)) in spaces.iter().enumerate() {
            let mut matrix = Banded::zeros(sites.len(), knots.degree());
            for (row, &site) in sites.iter().enumerate() {
                knots
                    .basis(site)
                    .iter()
                    .filter(|&(_, share)| share != 0.0)
                    .for_each(|(column, share)| matrix[(row, column)] = share);
            }
            let factors = matrix
                .factor()
                .ok_or(SurfaceError::NoArea { reason: "its points are spaced too unevenly" })?;
            for line in 0..counts[1 - axis] {
                let places = (0..sites.len()).map(|k| line * strides[1 - axis] + k * strides[axis]);
                let mut column: Vec<Homogeneous> = places.clone().map(|k| values[k]).collect();
                factors.solve(&mut column);
                places.zip(column).for_each(|(k, value)| values[k] = value);
            }
        }
        let points = values.iter().map(|value| origin + value.xyz() / value.w).collect();
        let weights = rational.then(|| values.iter().map(|value| value.w).collect());
        Self::from_rows(spaces.map(|(knots, _)| knots), points, weights)
    }
}

/// Two opposite sides of a patch. Times their common denominator, any blend of them is a
/// polynomial spline on known knots, so interpolating it there reproduces it exactly.
struct Rails([Nurbs<3>; 2]);

impl Rails {
    fn new(first: &Curve3, second: &Curve3) -> Self {
        Self([first.to_nurbs(), second.to_nurbs()])
    }

    fn is_rational(&self) -> bool {
        self.0.iter().any(|rail| rail.weights().is_some())
    }

    /// The rails whose denominators differ.
    fn denominators(&self) -> impl Iterator<Item = &Nurbs<3>> {
        let [a, b] = &self.0;
        let is_shared = a.weights() == b.weights() && a.knots() == b.knots();
        self.0.iter().skip(usize::from(is_shared)).filter(|rail| rail.weights().is_some())
    }

    /// Both points at a share of the way along, and the common denominator.
    fn at(&self, share: f64) -> ([Point3; 2], f64) {
        let denominator = |rail: &Nurbs<3>| {
            let (weights, basis) = (
                rail.weights().unwrap_or_default(),
                rail.knots().basis(rail.knots().domain().at(share)),
            );
            basis.iter().map(|(i, value)| value * weights[i]).sum::<f64>() / weights[0]
        };
        let points = self.0.each_ref().map(|rail| rail.point(rail.knots().domain().at(share)));
        (points, self.denominators().map(denominator).product())
    }

    /// Knots for the rails and for polynomials of degree `blend`, and their Greville sites.
    fn space(&self, blend: usize) -> Result<(Knots, Vec<f64>), SurfaceError> {
        let polynomial = self.0.iter().filter(|rail| rail.weights().is_none()).map(Nurbs::degree);
        let degree = polynomial.fold(blend, usize::max)
            + self.denominators().map(Nurbs::degree).sum::<usize>();
        let mut joints: Vec<(f64, usize)> = Vec::new();
        for knots in self.0.iter().map(Nurbs::knots) {
            let breaks = knots.breakpoints();
            let repeats = |t: f64| (degree - knots.degree() + knots.multiplicity(t)).min(degree);
            joints.extend(
                breaks[1..breaks.len() - 1]
                    .iter()
                    .map(|&t| (knots.domain().fraction_of(t), repeats(t))),
            );
        }
        joints.sort_by(|a, b| a.0.total_cmp(&b.0));
        joints.dedup_by(|next, kept| {
            let is_same = next.0 - kept.0 <= ANGULAR;
            kept.1 = if is_same { kept.1.max(next.1) } else { kept.1 };
            is_same
        });
        let all = [(0.0, degree + 1)].into_iter().chain(joints).chain([(1.0, degree + 1)]);
        let knots =
            Knots::new(degree, all.flat_map(|(t, times)| std::iter::repeat_n(t, times)).collect())?;
        let site =
            |run: &[f64]| (run.iter().sum::<f64>() / degree as f64).clamp(run[0], run[degree - 1]);
        let sites =
            knots.values()[1..].windows(degree).take(knots.point_count()).map(site).collect();
        Ok((knots, sites))
    }
}
