//! The closed mesh between the inside and the outside leaves of an octree.
//!
//! The eight leaves around each corner are joined in six tetrahedra about one diagonal. Without
//! those in which a large leaf comes twice, they triangulate space however the octree is graded
//! (Edelsbrunner and Kerber's dual complex). A tetrahedron has no ambiguous case, so the triangles
//! that part the signs form a closed 2-manifold.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use spokeshave_math::{Bounds3, Point3};
use spokeshave_surfaces::Field;

use super::cells::Cell;
use super::net::{NONE, Net, Site};
use super::probe::{self, Probe};
use crate::{TessellateError, work};

/// Right-handed, as indices into the leaves around a corner.
const TETRAHEDRA: [[usize; 4]; 6] =
    [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]];

/// The addresses of neighbouring leaves of opposite signs, which share a point of the mesh.
type Crossing = [usize; 2];

/// The way from the centre of the smaller leaf into the larger.
struct Bracket {
    ends: [Point3; 2],
    starts_inside: bool,
    spacing: f32,
}

#[derive(Default)]
struct Contour {
    crossings: FxHashMap<Crossing, u32>,
    brackets: Vec<Bracket>,
    corners: Vec<u32>,
}

/// Hands each patch of the mesh to `keep`, and returns the results in spatial order. The patches
/// can be [welded](Net::weld).
pub(super) fn in_patches<T: Send>(
    field: &dyn Field,
    root: &Cell,
    keep: impl Fn(Net) -> T + Sync,
) -> Result<Vec<T>, TessellateError> {
    let names = Mutex::new(FxHashMap::default());
    let patch = |joints: &Vec<Joint<'_>>| {
        let mut contour = Contour::default();
        for joint in joints {
            joint.descend(usize::MAX, &mut |Joint { cells, .. }| {
                TETRAHEDRA.iter().for_each(|corners| contour.part(corners.map(|i| cells[i])));
            });
        }
        contour.into_net(field, &names).map(&keep)
    };
    work::map(&Patches::of(root), true, patch).into_iter().collect()
}

/// The joints of the octree, in groups that are compact and hold about equal shares of it.
struct Patches<'a> {
    done: Vec<Vec<Joint<'a>>>,
    open: Vec<Joint<'a>>,
    /// The branches that the open group has, and that it should have.
    branches: u32,
    enough: u32,
}

impl<'a> Patches<'a> {
    fn of(root: &'a Cell) -> Vec<Vec<Joint<'a>>> {
        /// A smaller patch is mostly border.
        const SMALLEST: u32 = 2048;
        const MOST: u32 = 64;
        let enough = SMALLEST.max(root.branches / MOST);
        let mut patches = Self { done: Vec::new(), open: Vec::new(), branches: 0, enough };
        patches.add(root, vec![Joint { cells: [root; 8], spanned: 0b111 }]);
        patches.done.push(patches.open);
        patches.done
    }

    /// Adds a cell with the joints that it is the first cell of.
    fn add(&mut self, cell: &Cell, joints: Vec<Joint<'a>>) {
        if let Some(children) = cell.children.as_ref().filter(|_| cell.branches > self.enough) {
            let mut parts = Vec::new();
            joints.into_iter().for_each(|joint| joint.descend(1, &mut |part| parts.push(part)));
            for child in children.iter() {
                let own = parts.iter().filter(|part| std::ptr::eq(part.cells[0], child));
                self.add(child, own.copied().collect());
            }
            return;
        }
        if self.branches >= self.enough {
            self.done.push(std::mem::take(&mut self.open));
            self.branches = 0;
        }
        self.branches += cell.branches;
        self.open.extend(joints);
    }
}

/// The cube, face, edge or corner that eight cells surround. It extends along the axes in
/// `spanned`, and along those the cells repeat.
#[derive(Clone, Copy)]
struct Joint<'a> {
    cells: [&'a Cell; 8],
    spanned: usize,
}

impl Joint<'_> {
    /// Visits, in spatial order, the corners in it that have leaves of both signs around them, and
    /// the joints `depth` levels down that may hold more.
    fn descend(self, depth: usize, found: &mut impl FnMut(Self)) {
        let Self { cells, spanned } = self;
        if [0, 1].into_iter().any(|sign| cells.iter().all(|cell| !cell.signs[sign])) {
            return;
        }
        let is_finest = cells.iter().all(|cell| cell.children.is_none());
        if is_finest && spanned != 0 {
            return;
        }
        if is_finest || depth == 0 {
            return found(self);
        }
        // Along a spanned axis there are two halves, and the plane between them.
        for upper in (0..8).filter(|upper| upper & !spanned == 0) {
            for still in (0..8).rev().filter(|still| still & !spanned == 0 && upper & !still == 0) {
                let child = |i: usize| match &cells[i].children {
                    Some(children) => {
                        &children[upper | i & spanned & !still | !i & !spanned & 0b111]
                    }
                    None => cells[i],
                };
                Self { cells: std::array::from_fn(child), spanned: still }
                    .descend(depth - 1, found);
            }
        }
    }
}

