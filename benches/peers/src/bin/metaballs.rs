//! Metaballs against fidget and fast-surface-nets, on one thread and at equal measured error.
//!
//! A peer meshes at a resolution, its error is measured, and Spokeshave is asked for that tolerance.
//! Fails if a mesh of ours is open or misses it, or if ten times the metaballs cost over 12 times.

use cpu_time::ProcessTime;
use fast_surface_nets::ndshape::RuntimeShape;
use fast_surface_nets::{SurfaceNetsBuffer, surface_nets};
use fidget::context::Tree;
use fidget::jit::JitShape;
use fidget::mesh::{Octree, Settings};
use spokeshave_math::internal::roots;
use spokeshave_math::{Bounds3, Point3, Vector3};
use spokeshave_surfaces::{Blob, Blobs, Field};
use spokeshave_tessellate::{MeshOptions, Tessellate};

const THRESHOLD: f64 = 0.5;
/// Metaballs of radius 1 in each unit of volume: some stand alone, and most join in clusters.
const DENSITY: f64 = 0.5;

type Triangles = Vec<[Point3; 3]>;

fn centers(count: usize) -> Vec<Point3> {
    let (side, mut state) = ((count as f64 / DENSITY).cbrt(), 1_u64);
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        side * (state >> 11) as f64 / (1_u64 << 53) as f64
    };
    (0..count).map(|_| Point3::new(next(), next(), next())).collect()
}

fn blobs(centers: &[Point3]) -> Blobs {
    Blobs::new(THRESHOLD, centers.iter().map(|&c| Blob::metaball(c, 1.0, 1.0).unwrap()).collect())
        .unwrap()
}

