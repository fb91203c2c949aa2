//! Moves points of a polygon until it has an inside.
//!
//! The edges of an imported face overlap by the gaps in its file, and no sampling removes that.
//! Only the plane in which the triangles are chosen changes here; the mesh keeps its points.

use spokeshave_math::{Point2, Vector2};

use super::{Conflict, Polygon};

/// How far to the inside of a segment a point is put, as a share of the shortest length involved.
const CLEARANCE: f64 = 1e-3;

impl Polygon {
    /// Makes the smallest moves that remove the conflicts; they may cause others. `reach` says
    /// whether a point may move to a place. Returns whether anything moved.
    pub(crate) fn untangle(
        &mut self,
        conflicts: &[Conflict],
        reach: impl Fn(u32, Point2) -> bool,
    ) -> bool {
        let mut predecessors = vec![0; self.points.len()];
        (0..).zip(&self.successors).for_each(|(point, &next)| predecessors[next as usize] = point);
        let mut moved = false;
        for &conflict in conflicts {
            let moves = match conflict {
                Conflict::Crossing([a, b]) if self.cross(a, b) => self.uncross(a, b, &reach),
                Conflict::Touching { point, segment } => {
                    vec![(point, self.step_aside(point, segment, &predecessors))]
                }
                _ => continue,
            };
            if moves.iter().all(|&(point, to)| reach(point, to)) {
                moved |= !moves.is_empty();
                moves.into_iter().for_each(|(point, to)| self.points[point as usize] = to);
            }
        }
        moved
    }

    fn ends(&self, segment: u32) -> [Point2; 2] {
        [segment, self.successors[segment as usize]].map(|point| self.points[point as usize])
    }

    fn cross(&self, a: u32, b: u32) -> bool {
        let straddles = |[p, q]: [Point2; 2], other: [Point2; 2]| {
            let [first, second] = other.map(|point| super::orientation(p, q, point));
            (first > 0.0) != (second > 0.0)
        };
        straddles(self.ends(a), self.ends(b)) && straddles(self.ends(b), self.ends(a))
    }

    /// Runs through a small curl backwards, or else takes one end back over the other segment.
    fn uncross(&self, a: u32, b: u32, reach: &impl Fn(u32, Point2) -> bool) -> Vec<(u32, Point2)> {
        let reversed_curl = |from: u32, to: u32| {
            let after = |point: &u32| {
                (*point != to && *point != from).then(|| self.successors[*point as usize])
            };
            let curl: Vec<u32> =
                std::iter::successors(Some(self.successors[from as usize]), after).collect();
            let places = curl.iter().rev().map(|&point| self.points[point as usize]);
            let moves: Vec<_> = curl.iter().copied().zip(places).collect();
            (curl.last() == Some(&to)).then_some(moves)
        };
        let taken_back = [(a, b), (b, a)].into_iter().flat_map(|(segment, other)| {
            let ([p, q], own) = (self.ends(other), self.ends(segment));
            let inward = left_of(q - p);
            let clearance = CLEARANCE * (q - p).norm().min((own[1] - own[0]).norm());
            [segment, self.successors[segment as usize]].into_iter().zip(own).filter_map(
                move |(point, at)| {
                    let depth = (p - at).dot(&inward);
                    (depth >= 0.0).then(|| vec![(point, at + inward * (depth + clearance))])
                },
            )
        });
        let cost = |moves: &Vec<(u32, Point2)>| {
            moves
                .iter()
                .map(|&(point, to)| (to - self.points[point as usize]).norm())
                .fold(0.0, f64::max)
        };
        let cheapest = |options: &mut dyn Iterator<Item = Vec<(u32, Point2)>>| {
            let allowed = options.filter(|moves| moves.iter().all(|&(point, to)| reach(point, to)));
            allowed.min_by(|a, b| cost(a).total_cmp(&cost(b)))
        };
        // Reversing a curl always shortens the loop, so it cannot go on for ever.
        cheapest(&mut reversed_curl(a, b).into_iter().chain(reversed_curl(b, a)))
            .or_else(|| cheapest(&mut taken_back.into_iter()))
            .unwrap_or_default()
    }

    /// A place for a point just off the segment that it touches.
    fn step_aside(&self, point: u32, segment: u32, predecessors: &[u32]) -> Point2 {
        let ([p, q], [at, after]) = (self.ends(segment), self.ends(point));
        if p == q {
            return at + (after - at) * CLEARANCE;
        }
        let before = self.points[predecessors[point as usize] as usize];
        let lengths = [q - p, after - at, at - before].map(|step| step.norm());
        at + left_of(q - p)
            * (CLEARANCE
                * lengths.into_iter().filter(|&length| length > 0.0).fold(f64::MAX, f64::min))
    }
}

fn left_of(step: Vector2) -> Vector2 {
    Vector2::new(-step.y, step.x).normalize()
}
