//! A hierarchy of boxes on the screen, searched along a segment from front to back.

use std::ops::ControlFlow;

use spokeshave_math::Point3;

const LEAF: usize = 4;
/// Halves with fewer items than this are built on one thread.
#[cfg(feature = "parallel")]
const SHARED: usize = 4096;

/// A rectangle on the screen, and the greatest nearness of what is in it.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    min: [f64; 2],
    max: [f64; 2],
    nearest: f64,
}

impl Extent {
    pub(super) fn around(points: &[Point3], margin: f64) -> Self {
        let of = |point: &Point3| {
            let [x, y, nearest]: [f64; 3] = (*point).into();
            Self { min: [x - margin, y - margin], max: [x + margin, y + margin], nearest }
        };
        points.iter().map(of).reduce(Self::union).unwrap_or_default()
    }

    #[inline]
    fn union(self, other: Self) -> Self {
        Self {
            min: [self.min[0].min(other.min[0]), self.min[1].min(other.min[1])],
            max: [self.max[0].max(other.max[0]), self.max[1].max(other.max[1])],
            nearest: self.nearest.max(other.nearest),
        }
    }
}

/// Items are halved down to the leaves, so node `i` has children `2i + 1` and `2i + 2`.
pub(super) struct Tree {
    items: Vec<(Extent, usize)>,
    nodes: Vec<Extent>,
}

/// A segment, as the search needs it.
struct Probe {
    extent: Extent,
    start: [f64; 2],
    way: [f64; 2],
    beyond: f64,
}

impl Probe {
    #[inline]
    fn meets(&self, Extent { min, max, nearest }: &Extent) -> bool {
        let (own, [dx, dy]) = (&self.extent, self.way);
        *nearest > self.beyond
            && min[0] <= own.max[0]
            && max[0] >= own.min[0]
            && min[1] <= own.max[1]
            && max[1] >= own.min[1]
            && {
                let (x, y) =
                    (min[0] + max[0] - 2.0 * self.start[0], min[1] + max[1] - 2.0 * self.start[1]);
                (x * dy - y * dx).abs()
                    <= (max[0] - min[0]) * dy.abs() + (max[1] - min[1]) * dx.abs()
            }
    }
}

impl Tree {
    pub(super) fn new(extents: impl Iterator<Item = Extent>) -> Self {
        let mut items: Vec<_> = extents.zip(0..).collect();
        arrange(&mut items);
        let mut nodes = vec![Extent::default(); 2 * items.len().div_ceil(LEAF).next_power_of_two()];
        enclose(&items, 0, &mut nodes);
        Self { items, nodes }
    }

    /// Visits the items whose boxes the segment crosses and that come nearer than `beyond`.
    pub(super) fn along(
        &self,
        [a, b]: [Point3; 2],
        beyond: f64,
        visit: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) {
        let extent = Extent::around(&[a, b], 0.0);
        let probe = Probe { extent, start: [a.x, a.y], way: [b.x - a.x, b.y - a.y], beyond };
        _ = self.search(0, &self.items, &probe, visit);
    }

    fn search(
        &self,
        node: usize,
        items: &[(Extent, usize)],
        probe: &Probe,
        visit: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if !probe.meets(&self.nodes[node]) {
            return ControlFlow::Continue(());
        }
        if items.len() <= LEAF {
            return items
                .iter()
                .filter(|item| probe.meets(&item.0))
                .try_for_each(|item| visit(item.1));
        }
        let (low, high) = items.split_at(items.len() / 2);
        let (mut first, mut second) = ((2 * node + 1, low), (2 * node + 2, high));
        if self.nodes[second.0].nearest > self.nodes[first.0].nearest {
            std::mem::swap(&mut first, &mut second);
        }
        self.search(first.0, first.1, probe, visit)?;
        self.search(second.0, second.1, probe, visit)
    }
}

/// Splits at the median of the side of the boxes that varies most. That also parts long boxes from
/// short ones, which a split of their centres does not.
fn arrange(items: &mut [(Extent, usize)]) {
    if items.len() <= LEAF {
        return;
    }
    let side = |extent: &Extent, i: usize| if i < 2 { extent.min[i] } else { extent.max[i - 2] };
    let (mut low, mut high) = ([f64::INFINITY; 4], [f64::NEG_INFINITY; 4]);
    // A sample is enough to choose by.
    for (extent, _) in items.iter().step_by(items.len().div_ceil(32)) {
        for i in 0..4 {
            (low[i], high[i]) = (low[i].min(side(extent, i)), high[i].max(side(extent, i)));
        }
    }
    let widest = (0..4).max_by(|&i, &j| (high[i] - low[i]).total_cmp(&(high[j] - low[j])));
    let (i, half) = (widest.unwrap_or(0), items.len() / 2);
    items.select_nth_unstable_by(half, |a, b| side(&a.0, i).total_cmp(&side(&b.0, i)));
    let (first, second) = items.split_at_mut(half);
    #[cfg(feature = "parallel")]
    if half >= SHARED {
        rayon::join(|| arrange(first), || arrange(second));
        return;
    }
    arrange(first);
    arrange(second);
}

fn enclose(items: &[(Extent, usize)], node: usize, nodes: &mut [Extent]) -> Extent {
    nodes[node] = if items.len() <= LEAF {
        items.iter().map(|item| item.0).reduce(Extent::union).unwrap_or_default()
    } else {
        let (low, high) = items.split_at(items.len() / 2);
        enclose(low, 2 * node + 1, nodes).union(enclose(high, 2 * node + 2, nodes))
    };
    nodes[node]
}
