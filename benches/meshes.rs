//! Tessellation of an analytic face, a spline face and a part, and NURBS evaluation.

#![allow(missing_docs, reason = "criterion's macros write undocumented functions")]

use criterion::{Criterion, criterion_group, criterion_main};
use spokeshave::prelude::*;

/// A rational bicubic with 32 by 32 control points.
fn patch() -> NurbsSurface {
    fn grid<T>(value: impl Fn(f64, f64) -> T) -> Vec<Vec<T>> {
        (0..32).map(|i| (0..32).map(|j| value(f64::from(i), f64::from(j))).collect()).collect()
    }
    let points = grid(|i, j| Point3::new(i, j, (0.7 * i).sin() * (0.4 * j).cos()));
    let weights = grid(|i, j| 1.0 + 0.3 * (i + 2.0 * j).sin());
    let knots = Knots::clamped_uniform(3, 32).unwrap();
    NurbsSurface::rational(knots.clone(), knots, points, weights).unwrap()
}

fn tessellation(criterion: &mut Criterion) {
    let pulley = Profile::from_svg("M 5 0 H 25 V 3 A 3 3 0 0 0 25 9 V 12 H 5 Z").unwrap();
    let shapes = [
        ("sphere", Solid::sphere(20.0).unwrap()),
        ("patch", Solid::sheet(patch()).unwrap()),
        ("pulley", pulley.revolve(std::f64::consts::TAU).unwrap()),
    ];
    for (name, solid) in shapes {
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10);
        for tolerance in [1e-2, 1e-3] {
            let options = MeshOptions::new(tolerance);
            group.bench_function(tolerance.to_string(), |bench| {
                bench.iter(|| solid.tessellate(&options))
            });
        }
    }
}

fn evaluation(criterion: &mut Criterion) {
    let (patch, steps) = (patch(), Vec::from_iter(Interval::UNIT.steps(99)));
    let scatter = |i: u32| [2.0, 3.0_f64].map(|n| (n.sqrt() * f64::from(i)).fract()).into();
    let uvs: Vec<Point2> = (0..10_000).map(scatter).collect();
    let mut group = criterion.benchmark_group("10000 points of a patch");
    group.bench_function("one by one", |bench| {
        bench.iter(|| Vec::from_iter(uvs.iter().map(|&uv| patch.point(uv))));
    });
    group.bench_function("batch", |bench| bench.iter(|| patch.points_at(&uvs)));
    group.bench_function("batch with normals", |bench| {
        bench.iter(|| patch.points_and_normals_at(&uvs))
    });
    group.bench_function("grid", |bench| bench.iter(|| patch.points_on_grid(&steps, &steps)));
}

criterion_group!(benches, tessellation, evaluation);
criterion_main!(benches);