/// The result, and the processor seconds that the quickest of some runs took.
fn timed<R>(runs: usize, job: impl Fn() -> R) -> (R, f64) {
    let run = |_| {
        let start = ProcessTime::now();
        (job(), start.elapsed().as_secs_f64())
    };
    (0..runs).map(run).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

fn ours(centers: &[Point3], options: &MeshOptions, runs: usize) -> (Triangles, f64) {
    let (mesh, seconds) = timed(runs, || blobs(centers).tessellate(options).unwrap());
    assert!(mesh.is_closed());
    (mesh.triangle_positions().collect(), seconds)
}

/// Each metaball is added only to the voxels that it reaches.
fn by_surface_nets(centers: &[Point3], voxel: f64) -> (Triangles, f64) {
    let bounds = centers.iter().copied().collect::<Bounds3>().grown(1.0 + voxel);
    let counts: [usize; 3] = bounds.size().map(|side| (side / voxel) as usize + 2).into();
    let (buffer, seconds) = timed(3, || {
        let mut grid = vec![THRESHOLD as f32; counts.iter().product()];
        for center in centers {
            let [cx, cy, cz] = ((center - bounds.min) / voxel).map(|x| x as f32).into();
            let step = voxel as f32;
            let span = |c: f32, reach: f32| {
                (c - reach / step).ceil() as usize..(c + reach / step) as usize + 1
            };
            for (z, y) in span(cz, 1.0).flat_map(|z| span(cy, 1.0).map(move |y| (z, y))) {
                let across = ((y as f32 - cy).powi(2) + (z as f32 - cz).powi(2)) * step * step;
                let xs = span(cx, (1.0 - across).max(0.0).sqrt());
                let row = &mut grid[(z * counts[1] + y) * counts[0]..][xs.clone()];
                for (value, x) in row.iter_mut().zip(xs.start as i32..) {
                    let r = (across + ((x as f32 - cx) * step).powi(2)).sqrt();
                    *value -=
                        1.5 * (1.0 - r).max(0.0).powi(2) - 4.5 * (1.0 / 3.0 - r).max(0.0).powi(2);
                }
            }
        }
        let (counts, mut buffer) = (counts.map(|count| count as u32), SurfaceNetsBuffer::default());
        surface_nets(
            &grid,
            &RuntimeShape::<u32, 3>::new(counts),
            [0; 3],
            counts.map(|count| count - 1),
            &mut buffer,
        );
        buffer
    });
    let point =
        |i: u32| bounds.min + Vector3::from(buffer.positions[i as usize].map(f64::from)) * voxel;
    (buffer.indices.chunks(3).map(|t| [t[0], t[1], t[2]].map(point)).collect(), seconds)
}

/// With its JIT, and in a form whose branches its interval arithmetic can prune.
fn by_fidget(centers: &[Point3], depth: u8) -> (Triangles, f64) {
    let bounds = centers.iter().copied().collect::<Bounds3>().grown(1.0);
    let (middle, half) = (bounds.center(), bounds.size().max() / 2.0);
    let (mesh, seconds) = timed(1, || {
        let axes = [Tree::x(), Tree::y(), Tree::z()].map(|axis| axis * half);
        let tree = centers.iter().fold(Tree::constant(THRESHOLD), |sum, center| {
            let [x, y, z] = [0, 1, 2].map(|i| (axes[i].clone() - (center[i] - middle[i])).square());
            let r = (x + y + z).sqrt();
            sum - (Tree::constant(1.0) - r.clone()).max(0.0).square() * 1.5
                + (Tree::constant(1.0 / 3.0) - r).max(0.0).square() * 4.5
        });
        let settings = Settings { depth, threads: None, ..Settings::default() };
        Octree::build(&JitShape::from(tree), &settings).unwrap().walk_dual()
    });
    let point =
        |i: usize| middle + Vector3::from_fn(|axis, _| f64::from(mesh.vertices[i][axis])) * half;
    (mesh.triangles.iter().map(|t| [t[0], t[1], t[2]].map(point)).collect(), seconds)
}

/// The distance from a point to the surface: the least along the gradient and the given ways.
fn distance(blobs: &Blobs, point: Point3, ways: &[Vector3]) -> f64 {
    let at = blobs.sample(point);
    let along = |way: Vector3| {
        let way = way.try_normalize(0.0)?;
        let value = |t: f64| blobs.sample(point + way * t).value;
        let first = (at.value.abs() / at.gradient.norm()).clamp(1e-9, 0.01);
        let mut reaches =
            (1..80).map(|i| first * 1.3_f64.powi(i)).flat_map(|reach| [reach, -reach]);
        reaches.find_map(|reach| roots::bracketed(value, 0.0, reach)).map(f64::abs)
    };
    ways.iter().copied().chain([at.gradient]).filter_map(along).fold(f64::INFINITY, f64::min)
}

/// The error of the worst triangle, and that which 99 in 100 keep, from the seven points of each
/// that are its corners, the middles of its sides and its centre.
fn errors(blobs: &Blobs, triangles: &Triangles) -> [f64; 2] {
    /// Only points whose first-order distance is near the greatest are measured in full.
    const CANDIDATES: usize = 20;
    let mut found: Vec<(f64, Point3, Vector3)> = Vec::new();
    for &[a, b, c] in triangles {
        let points = [
            a,
            b,
            c,
            a.lerp(&b, 0.5),
            b.lerp(&c, 0.5),
            c.lerp(&a, 0.5),
            a + ((b - a) + (c - a)) / 3.0,
        ];
        let estimates = points
            .map(|point| (blobs.sample(point), point))
            .map(|(at, point)| (at.value.abs() / at.gradient.norm(), point));
        let (estimate, point) = estimates.into_iter().max_by(|x, y| x.0.total_cmp(&y.0)).unwrap();
        found.push((estimate, point, (b - a).cross(&(c - a))));
    }
    found.sort_by(|x, y| y.0.total_cmp(&x.0));
    found.truncate(triangles.len() / CANDIDATES);
    found
        .iter_mut()
        .for_each(|(error, point, normal)| *error = distance(blobs, *point, &[*normal]));
    found.sort_by(|x, y| y.0.total_cmp(&x.0));
    // Beside a saddle both lines can miss the nearest surface, so the worst are searched all round.
    let way = |i: i32| [i % 7, i / 7 % 7, i / 49].map(|k| f64::from(k - 3)).into();
    let (ways, mut worst) = (Vec::from_iter((0..171).map(way)), 0.0_f64);
    for &(error, point, _) in &found {
        if error > worst {
            worst = worst.max(distance(blobs, point, &ways).min(error));
        }
    }
    [worst, found[triangles.len() / 100].0]
}

fn compare(name: &str, centers: &[Point3], (theirs, their_seconds): (Triangles, f64)) {
    let field = blobs(centers);
    for (measure, error) in ["worst", "99th percentile"].into_iter().zip(errors(&field, &theirs)) {
        // The peers have no limit on the angle.
        let (mesh, seconds) =
            ours(centers, &MeshOptions::new(error).with_angle(std::f64::consts::PI), 3);
        let own = errors(&field, &mesh)[0];
        println!(
            "| {name} | {measure} {error:.4} | {own:.4} | {} | {} | {:.0} | {:.0} |",
            theirs.len(),
            mesh.len(),
            1e3 * their_seconds,
            1e3 * seconds
        );
        assert!(own <= error);
    }
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let options = MeshOptions::new(0.01);
    let [(few, short), (many, long)] =
        [(1000, 3), (10_000, 1)].map(|(count, runs)| ours(&centers(count), &options, runs));
    println!(
        "1,000 metaballs: {} triangles, {short:.2} s; 10,000: {}, {long:.2} s; {:.1} times",
        few.len(),
        many.len(),
        long / short
    );

    println!("| peer | its error | our worst | its triangles | ours | its ms | ours |");
    let hundred = centers(100);
    for voxel in [0.1, 0.05, 0.025] {
        compare(
            &format!("fast-surface-nets, voxel {voxel}"),
            &hundred,
            by_surface_nets(&hundred, voxel),
        );
    }
    for depth in [6, 7] {
        compare(&format!("fidget, depth {depth}"), &hundred, by_fidget(&hundred, depth));
    }
    assert!(long <= 12.0 * short);
}
