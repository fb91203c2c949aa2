//! Answers the questions that `splines.py` asks, one JSON object a line.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use serde_json::{Value, from_value, json};
use spokeshave_curves::{Ends, HermiteSpline, Nurbs, ParametricCurve, Spacing};
use spokeshave_math::{Interval, Point3};

fn spline(case: &Value) -> Result<Nurbs<3>, Box<dyn Error>> {
    let field = |name: &str| case[name].clone();
    if case["method"] == "given" {
        return Ok(from_value(field("spline"))?);
    }
    let points: Vec<Point3> = from_value(field("points"))?;
    let spacing = match case["spacing"].as_str() {
        Some("uniform") => Spacing::Uniform,
        Some("chordal") => Spacing::Chordal,
        Some("centripetal") => Spacing::Centripetal,
        _ => return Err("unknown spacing".into()),
    };
    Ok(match case["method"].as_str() {
        Some("cubic") => Nurbs::cubic_spline(points, &spacing, ends(&case["ends"])?)?,
        Some("global") => Nurbs::interpolate(points, from_value(field("degree"))?, &spacing)?,
        Some("least squares") => Nurbs::least_squares(
            points,
            from_value(field("degree"))?,
            from_value(field("count"))?,
            &spacing,
        )?,
        Some("hermite") => {
            let tangents: Vec<[f64; 3]> = from_value(field("tangents"))?;
            HermiteSpline::new(&spacing.parameters(&points)?, points, tangents)?.into()
        }
        _ => return Err("unknown method".into()),
    })
}

fn ends(given: &Value) -> Result<Ends<3>, Box<dyn Error>> {
    Ok(match given.as_str() {
        Some("natural") => Ends::Natural,
        Some("not_a_knot") => Ends::NotAKnot,
        Some("periodic") => Ends::Periodic,
        _ => Ends::Clamped(from_value(given["clamped"].clone())?),
    })
}

/// The best of five runs.
fn seconds<R>(run: impl Fn() -> R) -> f64 {
    let once = |_| {
        let start = Instant::now();
        black_box(run());
        start.elapsed().as_secs_f64()
    };
    (0..5).map(once).fold(f64::INFINITY, f64::min)
}

fn timings(count: usize, rational: &Nurbs<3>) -> Value {
    let turns = (0..count).map(|i| 0.01 * i as f64);
    let points: Vec<Point3> = turns.map(|t| Point3::new(t.cos(), t.sin(), 0.1 * t)).collect();
    json!({
        "cubic spline": seconds(|| Nurbs::cubic_spline(points.clone(), &Spacing::Uniform, Default::default()).unwrap()),
        "quintic interpolation": seconds(|| Nurbs::interpolate(points.clone(), 5, &Spacing::Uniform).unwrap()),
        "points of a rational cubic": seconds(|| Interval::UNIT.steps(count - 1).map(|t| rational.point(t)).collect::<Vec<_>>()),
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    for line in std::io::stdin().lines() {
        let case: Value = serde_json::from_str(&line?)?;
        let spline = spline(&case)?;
        if let Some(count) = case["time"].as_u64() {
            println!("{}", timings(count as usize, &spline));
            continue;
        }
        let at = from_value::<Vec<f64>>(case["at"].clone())?.into_iter();
        let values: Vec<_> = at
            .map(|t| (spline.point(t), spline.derivatives(t)))
            .map(|(p, d)| [p.coords, d.first, d.second])
            .collect();
        println!("{}", json!({"knots": spline.knots().values(), "values": values}));
    }
    Ok(())
}
