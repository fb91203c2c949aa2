//! Follows the curve in which two surfaces meet, from one known point to the next.
//!
//! Each step is at once a piece of the spline: it is taken only if the polynomial through its
//! points lies on both surfaces. That one test also keeps it from jumping to another branch.

use std::f64::consts::TAU;

use smallvec::SmallVec;
use spokeshave_curves::Curve3;
use spokeshave_math::internal::roots;
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Bounds3, Frame, Point2, Point3, Vector3};
use spokeshave_surfaces::{ParametricSurface, Surface};

use super::fit::{self, DEGREE, Fitter, Piece};
use super::probe::{Foot, Probe};
use crate::scene::Spot;

/// The most that one piece turns, in radians.
const MAX_TURN: f64 = 0.7;
/// Two branches that leave a point within this many radians are the same.
const SAME_BRANCH: f64 = 0.03;
/// Pieces lie within this share of the touching distance of both surfaces.
const FIT_SHARE: f64 = 1.0 / 16.0;

/// A point at which arcs start and end.
#[derive(Debug, Clone)]
pub(crate) struct Stop {
    at: OnBoth,
    /// Whether the surfaces are tangent there, or one comes to a point.
    singular: bool,
    /// How far it is from the surfaces.
    gap: f64,
    /// The directions in which arcs are known to leave it.
    taken: SmallVec<[Vector3; 4]>,
}

impl Stop {
    pub(crate) fn point(&self) -> Point3 {
        self.at.point
    }

    /// Says that an edge already leaves it along a unit vector.
    pub(crate) fn take(&mut self, direction: Vector3) {
        self.taken.push(direction);
    }

    fn is_taken(&self, direction: Vector3) -> bool {
        self.taken.iter().any(|taken| (taken - direction).norm() < SAME_BRANCH)
    }
}

/// The trail was lost near this point.
pub(crate) struct Lost(pub(crate) Point3);

/// A point with its foot on each surface.
#[derive(Debug, Clone, Copy)]
struct OnBoth {
    point: Point3,
    feet: [Foot; 2],
}

impl OnBoth {
    /// The tangent of the curve, as long as the sine of the angle between the surfaces.
    fn along(&self) -> Vector3 {
        self.feet[0].normal.cross(&self.feet[1].normal)
    }

    /// The direction in which the curve left a point nearby. The chord has turned half as far from
    /// it as the tangent here has, unless the surfaces are too near tangent for one.
    fn heading_from(&self, start: Point3) -> Vector3 {
        let (chord, along) = ((self.point - start).normalize(), self.along().normalize());
        let turn = along * along.dot(&chord).signum() - chord;
        if turn.norm() < MAX_TURN / 2.0 { (chord - turn).normalize() } else { chord }
    }

    fn gap(&self) -> f64 {
        self.feet[0].height.abs().max(self.feet[1].height.abs())
    }
}

pub(crate) struct Marcher<'a> {
    probes: [&'a Probe<'a>; 2],
    within: Bounds3,
    tolerance: f64,
    /// A distance over which tangent surfaces part clearly.
    nearby: f64,
    fitter: Fitter,
    pub(crate) stops: Vec<Stop>,
    pieces: Vec<Piece>,
    /// Where arcs that found no stop left the faces.
    pub(crate) exits: Vec<Point3>,
}

impl<'a> Marcher<'a> {
    pub(crate) fn new(probes: [&'a Probe<'a>; 2], within: Bounds3, tolerance: f64) -> Self {
        let nearby = 8.0 * (tolerance * within.diagonal()).sqrt();
        Self {
            probes,
            within,
            tolerance,
            nearby,
            fitter: Fitter::new(),
            stops: Vec::new(),
            pieces: Vec::new(),
            exits: Vec::new(),
        }
    }

    /// Adds a stop at about `point`, which may be `slack` off the surfaces.
    pub(crate) fn add_stop(&mut self, point: Point3, slack: f64) {
        let rough = OnBoth { point, feet: self.probes.map(|probe| probe.foot(point)) };
        let is_tangent = rough.along().norm() * self.within.diagonal() < self.nearby / 4.0;
        let exact = (!is_tangent && self.tip_at(point).is_none())
            .then(|| self.solve(point, rough.along().normalize(), &rough))
            .flatten()
            .filter(|exact| (exact.point - point).norm() * rough.along().norm() <= 4.0 * slack);
        let at = exact.unwrap_or(rough);
        self.stops.push(Stop {
            at,
            singular: exact.is_none(),
            gap: at.gap(),
            taken: SmallVec::new(),
        });
    }

