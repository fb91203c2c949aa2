//! Joins the traces of a face's half-edges into loops in the (u, v) plane.

use smallvec::SmallVec;
use spokeshave_math::internal::roots;
use spokeshave_math::{Bounds2, Interval, Point2, Vector2};
use spokeshave_surfaces::{Parameter, ParametricSurface, Pole, Surface};

use crate::region::{FaceRegion, signed_area};
use crate::view::View;
use crate::{FaceId, HalfEdge, HalfEdgeId, Loop, LoopId, Solid};

/// Two edges that reach a pole within this share of a turn of each other arrive together.
const SAME_MERIDIAN: f64 = 1e-4;

pub(super) enum Layout {
    /// One outer loop with its holes inside it.
    Flat,
    /// As `Flat`, but further loops run the way that an outer one does.
    Islands,
    /// The face goes round its surface.
    NeedsSeam(SeamPlan),
    /// The loops mark out no finite region.
    Unbounded,
}

/// How to cut a face open.
pub(super) struct SeamPlan {
    /// The parameter that is constant along the cut.
    pub(super) fixed: Parameter,
    /// The poles inside the face, which the cut must reach.
    pub(super) caps: Vec<Pole>,
    /// Whether the cut must itself go round the surface, as the first one in a torus does.
    pub(super) closes: bool,
    /// How far from its start each loop ends.
    pub(super) laps: Vec<Vector2>,
}

pub(super) fn lay_out(solid: &mut Solid, face: FaceId, poles: &[Pole]) -> Layout {
    let surface = face.of(solid).surface();
    let periods = Parameter::BOTH.map(|parameter| surface.period(parameter));
    let (sense, loops) = (face.of(solid).sense(), solid.faces[face].loops.clone());
    let turns: SmallVec<[[i32; 2]; 2]> = match periods {
        [None, None] => SmallVec::new(),
        _ => loops.iter().map(|&id| chain(solid, id, periods)).collect(),
    };
    let windings: SmallVec<[_; 2]> =
        turns.iter().copied().filter(|&turns| turns != [0, 0]).collect();
    let cap = |fixed: Parameter, upper: bool| {
        poles.iter().find(|pole| pole.fixed == fixed.other() && pole.upper == upper).copied()
    };
    let seam = |fixed, caps: &[Pole], closes| {
        let laps = turns.iter().map(|&turns| in_periods(turns, periods)).collect();
        Layout::NeedsSeam(SeamPlan { fixed, caps: caps.into(), closes, laps })
    };

    if let Some(turns) = windings.first() {
        let fixed = if turns[0] != 0 { Parameter::U } else { Parameter::V };
        // Going up in u, the left is towards greater v; going up in v, towards lesser u.
        let left_is_upper = |turns: &[i32; 2]| {
            (f64::from(turns[fixed.index()]) * sense > 0.0) == (fixed == Parameter::U)
        };
        return match windings.as_slice() {
            [a, b] if *a == b.map(|turns| -turns) => seam(fixed, &[], false),
            [one] => cap(fixed, left_is_upper(one))
                .map_or(Layout::Unbounded, |pole| seam(fixed, &[pole], false)),
            _ => Layout::Unbounded,
        };
    }

    let areas: SmallVec<[f64; 4]> =
        loops.iter().map(|id| sense * quick_area(id.of(solid))).collect();
    let largest = areas.iter().copied().enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
    if let Some((outer, _)) = largest.filter(|&(_, area)| area >= 0.0) {
        solid.faces[face].loops[..=outer].rotate_right(1);
        if periods != [None, None] {
            place_loops(solid, face, periods);
        }
        let outers = areas.iter().filter(|&&area| area > 0.0).count();
        return if outers > 1 { Layout::Islands } else { Layout::Flat };
    }

    // Exporters disagree on how an apple or a lemon faces, and none makes holes in a whole one.
    if matches!(face.of(solid).surface(), Surface::Torus(torus) if !torus.is_ring())
        && !loops.is_empty()
    {
        return Layout::Unbounded;
    }
    // There are only holes, so the face is the rest of a closed surface.
    if periods.iter().all(Option::is_some) {
        return seam(Parameter::U, &[], true);
    }
    let closed = Parameter::BOTH.into_iter().filter(|fixed| periods[fixed.index()].is_some());
    closed
        .filter_map(|fixed| Some(seam(fixed, &[cap(fixed, false)?, cap(fixed, true)?], false)))
        .next()
        .unwrap_or(Layout::Unbounded)
}

