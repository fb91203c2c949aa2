//! The closed mesh between the inside and the outside leaves of an octree.
//!
//! The eight leaves around each corner are joined in six tetrahedra about one diagonal. Without
//! those in which a large leaf comes twice, they triangulate space however the octree is graded
//! (Edelsbrunner and Kerber's dual complex). A tetrahedron has no ambiguous case, so the triangles
//! that part the signs form a closed 2-manifold.

use spokeshave_math::{Bounds3, Point3};
use spokeshave_surfaces::Field;

use super::cells::Cell;
use super::net::{NONE, Net, Site};
use super::probe::{self, Probe};
use crate::TessellateError;

/// Right-handed, as indices into the leaves around a corner.
const TETRAHEDRA: [[usize; 4]; 6] =
    [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]];

/// Neighbouring leaves of opposite signs, which share a point of the mesh.
struct Crossing<'a> {
    /// The larger leaf.
    other: &'a Cell,
    /// The one before it that is filed under the smaller leaf.
    previous: u32,
}

/// The way from the centre of the smaller leaf into the larger.
struct Bracket {
    ends: [Point3; 2],
    starts_inside: bool,
    spacing: f64,
}

#[derive(Default)]
struct Contour<'a> {
    crossings: Vec<Crossing<'a>>,
    brackets: Vec<Bracket>,
    corners: Vec<u32>,
}

pub(super) fn contour(field: &dyn Field, root: Cell) -> Result<Net, TessellateError> {
    let mut contour = Contour::default();
    contour.visit([&root; 8], 0b111);
    let Contour { brackets, corners, .. } = contour;
    drop(root);
    let site = |probe: &mut Probe<'_>, &Bracket { ends, starts_inside, spacing }: &Bracket| {
        let [inside, outside] = if starts_inside { ends } else { [ends[1], ends[0]] };
        let field = probe.around(&ends.into_iter().collect(), spacing);
        let reason = "it has no zero where its extent, bend or range says that there is one";
        let (point, normal) = probe::between(field, inside, outside)
            .ok_or(TessellateError::Field { near: inside, reason })?;
        Ok(Site { point, normal, spacing })
    };
    let sites =
        probe::map(field, &brackets, site).into_iter().collect::<Result<_, TessellateError>>()?;
    Ok(Net::new(sites, corners))
}

impl<'a> Contour<'a> {
    /// Visits every corner inside the cube, face, edge or corner that `cells` surround. It extends
    /// along the axes in `spanned`, and along those the cells repeat.
    fn visit(&mut self, cells: [&'a Cell; 8], spanned: usize) {
        if [0, 1].into_iter().any(|sign| cells.iter().all(|cell| !cell.signs[sign])) {
            return;
        }
        if cells.iter().all(|cell| cell.children.is_none()) {
            if spanned == 0 {
                TETRAHEDRA.iter().for_each(|corners| self.part(corners.map(|i| cells[i])));
            }
            return;
        }
        // Along a spanned axis there are two halves, and the plane between them.
        for still in (0..8).filter(|still| still & !spanned == 0) {
            for upper in (0..8).filter(|upper| upper & !still == 0) {
                let child = |i: usize| match &cells[i].children {
                    Some(children) => {
                        &children[upper | i & spanned & !still | !i & !spanned & 0b111]
                    }
                    None => cells[i],
                };
                self.visit(std::array::from_fn(child), still);
            }
        }
    }

    fn part(&mut self, mut cells: [&'a Cell; 4]) {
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

    fn crossing(&mut self, inside: &'a Cell, outside: &'a Cell) -> u32 {
        let (small, large) =
            if inside.half <= outside.half { (inside, outside) } else { (outside, inside) };
        let mut index = small.last_crossing.get();
        while let Some(crossing) = self.crossings.get(index as usize) {
            if std::ptr::eq(crossing.other, large) {
                return index;
            }
            index = crossing.previous;
        }
        let index = self.crossings.len() as u32;
        self.crossings
            .push(Crossing { other: large, previous: small.last_crossing.replace(index) });
        // Any point of a settled leaf will do, so take the centre that a small neighbour would have.
        let leeway = if large.is_settled { large.half - small.half } else { 0.0 };
        let end = Bounds3::new(large.center, large.center).grown(leeway).clamp(small.center);
        self.brackets.push(Bracket {
            ends: [small.center, end],
            starts_inside: small.is_inside(),
            spacing: 2.0 * small.half,
        });
        index
    }
}
