use std::ops::{Index, IndexMut, Mul, Sub};

/// A square matrix that is zero away from its diagonal, solved in time linear in its size.
///
/// It is factored without pivoting, which is stable for the matrices of spline work: diagonally
/// dominant, positive definite or totally positive ones.
///
/// ```
/// use spokeshave_math::internal::Banded;
///
/// let mut matrix = Banded::zeros(2, 1);
/// (matrix[(0, 0)], matrix[(0, 1)], matrix[(1, 1)]) = (2.0, 1.0, 4.0);
/// let mut values = [4.0, 8.0];
/// matrix.factor().unwrap().solve(&mut values);
/// assert_eq!(values, [1.0, 2.0]);
/// ```
#[derive(Debug, Clone)]
pub struct Banded {
    size: usize,
    reach: usize,
    entries: Vec<f64>,
}

/// The lower and upper triangular factors of a [`Banded`] matrix.
#[derive(Debug, Clone)]
pub struct BandedFactors(Banded);

impl Banded {
    /// The zero matrix with room for `reach` entries on each side of the diagonal. Indexing by a
    /// `(row, column)` outside that band panics.
    pub fn zeros(size: usize, reach: usize) -> Self {
        Self { size, reach, entries: vec![0.0; size * (2 * reach + 1)] }
    }

    #[inline]
    fn offset(&self, row: usize, column: usize) -> usize {
        assert!(row.abs_diff(column) <= self.reach, "({row}, {column}) is outside the band");
        row * 2 * self.reach + self.reach + column
    }

    fn after(&self, index: usize) -> std::ops::Range<usize> {
        index + 1..self.size.min(index + self.reach + 1)
    }

    /// Gaussian elimination, or `None` if a pivot vanishes.
    pub fn factor(mut self) -> Option<BandedFactors> {
        for k in 0..self.size {
            let pivot = Some(self[(k, k)]).filter(|pivot| pivot.is_normal())?;
            for row in self.after(k) {
                let factor = self[(row, k)] / pivot;
                self[(row, k)] = factor;
                for column in self.after(k) {
                    self[(row, column)] -= factor * self[(k, column)];
                }
            }
        }
        Some(BandedFactors(self))
    }
}

impl BandedFactors {
    /// Replaces the right-hand side, one number or vector for each row, by the solution.
    pub fn solve<T: Copy + Sub<Output = T> + Mul<f64, Output = T>>(&self, values: &mut [T]) {
        let matrix = &self.0;
        for k in 0..matrix.size {
            for row in matrix.after(k) {
                values[row] = values[row] - values[k] * matrix[(row, k)];
            }
        }
        for k in (0..matrix.size).rev() {
            let rest = matrix.after(k).fold(values[k], |rest, j| rest - values[j] * matrix[(k, j)]);
            values[k] = rest * matrix[(k, k)].recip();
        }
    }
}

impl Index<(usize, usize)> for Banded {
    type Output = f64;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.entries[self.offset(row, column)]
    }
}

impl IndexMut<(usize, usize)> for Banded {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        let offset = self.offset(row, column);
        &mut self.entries[offset]
    }
}
