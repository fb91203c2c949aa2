//! The octree that finds every piece of a field's surface.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use spokeshave_math::{Bounds3, Point3, Vector3};
use spokeshave_surfaces::Field;

use crate::{MeshOptions, TessellateError, work};

/// A cube. A leaf has one sign throughout, or no point at which the gradient vanishes, or is much
/// smaller than the tolerance. So no droplet hides in it: one would have a peak inside.
pub(super) struct Cell {
    pub(super) center: Point3,
    pub(super) half: f64,
    /// Whether the centres of its leaves include one that is outside, and one that is inside.
    pub(super) signs: [bool; 2],
    /// Whether the field is proved to have one sign all over it.
    pub(super) is_settled: bool,
    /// The cells in it that have children, itself included.
    pub(super) branches: u32,
    /// Bit k of a child's index is set on the upper side of axis k.
    pub(super) children: Option<Box<[Cell; 8]>>,
}

impl Cell {
    pub(super) fn is_inside(&self) -> bool {
        self.signs[1]
    }

    fn leaf(center: Point3, half: f64, inside: bool, is_settled: bool) -> Self {
        Self { center, half, signs: [!inside, inside], is_settled, branches: 0, children: None }
    }
}

struct Splitter<'a> {
    extent: Bounds3,
    boldness: f64,
    options: &'a MeshOptions,
    branches: AtomicUsize,
}

pub(super) fn subdivide(
    field: &dyn Field,
    boldness: f64,
    options: &MeshOptions,
) -> Result<Cell, TessellateError> {
    let extent = field.extent();
    // The outer quarters stay clear of the extent, so the mesh closes. The odd shift keeps centres
    // off the planes of symmetry that shapes tend to have.
    let size = extent.size().max().max(options.tolerance());
    let center = extent.center() + Vector3::new(0.0131, 0.0073, 0.0047) * size;
    Splitter { extent, boldness, options, branches: 0.into() }.branch(field, center, 1.04 * size, 0)
}

impl Splitter<'_> {
    fn cell(
        &self,
        field: &dyn Field,
        center: Point3,
        half: f64,
        depth: usize,
    ) -> Result<Cell, TessellateError> {
        /// The side of the smallest cells, in tolerances.
        const SMALLEST: f64 = 0.25;
        let region = Bounds3::new(center, center).grown(half);
        if depth >= 2 && !region.intersects(&self.extent) {
            return Ok(Cell::leaf(center, half, false, true));
        }
        let survey = field.survey(&region);
        let (value, slope) = (survey.center.value, survey.center.gradient.norm());
        if !(value.is_finite() && slope.is_finite()) || survey.bend.is_nan() {
            return Err(TessellateError::Field {
                near: center,
                reason: "it is not a finite number",
            });
        }
        let is_settled = survey.range.start > 0.0 || survey.range.end <= 0.0;
        let is_monotone = survey.bend * half * 3_f64.sqrt() < self.boldness * slope;
        if depth >= 2
            && (is_settled || is_monotone || 2.0 * half <= SMALLEST * self.options.tolerance())
        {
            return Ok(Cell::leaf(center, half, value > 0.0, is_settled));
        }
        self.branch(field.narrowed(&region).as_deref().unwrap_or(field), center, half, depth)
    }

    fn branch(
        &self,
        field: &dyn Field,
        center: Point3,
        half: f64,
        depth: usize,
    ) -> Result<Cell, TessellateError> {
        /// Progress is reported this often.
        const BATCH: usize = 256;
        const SHARED_DEPTH: usize = 4;
        /// A branch on the surface makes at least this many triangles before they are thinned.
        const TRIANGLES: usize = 4;
        let (count, limit) = (self.branches.fetch_add(1, Relaxed), self.options.max_triangles());
        if count > limit / TRIANGLES + BATCH * BATCH {
            return Err(TessellateError::TooManyTriangles { limit });
        }
        if count.is_multiple_of(BATCH) {
            self.options.monitor().report("finding the surface", 0, 1)?;
        }
        let child = |&index: &usize| {
            let offset = Vector3::from_fn(|axis, _| (index >> axis & 1) as f64 - 0.5);
            self.cell(field, center + offset * half, half / 2.0, depth + 1)
        };
        let children = work::map(&[0, 1, 2, 3, 4, 5, 6, 7], depth <= SHARED_DEPTH, child);
        let children: Box<[Cell]> = children.into_iter().collect::<Result<_, _>>()?;
        let signs = [0, 1].map(|sign| children.iter().any(|child| child.signs[sign]));
        let branches = 1 + children.iter().map(|child| child.branches).sum::<u32>();
        Ok(Cell {
            signs,
            branches,
            children: children.try_into().ok(),
            ..Cell::leaf(center, half, false, false)
        })
    }
}
