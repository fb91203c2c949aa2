//! Space partitioning: a box, halved again and again into full, empty and partial cells.

mod boundary;
mod from_mesh;
mod grid;

use spokeshave_math::{Bounds3, Interval, Point3, ValueError};

use self::grid::Address;
pub use self::grid::OctreeGrid;

/// How much of a cell a shape fills.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Occupancy {
    /// None of it.
    Empty,
    /// Perhaps some: the shape's surface may pass through it.
    Partial,
    /// All of it.
    Full,
}

/// Why an octree cannot be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OctreeError {
    /// A bad box, depth or count.
    #[error(transparent)]
    Value(#[from] ValueError),
    /// Too many cells.
    #[error(
        "the octree would have more than {} cells; ask for less depth",
        crate::limits::OCTREE_CELLS
    )]
    TooManyCells,
    /// A mesh that has no inside.
    #[error("only a closed mesh has an inside to partition; its topology lists the open edges")]
    OpenMesh,
    /// Two octrees whose cells do not line up.
    #[error(
        "octrees can only be combined if their grids cover the same box; make both on one grid"
    )]
    DifferentBoxes,
    /// A voxel array of the wrong length.
    #[error("there are {found} voxels, but the counts call for {expected}")]
    #[non_exhaustive]
    VoxelCount {
        /// The product of the counts.
        expected: usize,
        /// The length of the array.
        found: usize,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Node {
    Leaf(Occupancy),
    /// An index into the blocks of eight children.
    Branch(u32),
}

/// A shape as cells that are full, empty or partial. Only partial cells are divided, and eight
/// that are all full or all empty are one.
///
/// ```
/// use spokeshave_math::Bounds3;
/// use spokeshave_mesh::{OctreeGrid, Occupancy, Octree};
///
/// let below = |cell: &Bounds3| match (cell.max.z <= 0.3, cell.min.z >= 0.3) {
///     (true, _) => Occupancy::Full,
///     (_, true) => Occupancy::Empty,
///     _ => Occupancy::Partial,
/// };
/// let slab = Octree::from_fn(OctreeGrid::new(Bounds3::new([0.0; 3], [1.0; 3]), 4)?, below)?;
/// assert_eq!((slab.volume().start, slab.volume().end), (0.25, 0.3125));
/// # Ok::<(), spokeshave_mesh::OctreeError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Octree {
    grid: OctreeGrid,
    root: Node,
    blocks: Vec<[Node; 8]>,
}

/// What a cell turns out to be: a leaf, or a branch with what its children need to know.
enum Verdict<T> {
    Leaf(Occupancy),
    Divide(T),
}

impl Octree {
    /// The octree in which each cell is what `occupancy` says of its box. Where in doubt, that
    /// should say [`Occupancy::Partial`].
    pub fn from_fn(
        grid: OctreeGrid,
        mut occupancy: impl FnMut(&Bounds3) -> Occupancy,
    ) -> Result<Self, OctreeError> {
        Self::build(grid, &(), &mut |address, ()| match occupancy(&grid.cell(address)) {
            Occupancy::Partial => Verdict::Divide(()),
            known => Verdict::Leaf(known),
        })
    }

    /// The voxels of an array that pass a test, such as those of a CT scan that are as dense as
    /// bone. The array fills `bounds`, with x running fastest. No cell is partial.
    pub fn from_voxels<T>(
        bounds: Bounds3,
        counts: [usize; 3],
        voxels: &[T],
        is_full: impl Fn(&T) -> bool,
    ) -> Result<Self, OctreeError> {
        let expected = counts.into_iter().fold(1, usize::saturating_mul);
        if voxels.len() != expected {
            return Err(OctreeError::VoxelCount { expected, found: voxels.len() });
        }
        if expected == 0 {
            return Err(ValueError::NotPositive { name: "each count of voxels", value: 0.0 }.into());
        }
        let side = counts.into_iter().fold(1, usize::max).next_power_of_two();
        let size = bounds
            .size()
            .zip_map(&counts.into(), |size, count: usize| size * side as f64 / count as f64);
        let grid = OctreeGrid::new(Bounds3::new(bounds.min, bounds.min + size), side.ilog2())?;
        Self::build(grid, &(), &mut |address, ()| {
            let [x, y, z] = address.corner(grid.depth()).map(|i| i as usize);
            if x >= counts[0] || y >= counts[1] || z >= counts[2] {
                Verdict::Leaf(Occupancy::Empty)
            } else if address.level < grid.depth() {
                Verdict::Divide(())
            } else if is_full(&voxels[x + counts[0] * (y + counts[1] * z)]) {
                Verdict::Leaf(Occupancy::Full)
            } else {
                Verdict::Leaf(Occupancy::Empty)
            }
        })
    }

    /// Its box and its depth.
    pub fn grid(&self) -> OctreeGrid {
        self.grid
    }

