use spokeshave_math::internal::check;
use spokeshave_math::{Bounds3, Point3, ValueError, Vector3};

/// The box that an [`Octree`](super::Octree) divides, and how often it may halve it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OctreeGrid {
    bounds: Bounds3,
    depth: u32,
}

impl OctreeGrid {
    /// The grid over exactly this box, with 2^`depth` of its smallest cells along each side.
    pub fn new(bounds: Bounds3, depth: u32) -> Result<Self, ValueError> {
        check::point("a corner of the grid", bounds.min)?;
        bounds
            .size()
            .iter()
            .try_for_each(|&side| check::positive("a side of the grid", side).map(drop))?;
        if depth > crate::limits::OCTREE_DEPTH {
            return Err(ValueError::OutOfRange {
                name: "the depth",
                value: depth.into(),
                expected: "at most 20",
            });
        }
        Ok(Self { bounds, depth })
    }

    /// The grid over the smallest cube around a box, so that its cells are cubes.
    pub fn around(bounds: &Bounds3, depth: u32) -> Result<Self, ValueError> {
        let cube = Bounds3::new(bounds.center(), bounds.center()).grown(bounds.size().max() / 2.0);
        Self::new(cube.union(bounds), depth)
    }

    /// The whole box.
    pub fn bounds(&self) -> Bounds3 {
        self.bounds
    }

    /// How often it may be halved.
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// The sides of its smallest cells.
    pub fn cell_size(&self) -> Vector3 {
        self.bounds.size() / f64::from(1 << self.depth)
    }

    /// The point so many cells of a level from the lowest corner.
    pub(super) fn point(&self, steps: [u32; 3], level: u32) -> Point3 {
        [0, 1, 2]
            .map(|axis| {
                self.bounds.interval(axis).at(f64::from(steps[axis]) / f64::from(1 << level))
            })
            .into()
    }

    pub(super) fn cell(&self, Address { level, index }: Address) -> Bounds3 {
        Bounds3::new(self.point(index, level), self.point(index.map(|i| i + 1), level))
    }

    /// The smallest cell that holds a point.
    pub(super) fn address_of(&self, point: Point3) -> Option<Address> {
        let count = 1_u32 << self.depth;
        let index = |axis| {
            ((self.bounds.interval(axis).fraction_of(point[axis]) * f64::from(count)) as u32)
                .min(count - 1)
        };
        self.bounds
            .contains(point)
            .then(|| Address { level: self.depth, index: [0, 1, 2].map(index) })
    }
}

/// A cell, by its place among those of its level. Bit k of an octant picks the upper half of axis k.
#[derive(Debug, Clone, Copy)]
pub(super) struct Address {
    pub(super) level: u32,
    pub(super) index: [u32; 3],
}

impl Address {
    pub(super) const ROOT: Self = Self { level: 0, index: [0; 3] };

    pub(super) fn child(self, octant: usize) -> Self {
        Self {
            level: self.level + 1,
            index: [0, 1, 2].map(|axis| 2 * self.index[axis] + (octant >> axis & 1) as u32),
        }
    }

    pub(super) fn ancestor(self, level: u32) -> Self {
        Self { level, index: self.index.map(|i| i >> (self.level - level)) }
    }

    /// Which child of its parent it is.
    pub(super) fn octant(self) -> usize {
        (0..3).map(|axis| (self.index[axis] as usize & 1) << axis).sum()
    }

    /// Its lowest corner, in cells of a level that is no coarser.
    pub(super) fn corner(self, level: u32) -> [u32; 3] {
        self.index.map(|i| i << (level - self.level))
    }
}
