//! Points and derivatives of a NURBS patch, without allocating.

use spokeshave_curves::{Knots, MAX_DEGREE};
use spokeshave_math::{Point2, Vector3};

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

impl NurbsSurface {
    /// The point and its derivatives of orders below `K`; the higher ones are left zero.
    #[inline]
    pub(super) fn evaluate<const K: usize>(&self, uv: Point2) -> SecondDerivatives {
        // With the degrees as constants, the loops unroll.
        match [self.0.knots[0].degree(), self.0.knots[1].degree()] {
            [3, 3] => self.evaluate_with::<4, K>(uv, [3, 3]),
            [p, q] if p.max(q) < 6 => self.evaluate_with::<6, K>(uv, [p, q]),
            degrees => self.evaluate_with::<{ MAX_DEGREE + 1 }, K>(uv, degrees),
        }
    }

    #[inline(always)]
    fn evaluate_with<const N: usize, const K: usize>(
        &self,
        uv: Point2,
        [p, q]: [usize; 2],
    ) -> SecondDerivatives {
        let (first_row, along_u) = basis::<N, K>(&self.0.knots[0], p, self.wrapped(0, uv.x));
        let (first_column, along_v) = basis::<N, K>(&self.0.knots[1], q, self.wrapped(1, uv.y));
        let columns = self.columns();

        // `sums[a][b]` is the derivative of order a by u and b by v.
        let mut sums = [[Homogeneous::zeros(); 3]; 3];
        for i in 0..=p {
            let row = &self.0.homogeneous[(first_row + i) * columns + first_column..][..=q];
            for (b, weights) in along_v.iter().enumerate() {
                let mut blend = Homogeneous::zeros();
                for (point, &weight) in row.iter().zip(weights) {
                    blend += point * weight;
                }
                for (sum, weights) in sums.iter_mut().zip(&along_u).take(K - b) {
                    sum[b] += blend * weights[i];
                }
            }
        }

        // The quotient rule. On a polynomial patch the weight is 1 and its derivatives vanish.
        let [[at, v, vv], [u, mixed, _], [uu, ..]] = sums;
        let scale = 1.0 / at.w;
        let offset = at.xyz() * scale;
        let divided = |sum: Homogeneous, rest: Vector3| (sum.xyz() - offset * sum.w - rest) * scale;
        let zero = Vector3::zeros();
        let [du, dv] = if K > 1 { [divided(u, zero), divided(v, zero)] } else { [zero; 2] };
        let [duu, duv, dvv] = if K > 2 {
            let duv = divided(mixed, du * v.w + dv * u.w);
            [divided(uu, du * (2.0 * u.w)), duv, divided(vv, dv * (2.0 * v.w))]
        } else {
            [zero; 3]
        };
        SecondDerivatives { point: self.0.points[0] + offset, du, dv, duu, duv, dvv }
    }
}