    /// The occupancy of the cell that holds a point. Outside the grid all is empty.
    pub fn occupancy_at(&self, point: impl Into<Point3>) -> Occupancy {
        match self.grid.address_of(point.into()).map(|address| self.node_at(address)) {
            Some(Node::Leaf(occupancy)) => occupancy,
            _ => Occupancy::Empty,
        }
    }

    /// The undivided cells.
    pub fn cells(&self) -> impl Iterator<Item = (Bounds3, Occupancy)> {
        self.leaves().map(|(address, occupancy)| (self.grid.cell(address), occupancy))
    }

    /// Holds the volume of the shape inside the grid: from that of the full cells, to that of the
    /// full and the partial ones.
    pub fn volume(&self) -> Interval {
        let mut smallest_cells = [0_u64; 3];
        for (address, occupancy) in self.leaves() {
            smallest_cells[occupancy as usize] += 1 << (3 * (self.grid.depth() - address.level));
        }
        let ([_, partial, full], each) = (smallest_cells, self.grid.cell_size().product());
        Interval::new(full as f64 * each, (full + partial) as f64 * each)
    }

    /// What is in either. The two grids must cover the same box, and may differ in depth.
    pub fn union(&self, other: &Self) -> Result<Self, OctreeError> {
        self.combine(other, Occupancy::max)
    }

    /// What is in both.
    pub fn intersection(&self, other: &Self) -> Result<Self, OctreeError> {
        self.combine(other, Occupancy::min)
    }

    /// What is in this one and not in the other.
    pub fn difference(&self, other: &Self) -> Result<Self, OctreeError> {
        use Occupancy::{Empty, Full, Partial};
        self.combine(other, |own, other| own.min([Full, Partial, Empty][other as usize]))
    }

    fn combine(
        &self,
        other: &Self,
        rule: fn(Occupancy, Occupancy) -> Occupancy,
    ) -> Result<Self, OctreeError> {
        if self.grid.bounds() != other.grid.bounds() {
            return Err(OctreeError::DifferentBoxes);
        }
        let grid = if self.grid.depth() >= other.grid.depth() { self.grid } else { other.grid };
        Self::build(grid, &[self.root, other.root], &mut |address, &[own, theirs]| {
            let pair = match address.level {
                0 => [own, theirs],
                _ => [self.child(own, address.octant()), other.child(theirs, address.octant())],
            };
            // A branch may hold anything, so it counts as partial unless the other side decides.
            let [own, theirs] = pair
                .map(|node| if let Node::Leaf(known) = node { known } else { Occupancy::Partial });
            match rule(own, theirs) {
                Occupancy::Partial if pair.iter().any(|node| matches!(node, Node::Branch(_))) => {
                    Verdict::Divide(pair)
                }
                known => Verdict::Leaf(known),
            }
        })
    }

    fn build<T>(
        grid: OctreeGrid,
        start: &T,
        judge: &mut dyn FnMut(Address, &T) -> Verdict<T>,
    ) -> Result<Self, OctreeError> {
        let mut tree = Self { grid, root: Node::Leaf(Occupancy::Empty), blocks: Vec::new() };
        tree.root = tree.grow(Address::ROOT, start, judge)?;
        Ok(tree)
    }

    fn grow<T>(
        &mut self,
        address: Address,
        parent: &T,
        judge: &mut dyn FnMut(Address, &T) -> Verdict<T>,
    ) -> Result<Node, OctreeError> {
        let state = match judge(address, parent) {
            Verdict::Leaf(occupancy) => return Ok(Node::Leaf(occupancy)),
            Verdict::Divide(_) if address.level == self.grid.depth() => {
                return Ok(Node::Leaf(Occupancy::Partial));
            }
            Verdict::Divide(state) => state,
        };
        let mut block = [Node::Leaf(Occupancy::Empty); 8];
        for (octant, child) in block.iter_mut().enumerate() {
            *child = self.grow(address.child(octant), &state, judge)?;
        }
        if matches!(block[0], Node::Leaf(Occupancy::Empty | Occupancy::Full))
            && block == [block[0]; 8]
        {
            return Ok(block[0]);
        }
        if 8 * self.blocks.len() >= crate::limits::OCTREE_CELLS {
            return Err(OctreeError::TooManyCells);
        }
        self.blocks.push(block);
        Ok(Node::Branch(self.blocks.len() as u32 - 1))
    }

    /// A leaf stands for its own children.
    fn child(&self, node: Node, octant: usize) -> Node {
        match node {
            Node::Branch(block) => self.blocks[block as usize][octant],
            leaf => leaf,
        }
    }

    fn node_at(&self, address: Address) -> Node {
        (1..=address.level)
            .fold(self.root, |node, level| self.child(node, address.ancestor(level).octant()))
    }

    fn leaves(&self) -> impl Iterator<Item = (Address, Occupancy)> {
        let mut pending = vec![(Address::ROOT, self.root)];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    (address, Node::Leaf(occupancy)) => return Some((address, occupancy)),
                    (address, node) => pending.extend(
                        (0..8)
                            .rev()
                            .map(|octant| (address.child(octant), self.child(node, octant))),
                    ),
                }
            }
        })
    }
}