/// The signed area of a loop, from the nodes of its guides alone unless it is too thin for that.
fn quick_area(ring: Loop<'_>) -> f64 {
    /// The share of its bounds that the bulges between nodes cannot outweigh.
    const STOUT: f64 = 0.2;
    let mut corners = SmallVec::<[Point2; 32]>::new();
    for half in ring.half_edges() {
        let Some(guide) = ring.solid.guides.get(half.id) else { return signed_area(ring) };
        let first = corners.len();
        corners.extend(guide.nodes.iter().map(|node| node.uv));
        if half.is_reversed() {
            corners[first..].reverse();
        }
    }
    let fan =
        corners.windows(2).map(|pair| (pair[0] - corners[0]).perp(&(pair[1] - corners[0])) / 2.0);
    let (area, bounds) = (fan.sum::<f64>(), corners.iter().copied().collect::<Bounds2>());
    if area.abs() > STOUT * bounds.size().product() { area } else { signed_area(ring) }
}

/// Shifts each guide of a loop by whole periods to start where the last one ended. Returns how many
/// periods the end of the loop then lies from its start.
fn chain(solid: &mut Solid, ring: LoopId, periods: [Option<f64>; 2]) -> [i32; 2] {
    let face = ring.of(solid).face();
    let (sense, domain) = (face.sense(), face.surface().domain());
    let halves: SmallVec<[(HalfEdgeId, bool); 8]> =
        ring.of(solid).half_edges().map(|half| (half.id, half.is_reversed())).collect();

    // `laps[i]` is the shift of half-edge i + 1 against half-edge i.
    let mut laps = SmallVec::<[[i32; 2]; 8]>::new();
    let mut doubtful = None;
    for (i, &(half, reversed)) in halves.iter().enumerate() {
        let (next, next_reversed) = halves[(i + 1) % halves.len()];
        let (arrive, leave) =
            (solid.guides[half].end(!reversed).uv, solid.guides[next].end(next_reversed).uv);
        let pole = solid.guides[half].poles[usize::from(!reversed)];
        laps.push([0, 1].map(|axis| {
            let Some(period) = periods[axis] else { return 0 };
            let ahead = (arrive[axis] - leave[axis]) / period;
            let Some(fixed) = pole.filter(|fixed| fixed.index() != axis) else {
                return ahead.round() as i32;
            };
            // The loop runs along the pole with the face on its left, by at most one period.
            let sides = domain.interval(fixed.index());
            let upper = sides.end - arrive[fixed.index()] < arrive[fixed.index()] - sides.start;
            let way = if upper == (fixed == Parameter::U) { sense } else { -sense };
            let lap = (way * (way * ahead + SAME_MERIDIAN).ceil()) as i32;
            let (half, next) = (half.of(solid), next.of(solid));
            if (ahead - ahead.round()).abs() >= SAME_MERIDIAN || half.twin() == Some(next) {
                return lap;
            }
            // Edges that are tangent at the pole enclose a cusp, or all but one.
            let is_cusp = parting(half, next, axis).is_some_and(|ahead| ahead * way < 0.0);
            doubtful = Some((i, axis, if is_cusp { -way } else { way } as i32));
            lap - if is_cusp { way as i32 } else { 0 }
        }));
    }
    let mut total = laps.iter().fold([0, 0], |sum, lap| [sum[0] + lap[0], sum[1] + lap[1]]);
    // Gaps can hide how they part. Then it is the other of the two, if that closes the loop.
    if let Some((i, axis, excess)) = doubtful.filter(|&(_, axis, excess)| total[axis] == excess) {
        laps[i][axis] -= excess;
        total[axis] = 0;
    }

    let mut shift = Vector2::zeros();
    for (lap, &(half, _)) in laps.iter().zip(&halves[1..]) {
        shift += in_periods(*lap, periods);
        solid.guides[half].shift(shift);
    }
    total
}

