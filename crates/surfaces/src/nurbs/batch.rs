//! A NURBS patch at many points at once.
//!
//! A homogeneous point fills one vector register, of the widest kind that the processor has. No
//! multiplication is fused with an addition, so every processor gives the same bits.

#![expect(clippy::needless_range_loop, reason = "counted loops over small arrays unroll best")]

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};
use spokeshave_math::{Point2, Point3, Vector3};

use super::NurbsSurface;

use super::spans::{Aligned, PaddedSpans, Span};
use crate::{ParametricSurface, SurfaceDerivatives};

impl NurbsSurface {
    /// The points at many pairs of parameters, in any order. It is several times as fast as asking
    /// for them one by one.
    ///
    /// ```
    /// use spokeshave_math::{Point2, Point3};
    /// use spokeshave_surfaces::BezierPatch;
    ///
    /// let row = |x: f64| vec![Point3::new(x, 0.0, 0.0), Point3::new(x, 1.0, x)];
    /// let saddle = BezierPatch::new(vec![row(0.0), row(1.0)])?;
    /// let points = saddle.as_nurbs().points_at(&[Point2::new(0.5, 0.5), Point2::new(1.0, 0.25)]);
    /// assert_eq!([points[0].z, points[1].z], [0.25, 0.25]);
    /// # Ok::<(), spokeshave_surfaces::SurfaceError>(())
    /// ```
    pub fn points_at(&self, uvs: &[Point2]) -> Vec<Point3> {
        self.sample::<1, _>(Places::Scattered(uvs))
    }

    /// As [`points_at`](Self::points_at), each with its unit normal: the limit at a pole, and zero
    /// where the patch has no area.
    pub fn points_and_normals_at(&self, uvs: &[Point2]) -> Vec<(Point3, Vector3)> {
        self.with_limits(Places::Scattered(uvs))
    }

    /// The points at every pair of `us` and `vs`, with v changing fastest. Each row is blended to
    /// a curve once, which makes this the fastest way of all.
    pub fn points_on_grid(&self, us: &[f64], vs: &[f64]) -> Vec<Point3> {
        self.sample::<1, _>(Places::Grid(us, vs))
    }

    /// As [`points_on_grid`](Self::points_on_grid), with normals as
    /// [`points_and_normals_at`](Self::points_and_normals_at) gives them.
    pub fn points_and_normals_on_grid(&self, us: &[f64], vs: &[f64]) -> Vec<(Point3, Vector3)> {
        self.with_limits(Places::Grid(us, vs))
    }

    fn with_limits(&self, places: Places<'_>) -> Vec<(Point3, Vector3)> {
        let mut all: Vec<(Point3, Vector3)> = self.sample::<2, _>(places);
        for (index, each) in all.iter_mut().enumerate() {
            if each.1 == Vector3::zeros() {
                each.1 = self.normal(places.get(index)).unwrap_or_default();
            }
        }
        all
    }

    fn sample<const K: usize, T: Sample<K>>(&self, places: Places<'_>) -> Vec<T> {
        /// Copying this many control points takes about as long as one single call.
        const COPIES_PER_CALL: usize = 16;
        let pays = places.len() * COPIES_PER_CALL >= self.0.points.len();
        let batched = || match self.0.knots[0].degree().max(self.0.knots[1].degree()) {
            ..4 => Some(Batch::<4>::new(self)?.sample(places)),
            _ => Some(Batch::<8>::new(self)?.sample(places)),
        };
        pays.then(batched).flatten().unwrap_or_else(|| {
            (0..places.len())
                .map(|index| T::of(self.evaluate::<K>(places.get(index)).first()))
                .collect()
        })
    }
}

#[derive(Clone, Copy)]
enum Places<'a> {
    Scattered(&'a [Point2]),
    Grid(&'a [f64], &'a [f64]),
}

impl Places<'_> {
    fn len(self) -> usize {
        match self {
            Self::Scattered(uvs) => uvs.len(),
            Self::Grid(us, vs) => us.len() * vs.len(),
        }
    }

    fn get(self, index: usize) -> Point2 {
        match self {
            Self::Scattered(uvs) => uvs[index],
            Self::Grid(us, vs) => Point2::new(us[index / vs.len()], vs[index % vs.len()]),
        }
    }
}

/// What is kept of a point and its derivatives of orders below `K`.
trait Sample<const K: usize>: Copy + Default {
    fn of(at: SurfaceDerivatives) -> Self;
}

impl Sample<1> for Point3 {
    #[inline(always)]
    fn of(at: SurfaceDerivatives) -> Self {
        at.point
    }
}

