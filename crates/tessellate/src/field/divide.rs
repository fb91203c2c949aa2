//! Meshes a surface piece by piece, so that threads share it and little of it is open to edits at once.
//!
//! Each piece is finished but for a strip along its border, and the finished part is put away. The
//! strips of two neighbours are then welded and finished in the same way, and so on up a binary
//! tree. The pieces depend on the shape alone, never on the threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use spokeshave_math::Point3;
use spokeshave_surfaces::Field;

use super::block::Block;
use super::cells::Octree;
use super::contour::Patch;
use super::grade::Grader;
use super::net::Names;
use super::piece::Piece;
use super::remesh::{Remesher, Stage};
use crate::{MeshOptions, TessellateError, work};

/// Why an octree gives no mesh.
pub(super) enum Failure {
    /// Triangles near this point cannot be brought within the tolerance. A finer octree may help.
    Tangled(Point3),
    Stopped(TessellateError),
}

impl From<TessellateError> for Failure {
    fn from(error: TessellateError) -> Self {
        Self::Stopped(error)
    }
}

/// What has come of a part of the surface.
struct Outcome {
    blocks: Vec<Block>,
    rest: Piece,
}

impl Outcome {
    /// Welds what is left of two neighbours, and hands it to `finish` with the triangles of the seam.
    fn join(
        mut self,
        other: Self,
        finish: impl FnOnce(Piece, Vec<u32>) -> Result<Self, Failure>,
    ) -> Result<Self, Failure> {
        let (piece, seam) = Piece::weld([self.rest, other.rest]);
        let Self { blocks, rest } = finish(piece, seam)?;
        self.blocks.extend(other.blocks.into_iter().chain(blocks));
        Ok(Self { blocks: self.blocks, rest })
    }
}

struct Job<'a> {
    field: &'a dyn Field,
    options: &'a MeshOptions,
    grader: Grader,
    names: Names,
    /// The triangles that are put away.
    triangles: AtomicUsize,
    patches_done: AtomicUsize,
    patches: usize,
    /// The index of the first patch that has failed so far.
    first_failure: AtomicUsize,
}

/// The blocks of the finished mesh.
pub(super) fn mesh(
    field: &dyn Field,
    octree: &Octree,
    options: &MeshOptions,
) -> Result<Vec<Block>, Failure> {
    const MAX_THAWS: usize = 16;
    let patches = Patch::all(octree);
    let job = Job {
        field,
        options,
        grader: Grader::new(options),
        names: Names::default(),
        triangles: 0.into(),
        patches_done: 0.into(),
        patches: patches.len(),
        first_failure: usize::MAX.into(),
    };
    job.refuse_if_too_large(octree, &patches)?;
    let mut outcome = job.patches(&patches, 0)?;
    for _ in 0..MAX_THAWS {
        if outcome.rest.unproved_place().is_some() {
            outcome = job.thaw(outcome)?;
        }
    }
    outcome.rest.unproved_place().map_or(Ok(outcome.blocks), |near| Err(Failure::Tangled(near)))
}