impl Contour {
    /// `names` has one for each crossing on the border of any patch.
    fn into_net(
        self,
        field: &dyn Field,
        names: &Mutex<FxHashMap<Crossing, u32>>,
    ) -> Result<Net, TessellateError> {
        let mut probe = Probe::new(field);
        let site = |Bracket { ends, starts_inside, spacing }| {
            let [inside, outside] = if starts_inside { ends } else { [ends[1], ends[0]] };
            let field = probe.around(&ends.into_iter().collect(), spacing);
            let reason = "it has no zero where its extent, bend or range says that there is one";
            let (point, normal) = probe::between(field, inside, outside)
                .ok_or(TessellateError::Field { near: inside, reason })?;
            Ok(Site { point, normal, spacing, name: NONE })
        };
        let sites = self.brackets.into_iter().map(site).collect::<Result<_, TessellateError>>()?;
        let mut net = Net::new(sites, self.corners);
        let mut on_border = vec![false; net.sites.len()];
        for half in (0..3 * net.triangle_count() as u32).filter(|&half| net.is_border(half)) {
            on_border[net.start(half) as usize] = true;
        }
        // Which name a crossing gets depends on the threads, but only that it is its own matters.
        let mut names = names.lock().unwrap_or_else(PoisonError::into_inner);
        for (crossing, site) in
            self.crossings.into_iter().filter(|&(_, site)| on_border[site as usize])
        {
            let fresh = names.len() as u32;
            net.sites[site as usize].name = *names.entry(crossing).or_insert(fresh);
        }
        Ok(net)
    }

    fn part(&mut self, mut cells: [&Cell; 4]) {
        let inside = cells.iter().filter(|cell| cell.is_inside()).count();
        if inside % 4 == 0 || (0..4).any(|i| (0..i).any(|j| std::ptr::eq(cells[i], cells[j]))) {
            return;
        }
        // Sort the inside leaves to the front, and keep track of the handedness.
        let mut is_mirrored = false;
        for i in [0, 1, 2, 0, 1, 0] {
            if !cells[i].is_inside() && cells[i + 1].is_inside() {
                cells.swap(i, i + 1);
                is_mirrored = !is_mirrored;
            }
        }
        let polygon: &[[usize; 2]] = match inside {
            1 => &[[0, 1], [0, 2], [0, 3]],
            2 => &[[0, 2], [0, 3], [1, 3], [1, 2]],
            _ => &[[0, 3], [1, 3], [2, 3]],
        };
        let mut points = [NONE; 4];
        for (point, &[a, b]) in points.iter_mut().zip(polygon) {
            *point = self.crossing(cells[a], cells[b]);
        }
        for i in 2..polygon.len() {
            let [b, c] = if is_mirrored { [i, i - 1] } else { [i - 1, i] };
            self.corners.extend([points[0], points[b], points[c]]);
        }
    }

    fn crossing(&mut self, inside: &Cell, outside: &Cell) -> u32 {
        let (small, large) =
            if inside.half <= outside.half { (inside, outside) } else { (outside, inside) };
        let (crossing, fresh) = (
            [inside, outside].map(|cell| std::ptr::from_ref(cell).addr()),
            self.brackets.len() as u32,
        );
        let index = *self.crossings.entry(crossing).or_insert(fresh);
        if index != fresh {
            return index;
        }
        // Any point of a settled leaf will do, so take the centre that a small neighbour would have.
        let leeway = if large.is_settled { large.half - small.half } else { 0.0 };
        let end = Bounds3::new(large.center, large.center).grown(leeway).clamp(small.center);
        self.brackets.push(Bracket {
            ends: [small.center, end],
            starts_inside: small.is_inside(),
            spacing: 2.0 * small.half as f32,
        });
        index
    }
}
