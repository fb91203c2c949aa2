//! From path data to a solid, and from a mesh to the bytes of each format.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use spokeshave::prelude::*;

/// A square with `side` by `side` round holes.
fn grille(side: u32) -> String {
    let hole =
        |i| format!("M {}.9 {}.5 a .4 .4 0 0 1 -.8 0 a .4 .4 0 0 1 .8 0 Z", i % side, i / side);
    format!("M 0 0 H {side} V {side} H 0 Z {}", (0..side * side).map(hole).collect::<String>())
}

fn profiles(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("holes");
    group.sample_size(10);
    for side in [10, 32, 100] {
        let (path_data, holes) = (grille(side), side * side);
        let profile = Profile::from_svg(&path_data).unwrap();
        group.throughput(Throughput::Elements(holes.into()));
        group.bench_function(BenchmarkId::new("profile", holes), |b| {
            b.iter(|| Profile::from_svg(&path_data))
        });
        group.bench_function(BenchmarkId::new("extrude", holes), |b| {
            b.iter(|| profile.extrude(1.0))
        });
    }
}

fn writers(criterion: &mut Criterion) {
    let mesh = Solid::torus(20.0, 5.0).unwrap().tessellate(&MeshOptions::new(0.002)).unwrap();
    let mut group = criterion.benchmark_group("write");
    group.sample_size(10).throughput(Throughput::Elements(mesh.triangles().len() as u64));
    for &format in MeshFormat::ALL {
        let write = || mesh.write_to(std::io::sink(), format, &WriteOptions::default());
        group.bench_function(format.extension(), |b| b.iter(write));
    }
}

criterion_group!(benches, profiles, writers);
criterion_main!(benches);
