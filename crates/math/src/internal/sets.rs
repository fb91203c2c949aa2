/// Disjoint sets of indices. The least index of a set stands for it.
#[derive(Debug, Clone, Default)]
pub struct Sets(Vec<usize>);

impl Sets {
    /// A set of one for each index below `count`.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// Adds a set of one.
    #[inline]
    pub fn push(&mut self) -> usize {
        self.0.push(self.0.len());
        self.0.len() - 1
    }

    /// What stands for the set that an index is in.
    #[inline]
    pub fn find(&mut self, mut index: usize) -> usize {
        while self.0[index] != index {
            self.0[index] = self.0[self.0[index]];
            index = self.0[index];
        }
        index
    }

    /// Joins two sets, and returns what stands for both.
    #[inline]
    pub fn join(&mut self, a: usize, b: usize) -> usize {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
        a.min(b)
    }

    /// What stands for each set.
    pub fn roots(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&index| self.0[index] == index)
    }
}
