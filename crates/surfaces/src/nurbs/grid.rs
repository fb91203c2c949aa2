//! A NURBS patch at many points at once.

use spokeshave_curves::MAX_DEGREE;
use spokeshave_math::{Point2, Point3, Vector3};

use super::evaluate::{add_scaled, basis, blend};
use super::{Homogeneous, NurbsSurface};
use crate::{ParametricSurface, SurfaceDerivatives};

impl NurbsSurface {
    /// The points at every pair of `us` and `vs`, with v changing fastest. Each row is blended to
    /// a curve once, which is several times as fast as asking for the points one by one.
    pub fn points_on_grid(&self, us: &[f64], vs: &[f64]) -> Vec<Point3> {
        self.on_grid::<1, _>(us, vs, |_, at| at.point)
    }

    /// As [`points_on_grid`](Self::points_on_grid), each with its unit normal: the limit at a pole,
    /// and zero where the patch has no area.
    pub fn points_and_normals_on_grid(&self, us: &[f64], vs: &[f64]) -> Vec<(Point3, Vector3)> {
        self.on_grid::<2, _>(us, vs, |uv, at| {
            (at.point, at.normal().or_else(|| self.normal(uv)).unwrap_or_default())
        })
    }

    fn on_grid<const K: usize, T>(
        &self,
        us: &[f64],
        vs: &[f64],
        keep: impl Fn(Point2, SurfaceDerivatives) -> T,
    ) -> Vec<T> {
        match self.0.knots[1].degree() {
            3 => self.rows::<4, K, T>(us, vs, 4, keep),
            degree @ ..8 => self.rows::<8, K, T>(us, vs, degree + 1, keep),
            degree => self.rows::<{ MAX_DEGREE + 1 }, K, T>(us, vs, degree + 1, keep),
        }
    }

    #[inline(always)]
    fn rows<const N: usize, const K: usize, T>(
        &self,
        us: &[f64],
        vs: &[f64],
        order: usize,
        keep: impl Fn(Point2, SurfaceDerivatives) -> T,
    ) -> Vec<T> {
        let [u_knots, v_knots] = &self.0.knots;
        let along_v: Vec<(usize, [[f64; N]; K])> =
            vs.iter().map(|&v| basis(v_knots, order - 1, self.wrapped(1, v))).collect();
        let width = self.columns();
        let mut curves: [Vec<Homogeneous>; K] =
            std::array::from_fn(|_| vec![Homogeneous::zeros(); width]);
        let mut all = Vec::with_capacity(us.len() * vs.len());
        for &u in us {
            let (first, along_u) =
                basis::<{ MAX_DEGREE + 1 }, K>(u_knots, u_knots.degree(), self.wrapped(0, u));
            for (curve, weights) in curves.iter_mut().zip(&along_u) {
                curve.fill(Homogeneous::zeros());
                for (row, &weight) in
                    self.0.homogeneous.chunks(width).skip(first).zip(&weights[..=u_knots.degree()])
                {
                    curve.iter_mut().zip(row).for_each(|(sum, point)| {
                        add_scaled(&mut sum.data.0[0], &point.data.0[0], weight)
                    });
                }
            }
            all.extend(vs.iter().zip(&along_v).map(|(&v, (first, weights))| {
                let sums = std::array::from_fn(|a| blend(&curves[a][*first..][..order], weights));
                keep(Point2::new(u, v), self.divided::<K>(&sums).first())
            }));
        }
        all
    }
}
