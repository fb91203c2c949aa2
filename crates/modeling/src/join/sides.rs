//! The four sides of each patch, and which of them are one curve.

use rstar::RTree;
use rstar::primitives::GeomWithData;
use spokeshave_curves::Curve3;
use spokeshave_math::{Interval, Point3};
use spokeshave_surfaces::{BezierPatch, Parameter, Surface};

use crate::ModelingError;

/// A side, numbered 4 · patch + k. Side k runs from corner k to the next, counter-clockwise in
/// (u, v) from (0, 0), and corners are numbered like the sides that start at them.
pub(super) type Side = usize;

/// The corner at which a side ends.
pub(super) fn end_of(side: Side) -> usize {
    side - side % 4 + (side + 1) % 4
}

/// A side's partner, and whether the two run the same way.
#[derive(Debug, Clone, Copy)]
pub(super) struct Mate {
    pub(super) side: Side,
    pub(super) parallel: bool,
}

pub(super) struct Sides {
    /// `None` for a side that is a single point.
    pub(super) curves: Vec<Option<Curve3>>,
    pub(super) mates: Vec<Option<Mate>>,
    /// The patches around each curve that has more than two sides on it.
    pub(super) junctions: Vec<Vec<usize>>,
}

impl Sides {
    pub(super) fn of(patches: &[BezierPatch], tolerance: f64) -> Result<Self, ModelingError> {
        use Parameter::{U, V};

        let mut curves = Vec::with_capacity(4 * patches.len());
        for patch in patches {
            let surface = Surface::from(patch.clone());
            for (k, (fixed, value)) in
                [(V, 0.0), (U, 1.0), (V, 1.0), (U, 0.0)].into_iter().enumerate()
            {
                let curve = surface.iso_curve(fixed, value, Interval::UNIT)?;
                let curve = if k < 2 { curve } else { curve.reversed() };
                curves.push(Some(curve).filter(|curve| curve.bounds().diagonal() > tolerance));
            }
        }

        let middle = |curve: &Curve3| <[f64; 3]>::from(curve.point(0.5));
        let real =
            || curves.iter().enumerate().filter_map(|(side, curve)| Some((side, curve.as_ref()?)));
        let tree = RTree::bulk_load(
            real().map(|(side, curve)| GeomWithData::new(middle(curve), (side, curve))).collect(),
        );
        let (mut mates, mut junctions) = (vec![None; curves.len()], Vec::new());
        let mut settled = vec![false; curves.len()];
        for (side, curve) in real() {
            if std::mem::replace(&mut settled[side], true) {
                continue;
            }
            let nearby = tree.locate_within_distance(middle(curve), tolerance * tolerance);
            let mut same: Vec<Mate> = (nearby.map(|entry| entry.data))
                .filter(|&(other, _)| !settled[other])
                .filter_map(|(side, other)| {
                    Some(Mate { side, parallel: runs_with(curve, other, tolerance)? })
                })
                .collect();
            same.sort_by_key(|mate| mate.side);
            same.iter().for_each(|mate| settled[mate.side] = true);
            match same[..] {
                [] => {}
                [mate] => {
                    (mates[side], mates[mate.side]) = (Some(mate), Some(Mate { side, ..mate }));
                }
                _ => junctions
                    .push([side / 4].into_iter().chain(same.iter().map(|m| m.side / 4)).collect()),
            }
        }
        Ok(Self { curves, mates, junctions })
    }
}

/// Whether two sides that are one curve run the same way; `None` if they are not one curve.
fn runs_with(a: &Curve3, b: &Curve3, tolerance: f64) -> Option<bool> {
    // Rational curves of degrees m and n that agree at m + n + 1 parameters are the same.
    let steps = Interval::UNIT.steps(a.to_nurbs().degree() + b.to_nurbs().degree());
    let same = |p: Point3, q: Point3| (p - q).norm() <= tolerance;
    [false, true].into_iter().find(|&parallel| {
        steps.clone().all(|t| same(a.point(t), b.point(if parallel { t } else { 1.0 - t })))
    })
}
