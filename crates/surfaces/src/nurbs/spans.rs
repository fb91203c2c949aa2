//! The basis functions of a knot vector as plain polynomials, one set for each span.

#![expect(clippy::needless_range_loop, reason = "counted loops over small arrays unroll best")]

use spokeshave_curves::Knots;

/// Above this degree the power basis loses too many digits, and the recurrence is used.
const MAX_TABLED: usize = 7;

/// Horner's rule on these needs no division, and works on all of a span's functions at once.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Spans {
    order: usize,
    /// The knots at which the spans after the first start.
    starts: Vec<f64>,
    spans: Vec<Span>,
    /// For each span and each power from the highest down, the coefficients of all its functions.
    coefficients: Vec<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Span {
    /// The first control point that it weighs.
    first: usize,
    /// The polynomials are in `(t - middle) * scale`, which runs from -1 to 1.
    middle: f64,
    scale: f64,
}

impl Spans {
    pub(super) fn new(knots: &Knots) -> Option<Self> {
        let (degree, values) = (knots.degree(), knots.values());
        let order = (degree <= MAX_TABLED).then_some(degree + 1)?;
        let mut table =
            Self { order, starts: Vec::new(), spans: Vec::new(), coefficients: Vec::new() };
        for span in (degree..knots.point_count()).filter(|&span| values[span] < values[span + 1]) {
            let (middle, half) =
                (0.5 * (values[span] + values[span + 1]), 0.5 * (values[span + 1] - values[span]));
            // Cox-de Boor on polynomials: `powers[k][j]` is the coefficient of xᵏ in function j.
            let mut powers = [[0.0; MAX_TABLED + 1]; MAX_TABLED + 1];
            powers[0][0] = 1.0;
            for level in 1..=degree {
                let lower = std::mem::take(&mut powers);
                for (j, k) in (0..level).flat_map(|j| (0..level).map(move |k| (j, k))) {
                    let (left, right) = (values[span + 1 + j - level], values[span + 1 + j]);
                    let share = lower[k][j] / (right - left);
                    powers[k][j] += (right - middle) * share;
                    powers[k][j + 1] += (middle - left) * share;
                    powers[k + 1][j] -= half * share;
                    powers[k + 1][j + 1] += half * share;
                }
            }
            table.starts.extend((!table.spans.is_empty()).then_some(values[span]));
            table.spans.push(Span { first: span - degree, middle, scale: 1.0 / half });
            table.coefficients.extend(powers[..order].iter().rev().flat_map(|row| &row[..order]));
        }
        Some(table)
    }

    /// The first control point that counts at `t`, and the `N` basis functions there with their
    /// first `K - 1` derivatives. `N` must be the degree plus one.
    #[inline(always)]
    pub(super) fn basis<const N: usize, const K: usize>(&self, t: f64) -> (usize, [[f64; N]; K]) {
        debug_assert_eq!(N, self.order);
        let index = self.index(t);
        let Span { first, middle, scale } = self.spans[index];
        let (powers, x) =
            (self.coefficients[index * N * N..][..N * N].as_chunks::<N>().0, (t - middle) * scale);
        let mut rows = [[0.0; N]; K];
        rows[0] = powers[0];
        for power in 1..N {
            for j in 0..N {
                for k in (1..K).rev() {
                    rows[k][j] = rows[k][j] * x + rows[k - 1][j];
                }
                rows[0][j] = rows[0][j] * x + powers[power][j];
            }
        }
        let mut factor = 1.0;
        for k in 1..K {
            factor *= k as f64 * scale;
            for j in 0..N {
                rows[k][j] *= factor;
            }
        }
        (first, rows)
    }

    /// The span that holds `t`. Knots are often about even, so a guess saves the search.
    #[inline(always)]
    fn index(&self, t: f64) -> usize {
        let count = self.starts.len();
        if count == 0 {
            return 0;
        }
        let guess =
            (((t - self.spans[0].middle) * self.spans[0].scale * 0.5 + 0.5) as usize).min(count);
        let holds = (guess == 0 || self.starts[guess - 1] <= t)
            && (guess == count || t < self.starts[guess]);
        if holds { guess } else { self.starts.partition_point(|&start| start <= t) }
    }
}
