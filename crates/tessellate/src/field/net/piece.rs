//! Parts of a net, taken out to be edited apart and then welded together again.

use rustc_hash::FxHashMap;

use super::{NONE, Net, Site};
use crate::work;

impl Net {
    /// The triangles that are left, each beside its ancestor, so that neighbours in the list are
    /// neighbours in space.
    pub(in crate::field) fn in_order(&self) -> Vec<u32> {
        let mut order: Vec<u32> = self.triangles().collect();
        order.sort_by_key(|&triangle| self.ancestor(triangle));
        order
    }

    /// Each run of triangles as a net of its own. Sites on a new border get their indices for names.
    pub(in crate::field) fn into_pieces(mut self, runs: &[&[u32]]) -> Vec<Self> {
        // What is done with goes at once, so that the mesh is never in memory twice.
        (self.ancestors, self.leaving) = Default::default();
        let pieces = work::map(runs, true, |run| self.links_of(run));
        let sites = std::mem::take(&mut self.sites);
        drop(self);
        work::map_owned(pieces, |(mut piece, sources)| {
            piece.sites = sources.iter().map(|&source| sites[source as usize]).collect();
            for (&start, _) in
                piece.starts.iter().zip(&piece.twins).filter(|(_, twin)| **twin == NONE)
            {
                let name = &mut piece.sites[start as usize].name;
                *name = if *name == NONE { sources[start as usize] } else { *name };
            }
            piece
        })
    }

    /// The given triangles as a net without sites, and the sites that it needs.
    fn links_of(&self, triangles: &[u32]) -> (Self, Vec<u32>) {
        let (mut new_triangle, mut new_site) =
            (vec![NONE; self.starts.len() / 3], vec![NONE; self.sites.len()]);
        (0..).zip(triangles).for_each(|(new, &old)| new_triangle[old as usize] = new);
        let (mut piece, mut sources) = (Self::with_capacity(triangles.len()), Vec::new());
        for half in triangles.iter().flat_map(|&old| 3 * old..3 * old + 3) {
            let index = &mut new_site[self.start(half) as usize];
            if *index == NONE {
                *index = sources.len() as u32;
                sources.push(self.start(half));
                piece.leaving.push(piece.starts.len() as u32);
            }
            let twin = self.twin(half);
            let other = new_triangle.get(twin as usize / 3).filter(|&&other| other != NONE);
            piece.starts.push(*index);
            piece.twins.push(other.map_or(NONE, |other| 3 * other + twin % 3));
        }
        (piece, sources)
    }

    /// Joins pieces that have nothing removed into a closed net, at the sites of equal names.
    /// Returns it with the triangles that touch those sites.
    pub(in crate::field) fn weld(pieces: Vec<Self>) -> (Self, Vec<u32>) {
        let mut net = Self::with_capacity(pieces.iter().map(Self::triangle_count).sum());
        net.sites.reserve(pieces.iter().map(|piece| piece.sites.len()).sum());
        let (mut named, mut open, mut touching) =
            (FxHashMap::default(), FxHashMap::default(), Vec::new());
        for piece in pieces {
            let first = net.starts.len() as u32;
            let place = |(&site, &leaving): (&Site, &u32)| {
                let mut add = || {
                    net.sites.push(Site { name: NONE, ..site });
                    net.leaving.push(first + leaving);
                    net.sites.len() as u32 - 1
                };
                if site.name == NONE { add() } else { *named.entry(site.name).or_insert_with(add) }
            };
            let sites: Vec<u32> = piece.sites.iter().zip(&piece.leaving).map(place).collect();
            net.starts.extend(piece.starts.iter().map(|&start| sites[start as usize]));
            net.twins.extend(piece.twins.iter().map(|&twin| twin.saturating_add(first)));
            for half in first..net.starts.len() as u32 {
                touching.extend(piece.is_held(piece.start(half - first)).then_some(half / 3));
                if piece.is_border(half - first) {
                    match open.remove(&[net.end(half), net.start(half)]) {
                        Some(twin) => net.join(half, twin),
                        None => _ = open.insert([net.start(half), net.end(half)], half),
                    }
                }
            }
        }
        touching.dedup();
        (net, touching)
    }

    /// Without sites, for the half-edges of so many triangles to be pushed.
    fn with_capacity(triangles: usize) -> Self {
        Self {
            sites: Vec::new(),
            leaving: Vec::with_capacity(triangles / 2 + triangles / 16 + 2),
            starts: Vec::with_capacity(3 * triangles),
            twins: Vec::with_capacity(3 * triangles),
            ancestors: (0..triangles as u32).collect(),
        }
    }
}