    /// Whether a point is at a stop, as far as tangent surfaces can tell.
    pub(crate) fn is_at_singular_stop(&self, point: Point3) -> bool {
        self.stops.iter().any(|stop| stop.singular && (stop.point() - point).norm() <= self.nearby)
    }

    /// Whether an arc that has been traced passes through a point.
    pub(crate) fn has_traced(&self, point: Point3) -> bool {
        self.pieces.iter().any(|piece| piece.passes(point, self.nearby / 64.0))
    }

    /// Every arc that leaves a stop, has not been traced, and does not start out where `spot` says outside;
    /// each with the stop at which it ends.
    pub(crate) fn arcs_from(
        &mut self,
        stop: usize,
        spot: impl Fn(Point3) -> Spot,
    ) -> Result<Vec<(Curve3, usize)>, Lost> {
        let start = self.stops[stop].point();
        let others = self.stops.iter().enumerate().filter(|&(other, _)| other != stop);
        let room = others
            .map(|(_, other)| 0.3 * (other.point() - start).norm())
            .fold(self.nearby, f64::min);
        let mut arcs = Vec::new();
        for beside in self.ways_out(&self.stops[stop], room) {
            let direction = match &self.stops[stop] {
                Stop { singular: true, .. } => beside.heading_from(start),
                Stop { at, .. } => {
                    at.along().normalize() * at.along().dot(&(beside.point - start)).signum()
                }
            };
            if self.stops[stop].is_taken(direction) || spot(beside.point) == Spot::Outside {
                continue;
            }
            let first = self.pieces.len();
            self.stops[stop].take(direction);
            let Some(end) = self.trace(stop, beside, direction, &spot)? else { continue };
            let pieces = &self.pieces[first..];
            self.stops[end].take(-pieces[pieces.len() - 1].tangents()[1]);
            arcs.push((fit::join(pieces).map_err(|_| Lost(start))?, end));
        }
        Ok(arcs)
    }

    /// Which surface comes to a point here, and at which pole.
    fn tip_at(&self, point: Point3) -> Option<(usize, spokeshave_surfaces::Pole)> {
        (0..2).filter(|&i| !matches!(self.probes[i].surface, Surface::Sphere(_))).find_map(|i| {
            let poles = self.probes[i].surface.poles(self.tolerance);
            Some((
                i,
                poles
                    .into_iter()
                    .find(|pole| (pole.point - point).norm() <= 4.0 * self.tolerance)?,
            ))
        })
    }

    /// A point of each branch at about `radius` from a stop.
    fn ways_out(&self, stop: &Stop, radius: f64) -> SmallVec<[OnBoth; 4]> {
        const SAMPLES: usize = 48;
        if !stop.singular {
            let along = stop.at.along().normalize();
            return [along, -along]
                .into_iter()
                .filter_map(|way| self.solve(stop.point() + way * radius, way, &stop.at))
                .collect();
        }
        // Go round the stop on one surface, and see where that passes through the other.
        let tip = self.tip_at(stop.point());
        let own = tip.map_or(0, |tip| tip.0);
        let (probe, foot) = (self.probes[own], stop.at.feet[own]);
        let Ok(frame) = Frame::from_z(foot.point, foot.normal) else { return SmallVec::new() };
        let around = |turn: f64| {
            let on_own = match tip {
                Some((_, pole)) => {
                    let (free, surface) = (
                        probe.surface.domain().interval(pole.fixed.other().index()),
                        probe.surface,
                    );
                    let at = surface.derivatives(pole.fixed.pair(pole.value, free.at(turn)));
                    let step = radius / [at.du, at.dv][pole.fixed.index()].norm();
                    let uv: Point2 = pole
                        .fixed
                        .pair(pole.value + if pole.upper { -step } else { step }, free.at(turn));
                    probe.foot_near(surface.point(uv), uv)
                }
                None => probe.foot_near(
                    frame.to_world(
                        Point3::new((TAU * turn).cos(), (TAU * turn).sin(), 0.0) * radius,
                    ),
                    foot.uv,
                ),
            };
            let mut feet = [on_own; 2];
            feet[1 - own] = self.probes[1 - own].foot_near(on_own.point, stop.at.feet[1 - own].uv);
            OnBoth { point: on_own.point, feet }
        };
        let height = |turn: f64| around(turn).feet[1 - own].height;
        let noise = (2.0 * stop.gap).max(self.tolerance * FIT_SHARE * FIT_SHARE);
        let samples = (0..SAMPLES)
            .map(|i| (i as f64 + 0.3) / SAMPLES as f64)
            .map(|turn| (turn, height(turn)));
        let mut clear: Vec<(f64, f64)> = samples.filter(|sample| sample.1.abs() > noise).collect();
        clear.extend(clear.first().map(|&(turn, height)| (turn + 1.0, height)));
        let changes = clear.windows(2).filter(|pair| pair[0].1 * pair[1].1 < 0.0);
        changes
            .filter_map(|pair| roots::bracketed(height, pair[0].0, pair[1].0))
            .map(around)
            .collect()
    }

