//! Turns a piece of the octree's rough mesh into few, well-shaped triangles within the tolerance.

mod edit;

use spokeshave_surfaces::Field;

use super::grade::{Grade, Grader};
use super::net::Net;
use super::piece::Piece;
use super::probe::Probe;
use super::prove;
use crate::{MeshOptions, work};

/// How far a piece has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// Its triangles may have any size.
    Rough,
    /// They are even, and about as large as they may be.
    Shaped,
    /// They are proved, except where a border is in the way or nothing helps.
    Finished,
}

/// The piece has grown so large that it is better finished in halves.
struct Outgrown;

pub(super) struct Remesher<'a> {
    field: &'a dyn Field,
    probe: Probe<'a>,
    grader: Grader,
    tolerance: f64,
    net: Net,
    grades: Vec<Grade>,
    /// Whether any of the border is open.
    is_open: bool,
    /// The sites whose triangles are left until the border is welded.
    waiting: Vec<bool>,
    /// The number of triangles at which it is [`Outgrown`].
    room: usize,
    /// Half-edges that may be worth flipping.
    suspects: Vec<u32>,
    /// Whether a split is followed by flips.
    flips_after_split: bool,
    /// The triangles that edits start from: those listed, and all from an index on.
    scope: (Vec<u32>, u32),
}

impl<'a> Remesher<'a> {
    pub(super) fn new(
        field: &'a dyn Field,
        options: &MeshOptions,
        Piece { net, grades }: Piece,
    ) -> Self {
        /// With less, borders take much of the time; with more, threads wait for the last pieces.
        const GROWTH: usize = 3000;
        let waiting = net.open_sites();
        Self {
            field,
            probe: Probe::new(field),
            grader: Grader::new(options),
            tolerance: options.tolerance(),
            is_open: waiting.contains(&true),
            waiting,
            room: net.triangle_count() + GROWTH,
            net,
            grades,
            suspects: Vec::new(),
            flips_after_split: true,
            scope: Default::default(),
        }
    }

    /// Thins triangles as they come from the octree, which makes many times too many.
    pub(super) fn thinned(mut self, triangles: Vec<u32>) -> Piece {
        self.scope = (triangles, self.net.triangle_count() as u32);
        self.merge_close_points(0.7);
        self.merge_close_points(1.2);
        // Where the cells are far smaller than the triangles may be, one pass leaves much to do.
        loop {
            let before = self.scope().len();
            let collapses = self.thin(1.2);
            self.relax();
            if collapses <= before / 10 {
                break;
            }
        }
        Piece { net: self.net, grades: self.grades }
    }

    /// Goes on from a stage until the piece is finished or outgrown, and says which it has reached.
    pub(super) fn run(mut self, mut stage: Stage) -> (Piece, Stage) {
        if stage == Stage::Rough && self.shape().is_ok() {
            stage = Stage::Shaped;
        }
        if stage == Stage::Shaped && self.certify().is_ok() {
            stage = Stage::Finished;
        }
        (Piece { net: self.net, grades: self.grades }, stage)
    }

    /// Brings the triangles near their final size. Halving overshoots, so they are first left
    /// somewhat too large, and evened out before the last of them are split.
    fn shape(&mut self) -> Result<(), Outgrown> {
        const SOMEWHAT: f32 = 1.4;
        self.refine(SOMEWHAT)?;
        self.postpone(SOMEWHAT);
        self.scope = (self.unfinished_where(|_| true), self.net.triangle_count() as u32);
        self.relax();
        self.split_large(1.15);
        self.relax();
        self.relax();
        (0..3).for_each(|_| _ = self.split_large(1.0));
        self.thin(1.0);
        Ok(())
    }

    /// Proves the triangles, and splits those that fail.
    fn certify(&mut self) -> Result<(), Outgrown> {
        const MAX_ROUNDS: usize = 40;
        const FLIPPING_ROUNDS: usize = 4;
        for round in 0..MAX_ROUNDS {
            // A flip can bring back the side that was just split; halving alone always gets on.
            self.flips_after_split = round < FLIPPING_ROUNDS;
            self.refine(1.0)?;
            if self.prove() {
                break;
            }
        }
        Ok(())
    }

    /// Splits triangles until none that can be split has more than the given excess.
    fn refine(&mut self, most: f32) -> Result<(), Outgrown> {
        const MAX_ROUNDS: usize = 96;
        for _ in 0..MAX_ROUNDS {
            if self.split_large(most) == 0 {
                break;
            }
            if self.net.triangle_count() > self.room {
                return Err(Outgrown);
            }
        }
        Ok(())
    }

    /// Lets the triangles wait that the border keeps from being split.
    fn postpone(&mut self, most: f32) {
        if self.is_open {
            self.waiting.resize(self.net.sites.len(), false);
            let large = self.unfinished_where(|grade| grade.excess > most);
            for site in large.into_iter().flat_map(|triangle| self.net.corners(triangle)) {
                self.waiting[site as usize] = true;
            }
        }
    }

    /// Splits once each triangle that has more than the given excess, and counts the splits.
    fn split_large(&mut self, most: f32) -> usize {
        let large = self.unfinished_where(|grade| grade.excess > most);
        self.split_each(&large, most)
    }

    /// Tries each proof that is due. A triangle that fails counts as too large from then on.
    fn prove(&mut self) -> bool {
        const BATCH: usize = 128;
        let due = self.unfinished_where(|grade| grade.excess <= 1.0);
        // Proofs do not depend on one another, so a thread that has nothing else to do can help.
        let Self { field, tolerance, ref net, .. } = *self;
        let batches = work::map(&Vec::from_iter(due.chunks(BATCH)), true, |batch| {
            let mut probe = Probe::new(field);
            let holds = |&t: &u32| prove::is_within(&mut probe, net.sites_of(t), tolerance);
            batch.iter().map(holds).collect::<Vec<_>>()
        });
        for (&triangle, &holds) in due.iter().zip(batches.iter().flatten()) {
            let grade = &mut self.grades[triangle as usize];
            grade.is_proved = holds;
            grade.excess = if holds { grade.excess } else { 1_f32.next_up() };
        }
        batches.iter().flatten().all(|&holds| holds)
    }

    /// The triangles of some grades that are neither proved nor waiting, in spatial order.
    fn unfinished_where(&self, is_wanted: impl Fn(Grade) -> bool) -> Vec<u32> {
        let graded =
            (0..).zip(&self.grades).filter(|&(_, &grade)| is_wanted(grade) && !grade.is_proved);
        let mut found: Vec<u32> = (graded.map(|(triangle, _)| triangle))
            .filter(|&t| self.net.has(3 * t) && !self.net.touches(t, &self.waiting))
            .collect();
        found.sort_by_key(|&triangle| self.net.ancestor(triangle));
        found
    }

    /// The triangles that edits start from, as they are now.
    fn scope(&self) -> std::vec::IntoIter<u32> {
        let (listed, from) = &self.scope;
        let all = listed.iter().copied().chain(*from..self.net.triangle_count() as u32);
        Vec::from_iter(all.filter(|&triangle| self.net.has(3 * triangle))).into_iter()
    }

    #[inline]
    fn grade(&self, triangle: u32) -> Grade {
        self.grades[triangle as usize]
    }
}
