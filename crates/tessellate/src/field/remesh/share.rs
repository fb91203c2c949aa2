//! Shares the editing of a large mesh among threads.
//!
//! Pieces are edited with their borders held still, and then the triangles along the borders. The
//! triangles lie in spatial order, so those are few. The pieces do not depend on the threads.

use super::Remesher;
use crate::field::grade::Grade;
use crate::field::net::Net;
use crate::work;

/// The number of pieces for so many triangles.
pub(super) fn piece_count(triangles: usize) -> usize {
    /// A smaller piece is mostly border.
    const SMALLEST: usize = 6000;
    const MOST: usize = 16;
    1 << (triangles / SMALLEST).clamp(1, MOST).ilog2()
}

impl Remesher<'_> {
    /// Applies `edits` to the whole mesh.
    pub(super) fn in_pieces(&mut self, edits: impl Fn(&mut Remesher<'_>) + Sync) {
        let Self { field, options, flips_after_split, .. } = *self;
        let pieces = self.take_pieces(piece_count(self.net.triangles().count()));
        let edited = work::map_owned(pieces, |(net, grades)| {
            let mut piece = Remesher::with_grades(field, net, grades, options);
            piece.flips_after_split = flips_after_split;
            edits(&mut piece);
            piece.into_piece()
        });
        self.weld(edited, edits);
    }

    /// Takes the welded pieces for its mesh, and applies `edits` along their borders.
    pub(super) fn weld(
        &mut self,
        pieces: Vec<(Net, Vec<Grade>)>,
        edits: impl Fn(&mut Remesher<'_>),
    ) {
        let (nets, grades): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        self.grades = grades.concat();
        drop(grades);
        let (net, touching) = Net::weld(nets);
        (self.net, self.scope) = (net, (touching, self.grades.len() as u32));
        edits(self);
        self.scope = Default::default();
    }

    /// The mesh and its grades, without what is removed.
    pub(super) fn into_piece(mut self) -> (Net, Vec<Grade>) {
        self.take_pieces(1).pop().unwrap_or_default()
    }

    fn take_pieces(&mut self, count: usize) -> Vec<(Net, Vec<Grade>)> {
        let order = self.net.in_order();
        let runs: Vec<&[u32]> = order.chunks(order.len().div_ceil(count).max(1)).collect();
        let whole = std::mem::take(&mut self.grades);
        let grades = work::map(&runs, true, |run| {
            Vec::from_iter(run.iter().map(|&triangle| whole[triangle as usize]))
        });
        drop(whole);
        std::mem::take(&mut self.net).into_pieces(&runs).into_iter().zip(grades).collect()
    }
}