impl Job<'_> {
    /// Estimates the number of triangles where it may be over the limit, to refuse at once.
    fn refuse_if_too_large(
        &self,
        octree: &Octree,
        patches: &[Patch<'_>],
    ) -> Result<(), TessellateError> {
        const SAMPLE: usize = 16;
        // The normal turns by no more than about a radian over a leaf.
        let (tolerance, angle) = (self.options.tolerance(), self.options.angle());
        let most = |side: f64| side / tolerance + 8.0 / (angle * angle);
        if self.allow(octree.twigs().map(most).sum()).is_ok() {
            return Ok(());
        }
        let fewest = |stride: usize| {
            let sample = Vec::from_iter(patches.iter().step_by(stride));
            let counts = work::map(&sample, true, |patch| {
                self.report()?;
                let Piece { grades, .. } = Piece::new(patch.contour(self.field)?, &self.grader);
                Ok(grades.iter().map(|grade| f64::from(grade.fewest_parts())).sum::<f64>())
            });
            let count = counts.into_iter().sum::<Result<f64, TessellateError>>()?;
            self.allow(count / 2.0 * patches.len() as f64 / sample.len() as f64)
        };
        // A sample of the patches is enough to let the work begin, but not to refuse it.
        match patches.len() / SAMPLE {
            stride @ 2.. => fewest(stride).or_else(|_| fewest(1)),
            _ => fewest(1),
        }
    }

    /// What comes of some patches, the first of which has the index `start`.
    fn patches(&self, patches: &[Patch<'_>], start: usize) -> Result<Outcome, Failure> {
        // The earlier failure is the one that is returned, on any number of threads.
        if start > self.first_failure.load(Relaxed) {
            return Err(Failure::Tangled(Point3::origin()));
        }
        let outcome =
            if let [patch] = patches { self.patch(patch) } else { self.halves(patches, start) };
        outcome.inspect_err(|_| _ = self.first_failure.fetch_min(start, Relaxed))
    }

    fn patch(&self, patch: &Patch<'_>) -> Result<Outcome, Failure> {
        self.report()?;
        let piece = Piece::new(patch.contour(self.field)?, &self.grader);
        let all = piece.net.triangles().collect();
        let outcome = self.finish(self.remesher(piece).thinned(all).compacted(), Stage::Rough, 0);
        self.patches_done.fetch_add(1, Relaxed);
        outcome
    }

    fn halves(&self, patches: &[Patch<'_>], start: usize) -> Result<Outcome, Failure> {
        /// A seam of this many triangles is worth two threads.
        const LONG: usize = 600;
        let (first, second) = patches.split_at(patches.len() / 2);
        let (first, second) = work::both(
            true,
            || self.patches(first, start),
            || self.patches(second, start + first.len()),
        );
        first?.join(second?, |piece, mut seam| {
            let piece = self.remesher(piece).thinned(seam.clone());
            seam.retain(|&triangle| piece.net.has(3 * triangle));
            match seam.len() {
                ..LONG => self.finish(piece, Stage::Rough, 0),
                _ => self.finish_apart(piece.halves(&seam, &self.names), Stage::Rough, 0),
            }
        })
    }

    /// Finishes a piece as far as its border allows, in halves if it grows large on the way.
    /// It descends from `depth` such halvings.
    fn finish(&self, piece: Piece, stage: Stage, depth: usize) -> Result<Outcome, Failure> {
        const MAX_FOLDED: usize = 64;
        /// Far more than the largest mesh needs.
        const MAX_DEPTH: usize = 64;
        self.report()?;
        let first_new = piece.net.triangle_count() as u32;
        let (piece, stage) = self.remesher(piece).run(stage);
        let new = Vec::from_iter(piece.net.triangles().filter(|&triangle| triangle >= first_new));
        // Flips mend a small fold. Splitting a larger one only makes more of it.
        let folded = new.iter().filter(|&&t| piece.grades[t as usize].is_folded()).nth(MAX_FOLDED);
        if let Some(&folded) = folded.or(new.last().filter(|_| depth > MAX_DEPTH)) {
            return Err(Failure::Tangled(piece.net.sites_of(folded)[0].point));
        }
        if stage != Stage::Finished {
            return self.finish_apart(piece.halves(&new, &self.names), stage, depth + 1);
        }
        let (block, rest) = piece.peel(&self.names);
        let count = block.triangle_count();
        self.allow((self.triangles.fetch_add(count, Relaxed) + count) as f64)?;
        Ok(Outcome { blocks: vec![block], rest })
    }

    fn finish_apart(
        &self,
        [first, second]: [Piece; 2],
        stage: Stage,
        depth: usize,
    ) -> Result<Outcome, Failure> {
        let finish = |piece| self.finish(piece, stage, depth);
        let (first, second) = work::both(true, || finish(first), || finish(second));
        first?.join(second?, |piece, _| finish(piece))
    }

    /// Now and then a triangle needs an edge split that is already put away. Takes back the
    /// surroundings of all that is left, and tries again.
    fn thaw(&self, Outcome { mut blocks, mut rest }: Outcome) -> Result<Outcome, Failure> {
        let wanted = rest.border_names();
        rest.net.set_border(true);
        let touched = blocks.extract_if(.., |block| block.has_any(&wanted)).collect();
        let (left, thawed): (Vec<_>, Vec<_>) = work::map_owned(touched, |block| {
            Piece::thaw(block, &wanted, &self.grader, &self.names)
        })
        .into_iter()
        .unzip();
        self.triangles.fetch_sub(thawed.iter().map(|piece| piece.grades.len()).sum(), Relaxed);
        let (mut piece, _) = Piece::weld(thawed.into_iter().chain([rest]));
        piece.net.set_border(false);
        let mut outcome = self.finish(piece, Stage::Shaped, 0)?;
        blocks.extend(left.into_iter().chain(outcome.blocks));
        outcome.blocks = blocks;
        Ok(outcome)
    }

    fn remesher(&self, piece: Piece) -> Remesher<'_> {
        Remesher::new(self.field, self.options, piece)
    }

    fn allow(&self, triangles: f64) -> Result<(), TessellateError> {
        let limit = self.options.max_triangles();
        if triangles <= limit as f64 {
            Ok(())
        } else {
            Err(TessellateError::TooManyTriangles { limit })
        }
    }

    /// Gives the limit and the monitor a chance to stop the work.
    fn report(&self) -> Result<(), TessellateError> {
        self.allow(self.triangles.load(Relaxed) as f64)?;
        let done = self.patches_done.load(Relaxed);
        Ok(self.options.monitor().report("refining the surface", done, self.patches)?)
    }
}
