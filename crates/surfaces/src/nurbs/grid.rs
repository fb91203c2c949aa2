//! A NURBS patch at many points at once.

#![expect(clippy::needless_range_loop, reason = "counted loops over small arrays unroll best")]

use spokeshave_math::{Point2, Point3, Vector3};

use super::NurbsSurface;
use super::evaluate::{Lanes, add_scaled, basis};
use crate::ParametricSurface;

impl NurbsSurface {
    /// The points at every pair of `us` and `vs`, with v changing fastest. Each row is blended to
    /// a curve once, which is several times as fast as asking for the points one by one.
    pub fn points_on_grid(&self, us: &[f64], vs: &[f64]) -> Vec<Point3> {
        let origin = self.0.points[0];
        self.on_grid::<1, _>(us, vs, |[[[x, y, z, w]]]| {
            let scale = 1.0 / w;
            Point3::new(origin.x + x * scale, origin.y + y * scale, origin.z + z * scale)
        })
    }

    /// As [`points_on_grid`](Self::points_on_grid), each with its unit normal: the limit at a pole,
    /// and zero where the patch has no area.
    pub fn points_and_normals_on_grid(&self, us: &[f64], vs: &[f64]) -> Vec<(Point3, Vector3)> {
        let mut all = self.on_grid::<2, _>(us, vs, |sums| {
            let at = self.divided(&sums).first();
            (at.point, at.normal().unwrap_or_else(Vector3::zeros))
        });
        for (index, (_, normal)) in
            all.iter_mut().enumerate().filter(|(_, each)| each.1 == Vector3::zeros())
        {
            *normal = self
                .normal(Point2::new(us[index / vs.len()], vs[index % vs.len()]))
                .unwrap_or_default();
        }
        all
    }

    fn on_grid<const K: usize, T>(
        &self,
        us: &[f64],
        vs: &[f64],
        keep: impl Fn([[Lanes; K]; K]) -> T,
    ) -> Vec<T> {
        match self.0.knots[1].degree() {
            ..4 => self.rows::<4, K, T>(us, vs, keep),
            4..8 => self.rows::<8, K, T>(us, vs, keep),
            _ => self.rows::<{ spokeshave_curves::limits::DEGREE + 1 }, K, T>(us, vs, keep),
        }
    }

    /// `N` is above the degree in v. The weights and points beyond are zero, so every loop has a
    /// constant length.
    fn rows<const N: usize, const K: usize, T>(
        &self,
        us: &[f64],
        vs: &[f64],
        keep: impl Fn([[Lanes; K]; K]) -> T,
    ) -> Vec<T> {
        let ([u_knots, v_knots], width) = (&self.0.knots, self.columns());
        let along_v: Vec<(usize, [[f64; N]; K])> =
            vs.iter().map(|&v| basis(v_knots, v_knots.degree(), self.wrapped(1, v))).collect();
        let mut curve = vec![[[0.0; 4]; K]; width + N];
        let mut all = Vec::with_capacity(us.len() * vs.len());
        for &u in us {
            let (first, along_u) = basis::<{ spokeshave_curves::limits::DEGREE + 1 }, K>(
                u_knots,
                u_knots.degree(),
                self.wrapped(0, u),
            );
            curve.fill([[0.0; 4]; K]);
            for i in 0..u_knots.degree() + 1 {
                for (sums, point) in
                    curve.iter_mut().zip(&self.0.homogeneous[(first + i) * width..][..width])
                {
                    for a in 0..K {
                        add_scaled(&mut sums[a], &point.data.0[0], along_u[a][i]);
                    }
                }
            }
            all.extend(along_v.iter().map(|(first, weights)| {
                let (points, mut sums) = (&curve[*first..][..N], [[[0.0; 4]; K]; K]);
                for a in 0..K {
                    for b in 0..K - a {
                        sums[a][b] = points[0][a].map(|lane| lane * weights[b][0]);
                        for j in 1..N {
                            add_scaled(&mut sums[a][b], &points[j][a], weights[b][j]);
                        }
                    }
                }
                keep(sums)
            }));
        }
        all
    }
}
