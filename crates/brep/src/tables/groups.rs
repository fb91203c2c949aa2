//! Many short lists of indices in two allocations.

use std::ops::Range;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Groups {
    starts: Vec<u32>,
    pub(super) items: Vec<u32>,
}

impl Groups {
    pub(super) fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    /// Sorts pairs of group and item into `count` groups by counting, which keeps their order.
    pub(super) fn sorted(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        pairs.clone().for_each(|(group, _)| starts[group as usize + 1] += 1);
        (0..count).for_each(|group| starts[group + 1] += starts[group]);
        let (mut free, mut items) = (starts.clone(), vec![0; starts[count] as usize]);
        for (group, item) in pairs {
            items[free[group as usize] as usize] = item;
            free[group as usize] += 1;
        }
        Self { starts, items }
    }

    pub(super) fn push(&mut self, items: impl IntoIterator<Item = u32>) {
        self.items.extend(items);
        self.starts.push(self.items.len() as u32);
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn range(&self, group: u32) -> Range<usize> {
        self.starts[group as usize] as usize..self.starts[group as usize + 1] as usize
    }

    pub(super) fn get(&self, group: u32) -> &[u32] {
        &self.items[self.range(group)]
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (0..self.len() as u32).map(|group| self.get(group))
    }
}
