//! Polynomials on 0..1 in the Bernstein basis, with coefficients of any linear type.

use std::ops::{Add, Mul, Sub};

use smallvec::SmallVec;
use spokeshave_math::{Interval, roots};

/// The coefficients of a product of a few polynomials of low degree fit on the stack.
pub(crate) type Scalars = SmallVec<[f64; 16]>;

pub(crate) trait Linear:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
    /// Exact at both ends, and where the two are equal.
    #[inline(always)]
    fn lerp_to(self, to: Self, t: f64) -> Self {
        if t <= 0.5 { self + (to - self) * t } else { to + (to - self) * (t - 1.0) }
    }
}

impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Linear for T {}

/// De Casteljau's algorithm, leaving the piece from `t` to 1.
#[inline]
pub(crate) fn keep_after<T: Linear>(c: &mut [T], t: f64) {
    for last in (1..c.len()).rev() {
        for i in 0..last {
            c[i] = c[i].lerp_to(c[i + 1], t);
        }
    }
}

/// De Casteljau's algorithm, leaving the piece from 0 to `t`.
#[inline]
pub(crate) fn keep_before<T: Linear>(c: &mut [T], t: f64) {
    for first in 1..c.len() {
        for i in (first..c.len()).rev() {
            c[i] = c[i - 1].lerp_to(c[i], t);
        }
    }
}

/// Leaves the piece over `range`, which may reach outside 0..1.
pub(crate) fn restrict<T: Linear>(c: &mut [T], Interval { start, end }: Interval) {
    // Whichever order divides by the larger number.
    if end >= 1.0 - start {
        if end != 1.0 {
            keep_before(c, end);
        }
        if start != 0.0 {
            keep_after(c, start / end);
        }
    } else {
        if start != 0.0 {
            keep_after(c, start);
        }
        keep_before(c, (end - start) / (1.0 - start));
    }
}

/// Replaces a polynomial by its derivative times `scale`, written in the same degree.
pub(crate) fn differentiate<T: Linear>(c: &mut [T], scale: f64) {
    let degree = c.len() - 1;
    let mut before = c[0] * 0.0;
    for i in 0..=degree {
        let after = c[(i + 1).min(degree)] - c[i];
        c[i] = (before * i as f64 + after * (degree - i) as f64) * scale;
        before = after;
    }
}

/// The binomial coefficients of `n`.
pub(crate) fn binomials(n: usize) -> Scalars {
    let mut row = Scalars::from_elem(1.0, n + 1);
    for k in 1..n {
        row[k] = (row[k - 1] * (n + 1 - k) as f64 / k as f64).round();
    }
    row
}

/// The product of polynomials of degrees `m` and `n`, given the products of their coefficients.
pub(crate) fn product(m: usize, n: usize, term: impl Fn(usize, usize) -> f64) -> Scalars {
    let mut sum = Scalars::from_elem(0.0, m + n + 1);
    let (left, right) = (binomials(m), binomials(n));
    for (i, a) in left.iter().enumerate() {
        for (j, b) in right.iter().enumerate() {
            sum[i + j] += a * b * term(i, j);
        }
    }
    sum.iter_mut().zip(binomials(m + n)).for_each(|(c, scale)| *c /= scale);
    sum
}

/// Reports, in ascending order, every place strictly inside 0..1 where the polynomial changes
/// sign. It may also report a place where it only touches zero.
pub(crate) fn sign_changes(c: &[f64], found: &mut dyn FnMut(f64)) {
    isolate(c, Interval::UNIT, found);
}

/// There are no more roots than sign changes among the coefficients, so halve until one is left.
fn isolate(c: &[f64], range: Interval, found: &mut dyn FnMut(f64)) {
    let (Some(first), Some(last)) =
        (c.iter().position(|&x| x != 0.0), c.iter().rposition(|&x| x != 0.0))
    else {
        return;
    };
    let signs = || c.iter().filter(|&&x| x != 0.0).map(|&x| x < 0.0);
    let changes = signs().zip(signs().skip(1)).filter(|(a, b)| a != b).count();
    if changes == 1 {
        // Horner's rule in t/(1 - t), with the roots at the ends divided out.
        let mut terms = binomials(c.len() - 1);
        terms.iter_mut().zip(c).for_each(|(term, c)| *term *= c);
        let value = |t: f64| {
            let step = |(sum, power): (f64, f64), c: &f64| (sum * (1.0 - t) + c * power, power * t);
            terms[first..=last].iter().fold((0.0, 1.0), step).0
        };
        found(range.at(roots::bracketed(value, 0.0, 1.0).unwrap_or(0.5)));
    } else if changes > 1 && range.length() <= f64::EPSILON {
        found(range.middle());
    } else if changes > 1 {
        let (mut before, mut after) = (Scalars::from_slice(c), Scalars::from_slice(c));
        keep_before(&mut before, 0.5);
        keep_after(&mut after, 0.5);
        isolate(&before, Interval::new(range.start, range.middle()), found);
        if after[0] == 0.0 {
            found(range.middle());
        }
        isolate(&after, Interval::new(range.middle(), range.end), found);
    }
}
