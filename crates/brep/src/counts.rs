//! Counting, and the Euler-Poincaré formula.

use slotmap::SecondaryMap;

use crate::{Face, HalfEdge, Shell, Solid};

/// How many elements of each kind a solid or a shell has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Counts {
    /// V.
    pub vertices: usize,
    /// E.
    pub edges: usize,
    /// F.
    pub faces: usize,
    /// L: outer loops and holes.
    pub loops: usize,
    /// S.
    pub shells: usize,
    /// B: the closed chains of edges that have a face on one side only.
    pub borders: usize,
}

impl Counts {
    /// V - E + F - (L - F), which is 2 for a simple polyhedron.
    pub fn euler_characteristic(&self) -> i64 {
        (self.vertices + 2 * self.faces) as i64 - (self.edges + self.loops) as i64
    }

    /// The G for which V - E + F - (L - F) = 2(S - G) - B, if there is a whole one of zero or more.
    pub fn genus(&self) -> Option<usize> {
        let twice = 2 * self.shells as i64 - self.borders as i64 - self.euler_characteristic();
        usize::try_from(twice).ok().filter(|twice| twice % 2 == 0).map(|twice| twice / 2)
    }
}

impl Solid {
    /// How many elements of each kind it has.
    pub fn counts(&self) -> Counts {
        Counts {
            vertices: self.vertices.len(),
            edges: self.edges.len(),
            faces: self.faces.len(),
            loops: self.loops.len(),
            shells: self.shells.len(),
            borders: borders(self.half_edges()),
        }
    }

    /// The number of handles, over all shells: 0 for a ball, 1 for a washer.
    pub fn genus(&self) -> usize {
        // Every operation keeps the formula, so there always is one.
        self.counts().genus().unwrap_or_default()
    }
}

impl Shell<'_> {
    /// How many elements of each kind it has.
    pub fn counts(self) -> Counts {
        let (loops, halves) =
            (self.faces().flat_map(Face::loops), self.faces().flat_map(Face::half_edges));
        let mut vertices: Vec<_> =
            loops.clone().flat_map(|ring| ring.vertices()).map(|v| v.id).collect();
        vertices.sort_unstable();
        vertices.dedup();
        Counts {
            vertices: vertices.len(),
            edges: halves
                .clone()
                .filter(|half| !half.is_reversed() || half.twin().is_none())
                .count(),
            faces: self.faces().len(),
            loops: loops.count(),
            shells: 1,
            borders: borders(halves),
        }
    }
}

fn borders<'a>(halves: impl Iterator<Item = HalfEdge<'a>>) -> usize {
    let (mut seen, mut count) = (SecondaryMap::new(), 0);
    for mut half in halves.filter(|half| half.twin().is_none()) {
        count += usize::from(!seen.contains_key(half.id));
        while seen.insert(half.id, ()).is_none() {
            half = half.next();
            while let Some(twin) = half.twin() {
                half = twin.next();
            }
        }
    }
    count
}
