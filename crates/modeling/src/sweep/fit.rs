//! The motion of the profile along one leg, as a spline of stations.
//!
//! A wall is linear in the profile's point, so one fit serves all of them, the profile stays exact,
//! and walls that meet have the same rail.

use std::f64::consts::PI;
use std::iter::repeat_n;

use spokeshave_curves::Knots;
use spokeshave_math::tolerance::{RELATIVE, ROUNDING};
use spokeshave_math::{Interval, Matrix3, Point2};

use super::route::{Route, Station};
use crate::ModelingError;
use crate::skin::interpolator;

/// At this degree one Bézier piece follows about a radian of turning.
const DEGREE: usize = 7;

pub(super) struct Fit {
    pub(super) knots: Knots,
    pub(super) stations: Vec<Station>,
}

impl Fit {
    /// Halves each span of the path until a polynomial through Chebyshev points follows it.
    pub(super) fn new(
        route: &Route,
        index: usize,
        outline: &[Point2],
        reach: f64,
    ) -> Result<Self, ModelingError> {
        let leg = &route.legs[index];
        let (curve, bezier) = (&leg.curve, Knots::clamped_uniform(DEGREE, DEGREE + 1)?);
        // The even ones are interpolated, and the odd ones between them are checked.
        let shares: [f64; 2 * DEGREE + 1] =
            std::array::from_fn(|i| (1.0 - (PI * i as f64 / (2 * DEGREE) as f64).cos()) / 2.0);
        let solve = interpolator(&bezier, &Vec::from_iter(shares.into_iter().step_by(2)))?;
        let bounds = curve.bounds();
        let accuracy =
            (RELATIVE * reach).max(ROUNDING * (bounds.center().coords.amax() + bounds.diagonal()));

        let spans = curve.breakpoints(curve.domain());
        let mut pending = Vec::from_iter(spans.windows(2).rev().map(|s| Interval::new(s[0], s[1])));
        let (mut knots, mut stations) = (vec![spans[0]; DEGREE + 1], vec![route.station(index)]);
        let (mut x, mut distance) = (leg.frames[0].x(), 0.0);
        while let Some(range) = pending.pop() {
            if pending.len() + stations.len() / DEGREE > crate::limits::SWEEP_PIECES {
                return Err(ModelingError::Limit {
                    what: "pieces of a sweep",
                    limit: crate::limits::SWEEP_PIECES,
                });
            }
            let ts = shares.map(|share| range.clamp(range.at(share)));
            let frames = curve.rotation_minimizing_frames(&ts, x)?;
            let (mut exact, mut reached) = (Vec::with_capacity(ts.len()), distance);
            for (i, (frame, &t)) in frames.iter().zip(&ts).enumerate() {
                reached += curve.length_over(Interval::new(ts[i.saturating_sub(1)], t));
                let station = route.station_on(leg, frame, reached);
                let bend =
                    curve.curvature_vector(t).filter(|_| !leg.is_straight).unwrap_or_default();
                let inward = |&point: &Point2| (station.place(point) - frame.origin()).dot(&bend);
                if outline.iter().any(|point| inward(point) >= 1.0) {
                    let (near, radius) = (frame.origin(), bend.norm().recip());
                    return Err(ModelingError::TightBend { near, radius });
                }
                exact.push(station.0);
            }
            let mut controls = Vec::from_iter(exact.iter().step_by(2).map(|at| at - exact[0]));
            solve(&mut controls);
            let is_close = |(&share, at): (&f64, &Matrix3)| {
                let fitted: Matrix3 =
                    bezier.basis(share).iter().map(|(i, b)| controls[i] * b).sum();
                let error = fitted - (at - exact[0]);
                error.columns(0, 2).norm() * reach + error.column(2).norm() <= accuracy
            };
            if shares.iter().zip(&exact).all(is_close) {
                stations.extend(controls[1..].iter().map(|control| Station(control + exact[0])));
                knots.extend(repeat_n(range.end, DEGREE));
                (x, distance) = (frames[2 * DEGREE].x(), reached);
            } else if range.length() > RELATIVE * curve.domain().length() {
                let middle = range.middle();
                pending
                    .extend([Interval::new(middle, range.end), Interval::new(range.start, middle)]);
            } else {
                return Err(ModelingError::TightCorner { near: frames[0].origin() });
            }
        }
        knots.push(curve.domain().end);
        stations.pop();
        stations.push(route.station(index + 1));
        Ok(Self { knots: Knots::new(DEGREE, knots)?, stations })
    }
}
