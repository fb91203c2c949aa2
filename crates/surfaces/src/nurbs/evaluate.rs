//! Points and derivatives of a NURBS patch, without allocating.

#![expect(clippy::needless_range_loop, reason = "counted loops over small arrays unroll best")]

use spokeshave_curves::Knots;
use spokeshave_math::{Point2, Vector3};

use super::spans::Spans;
use super::{Homogeneous, NurbsSurface};
use crate::SecondDerivatives;

/// The basis functions that are not zero at `t` and their first `K - 1` derivatives, in arrays of
/// `N > degree`, after the index of the first control point that they weigh.
#[inline(always)]
pub(super) fn basis<const N: usize, const K: usize>(
    knots: &Knots,
    degree: usize,
    t: f64,
) -> (usize, [[f64; N]; K]) {
    let span = knots.span(t);
    let window = &knots.values()[span + 1 - degree..][..2 * degree];
    let mut rows = [[0.0; N]; K];
    rows[0][0] = 1.0;
    // Cox-de Boor. Each derivative of a degree is a difference of the one below, a degree lower.
    for level in 1..=degree {
        let mut carry = [0.0; K];
        for j in 0..level {
            let (left, right) = (window[degree + j - level], window[degree + j]);
            let scale = 1.0 / (right - left);
            for k in (1..K).rev() {
                let share = level as f64 * scale * rows[k - 1][j];
                (rows[k][j], carry[k]) = (carry[k] - share, share);
            }
            let share = scale * rows[0][j];
            (rows[0][j], carry[0]) = (carry[0] + (right - t) * share, (t - left) * share);
        }
        for k in 0..K {
            rows[k][level] = carry[k];
        }
    }
    (span - degree, rows)
}

/// Runs `$body` with `$order` as a constant equal to a degree plus one, so that its loops unroll;
/// or `$otherwise`, for a degree that has no table.
macro_rules! with_order {
    ($degree:expr, $order:ident => $body:expr, $otherwise:expr) => {
        with_order!($degree, $order => $body, $otherwise; 1 2 3 4 5 6 7)
    };
    ($degree:expr, $order:ident => $body:expr, $otherwise:expr; $($case:literal)+) => {
        match $degree {
            $($case => {
                const $order: usize = $case + 1;
                $body
            })+
            _ => $otherwise,
        }
    };
}

/// Homogeneous points as plain arrays, which the compiler keeps in vector registers.
pub(super) type Lanes = [f64; 4];

#[inline(always)]
fn add_scaled(sum: &mut Lanes, point: &Lanes, weight: f64) {
    *sum = [
        sum[0] + point[0] * weight,
        sum[1] + point[1] * weight,
        sum[2] + point[2] * weight,
        sum[3] + point[3] * weight,
    ];
}

/// A run of control points under each row of weights.
#[inline(always)]
fn blend<const N: usize, const K: usize>(
    points: &[Homogeneous],
    weights: &[[f64; N]; K],
) -> [Lanes; K] {
    let mut sums = [[0.0; 4]; K];
    for j in 0..points.len().min(N) {
        for k in 0..K {
            add_scaled(&mut sums[k], &points[j].data.0[0], weights[k][j]);
        }
    }
    sums
}

impl NurbsSurface {
    /// The point and its derivatives of orders below `K`; the higher ones are left zero.
    #[inline]
    pub(super) fn evaluate<const K: usize>(&self, uv: Point2) -> SecondDerivatives {
        let (u, v) = (self.wrapped(0, uv.x), self.wrapped(1, uv.y));
        let [p, q] = [self.0.knots[0].degree(), self.0.knots[1].degree()];
        let sums = match &self.0.spans {
            [Some(us), Some(vs)] if p == 3 && q == 3 => {
                self.sums::<4, 4, K>(us.basis(u), vs.basis(v), [4, 4])
            }
            [Some(us), Some(vs)] => {
                with_order!(q, Q => self.sums::<8, Q, K>(padded(us, p, u), vs.basis(v), [p + 1, Q]), self.by_recurrence(u, v))
            }
            _ => self.by_recurrence(u, v),
        };
        self.divided::<K>(&sums)
    }

    #[inline(never)]
    fn by_recurrence<const K: usize>(&self, u: f64, v: f64) -> [[Lanes; K]; K] {
        const N: usize = spokeshave_curves::limits::DEGREE + 1;
        let [us, vs] = &self.0.knots;
        self.sums::<N, N, K>(
            basis(us, us.degree(), u),
            basis(vs, vs.degree(), v),
            [us.degree() + 1, vs.degree() + 1],
        )
    }

    /// The homogeneous derivatives of order a by u and b by v, at `[a][b]`, for a + b below `K`.
    #[inline(always)]
    fn sums<const P: usize, const Q: usize, const K: usize>(
        &self,
        (first_row, along_u): (usize, [[f64; P]; K]),
        (first_column, along_v): (usize, [[f64; Q]; K]),
        [rows, columns]: [usize; 2],
    ) -> [[Lanes; K]; K] {
        let width = self.columns();
        let mut sums = [[[0.0; 4]; K]; K];
        for i in 0..rows.min(P) {
            let row = blend(
                &self.0.homogeneous[(first_row + i) * width + first_column..][..columns],
                &along_v,
            );
            for a in 0..K {
                for b in 0..K - a {
                    add_scaled(&mut sums[a][b], &row[b], along_u[a][i]);
                }
            }
        }
        sums
    }

    /// The quotient rule. On a polynomial patch the weight is 1 and its derivatives vanish.
    #[inline(always)]
    fn divided<const K: usize>(&self, sums: &[[Lanes; K]; K]) -> SecondDerivatives {
        let part = |a: usize, b: usize| {
            (Vector3::new(sums[a][b][0], sums[a][b][1], sums[a][b][2]), sums[a][b][3])
        };
        let scale = 1.0 / sums[0][0][3];
        let (offset, zero) = (part(0, 0).0 * scale, Vector3::zeros());
        let divided = |a: usize, b: usize, rest: Vector3| {
            (part(a, b).0 - offset * part(a, b).1 - rest) * scale
        };
        let [du, dv] = if K > 1 { [divided(1, 0, zero), divided(0, 1, zero)] } else { [zero; 2] };
        let [duu, duv, dvv] = if K > 2 {
            let (u, v) = (part(1, 0).1, part(0, 1).1);
            [
                divided(2, 0, du * (2.0 * u)),
                divided(1, 1, du * v + dv * u),
                divided(0, 2, dv * (2.0 * v)),
            ]
        } else {
            [zero; 3]
        };
        SecondDerivatives { point: self.0.points[0] + offset, du, dv, duu, duv, dvv }
    }
}

/// A tabled basis of any degree, in arrays of one size.
#[inline(never)]
fn padded<const K: usize>(spans: &Spans, degree: usize, t: f64) -> (usize, [[f64; 8]; K]) {
    let mut padded = (0, [[0.0; 8]; K]);
    with_order!(degree, N => {
        let (first, rows) = spans.basis::<N, K>(t);
        padded.0 = first;
        for k in 0..K {
            padded.1[k][..N].copy_from_slice(&rows[k]);
        }
    }, ());
    padded
}
