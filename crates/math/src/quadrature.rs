//! Integrals of smooth functions of one variable, with any number of components.

use crate::{Interval, Vector};

/// The positive nodes of the 8-point Gauss-Legendre rule on [-1, 1], with their weights.
const RULE: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_27),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_48),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_26),
];

/// The nodes and weights of the 8-point Gauss-Legendre rule, which is exact up to degree 15.
/// The weights are negative where `range` runs backwards.
pub fn gauss_nodes(range: Interval) -> [(f64, f64); 8] {
    let (middle, half) = (range.middle(), 0.5 * range.length());
    std::array::from_fn(|i| {
        let (node, weight) = if i < 4 { RULE[3 - i] } else { RULE[i - 4] };
        (middle + half * if i < 4 { -node } else { node }, half * weight)
    })
}

/// The integral of `f` by one application of [`gauss_nodes`].
pub fn gauss<const N: usize>(mut f: impl FnMut(f64) -> Vector<N>, range: Interval) -> Vector<N> {
    gauss_nodes(range).into_iter().map(|(t, weight)| f(t) * weight).sum()
}

/// The integral of `f`, halving the range until halving changes no component by more than
/// `accuracy`. The work is bounded: an integrand that never settles gets about a thousand pieces.
pub fn adaptive<const N: usize>(
    mut f: impl FnMut(f64) -> Vector<N>,
    range: Interval,
    accuracy: f64,
) -> Vector<N> {
    const MAX_HALVINGS: usize = 1000;
    // Breadth first, so that noise in one place cannot use up the work that another needs.
    let mut open = std::collections::VecDeque::new();
    let mut next = Some((range, gauss(&mut f, range)));
    let (mut total, mut halvings) = (Vector::zeros(), 0);
    while let Some((piece, whole)) = next {
        let middle = piece.middle();
        let halves = [Interval::new(piece.start, middle), Interval::new(middle, piece.end)]
            .map(|half| (half, gauss(&mut f, half)));
        let sum = halves[0].1 + halves[1].1;
        if halvings < MAX_HALVINGS && (sum - whole).amax() > accuracy {
            halvings += 1;
            open.extend(halves);
        } else {
            total += sum;
        }
        next = open.pop_front();
    }
    total
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn the_rule_is_exact_up_to_degree_fifteen() {
        let powers = |t: f64| Vector::<16>::from_fn(|i, _| (i + 1) as f64 * t.powi(i as i32));
        assert_abs_diff_eq!(gauss(powers, Interval::UNIT), Vector::repeat(1.0), epsilon = 1e-14);
    }

    #[test]
    fn halving_copes_with_a_kink_and_an_infinite_slope() {
        let f = |t: f64| Vector::<2>::new((t - 0.3).abs(), t.sqrt());
        let expected = Vector::<2>::new(0.29, 2.0 / 3.0);
        assert_abs_diff_eq!(adaptive(f, Interval::UNIT, 1e-13), expected, epsilon = 1e-11);
    }
}
