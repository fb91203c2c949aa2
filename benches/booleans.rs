//! A plate drilled with many holes in one call, and two rods that cross.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use spokeshave::prelude::*;

fn drilled_plate(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("drilled plate");
    group.sample_size(10);
    for rows in [4, 40] {
        let plate = Solid::cuboid([250.0, 10.0 * f64::from(rows), 5.0]).unwrap();
        let drill = Solid::cylinder(3.0, 7.0).unwrap();
        let place = |i: u32| [f64::from(i % 25) * 10.0 + 5.0, f64::from(i / 25) * 10.0 + 5.0, -1.0];
        let tools: Vec<Solid> =
            (0..25 * rows).map(|i| drill.translated(place(i)).unwrap()).collect();
        group.throughput(Throughput::Elements(tools.len() as u64));
        group.bench_function(BenchmarkId::from_parameter(tools.len()), |b| {
            b.iter(|| {
                combine(
                    Operation::Difference,
                    [&plate].into_iter().chain(&tools),
                    &BooleanOptions::default(),
                )
                .unwrap()
            })
        });
    }
}

fn crossing_rods(criterion: &mut Criterion) {
    let rod =
        |radius| Solid::cylinder(radius, 40.0).unwrap().translated([0.0, 0.0, -20.0]).unwrap();
    let (thick, thin) = (rod(9.0), rod(4.0).rotated([1.0, 0.0, 0.0], 1.2).unwrap());
    criterion.bench_function("crossing rods", |b| b.iter(|| thick.union(&thin).unwrap()));
}

criterion_group!(benches, drilled_plate, crossing_rods);
criterion_main!(benches);
