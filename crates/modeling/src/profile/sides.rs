//! A profile's loops as the curves that each sweep one face.

use std::f64::consts::TAU;

use spokeshave_curves::Curve2;
use spokeshave_math::{Interval, tolerance};

use crate::{Profile, ProfileOrigin, ProfileRegion};

/// A curve that sweeps one face, and the given curves that it is made of.
pub(crate) struct Side {
    pub(crate) curve: Curve2,
    pub(crate) origins: Vec<ProfileOrigin>,
}

impl Profile {
    /// One loop of one of its regions, with each run of arcs of one circle or ellipse as a single
    /// arc. Path data can only draw a circle in pieces, and a round hole should still be one face.
    pub(crate) fn sides(&self, region: &ProfileRegion, ring: usize) -> Vec<Side> {
        let tolerance = tolerance::modeling(&self.bounds);
        let (loop_index, ref indices) = region.numbers[ring];
        let mut sides: Vec<Side> = Vec::with_capacity(indices.len());
        for (curve, &curve_index) in region.loops[ring].iter().zip(indices) {
            let origins = vec![ProfileOrigin::Side { loop_index, curve_index }];
            let side = Side { curve: curve.clone(), origins };
            if !sides.last_mut().is_some_and(|last| last.absorbs(&side, tolerance)) {
                sides.push(side);
            }
        }
        if let [first, .., last] = &mut sides[..]
            && last.absorbs(first, tolerance)
        {
            sides.swap_remove(0);
        }
        for side in &mut sides {
            side.origins.sort_unstable();
            side.origins.dedup();
        }
        sides
    }
}

impl ProfileRegion {
    /// The index of its outline among the loops as they were given.
    pub(crate) fn outline_index(&self) -> usize {
        self.numbers[0].0
    }
}

impl Side {
    /// Extends this side over the next, if they lie on one conic.
    fn absorbs(&mut self, next: &Self, tolerance: f64) -> bool {
        let Some(longer) = continued(&self.curve, &next.curve, tolerance) else { return false };
        self.curve = longer;
        self.origins.extend(&next.origins);
        true
    }
}

/// `arc` extended over `next`, if they lie on one conic.
fn continued(arc: &Curve2, next: &Curve2, tolerance: f64) -> Option<Curve2> {
    if !matches!(
        (arc, next),
        (Curve2::Circle(_), Curve2::Circle(_)) | (Curve2::Ellipse(_), Curve2::Ellipse(_))
    ) {
        return None;
    }
    let (own, other) = (arc.domain(), next.domain());
    let beyond = Interval::new(own.end, own.end + other.length());
    // Five points decide a conic.
    let mut pairs = beyond.steps(4).zip(other.steps(4));
    if !pairs.all(|(s, t)| (arc.point(s) - next.point(t)).norm() <= tolerance / 2.0) {
        return None;
    }
    let closes = (next.end() - arc.start()).norm() <= tolerance;
    arc.trimmed(Interval::new(own.start, if closes { own.start + TAU } else { beyond.end })).ok()
}
