//! Three ways to flatten a curve, and the way that needs the fewest segments.
//!
//! docs/tutorials/04_flatten.md explains it.

use std::error::Error;
use std::f64::consts::PI;

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    let points =
        vec![[0.0, 0.0], [60.0, 6.0], [110.0, 4.0], [104.0, 50.0], [70.0, 10.0], [10.0, 60.0]];
    let hook = Curve::from(Nurbs::new(Knots::clamped_uniform(3, 6)?, points)?);

    let methods = [
        ("04_equal.svg", Flattening::EqualSteps(10)),
        ("04_turning.svg", Flattening::Turning { angle: 35_f64.to_radians(), min_length: 0.1 }),
        ("04_subdivision.svg", Flattening::Subdivision { flatness: 1.0, min_length: 0.1 }),
        ("04_within.svg", Flattening::Within(1.0)),
    ];
    for (name, method) in methods {
        let flat = flatten(&hook, method)?;
        let polyline = Curve::from(Polyline::new(flat.points().to_vec())?);

        // Whatever the method, no point of the curve is farther off than the bound.
        for t in hook.domain().steps(500) {
            assert!(polyline.closest_point(hook.point(t)).distance <= flat.error_bound());
        }

        let label =
            format!("{} segments, off by {:.2}", flat.points().len() - 1, flat.error_bound());
        println!("{method:?}: {label}");
        let plots = [
            CurvePlot::new(hook.clone()).with_color(Color::new(190, 198, 208)),
            CurvePlot::new(polyline).with_knots().with_label(label),
        ];
        plot_curves(&plots, [380, 250])?.save(format!("target/tutorials/{name}"))?;
    }

    // A chord of a circle that spans the angle a is r (1 - cos(a/2)) from it, so the fewest
    // segments are known.
    let (radius, tolerance) = (50.0, 0.01);
    let polygon =
        flatten(&Circle::around([0.0, 0.0], radius)?.into(), Flattening::Within(tolerance))?;
    let fewest = (PI / (1.0 - tolerance / radius).acos()).ceil();
    assert_eq!(polygon.points().len() - 1, fewest as usize);
    Ok(())
}
