//! Turns the octree's rough mesh into few, well-shaped triangles that are within the tolerance.

mod edit;
mod share;

use spokeshave_math::Point3;
use spokeshave_surfaces::Field;

use super::cells::Cell;
use super::grade::{Grade, Grader};
use super::net::Net;
use super::probe::{self, Probe};
use super::{contour, prove};
use crate::{MeshOptions, TessellateError};

pub(super) struct Remesher<'a> {
    field: &'a dyn Field,
    options: &'a MeshOptions,
    probe: Probe<'a>,
    grader: Grader,
    net: Net,
    grades: Vec<Grade>,
    /// Half-edges that may be worth flipping.
    suspects: Vec<u32>,
    /// Whether a split is followed by flips.
    flips_after_split: bool,
    /// The triangles that edits start from: those listed, and all from an index on.
    scope: (Vec<u32>, u32),
}

impl<'a> Remesher<'a> {
    /// Starts from the mesh of an octree, which has many times too many triangles. Each patch of
    /// it is thinned as soon as it is made.
    pub(super) fn new(
        field: &'a dyn Field,
        root: Cell,
        options: &'a MeshOptions,
    ) -> Result<Self, TessellateError> {
        let thin = |piece: &mut Remesher<'_>| {
            piece.merge_close_points(0.7);
            piece.merge_close_points(1.2);
            piece.thin(1.2);
            piece.relax();
        };
        let pieces = contour::in_patches(field, &root, |net| {
            let grader = Grader::new(options);
            let grades =
                net.triangles().map(|triangle| grader.grade(net.sites_of(triangle))).collect();
            let mut piece = Remesher::with_grades(field, net, grades, options);
            thin(&mut piece);
            piece.into_piece()
        })?;
        drop(root);
        let mut whole = Self::with_grades(field, Net::default(), Vec::new(), options);
        whole.weld(pieces, thin);
        Ok(whole)
    }

    fn with_grades(
        field: &'a dyn Field,
        net: Net,
        grades: Vec<Grade>,
        options: &'a MeshOptions,
    ) -> Self {
        let grader = Grader::new(options);
        Self {
            field,
            options,
            probe: Probe::new(field),
            grader,
            net,
            grades,
            suspects: Vec::new(),
            flips_after_split: true,
            scope: Default::default(),
        }
    }

    /// The finished mesh, or a point near which it cannot be brought within the tolerance.
    pub(super) fn run(mut self) -> Result<Result<Net, Point3>, TessellateError> {
        const MAX_ROUNDS: usize = 40;
        const FLIPPING_ROUNDS: usize = 4;
        self.shape()?;
        let mut near = Point3::origin();
        for round in 0..MAX_ROUNDS {
            // A flip can bring back the side that was just split; halving alone always gets on.
            self.flips_after_split = round < FLIPPING_ROUNDS;
            self.refine(1.0)?;
            let failed = self.prove();
            let Some(&first) = failed.first() else {
                return Ok(Ok(self.net));
            };
            near = self.net.sites_of(first)[0].point;
            if self.split_each(&failed) == 0 {
                break;
            }
        }
        Ok(Err(near))
    }

    /// Brings the mesh near its final size. Halving overshoots, so the triangles are first left
    /// somewhat too large, and evened out before the last of them are split.
    fn shape(&mut self) -> Result<(), TessellateError> {
        self.refine(1.4)?;
        self.in_pieces(|piece| {
            piece.relax();
            piece.relax();
            (0..3).for_each(|_| _ = piece.split_large(1.0));
            piece.thin(1.0);
        });
        Ok(())
    }

    /// The triangles that edits start from, as they are now.
    fn scope(&self) -> std::vec::IntoIter<u32> {
        let (listed, from) = &self.scope;
        let all = listed.iter().copied().chain(*from..self.net.triangle_count() as u32);
        Vec::from_iter(all.filter(|&triangle| self.net.has(3 * triangle))).into_iter()
    }

    /// Splits once each triangle that has more than the given excess, and counts the splits.
    fn split_large(&mut self, most: f32) -> usize {
        let mut large: Vec<u32> =
            self.scope().filter(|&triangle| self.grade(triangle).excess > most).collect();
        large.sort_by_key(|&triangle| self.net.ancestor(triangle));
        self.split_each(&large)
    }

    #[inline]
    fn grade(&self, triangle: u32) -> Grade {
        self.grades[triangle as usize]
    }

    /// The triangles that are not proved to be within the tolerance.
    fn prove(&mut self) -> Vec<u32> {
        let mut open: Vec<u32> =
            self.net.triangles().filter(|&t| !self.grade(t).is_proved).collect();
        open.sort_by_key(|&triangle| self.net.ancestor(triangle));
        let (net, grades, tolerance) = (&self.net, &self.grades, self.options.tolerance());
        let verdicts = probe::map(self.field, &open, |probe, &triangle| {
            grades[triangle as usize].excess <= 1.0
                && prove::is_within(probe, net.sites_of(triangle), tolerance)
        });
        open.iter()
            .zip(verdicts)
            .for_each(|(&t, verdict)| self.grades[t as usize].is_proved = verdict);
        open.retain(|&triangle| !self.grade(triangle).is_proved);
        open
    }

    /// Splits triangles until none has more than the given excess.
    fn refine(&mut self, most: f32) -> Result<(), TessellateError> {
        const MAX_ROUNDS: usize = 96;
        let limit = self.options.max_triangles();
        for round in 0..MAX_ROUNDS {
            // Each triangle becomes at least about as many as its excess.
            let (mut count, mut needed, mut large) = (0, 0.0, 0);
            for triangle in self.net.triangles() {
                let grade = self.grade(triangle);
                count += 1;
                needed += f64::from(if grade.is_rough {
                    grade.excess.min(1.0)
                } else {
                    grade.excess * grade.quality.max(0.0)
                });
                large += usize::from(grade.excess > most);
            }
            if needed / 2.0 > limit as f64 || most <= 1.0 && count > limit {
                return Err(TessellateError::TooManyTriangles { limit });
            }
            self.options.monitor().report("refining the surface", round, MAX_ROUNDS)?;
            // Taking a mesh apart pays only if much of it is to be split.
            if large > count / 16 && share::piece_count(count) > 1 {
                self.in_pieces(|piece| (0..2).for_each(|_| _ = piece.split_large(most)));
            } else {
                count = self.net.triangle_count();
                self.split_large(most);
            }
            if self.net.triangle_count() == count {
                break;
            }
        }
        Ok(())
    }
}