impl Sample<2> for (Point3, Vector3) {
    #[inline(always)]
    fn of(at: SurfaceDerivatives) -> Self {
        (at.point, at.normal().unwrap_or_else(Vector3::zeros))
    }
}

/// The `N` basis functions at a parameter with their first `K - 1` derivatives, after the first
/// control point that they weigh.
type Weights<const N: usize, const K: usize> = (usize, Aligned<[[f64; N]; K]>);

/// A homogeneous point.
type Lanes = Aligned<[f64; 4]>;

/// The homogeneous derivatives of order a by u and b by v, at `[a][b]`, for a + b below `K`.
type Sums<S, const K: usize> = [[f64x4<S>; K]; K];

/// A patch padded with zeros to the degree `N - 1` both ways, so that every loop has a constant
/// length.
struct Batch<const N: usize> {
    spans: [PaddedSpans<N>; 2],
    net: Vec<Lanes>,
    width: usize,
    origin: [f64; 4],
}

impl<const N: usize> Batch<N> {
    fn new(patch: &NurbsSurface) -> Option<Self> {
        let padded = |axis: usize| {
            let period = patch.0.closed[axis].then(|| patch.0.knots[axis].domain());
            Some(patch.0.spans[axis].as_ref()?.padded(period))
        };
        let (spans, width) = ([padded(0)?, padded(1)?], patch.columns());
        let mut net = vec![Aligned([0.0; 4]); patch.0.points.len() + N * (width + 1)];
        net.iter_mut()
            .zip(&patch.0.homogeneous)
            .for_each(|(lanes, point)| lanes.0 = point.data.0[0]);
        Some(Self { spans, net, width, origin: patch.0.points[0].coords.push(0.0).into() })
    }

    fn sample<const K: usize, T: Sample<K>>(&self, places: Places<'_>) -> Vec<T> {
        match places {
            Places::Scattered(uvs) => dispatch!(Level::new(), simd => self.scattered(simd, uvs)),
            Places::Grid(us, vs) => dispatch!(Level::new(), simd => self.grid(simd, us, vs)),
        }
    }

    /// The net from each of its first rows on, all cut to one length, so that one check of an index
    /// serves for all.
    #[inline(always)]
    fn rows(&self) -> [&[Lanes]; N] {
        let (mut rows, length) = ([&self.net[..0]; N], self.net.len() - N * self.width);
        for i in 0..N {
            rows[i] = &self.net[i * self.width..][..length];
        }
        rows
    }

    /// One point's work is a long chain of steps that each wait for the last. So each step is done
    /// for a whole block, whose points the processor then overlaps.
    #[inline(always)]
    fn scattered<S: Simd, const K: usize, T: Sample<K>>(&self, simd: S, uvs: &[Point2]) -> Vec<T> {
        const BLOCK: usize = 64;
        let mut all = Vec::with_capacity(uvs.len());
        let mut weights = [[(0, Aligned([[0.0; N]; K])); 2]; BLOCK];
        let mut sums = [[[f64x4::splat(simd, 0.0); K]; K]; BLOCK];

        let net = self.rows();
        for block in uvs.chunks(BLOCK) {
            for axis in 0..2 {
                for (weights, uv) in weights.iter_mut().zip(block) {
                    weights[axis] = self.weights(simd, axis, uv[axis]);
                }
            }
            for (sums, [(row, along_u), (column, along_v)]) in
                sums.iter_mut().zip(&weights[..block.len()])
            {
                let (first, mut rows) = (row * self.width + column, [[Aligned([0.0; 4]); N]; K]);
                for i in 0..N {
                    let points = &net[i][first..first + N];
                    for b in 0..K {
                        rows[b][i].0 = blend(simd, points, &along_v.0[b]).into();
                    }
                }
                for a in 0..K {
                    for b in 0..K - a {
                        sums[a][b] = blend(simd, &rows[b], &along_u.0[a]);
                    }
                }
            }
            self.divide(simd, &sums[..block.len()], &mut all);
        }
        all
    }

