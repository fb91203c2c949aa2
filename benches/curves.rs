//! Evaluating, querying, flattening and interpolating curves.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use spokeshave::curves::{Ends, Spacing};
use spokeshave::prelude::*;
use spokeshave::tessellate::{Flattening, flatten};

fn coil(count: u32, step: f64) -> Vec<Point3> {
    (0..count)
        .map(|i| step * f64::from(i))
        .map(|t| Point3::new(t.cos(), t.sin(), 0.1 * t))
        .collect()
}

fn queries(criterion: &mut Criterion) {
    let (knots, weights) = (Knots::clamped_uniform(3, 10).unwrap(), [1.0, 2.0].repeat(5));
    let curve = Curve::from(Nurbs::rational(knots, coil(10, 1.0), weights).unwrap());
    let chord = Curve::from(Line::through(curve.point(0.2), curve.point(0.7)).unwrap());
    let mut group = criterion.benchmark_group("rational cubic");
    group.bench_function("point", |b| b.iter(|| curve.point(black_box(0.37))));
    group.bench_function("derivatives", |b| b.iter(|| curve.derivatives(black_box(0.37))));
    group.bench_function("closest point", |b| {
        b.iter(|| curve.closest_point(black_box([0.3, 0.9, 0.2])))
    });
    group.bench_function("intersect", |b| b.iter(|| curve.intersect(&chord, 1e-8)));
    group.bench_function("flatten", |b| b.iter(|| flatten(&curve, Flattening::Within(1e-3))));
}

fn interpolation(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("interpolate");
    group.sample_size(10);
    for count in [10_000, 1_000_000] {
        let points = coil(count, 0.01);
        group.throughput(Throughput::Elements(count.into()));
        group.bench_function(BenchmarkId::new("cubic spline", count), |b| {
            b.iter(|| Nurbs::cubic_spline(points.clone(), &Spacing::Chordal, Ends::NotAKnot));
        });
        group.bench_function(BenchmarkId::new("quintic", count), |b| {
            b.iter(|| Nurbs::interpolate(points.clone(), 5, &Spacing::Chordal));
        });
    }
}

criterion_group!(benches, queries, interpolation);
criterion_main!(benches);