    /// The point of both surfaces in the plane through `point` with the given normal, by Newton's
    /// method on their tangent planes.
    fn solve(&self, mut point: Point3, across: Vector3, near: &OnBoth) -> Option<OnBoth> {
        const MAX_STEPS: usize = 12;
        let enough =
            (self.tolerance * FIT_SHARE.powi(3)).max(ROUNDING / 16.0 * point.coords.amax());
        let mut feet = near.feet;
        for _ in 0..MAX_STEPS {
            feet = [0, 1].map(|i| self.probes[i].foot_near(point, feet[i].uv));
            let [a, b] = feet;
            let step = (b.normal.cross(&across) * a.height + across.cross(&a.normal) * b.height)
                / -a.normal.cross(&b.normal).dot(&across);
            if a.height.abs().max(b.height.abs()) <= enough {
                return Some(OnBoth { point, feet });
            }
            let length = step.norm();
            if length.is_nan() || length > self.within.diagonal() {
                return None;
            }
            point += step;
            // The next step would be the square of this one.
            if length * length <= enough * self.nearby * a.normal.cross(&b.normal).norm() {
                return Some(OnBoth { point, feet: feet.map(|foot| Foot { height: 0.0, ..foot }) });
            }
        }
        None
    }

    /// The piece between two points, if one will do. `seed` has feet near its start.
    fn fit(
        &self,
        [from, to]: [Point3; 2],
        seed: &OnBoth,
        heading: Vector3,
        allowed: f64,
    ) -> Option<Piece> {
        let (length, across) = ((to - from).norm(), (to - from).normalize());
        let bulge = (heading / heading.dot(&across) - across) * length;
        let mut on_curve = [*seed; DEGREE + 1];
        (on_curve[0].point, on_curve[DEGREE].point) = (from, to);
        let mut offset = bulge;
        for i in 1..DEGREE {
            // The distance from the chord is about a parabola, whose height the last node tells.
            let share = self.fitter.nodes[i];
            let on_chord = from.lerp(&to, share);
            on_curve[i] =
                self.solve(on_chord + offset * (share * (1.0 - share)), across, &on_curve[i - 1])?;
            offset = (on_curve[i].point - on_chord) / (share * (1.0 - share));
            if offset.norm() > length {
                return None;
            }
        }
        let piece = self.fitter.through(&on_curve.map(|at| at.point));
        let fits = [(3, 3), (0, 1), (6, 6)].into_iter().all(|(gap, near)| {
            let point = piece.point(0.5 * (self.fitter.nodes[gap] + self.fitter.nodes[gap + 1]));
            (0..2).all(|i| {
                self.probes[i].foot_near(point, on_curve[near].feet[i].uv).height.abs() <= allowed
            })
        });
        let [start, end] = piece.tangents();
        (fits && (start - heading).norm() < SAME_BRANCH && (end - start).norm() < 1.5 * MAX_TURN)
            .then_some(piece)
    }

