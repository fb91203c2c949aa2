//! Which polygons are turned over, which sides are one edge, and which polygons are one face.

use smallvec::SmallVec;
use spokeshave_math::{Bounds3, Frame, Vector3};

use super::{PolygonPlane, PolygonTables, pairs};
use crate::query::BoxTree;

impl PolygonTables {
    /// The polygons to turn over so that neighbours agree and closed surfaces face outward.
    pub(super) fn turns(&self) -> Vec<bool> {
        let mut turned = vec![false; self.polygons.len()];
        let (mut seen, mut closed) = (turned.clone(), Vec::new());
        for seed in self.rows() {
            if std::mem::replace(&mut seen[seed as usize], true) {
                continue;
            }
            let (mut members, mut next, mut is_closed) = (vec![seed], 0, true);
            while let Some(&polygon) = members.get(next) {
                next += 1;
                for &edge in self.polygon_edges(polygon) {
                    let sides = self.edge_sides.get(edge);
                    is_closed &= sides.len().is_multiple_of(2);
                    let &[a, b] = sides else { continue };
                    let other = self.polygon_of(if self.polygon_of(a) == polygon { b } else { a });
                    if !std::mem::replace(&mut seen[other as usize], true) {
                        let clashes = self.start_of(a) == self.start_of(b);
                        turned[other as usize] = turned[polygon as usize] != clashes;
                        members.push(other);
                    }
                }
            }
            if 2 * members.iter().filter(|&&p| turned[p as usize]).count() > members.len() {
                members.iter().for_each(|&polygon| turned[polygon as usize] ^= true);
            }
            if is_closed {
                let bounds: Bounds3 =
                    members.iter().flat_map(|&polygon| self.polygon_points(polygon)).collect();
                let cone = |&polygon: &u32| {
                    let sign = if turned[polygon as usize] { 1.0 } else { -1.0 };
                    let plane = self.plane(polygon)?;
                    Some(sign * plane.signed_distance(bounds.center()) * plane.area() / 3.0)
                };
                closed.push((bounds, members.iter().filter_map(cone).sum::<f64>(), members));
            }
        }
        // What lies in the bounds of a larger surface turns with that, so a void stays one.
        let tree = BoxTree::new(closed.iter().map(|shell| shell.0).zip(0_usize..));
        for (bounds, volume, members) in &closed {
            let near = tree.meeting(bounds).map(|index| &closed[index]);
            let around = near.filter(|outer| outer.0.union(bounds) == outer.0).map(|outer| outer.1);
            if around.fold(*volume, |a, b| if b.abs() > a.abs() { b } else { a }) < 0.0 {
                members.iter().for_each(|&polygon| turned[polygon as usize] ^= true);
            }
        }
        turned
    }

    /// For each side, the one that it shares an edge of the solid with.
    pub(super) fn mates(&self, turned: &[bool]) -> Vec<Option<u32>> {
        let mut mates = vec![None; self.side_edge.len()];
        for (&ends, edge) in self.edges.iter().zip(0..) {
            let mut sides = SmallVec::<[u32; 4]>::from_slice(self.edge_sides.get(edge));
            let as_given = |side: u32| self.start_of(side) == ends[0];
            let runs_with = |side: u32| as_given(side) != turned[self.polygon_of(side) as usize];
            let [from, to] = ends.map(|end| self.points[end as usize]);
            if sides.len() > 2
                && let Ok(frame) = Frame::from_z(from, to - from)
            {
                let angle = |&side: &u32| {
                    let plane = self.plane(self.polygon_of(side));
                    let normal = plane.as_ref().map_or(Vector3::zeros(), PolygonPlane::normal);
                    let along = if as_given(side) { frame.z() } else { -frame.z() };
                    let inward = frame.vector_to_local(normal.cross(&along));
                    inward.y.atan2(inward.x)
                };
                sides.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
            }
            // Counter-clockwise about the edge, material begins at a side that runs against it.
            for [a, b] in pairs(&sides).filter(|&[a, b]| !runs_with(a) && runs_with(b)) {
                (mates[a as usize], mates[b as usize]) = (Some(b), Some(a));
            }
        }
        mates
    }

    /// For each polygon, the one whose plane it is merged into: the largest that it is joined to
    /// in one plane, by way of neighbours that are `alike`.
    pub(super) fn coplanar_groups(
        &self,
        mates: &[Option<u32>],
        turned: &[bool],
        alike: impl Fn(u32, u32) -> bool,
    ) -> Vec<u32> {
        let (_, flatness) = self.precisions();
        let planes = Vec::from_iter(self.rows().map(|polygon| self.plane(polygon)));
        let area = |polygon: u32| planes[polygon as usize].map_or(0.0, |plane| plane.area());
        let (mut seeds, mut groups) = (Vec::from_iter(self.rows()), vec![u32::MAX; planes.len()]);
        seeds.sort_by(|&a, &b| area(b).total_cmp(&area(a)));
        for seed in seeds {
            let fits = |polygon: u32| {
                let both = planes[seed as usize].zip(planes[polygon as usize]);
                let agree = turned[seed as usize] == turned[polygon as usize];
                both.is_some_and(|(plane, own)| {
                    (plane.normal().dot(&own.normal()) > 0.0) == agree
                        && plane.warp(self.polygon_points(polygon)) <= flatness
                })
            };
            let mut pending = vec![seed];
            while let Some(polygon) = pending.pop() {
                if groups[polygon as usize] == u32::MAX {
                    groups[polygon as usize] = seed;
                    let across = mates[self.polygons.range(polygon)].iter().flatten();
                    let neighbours = across.map(|&side| self.polygon_of(side));
                    pending.extend(neighbours.filter(|&other| alike(seed, other) && fits(other)));
                }
            }
        }
        groups
    }
}
