//! Plane cubics against kurbo: segment counts at equal tolerance, and speed.
//!
//! Fails if a polyline misses its tolerance, or has over 1.2 times the segments of one of kurbo's
//! that keeps it.

use std::hint::black_box;
use std::time::Instant;

use kurbo::{CubicBez, ParamCurve, ParamCurveArclen, ParamCurveNearest, PathEl, Shape};
use spokeshave_curves::{Bezier, Curve2};
use spokeshave_tessellate::{Flattening, flatten};

const CUBICS: usize = 1000;

fn random_cubics() -> Vec<(CubicBez, Curve2)> {
    let mut state = 1_u64;
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        100.0 * (state >> 11) as f64 / (1_u64 << 53) as f64
    };
    let pair = |_| {
        let p = [(); 4].map(|()| (next(), next()));
        (
            CubicBez::new(p[0], p[1], p[2], p[3]),
            Bezier::new(p.map(<[f64; 2]>::from).to_vec()).unwrap().into(),
        )
    };
    (0..CUBICS).map(pair).collect()
}

fn theirs(cubic: &CubicBez, tolerance: f64) -> Vec<kurbo::Point> {
    let mut points = Vec::new();
    kurbo::flatten(cubic.path_elements(0.0), tolerance, |element: PathEl| {
        points.extend(element.end_point())
    });
    points
}

fn ours(curve: &Curve2, tolerance: f64) -> Vec<kurbo::Point> {
    let polyline = flatten(curve, Flattening::Within(tolerance)).unwrap();
    polyline.points().iter().map(|p| kurbo::Point::new(p.x, p.y)).collect()
}

/// Whether 1001 samples of the cubic lie within the tolerance, by kurbo's own arithmetic.
fn keeps(cubic: &CubicBez, polyline: &[kurbo::Point], tolerance: f64) -> bool {
    (0..=1000).map(|i| cubic.eval(f64::from(i) / 1000.0)).all(|point| {
        let near = |p: &[kurbo::Point]| {
            kurbo::Line::new(p[0], p[1]).nearest(point, 0.0).distance_sq.sqrt() <= tolerance
        };
        polyline.windows(2).any(near)
    })
}

/// Nanoseconds a call, in the best of nine passes.
fn time<T, R>(items: &[T], call: impl Fn(&T) -> R) -> f64 {
    let pass = |_| {
        let start = Instant::now();
        items.iter().for_each(|item| drop(black_box(call(black_box(item)))));
        start.elapsed().as_secs_f64() * 1e9 / items.len() as f64
    };
    (0..9).map(pass).fold(f64::INFINITY, f64::min)
}

fn main() {
    let cubics = random_cubics();
    println!("tolerance  kurbo misses  segments / kurbo's: in all, at worst");
    for tolerance in [1.0, 0.1, 0.01, 0.001] {
        let (mut misses, mut totals, mut worst) = (0, [0.0; 2], 0.0_f64);
        for (cubic, curve) in &cubics {
            let polylines = [ours(curve, tolerance), theirs(cubic, tolerance)];
            assert!(keeps(cubic, &polylines[0], tolerance), "{cubic:?}");
            if keeps(cubic, &polylines[1], tolerance) {
                let counts = polylines.map(|points| (points.len() - 1) as f64);
                totals = [totals[0] + counts[0], totals[1] + counts[1]];
                worst = worst.max(counts[0] / counts[1]);
            } else {
                misses += 1;
            }
        }
        println!("{tolerance:9}  {misses:12}  {:.3}, {worst:.3}", totals[0] / totals[1]);
        assert!(worst <= 1.2);
    }

    let row = |name: &str, ours: f64, theirs: f64| {
        println!("{name:16} {ours:9.1} ns  {:6.2} times kurbo's time", ours / theirs)
    };
    row("point", time(&cubics, |c| c.1.point(0.37)), time(&cubics, |c| c.0.eval(0.37)));
    row("bounds", time(&cubics, |c| c.1.bounds()), time(&cubics, |c| c.0.bounding_box()));
    row(
        "closest point",
        time(&cubics, |c| c.1.closest_point([40.0, 60.0])),
        time(&cubics, |c| c.0.nearest((40.0, 60.0).into(), 1e-12)),
    );
    row("length", time(&cubics, |c| c.1.length()), time(&cubics, |c| c.0.arclen(1e-10)));
    row(
        "flatten to 0.01",
        time(&cubics, |c| ours(&c.1, 0.01)),
        time(&cubics, |c| theirs(&c.0, 0.01)),
    );
}
