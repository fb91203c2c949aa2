//! Parts of a net, taken out to be edited apart and then welded together again.

use rustc_hash::FxHashMap;

use super::{NONE, Net, Site};

impl Net {
    /// The triangles that are left, each beside its ancestor, so that neighbours in the list are
    /// neighbours in space.
    pub(in crate::field) fn in_order(&self) -> Vec<u32> {
        let mut order: Vec<u32> = self.triangles().collect();
        order.sort_by_key(|&triangle| self.ancestor(triangle));
        order
    }

    /// The given triangles as a net of their own. Sites on a new border get their indices for names.
    pub(in crate::field) fn piece(&self, triangles: &[u32]) -> Self {
        let (mut new_triangle, mut new_site) =
            (vec![NONE; self.triangle_count()], vec![NONE; self.sites.len()]);
        (0..).zip(triangles).for_each(|(new, &old)| new_triangle[old as usize] = new);
        let mut piece = Self::with_capacity(triangles.len());
        for half in triangles.iter().flat_map(|&old| 3 * old..3 * old + 3) {
            let start = self.start(half);
            let index = &mut new_site[start as usize];
            if *index == NONE {
                *index = piece.sites.len() as u32;
                piece.sites.push(*self.site(start));
                piece.leaving.push(piece.starts.len() as u32);
            }
            piece.starts.push(*index);
            piece.twins.push(match self.twin(half) {
                NONE => NONE,
                twin if new_triangle[twin as usize / 3] == NONE => {
                    piece.sites[*index as usize].name = start;
                    NONE
                }
                twin => 3 * new_triangle[twin as usize / 3] + twin % 3,
            });
        }
        piece
    }

    /// Joins pieces that have nothing removed into a closed net, at the sites of equal names.
    /// Returns it with the triangles that touch those sites.
    pub(in crate::field) fn weld(pieces: Vec<Self>) -> (Self, Vec<u32>) {
        let mut net = Self::with_capacity(pieces.iter().map(Self::triangle_count).sum());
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
        let sites = triangles / 2 + triangles / 16 + 2;
        Self {
            sites: Vec::with_capacity(sites),
            leaving: Vec::with_capacity(sites),
            starts: Vec::with_capacity(3 * triangles),
            twins: Vec::with_capacity(3 * triangles),
            ancestors: (0..triangles as u32).collect(),
        }
    }
}