    #[inline(always)]
    fn grid<S: Simd, const K: usize, T: Sample<K>>(
        &self,
        simd: S,
        us: &[f64],
        vs: &[f64],
    ) -> Vec<T> {
        let mut all = Vec::with_capacity(us.len() * vs.len());
        let mut columns: Vec<Weights<N, K>> = Vec::with_capacity(vs.len());
        for &v in vs {
            columns.push(self.weights(simd, 1, v));
        }
        // Within one span the control points stay in registers.
        let runs: Vec<_> = columns.chunk_by(|a, b| a.0 == b.0).collect();
        let firsts = columns.iter().map(|weights| weights.0);
        let used = firsts.clone().min().unwrap_or(0)..firsts.max().map_or(0, |last| last + N);
        let mut curves = [(); K].map(|()| vec![Aligned([0.0; 4]); used.end]);
        let mut sums = vec![[[f64x4::splat(simd, 0.0); K]; K]; vs.len()];
        let net = self.rows();
        for &u in us {
            let (row, along_u) = self.weights::<S, K>(simd, 0, u);
            for j in used.clone() {
                let mut points = [Aligned([0.0; 4]); N];
                for i in 0..N {
                    points[i] = net[i][row * self.width + j];
                }
                for a in 0..K {
                    curves[a][j].0 = blend(simd, &points, &along_u.0[a]).into();
                }
            }
            let mut rest = &mut sums[..];
            for run in &runs {
                let mut points = [[Aligned([0.0; 4]); N]; K];
                for a in 0..K {
                    points[a].copy_from_slice(&curves[a][run[0].0..][..N]);
                }
                let own;
                (own, rest) = rest.split_at_mut(run.len());
                for (sums, (_, along_v)) in own.iter_mut().zip(*run) {
                    for a in 0..K {
                        for b in 0..K - a {
                            sums[a][b] = blend(simd, &points[a], &along_v.0[b]);
                        }
                    }
                }
            }
            self.divide(simd, &sums, &mut all);
        }
        all
    }

    /// Horner's rule, on four basis functions at a time.
    #[inline(always)]
    fn weights<S: Simd, const K: usize>(&self, simd: S, axis: usize, t: f64) -> Weights<N, K> {
        let (Span { first, middle, scale }, powers, t) = self.spans[axis].at(t);
        let (x, mut rows) = ((t - middle) * scale, [[0.0; N]; K]);
        for quad in 0..N / 4 {
            let mut value: f64x4<S> = powers[0].as_chunks::<4>().0[quad].simd_into(simd);
            let mut slope = value;
            for power in 1..N {
                value = value * x + f64x4::simd_from(simd, powers[power].as_chunks::<4>().0[quad]);
                slope = if power + 1 < N { slope * x + value } else { slope * scale };
            }
            for k in 0..K {
                rows[k].as_chunks_mut::<4>().0[quad] = [value, slope][k].into();
            }
        }
        (first, Aligned(rows))
    }

    /// Adds the samples that the sums stand for. Division is slow, so it is done four at a time.
    #[inline(always)]
    fn divide<S: Simd, const K: usize, T: Sample<K>>(
        &self,
        simd: S,
        sums: &[Sums<S, K>],
        all: &mut Vec<T>,
    ) {
        let (quads, rest) = sums.as_chunks::<4>();
        for quad in quads {
            let weights = [quad[0][0][0][3], quad[1][0][0][3], quad[2][0][0][3], quad[3][0][0][3]];
            let scales = f64x4::splat(simd, 1.0) / f64x4::simd_from(simd, weights);
            let mut samples = [T::default(); 4];
            for i in 0..4 {
                samples[i] = T::of(self.quotient(simd, &quad[i], scales[i]));
            }
            all.extend(samples);
        }
        for sums in rest {
            all.push(T::of(self.quotient(simd, sums, 1.0 / sums[0][0][3])));
        }
    }

    /// The quotient rule, given one over the weight.
    #[inline(always)]
    fn quotient<S: Simd, const K: usize>(
        &self,
        simd: S,
        sums: &Sums<S, K>,
        scale: f64,
    ) -> SurfaceDerivatives {
        let offset = sums[0][0] * scale;
        let (by_u, by_v) = (sums[K - 1][0], sums[0][K - 1]);
        SurfaceDerivatives {
            point: xyz(offset + f64x4::simd_from(simd, self.origin)).into(),
            du: xyz((by_u - offset * by_u[3]) * scale),
            dv: xyz((by_v - offset * by_v[3]) * scale),
        }
    }
}

#[inline(always)]
fn blend<S: Simd, const N: usize>(simd: S, points: &[Lanes], weights: &[f64; N]) -> f64x4<S> {
    let mut sum = f64x4::simd_from(simd, points[0].0) * weights[0];
    for i in 1..N {
        sum += f64x4::simd_from(simd, points[i].0) * weights[i];
    }
    sum
}

#[inline(always)]
fn xyz<S: Simd>(lanes: f64x4<S>) -> Vector3 {
    Vector3::new(lanes[0], lanes[1], lanes[2])
}
