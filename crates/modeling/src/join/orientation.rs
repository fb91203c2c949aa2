//! Which patches must be turned over so that neighbours agree and closed shells face outward.

use spokeshave_math::internal::quadrature;
use spokeshave_math::{Bounds3, Interval, Point2, Vector3};
use spokeshave_surfaces::{BezierPatch, ParametricSurface};

use super::sides::Sides;

pub(super) struct Orientation {
    pub(super) flipped: Vec<bool>,
    /// Pairs of patches that were parted, because they close a one-sided band.
    pub(super) twists: Vec<Vec<usize>>,
}

struct Shell {
    patches: Vec<usize>,
    bounds: Bounds3,
    /// Positive if it faces outward when most of its patches face as they were given.
    volume: f64,
    /// Whether it goes far enough round a volume to have an outside, even if it is open.
    wraps: bool,
}

pub(super) fn orient(patches: &[BezierPatch], sides: &mut Sides) -> Orientation {
    let (mut flipped, mut seen) = (vec![false; patches.len()], vec![false; patches.len()]);
    let (mut twists, mut shells, mut open) = (Vec::new(), Vec::new(), Vec::new());
    for seed in 0..patches.len() {
        if std::mem::replace(&mut seen[seed], true) {
            continue;
        }
        let (mut members, mut next, mut closed) = (vec![seed], 0, true);
        while let Some(&patch) = members.get(next) {
            next += 1;
            for side in 4 * patch..4 * patch + 4 {
                let Some(mate) = sides.mates[side] else {
                    closed &= sides.curves[side].is_none();
                    continue;
                };
                // Neighbours agree where they run along their common side in opposite ways.
                let (neighbour, wanted) = (mate.side / 4, flipped[patch] != mate.parallel);
                if !std::mem::replace(&mut seen[neighbour], true) {
                    flipped[neighbour] = wanted;
                    members.push(neighbour);
                } else if flipped[neighbour] != wanted {
                    (sides.mates[side], sides.mates[mate.side], closed) = (None, None, false);
                    twists.push(vec![patch, neighbour]);
                }
            }
        }
        if 2 * members.iter().filter(|&&patch| flipped[patch]).count() > members.len() {
            members.iter().for_each(|&patch| flipped[patch] ^= true);
        }
        if closed {
            shells.push(Shell::of(members, patches, &flipped));
        } else {
            open.extend(members);
        }
    }

    // Open shells are judged together, as a teapot's lid must face like its body.
    let open = Shell::of(open, patches, &flipped);
    if open.wraps && open.volume < 0.0 {
        open.patches.iter().for_each(|&patch| flipped[patch] ^= true);
    }

    // A shell within the bounds of one that winds the other way is a void, and stays opposed to it.
    shells.sort_by(|a, b| b.volume.abs().total_cmp(&a.volume.abs()));
    for (index, shell) in shells.iter().enumerate() {
        let around = |outer: &&Shell| {
            outer.bounds.contains(shell.bounds.min) && outer.bounds.contains(shell.bounds.max)
        };
        if shells[..index].iter().find(around).unwrap_or(shell).volume < 0.0 {
            shell.patches.iter().for_each(|&patch| flipped[patch] ^= true);
        }
    }
    Orientation { flipped, twists }
}

impl Shell {
    /// One Gauss rule for each patch is enough, since only signs and rough sizes are used.
    fn of(members: Vec<usize>, patches: &[BezierPatch], flipped: &[bool]) -> Self {
        /// The share of the area that normals may leave uncancelled. A hemisphere leaves half.
        const MOST_OPEN: f64 = 0.25;
        /// The least volume for an area of 1. A ball has about 0.1, and a flat sheet none.
        const LEAST_VOLUME: f64 = 1e-3;

        let bounds: Bounds3 =
            members.iter().map(|&i| patches[i].as_nurbs().control_bounds()).collect();
        let nodes = quadrature::gauss_nodes(Interval::UNIT);
        let (mut volume, mut area, mut opening) = (0.0, 0.0, Vector3::zeros());
        for &index in &members {
            let sense = if flipped[index] { -1.0 } else { 1.0 };
            for (u, v) in nodes.iter().flat_map(|u| nodes.iter().map(move |v| (u, v))) {
                let at = patches[index].derivatives(Point2::new(u.0, v.0));
                let element = at.du.cross(&at.dv) * (sense * u.1 * v.1);
                volume += (at.point - bounds.center()).dot(&element) / 3.0;
                area += element.norm();
                opening += element;
            }
        }
        let wraps =
            opening.norm() < MOST_OPEN * area && volume.abs() > LEAST_VOLUME * area.powf(1.5);
        Self { patches: members, bounds, volume, wraps }
    }
}
