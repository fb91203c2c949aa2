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

/// The best of several runs, in nanoseconds for each of `GRID²` results.
fn time<T>(mut work: impl FnMut() -> T) -> f64 {
    let mut once = || {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64() * 1e9 / (GRID * GRID) as f64
    };
    (0..15).map(|_| once()).fold(f64::INFINITY, f64::min)
}

fn one_by_one<T>(places: &[[f64; 2]], at: impl Fn(f64, f64) -> T) -> f64 {
    time(|| places.iter().for_each(|&[u, v]| _ = black_box(at(u, v))))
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
    let (truck_point, truck_normal) = (
        one_by_one(&places, |u, v| truck.subs(u, v)),
        one_by_one(&places, |u, v| truck.normal(u, v)),
    );
    let uvs: Vec<Point2> = places.iter().map(|&uv| uv.into()).collect();
    let (curvo_point, curvo_normal) = (
        one_by_one(&places, |u, v| curvo.point_at(u, v)),
        one_by_one(&places, |u, v| curvo.normal_at(u, v)),
    );
    let ts: Vec<f64> = places.iter().map(|uv| uv[0]).collect();
    let [curvo_curve, truck_curve] = [
        one_by_one(&places, |u, _| curvo_curve.point_at(u)),
        one_by_one(&places, |u, _| truck_curve.subs(u)),
    ];
    let rows = [
        (
            "surface point",
            [one_by_one(&places, |u, v| ours.point(Point2::new(u, v))), curvo_point, truck_point],
        ),
        (
            "surface normal",
            [
                one_by_one(&places, |u, v| ours.normal(Point2::new(u, v))),
                curvo_normal,
                truck_normal,
            ],
        ),
        ("curve point", [one_by_one(&places, |u, _| our_curve.point(u)), curvo_curve, truck_curve]),
        ("batch of curve points", [time(|| our_spline.points_at(&ts)), curvo_curve, truck_curve]),
        ("batch of points", [time(|| ours.points_at(&uvs)), curvo_point, truck_point]),
        (
            "batch of normals",
            [time(|| ours.points_and_normals_at(&uvs)), curvo_normal, truck_normal],
        ),
        (
            "grid of points",
            [
                time(|| ours.points_on_grid(&steps, &steps)),
                time(|| curvo.regular_sample_points(GRID - 1, GRID - 1)),
                truck_point,
            ],
        ),
        (
            "grid of normals",
            [
                time(|| ours.points_and_normals_on_grid(&steps, &steps)),
                time(|| curvo.regular_sample_normals(GRID - 1, GRID - 1)),
                truck_normal,
            ],
        ),
    ];
    println!("{}", serde_json::json!(rows));
    Ok(())
}
