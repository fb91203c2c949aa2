pub(crate) use spokeshave_math::internal::Sets;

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
