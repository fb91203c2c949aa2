//! The basis functions of a knot vector as plain polynomials, one set for each span.

#![expect(clippy::needless_range_loop, reason = "counted loops over small arrays unroll best")]

use spokeshave_curves::Knots;
use spokeshave_math::Interval;
use spokeshave_math::internal::guess_index;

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
pub(super) struct Span {
    /// The first control point that it weighs.
    pub(super) first: usize,
    /// The polynomials are in `(t - middle) * scale`, which runs from -1 to 1.
    pub(super) middle: f64,
    pub(super) scale: f64,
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

    /// With zeros up to the order `N`. Parameters outside a `period` are brought into it.
    pub(super) fn padded<const N: usize>(&self, period: Option<Interval>) -> PaddedSpans<N> {
        let (order, whole) = (self.order, period.unwrap_or(Interval::ALL));
        let starts = [whole.start].into_iter().chain(self.starts.iter().copied());
        let ends = self.starts.iter().copied().chain([whole.end]);
        let mut spans: Vec<_> = (self.spans.iter().zip(starts.zip(ends)))
            .map(|(&span, (start, end))| (Interval::new(start, end), span, Aligned([[0.0; N]; N])))
            .collect();
        for (padded, powers) in spans.iter_mut().zip(self.coefficients.chunks(order * order)) {
            for (to, from) in padded.2.0[N - order..].iter_mut().zip(powers.chunks(order)) {
                to[..order].copy_from_slice(from);
            }
        }
        let [first, last] = [self.spans[0], self.spans[spans.len() - 1]];
        let pace = (spans.len() - 1) as f64 / (last.middle - first.middle).max(f64::MIN_POSITIVE);
        PaddedSpans { spans, period, first_middle: first.middle, pace }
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

/// A value that starts where a vector register can be loaded in one go.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub(super) struct Aligned<T>(pub(super) T);

type PaddedSpan<const N: usize> = (Interval, Span, Aligned<[[f64; N]; N]>);

/// [`Spans`] in arrays of one size, with all that a parameter needs in one place.
pub(super) struct PaddedSpans<const N: usize> {
    spans: Vec<PaddedSpan<N>>,
    period: Option<Interval>,
    first_middle: f64,
    /// Spans per unit of the parameter.
    pace: f64,
}

impl<const N: usize> PaddedSpans<N> {
    /// The span that holds `t`, its coefficients from the highest power down, and `t` in the period.
    #[inline(always)]
    pub(super) fn at(&self, t: f64) -> (Span, &[[f64; N]; N], f64) {
        let guess = guess_index((t - self.first_middle) * self.pace);
        let ((_, span, powers), t) = match self.spans.get(guess) {
            Some(found) if found.0.start <= t && t < found.0.end => (found, t),
            _ => self.search(t),
        };
        (*span, &powers.0, t)
    }

    #[cold]
    fn search(&self, t: f64) -> (&PaddedSpan<N>, f64) {
        let t = self.period.map_or(t, |period| period.wrap(t));
        (&self.spans[self.spans[1..].partition_point(|span| span.0.start <= t)], t)
    }
}