    /// Adds pieces up to the next stop, and returns that; `None` if the arc is not wanted after all.
    fn trace(
        &mut self,
        start: usize,
        mut seed: OnBoth,
        mut heading: Vector3,
        spot: impl Fn(Point3) -> Spot,
    ) -> Result<Option<usize>, Lost> {
        const MAX_TRIES: usize = 20_000;
        let (first, mut point, mut gap) =
            (self.pieces.len(), self.stops[start].point(), self.stops[start].gap);
        let longest = self
            .probes
            .iter()
            .map(|probe| 2.0 * probe.feature)
            .fold(self.within.diagonal() / 2.0, f64::min);
        let beside = seed.point;
        let (mut step, mut bend) = (longest / 2.0, Vector3::zeros());
        for _ in 0..MAX_TRIES {
            let allowed = |gap: f64| (FIT_SHARE * self.tolerance).max(4.0 * gap);
            // It may only pass a stop that is clearly to one side.
            let ahead = self.stops.iter().enumerate().filter_map(|(index, stop)| {
                let (offset, distance) = (stop.point() - point, (stop.point() - point).norm());
                (distance > 0.0
                    && distance <= 1.5 * step
                    && offset.dot(&heading) > distance * MAX_TURN.cos())
                .then_some((index, distance))
            });
            let mut end = None;
            let mut next = None;
            if let Some((index, distance)) = ahead.min_by(|a, b| a.1.total_cmp(&b.1)) {
                let stop = &self.stops[index];
                next = self.fit([point, stop.point()], &seed, heading, allowed(gap.max(stop.gap)));
                (end, step) = (next.map(|_| index), step.min(0.55 * distance));
            }
            if next.is_none() {
                let guess = point + heading * step + bend * (step * step / 2.0);
                let reached = self.solve(guess, heading, &seed).filter(|at| {
                    (at.point - point).normalize().dot(&heading) > (MAX_TURN / 2.0).cos()
                });
                next = reached
                    .and_then(|at| self.fit([point, at.point], &seed, heading, allowed(gap)));
                seed = reached.filter(|_| next.is_some()).unwrap_or(seed);
            }
            let Some(piece) = next else {
                step *= 0.6;
                if step < self.tolerance {
                    break;
                }
                continue;
            };

            if self.pieces.len() == first && spot(piece.point(0.5)) == Spot::Outside {
                return Ok(None);
            }
            self.pieces.push(piece);
            if end.is_some() {
                return Ok(end);
            }
            let [before, after] = piece.tangents();
            let along = seed.along().normalize();
            (point, gap, heading) = (seed.point, 0.0, along * along.dot(&after).signum());
            bend = (after - before) / piece.chord().norm();
            step = (1.3 * step).min(longest).min(0.9 * MAX_TURN / bend.norm());
            if self.within.distance_to(point) > self.nearby {
                break;
            }
        }
        self.give_up(first, beside, &spot).map(|()| None).ok_or(Lost(point))
    }

    /// Drops the pieces from `first` on, of an arc that passed `beside` and found no stop. That is
    /// a loss only if it was last seen inside both faces.
    fn give_up(
        &mut self,
        first: usize,
        beside: Point3,
        spot: impl Fn(Point3) -> Spot,
    ) -> Option<()> {
        const STEPS: usize = 4;
        const HALVINGS: usize = 40;
        let pieces = self.pieces.split_off(first);
        let at = |along: f64| {
            let index = (along as usize).min(pieces.len() - 1);
            pieces[index].point(along - index as f64)
        };
        let is_inside = |along: &f64| spot(at(*along)) == Spot::Inside;
        let mut steps = (1..=STEPS * pieces.len()).map(|step| step as f64 / STEPS as f64);
        let Some(mut inside) = steps.find(is_inside) else {
            // Along an edge with a gap, tangent surfaces may cross anyhow. That cuts no face.
            return (spot(beside) != Spot::Inside).then_some(());
        };
        let mut outside = steps.find(|along| !is_inside(along))?;
        for _ in 0..HALVINGS {
            let middle = 0.5 * (inside + outside);
            *if is_inside(&middle) { &mut inside } else { &mut outside } = middle;
        }
        self.exits.push(at(outside));
        Some(())
    }
}