/// How much further one parameter has moved on the half-edge that arrives at a pole than on the one
/// that leaves it, at the same distance from it; `None` if they do not part.
fn parting(arriving: HalfEdge<'_>, leaving: HalfEdge<'_>, axis: usize) -> Option<f64> {
    let pole = leaving.start().point();
    let [[far, near], from_pole] = [arriving, leaving].map(HalfEdge::parameters);
    let ways = [
        (arriving, Interval::new(near, far)),
        (leaving, Interval::new(from_pole[0], from_pole[1])),
    ];
    let distance = |(half, range): (HalfEdge<'_>, Interval), share: f64| {
        (half.edge().curve().point(range.at(share)) - pole).norm()
    };
    let reach = distance(ways[0], 0.25).min(distance(ways[1], 0.25));
    let clear = 4.0 * arriving.edge().tolerance().max(leaving.edge().tolerance());
    [1.0 / 16.0, 0.25, 0.99].into_iter().find_map(|part| {
        let [a, b] = ways.map(|way @ (half, range)| {
            let t =
                range.at(roots::bracketed(|share| distance(way, share) - part * reach, 0.0, 0.25)?);
            let moved = half.uv_curve().point(t) - half.uv_curve().point(range.start);
            Some((half.edge().curve().point(t), moved[axis]))
        });
        a.zip(b).filter(|(a, b)| (a.0 - b.0).norm() > clear).map(|(a, b)| a.1 - b.1)
    })
}

fn in_periods(turns: [i32; 2], periods: [Option<f64>; 2]) -> Vector2 {
    Vector2::from_fn(|axis, _| f64::from(turns[axis]) * periods[axis].unwrap_or(0.0))
}

/// Shifts the outer loop to start in the surface's domain, and each hole into the outer loop.
fn place_loops(solid: &mut Solid, face: FaceId, periods: [Option<f64>; 2]) {
    let loops = solid.faces[face].loops.clone();
    let extent = |solid: &Solid, ring: LoopId| -> Bounds2 {
        ring.of(solid)
            .half_edges()
            .flat_map(|half| &solid.guides[half.id].nodes)
            .map(|node| node.uv)
            .collect()
    };
    let surface: &Surface = face.of(solid).surface();
    let (base, outer) = (surface.domain().min, extent(solid, loops[0]));
    let whole_periods = |from: Point2, to: Point2, round: fn(f64) -> f64| {
        Vector2::from_fn(|axis, _| {
            periods[axis].map_or(0.0, |period| period * round((to[axis] - from[axis]) / period))
        })
    };
    let into_domain = whole_periods(outer.min, base, |laps| (laps - SAME_MERIDIAN).ceil());
    shift_loop(solid, loops[0], into_domain);
    if loops.len() == 1 {
        return;
    }

    let (region, outer) = (FaceRegion::within(loops[0].of(solid)), extent(solid, loops[0]));
    let shifts: Vec<Vector2> = loops[1..]
        .iter()
        .filter_map(|ring| ring.of(solid).half_edges().next())
        .map(|half| {
            let probe = half.uv_curve().point(half.edge().curve().domain().at(0.4));
            region
                .lift(probe)
                .map_or_else(|| whole_periods(probe, outer.center(), f64::round), |uv| uv - probe)
        })
        .collect();
    for (&ring, shift) in loops[1..].iter().zip(shifts) {
        shift_loop(solid, ring, shift);
    }
}

fn shift_loop(solid: &mut Solid, ring: LoopId, by: Vector2) {
    if by != Vector2::zeros() {
        let halves: Vec<HalfEdgeId> = ring.of(solid).half_edges().map(|half| half.id).collect();
        halves.into_iter().for_each(|half| solid.guides[half].shift(by));
    }
}
