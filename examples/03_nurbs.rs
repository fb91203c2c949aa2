//! B-splines, knots and NURBS.
//!
//! docs/tutorials/03_nurbs.md explains it.

use std::error::Error;
use std::f64::consts::FRAC_1_SQRT_2;

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    // Knots give each control point a basis function, and those add up to 1 everywhere.
    let knots = Knots::clamped_uniform(3, 7)?;
    assert_eq!(knots.values(), [0.0, 0.0, 0.0, 0.0, 0.25, 0.5, 0.75, 1.0, 1.0, 1.0, 1.0]);
    assert!((knots.basis(0.3).values().iter().sum::<f64>() - 1.0).abs() < 1e-15);
    plot_basis(&knots, [380, 240])?.save("target/tutorials/03_basis.svg")?;

    let points =
        vec![[0.0, 0.0], [0.5, 3.0], [3.0, 4.0], [4.0, 0.5], [7.0, 0.0], [7.0, 3.5], [9.0, 4.0]];
    let spline = Nurbs::new(knots, points.clone())?;
    let plot = CurvePlot::new(spline.clone()).with_control_polygon().with_knots();
    plot_curves(&[plot], [380, 240])?.save("target/tutorials/03_spline.svg")?;

    // A control point acts only where its basis function is not zero.
    let edited = spline.with_point(1, [-1.5, 4.0])?;
    assert_eq!(spline.influence(1)?, Interval::new(0.0, 0.5));
    assert!((edited.point(0.6) - spline.point(0.6)).norm() < 1e-12);
    let plots = [spline.clone(), edited].map(|curve| CurvePlot::new(curve).with_control_polygon());
    plot_curves(&plots, [380, 240])?.save("target/tutorials/03_local.svg")?;

    // A knot that comes as often as the degree pulls the curve onto a control point.
    let triple = Knots::new(3, vec![0.0, 0.0, 0.0, 0.0, 0.5, 0.5, 0.5, 1.0, 1.0, 1.0, 1.0])?;
    let cornered = Nurbs::new(triple, points.clone())?;
    assert_eq!(cornered.point(0.5), Point2::new(4.0, 0.5));
    let plot = CurvePlot::new(cornered).with_control_polygon().with_knots();
    plot_curves(&[plot], [380, 240])?.save("target/tutorials/03_corner.svg")?;

    // Inserting a knot is different: it adds a control point, and the shape stays.
    let refined = spline.with_knot(0.4)?;
    assert_eq!(refined.points().len(), 8);
    assert!((refined.point(0.37) - spline.point(0.37)).norm() < 1e-12);

    // A weight draws the curve towards its point. The right one makes an exact circle.
    let arc = |weight: f64| {
        let corner = vec![[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        Nurbs::rational(Knots::clamped_uniform(2, 3)?, corner, vec![1.0, weight, 1.0])
    };
    assert!((arc(FRAC_1_SQRT_2)?.point(0.3).coords.norm() - 1.0).abs() < 1e-15);
    let mut plots = Vec::new();
    for (weight, label) in [(0.2, "0.2"), (FRAC_1_SQRT_2, "1/√2"), (1.0, "1"), (4.0, "4")] {
        plots.push(CurvePlot::new(arc(weight)?).with_control_polygon().with_label(label));
    }
    plot_curves(&plots, [280, 260])?.save("target/tutorials/03_weights.svg")?;

    // To go through points, let the kernel find the control points.
    let through =
        Curve::from(Nurbs::cubic_spline(points.clone(), &Spacing::Chordal, Ends::Natural)?);
    assert!(points.iter().all(|&point| through.closest_point(point).distance < 1e-9));
    let plot = CurvePlot::new(through).with_points(points);
    plot_curves(&[plot], [480, 260])?.save("target/tutorials/03_through.svg")?;
    Ok(())
}
