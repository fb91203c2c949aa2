//! Which shares of a segment lie behind triangles, or along other segments.

use std::ops::ControlFlow;

use spokeshave_math::{Interval, Point3, Vector3};

use super::tree::{Extent, Tree};
use crate::placed::Placed;

/// Pixels by which triangles are widened, so that rounding opens no crack between two of them.
pub(super) const CRACK: f64 = 1e-6;
/// Lines closer than this many pixels, and with no larger a sine between them, draw as one.
const COINCIDENT: f64 = 0.2;

/// Disjoint shares of a segment, in order.
#[derive(Default)]
pub(super) struct Shares(pub(super) Vec<Interval>);

impl Shares {
    fn intersection(&self, other: &Self) -> Self {
        let common = self.0.iter().flat_map(|&own| {
            let from = other.0.partition_point(|held| held.end <= own.start);
            let met = other.0[from..].iter().take_while(move |held| held.start < own.end);
            met.map(move |held| held.intersection(own))
        });
        Self(common.collect())
    }

    /// Breaks once the whole segment is in.
    fn add(&mut self, mut share: Interval) -> ControlFlow<()> {
        if share.start < share.end {
            let from = self.0.partition_point(|held| held.end < share.start);
            let to = self.0.partition_point(|held| held.start <= share.end);
            for held in &self.0[from..to] {
                share = share.including(held.start).including(held.end);
            }
            self.0.splice(from..to, [share]);
        }
        if share == Interval::UNIT { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The part of `share` on which a linear function with these values at 0 and 1 is positive.
#[inline]
fn where_positive(share: Interval, [start, end]: [f64; 2]) -> Interval {
    match (start > 0.0, end > 0.0) {
        (true, true) => share,
        (false, false) => Interval::EMPTY,
        (true, false) => Interval::new(share.start, share.end.min(start / (start - end))),
        (false, true) => Interval::new(share.start.max(start / (start - end)), share.end),
    }
}

/// The triangles that hide lines.
pub(super) struct Occluders<'a> {
    parts: &'a [Placed<'a>],
    /// Indices of a part and of a triangle in it.
    triangles: Vec<[u32; 2]>,
    tree: Tree,
    slack: f64,
}

impl<'a> Occluders<'a> {
    /// A triangle hides only what is more than `slack` behind its plane, measured square to it, so
    /// that a facet seen at a glancing angle does not hide the silhouette of its own surface.
    pub(super) fn new(parts: &'a [Placed<'a>], slack: f64, most_transparency: f64) -> Self {
        let mut triangles = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            for face in part.mesh.faces() {
                let material = part.instance.material_of(face);
                if material.is_none_or(|material| material.transparency() <= most_transparency) {
                    triangles.extend(face.triangles().map(|i| [index as u32, i as u32]));
                }
            }
        }
        let corners = |&[part, i]: &[u32; 2]| parts[part as usize].on_screen(i as usize);
        let tree = Tree::new(triangles.iter().map(|at| Extent::around(&corners(at), CRACK)));
        Self { parts, triangles, tree, slack }
    }

    pub(super) fn hidden(&self, ends: [Point3; 2]) -> Shares {
        let mut shares = Shares::default();
        self.tree.along(ends, ends[0].z.min(ends[1].z) + self.slack, &mut |index| {
            let [part, triangle] = self.triangles[index];
            shares.add(self.behind(self.parts[part as usize].on_screen(triangle as usize), ends))
        });
        shares
    }

    /// The shares that are hidden even when moved `margin` pixels to either side.
    pub(super) fn hidden_widely(&self, ends: [Point3; 2], margin: f64) -> Shares {
        let way = (ends[1] - ends[0]).xy().try_normalize(0.0).unwrap_or_default();
        let aside = margin * Vector3::new(-way.y, way.x, 0.0);
        let left = self.hidden(ends.map(|end| end + aside));
        if left.0.is_empty() {
            left
        } else {
            left.intersection(&self.hidden(ends.map(|end| end - aside)))
        }
    }

    fn behind(&self, [a, b, c]: [Point3; 3], ends: [Point3; 2]) -> Interval {
        let normal = (b - a).cross(&(c - a));
        let (sign, size) = (normal.z.signum(), normal.norm());
        if normal.z.abs() <= CRACK * size {
            return Interval::EMPTY;
        }
        let depths = ends.map(|end| sign * normal.dot(&(a - end)) - self.slack * size);
        let mut share = where_positive(Interval::UNIT, depths);
        for (p, q) in [(a, b), (b, c), (c, a)] {
            if share.start >= share.end {
                break;
            }
            let (dx, dy) = (sign * (q.x - p.x), sign * (q.y - p.y));
            let margin = CRACK * (dx.abs() + dy.abs());
            let inside = ends.map(|end| dx * (end.y - p.y) - dy * (end.x - p.x) + margin);
            share = where_positive(share, inside);
        }
        share
    }
}

/// Segments in order of precedence.
pub(super) struct Overlaps {
    segments: Vec<[Point3; 2]>,
    tree: Tree,
}

impl Overlaps {
    pub(super) fn new(segments: Vec<[Point3; 2]>) -> Self {
        let tree = Tree::new(segments.iter().map(|ends| Extent::around(ends, COINCIDENT)));
        Self { segments, tree }
    }

    /// The shares of a segment that earlier ones have drawn already.
    pub(super) fn covered(&self, index: usize) -> Shares {
        let (mut shares, ends) = (Shares::default(), self.segments[index]);
        let way = (ends[1] - ends[0]).xy();
        self.tree.along(ends, f64::NEG_INFINITY, &mut |other| {
            let [a, b] = self.segments[other].map(|end| end.xy());
            let length = (b - a).norm();
            if other >= index || length == 0.0 {
                return ControlFlow::Continue(());
            }
            let unit = (b - a) / length;
            if unit.perp(&way).abs() > COINCIDENT * way.norm() {
                return ControlFlow::Continue(());
            }
            let along = ends.map(|end| unit.dot(&(end.xy() - a)));
            let across = ends.map(|end| unit.perp(&(end.xy() - a)));
            let sides = [
                along.map(|x| x + CRACK),
                along.map(|x| length + CRACK - x),
                across.map(|y| COINCIDENT + y),
                across.map(|y| COINCIDENT - y),
            ];
            shares.add(sides.into_iter().fold(Interval::UNIT, where_positive))
        });
        shares
    }
}
