//! Which patches must be turned over so that neighbours agree and closed shells face outward.

use spokeshave_math::{Bounds3, Interval, Point2, Point3, quadrature};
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
}

pub(super) fn orient(patches: &[BezierPatch], sides: &mut Sides) -> Orientation {
    let (mut flipped, mut seen) = (vec![false; patches.len()], vec![false; patches.len()]);
    let (mut twists, mut shells) = (Vec::new(), Vec::new());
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
            let bounds: Bounds3 =
                members.iter().map(|&i| patches[i].as_nurbs().control_bounds()).collect();
            let signed = |&i: &usize| {
                cone_volume(&patches[i], bounds.center()) * if flipped[i] { -1.0 } else { 1.0 }
            };
            shells.push(Shell {
                volume: members.iter().map(signed).sum(),
                patches: members,
                bounds,
            });
        }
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

/// The signed volume between a patch and an apex. Only the sign of a shell's sum is used.
fn cone_volume(patch: &BezierPatch, apex: Point3) -> f64 {
    let nodes = quadrature::gauss_nodes(Interval::UNIT);
    let grid =
        nodes.iter().flat_map(|u| nodes.iter().map(move |v| (Point2::new(u.0, v.0), u.1 * v.1)));
    grid.map(|(uv, weight)| {
        let at = patch.derivatives(uv);
        (at.point - apex).dot(&at.du.cross(&at.dv)) * weight / 3.0
    })
    .sum()
}
