//! From the bytes of a polygon mesh to a solid: time and memory for each face.

use std::f64::consts::TAU;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use spokeshave::prelude::*;

/// A torus of 2 · side² triangles, as OBJ.
fn torus(side: u32) -> Vec<u8> {
    let cells = || (0..side * side).map(|k| (k / side, k % side));
    let vertex = |(i, j): (u32, u32)| {
        let [u, v] = [i, j].map(|step| TAU * f64::from(step) / f64::from(side));
        let radius = 3.0 + v.cos();
        format!("v {:.9} {:.9} {:.9}\n", radius * u.cos(), radius * u.sin(), v.sin())
    };
    let faces = |(i, j): (u32, u32)| {
        let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)];
        let [a, b, c, d] = corners.map(|(i, j)| i % side * side + j % side + 1);
        format!("f {a} {b} {c}\nf {a} {c} {d}\n")
    };
    cells().map(vertex).chain(cells().map(faces)).collect::<String>().into_bytes()
}

/// The most memory that the process has held, where the system tells.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(kibibytes.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

fn load(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("load");
    group.sample_size(10);
    // Each is ten times the last, so the peak is its own.
    for side in [71, 224, 708] {
        let (obj, faces) = (torus(side), u64::from(2 * side * side));
        assert!(
            Document::from_bytes(&obj).unwrap().parts()[0].shape().as_solid().unwrap().is_closed()
        );
        if let Some(peak) = peak_bytes() {
            println!("{faces} triangles: {} bytes each at the peak", peak / faces);
        }
        group.throughput(Throughput::Elements(faces));
        group.bench_function(BenchmarkId::new("obj", faces), |b| {
            b.iter(|| Document::from_bytes(&obj))
        });
    }
}

criterion_group!(benches, load);
criterion_main!(benches);
