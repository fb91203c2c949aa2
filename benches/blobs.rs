//! Meshing metaballs at one density, in two numbers.

#![allow(missing_docs, reason = "criterion's macros write undocumented functions")]

use criterion::{Criterion, criterion_group, criterion_main};
use spokeshave::prelude::*;

fn metaballs(count: u32) -> Blobs {
    // Multiples of three unrelated irrationals fill a cube evenly.
    let side = (2.0 * f64::from(count)).cbrt();
    let center = |i: u32| [2.0, 3.0, 5.0_f64].map(|n| side * (n.sqrt() * f64::from(i)).fract());
    Blobs::new(0.5, (0..count).map(|i| Blob::metaball(center(i), 1.0, 1.0).unwrap()).collect())
        .unwrap()
}

fn meshing(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("metaballs");
    group.sample_size(10);
    for count in [100, 1000] {
        let (blobs, options) = (metaballs(count), MeshOptions::new(0.01));
        group.bench_function(count.to_string(), |bench| bench.iter(|| blobs.tessellate(&options)));
    }
}

criterion_group!(benches, meshing);
criterion_main!(benches);
