//! Points and normals of a rational bicubic with 32 by 32 control points, and points of a rational
//! cubic curve, beside curvo and truck. Prints nanoseconds for each, as JSON.

use std::hint::black_box;
use std::time::Instant;

use curvo::prelude::{NurbsCurve3D, NurbsSurface3D};
use spokeshave::math::nalgebra::Point4;
use spokeshave::prelude::*;
use truck_geometry::prelude as truck;
use truck_geometry::prelude::{ParametricCurve as _, ParametricSurface3D as _};

const SIDE: usize = 32;
const GRID: usize = 200;

/// Work that gives `GRID²` results.
type Job<'a> = &'a dyn Fn();

/// The best time of each job, in nanoseconds a result. They take turns, so that a busy moment of
/// the machine favours none.
fn race(jobs: [Job<'_>; 3]) -> [f64; 3] {
    let mut best = [f64::INFINITY; 3];
    for _ in 0..15 {
        for (job, best) in jobs.iter().zip(&mut best) {
            let turn = Instant::now();
            while turn.elapsed().as_millis() < 30 {
                let start = Instant::now();
                job();
                *best = best.min(start.elapsed().as_secs_f64() * 1e9 / (GRID * GRID) as f64);
            }
        }
    }
    best
}

fn at_once<T>(work: impl Fn() -> T) -> impl Fn() {
    move || _ = black_box(work())
}

fn one_by_one<T>(places: &[[f64; 2]], at: impl Fn(f64, f64) -> T) -> impl Fn() {
    move || places.iter().for_each(|&[u, v]| _ = black_box(at(u, v)))
}

fn grid_of<T>(value: impl Fn(Point3, f64) -> T) -> Vec<Vec<T>> {
    let control = |i: f64, j: f64| {
        value(Point3::new(i, j, (0.7 * i).sin() * (0.4 * j).cos()), 1.0 + 0.3 * (i + 2.0 * j).sin())
    };
    (0..SIDE).map(|i| (0..SIDE).map(|j| control(i as f64, j as f64)).collect()).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let knots = Knots::clamped_uniform(3, SIDE)?;
    let values = knots.values().to_vec();
    let (points, weights) = (grid_of(|point, _| point), grid_of(|_, weight| weight));
    let our_spline = Nurbs::rational(knots.clone(), points[1].clone(), weights[1].clone())?;
    let our_curve = Curve3::from(our_spline.clone());
    let ours = NurbsSurface::rational(knots.clone(), knots, points, weights)?;
    let net = grid_of(|p, w| Point4::new(p.x * w, p.y * w, p.z * w, w));
    let curvo_curve = NurbsCurve3D::try_new(3, net[1].clone(), values.clone())?;
    let curvo = NurbsSurface3D::new(3, 3, values.clone(), values.clone(), net);
    let (net, values) = (
        grid_of(|p, w| truck::Vector4::new(p.x * w, p.y * w, p.z * w, w)),
        truck::KnotVec::from(values),
    );
    let truck_curve =
        truck::NurbsCurve::new(truck::BSplineCurve::new(values.clone(), net[1].clone()));
    let truck = truck::NurbsSurface::new(truck::BSplineSurface::new((values.clone(), values), net));

    let places: Vec<[f64; 2]> = (0..GRID * GRID)
        .map(|i| [0.754_877_666, 0.569_840_291].map(|step| (step * i as f64).fract()))
        .collect();
    for &[u, v] in &places {
        let (point, other) = (ours.point(Point2::new(u, v)), truck.subs(u, v));
        assert!(
            (point - curvo.point_at(u, v))
                .norm()
                .max((point - Point3::new(other.x, other.y, other.z)).norm())
                < 1e-11
        );
    }

    // Neither peer has a call for a batch, nor truck for a grid: those figures are of single calls.
    let steps: Vec<f64> = Interval::UNIT.steps(GRID - 1).collect();
    let uvs: Vec<Point2> = places.iter().map(|&uv| uv.into()).collect();
    let ts: Vec<f64> = places.iter().map(|uv| uv[0]).collect();
    let curvo_point = &one_by_one(&places, |u, v| curvo.point_at(u, v));
    let curvo_normal = &one_by_one(&places, |u, v| curvo.normal_at(u, v));
    let curvo_curve = &one_by_one(&places, |u, _| curvo_curve.point_at(u));
    let curvo_points = &at_once(|| curvo.regular_sample_points(GRID - 1, GRID - 1));
    let curvo_normals = &at_once(|| curvo.regular_sample_normals(GRID - 1, GRID - 1));
    let truck_point = &one_by_one(&places, |u, v| truck.subs(u, v));
    let truck_normal = &one_by_one(&places, |u, v| truck.normal(u, v));
    let truck_curve = &one_by_one(&places, |u, _| truck_curve.subs(u));
    let point = &one_by_one(&places, |u, v| ours.point(Point2::new(u, v)));
    let normal = &one_by_one(&places, |u, v| ours.normal(Point2::new(u, v)));
    let curve = &one_by_one(&places, |u, _| our_curve.point(u));
    let batch = &at_once(|| ours.points_at(&uvs));
    let batch_normals = &at_once(|| ours.points_and_normals_at(&uvs));
    let batch_curve = &at_once(|| our_spline.points_at(&ts));
    let grid = &at_once(|| ours.points_on_grid(&steps, &steps));
    let grid_normals = &at_once(|| ours.points_and_normals_on_grid(&steps, &steps));
    let rows = [
        ("surface point", race([point, curvo_point, truck_point])),
        ("surface normal", race([normal, curvo_normal, truck_normal])),
        ("curve point", race([curve, curvo_curve, truck_curve])),
        ("batch of points", race([batch, curvo_point, truck_point])),
        ("batch of normals", race([batch_normals, curvo_normal, truck_normal])),
        ("batch of curve points", race([batch_curve, curvo_curve, truck_curve])),
        ("grid of points", race([grid, curvo_points, truck_point])),
        ("grid of normals", race([grid_normals, curvo_normals, truck_normal])),
    ];
    println!("{}", serde_json::json!(rows));
    Ok(())
}
