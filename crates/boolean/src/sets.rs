/// Disjoint sets of indices. The least index of a set stands for it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sets(Vec<usize>);

impl Sets {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// Adds a set of one.
    pub(crate) fn push(&mut self) -> usize {
        self.0.push(self.0.len());
        self.0.len() - 1
    }

    pub(crate) fn find(&mut self, mut index: usize) -> usize {
        while self.0[index] != index {
            self.0[index] = self.0[self.0[index]];
            index = self.0[index];
        }
        index
    }

    /// Joins two sets, and returns what stands for both.
    pub(crate) fn join(&mut self, a: usize, b: usize) -> usize {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
        a.min(b)
    }
}

/// The cycles of a permutation, among the given indices.
pub(crate) fn cycles(
    count: usize,
    members: impl Iterator<Item = usize>,
    next: impl Fn(usize) -> usize,
) -> Vec<Vec<usize>> {
    let mut seen = vec![false; count];
    let mut follow = |first: usize| {
        let (mut cycle, mut at) = (Vec::new(), first);
        while !std::mem::replace(&mut seen[at], true) {
            cycle.push(at);
            at = next(at);
        }
        cycle
    };
    members.map(&mut follow).filter(|cycle| !cycle.is_empty()).collect()
}
