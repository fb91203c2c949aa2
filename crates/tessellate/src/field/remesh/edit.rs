//! The local edits. Each keeps the sites on the surface and the grades up to date.

use smallvec::SmallVec;
use spokeshave_math::Vector3;

use super::Remesher;
use crate::field::grade::Grade;
use crate::field::net::{Site, next, previous, sides};

/// The triangles around a site, with the grades that they would have after an edit.
type Fan = SmallVec<[(u32, Grade); 16]>;

impl Remesher<'_> {
    /// Halves the longest side of each triangle that is still as it was, and counts them.
    pub(super) fn split_each(&mut self, triangles: &[u32], most: f32) -> usize {
        let before: Vec<[u32; 3]> =
            triangles.iter().map(|&triangle| self.net.corners(triangle)).collect();
        let mut count = 0;
        for (&triangle, corners) in triangles.iter().zip(before) {
            if self.net.corners(triangle) != corners {
                continue;
            }
            let half = self.side(triangle, f64::gt);
            if self.net.is_border(half) || self.must_wait(half, most) {
                continue;
            }
            let [a, b] = [self.net.start(half), self.net.end(half)].map(|end| self.net.site(end));
            let Some(site) = self.probe.halve(a, b) else { continue };
            let fan = self.net.split(half, site);
            self.grades.resize(self.net.triangle_count(), Grade::default());
            for triangle in fan {
                self.grades[triangle as usize] = self.grader.grade(self.net.sites_of(triangle));
                self.suspects.extend(self.flips_after_split.then_some(3 * triangle));
            }
            self.flip_suspects();
            count += 1;
        }
        count
    }

    /// Whether the triangle beyond a half-edge has a longer side to be split first. That keeps
    /// small triangles from crowding up to a long edge of a border.
    fn must_wait(&self, half: u32, most: f32) -> bool {
        const LONGER: f64 = 1.3;
        let other = self.net.twin(half) / 3;
        (self.grade(other).excess > most || self.net.touches(other, &self.waiting))
            && self.net.length_squared(self.side(other, f64::gt))
                > LONGER * LONGER * self.net.length_squared(half)
    }

    /// The side of a triangle whose length beats the others'.
    fn side(&self, triangle: u32, beats: fn(&f64, &f64) -> bool) -> u32 {
        sides(triangle)
            .map(|half| (self.net.length_squared(half), half))
            .reduce(|best, side| if beats(&side.0, &best.0) { side } else { best })
            .map_or(0, |side| side.1)
    }

    fn has_held_end(&self, half: u32) -> bool {
        self.net.is_held(self.net.start(half)) || self.net.is_held(self.net.end(half))
    }

    fn flip_all(&mut self) {
        for half in self.scope().flat_map(sides) {
            if half < self.net.twin(half) {
                self.suspects.push(half);
                self.flip_suspects();
            }
        }
    }

    /// Flips wherever that lowers the greater strain of two triangles, which cannot go on for ever.
    fn flip_suspects(&mut self) {
        while let Some(half) = self.suspects.pop() {
            if self.net.is_border(half) {
                continue;
            }
            let twin = self.net.twin(half);
            let before = self.grade(half / 3).strain().max(self.grade(twin / 3).strain());
            let [a, b, c, d] = [half, twin, previous(half), previous(twin)]
                .map(|half| self.net.site(self.net.start(half)));
            let left = self.grader.grade([c, a, d]);
            if left.strain() >= before {
                continue;
            }
            let right = self.grader.grade([d, b, c]);
            if right.strain() < before && self.net.can_flip(half) {
                for (triangle, grade) in self.net.flip(half).into_iter().zip([left, right]) {
                    self.grades[triangle as usize] = grade;
                    self.suspects.extend([3 * triangle, 3 * triangle + 1]);
                }
            }
        }
    }

    /// Adds to `fan` the triangles around `center`, but for `gone`, as they would be with it at
    /// `site`. Gives up at the first that is not `acceptable`.
    #[inline]
    fn try_fan(
        &self,
        center: u32,
        site: &Site,
        gone: [u32; 2],
        acceptable: impl Fn(Grade) -> bool,
        fan: &mut Fan,
    ) -> bool {
        self.net.ring(center).filter(|half| !gone.contains(&(half / 3))).all(|half| {
            let grade = self.grader.grade([
                site,
                self.net.site(self.net.end(half)),
                self.net.site(self.net.apex(half)),
            ]);
            fan.push((half / 3, grade));
            acceptable(grade)
        })
    }

    fn keep(&mut self, fan: &Fan) {
        fan.iter().for_each(|&(triangle, grade)| self.grades[triangle as usize] = grade);
    }

    fn grades_around(&self, site: u32) -> impl Iterator<Item = Grade> {
        self.net.ring(site).map(|half| self.grade(half / 3))
    }

    /// Collapses edges that are shorter than a share of the octree's cells onto one of their ends.
    pub(super) fn merge_close_points(&mut self, share: f64) {
        const SLIGHT: f64 = 0.2;
        let mut fan = Fan::new();
        for half in self.scope().flat_map(sides) {
            if !self.net.has(half) {
                continue;
            }
            let (from, to) = (self.net.start(half), *self.net.site(self.net.end(half)));
            let reach = share * f64::from(self.net.site(from).spacing.max(to.spacing));
            if self.net.length_squared(half) > reach * reach || self.has_held_end(half) {
                continue;
            }
            // What is proved has its final size, which may be far below that of the cells.
            if self.grades_around(from).any(|grade| grade.is_proved) {
                continue;
            }
            let worst = self.grades_around(from).map(|grade| grade.quality).fold(1.0, f32::min);
            // Only points that all but coincide may merge where the surface turns sharply.
            let is_slight = self.net.length_squared(half) <= (SLIGHT * reach).powi(2);
            let acceptable = |grade: Grade| {
                (is_slight || !grade.is_rough) && (!grade.is_sliver() || grade.quality >= worst)
            };
            fan.clear();
            if self.try_fan(from, &to, [half / 3, self.net.twin(half) / 3], acceptable, &mut fan)
                && self.net.can_collapse(half)
            {
                self.net.collapse(half, to);
                self.keep(&fan);
            }
        }
    }

    /// Collapses short edges to their middles, wherever that leaves no more than the given excess
    /// or mends a sliver. Counts them.
    pub(super) fn thin(&mut self, most: f32) -> usize {
        /// A collapse enlarges its neighbours, so only a triangle with room to spare is tried.
        const ROOM: f32 = 0.7;
        let (mut fan, mut count) = (Fan::new(), 0);
        for triangle in self.scope() {
            let own = self.grade(triangle);
            if !self.net.has(3 * triangle) || own.excess > ROOM * most && !own.is_sliver() {
                continue;
            }
            let half = self.side(triangle, f64::lt);
            if self.has_held_end(half) {
                continue;
            }
            let (ends, gone) =
                ([self.net.start(half), self.net.end(half)], [triangle, self.net.twin(half) / 3]);
            let acceptable = |grade: Grade| {
                !grade.is_rough
                    && (grade.strain() <= most || own.is_sliver() && grade.strain() < own.strain())
            };
            let fits = |this: &Self, site: &Site, fan: &mut Fan| {
                fan.clear();
                ends.iter().all(|&end| this.try_fan(end, site, gone, acceptable, fan))
            };
            let guess = self.net.site(ends[0]).midway(self.net.site(ends[1]));
            // A spike that is thinner than the tolerance is all rough, and must not be eaten away.
            if !fits(self, &guess, &mut fan)
                || ends.iter().any(|&end| self.grades_around(end).any(|grade| grade.is_rough))
                || !self.net.can_collapse(half)
            {
                continue;
            }
            let site = self.probe.project(&guess, self.net.length_squared(half).sqrt() / 2.0);
            if let Some(site) = site.filter(|site| fits(self, site, &mut fan)) {
                let center = self.net.collapse(half, site);
                self.keep(&fan);
                self.flip_around(center);
                count += 1;
            }
        }
        count
    }

    fn flip_around(&mut self, center: u32) {
        self.suspects.extend(self.net.ring(center).flat_map(|half| [half, next(half)]));
        self.flip_suspects();
    }

    /// Moves each site towards the triangles around it that have the most excess.
    pub(super) fn relax(&mut self) {
        /// Going past the weighted centre evens the mesh out in fewer passes.
        const GAIN: f64 = 1.5;
        let mut fan = Fan::new();
        for half in self.scope().flat_map(sides) {
            let center = self.net.start(half);
            if !self.net.is_first_of_ring(half) || self.net.is_held(center) {
                continue;
            }
            let site = *self.net.site(center);
            let (mut pull, mut total, mut worst, mut is_rough, mut reach) =
                (Vector3::zeros(), 0.0, 0.0_f32, false, 0.0_f64);
            for half in self.net.ring(center) {
                let grade = self.grade(half / 3);
                let [b, c] = [self.net.end(half), self.net.apex(half)]
                    .map(|corner| self.net.site(corner).point - site.point);
                let weight = f64::from(grade.excess + f32::EPSILON);
                (pull, total) = (pull + (b + c) * weight, total + 3.0 * weight);
                (worst, is_rough, reach) = (
                    worst.max(grade.strain()),
                    is_rough || grade.is_rough,
                    reach.max(b.norm_squared()),
                );
            }
            if is_rough {
                continue;
            }
            let step = (pull - site.normal * pull.dot(&site.normal)) * (GAIN / total);
            let Some(moved) =
                self.probe.project(&Site { point: site.point + step, ..site }, reach.sqrt() / 4.0)
            else {
                continue;
            };
            fan.clear();
            if self.try_fan(
                center,
                &moved,
                [u32::MAX; 2],
                |grade| grade.strain() <= worst.max(1.0),
                &mut fan,
            ) {
                self.net.sites[center as usize] = moved;
                self.keep(&fan);
            }
        }
        self.flip_all();
    }
}
