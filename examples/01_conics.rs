//! Conics and transforms.
//!
//! docs/tutorials/01_conics.md explains it.

use std::error::Error;
use std::f64::consts::{FRAC_PI_2, TAU};

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    // Four orbits with their focus at the origin, which all come closest to it at (-1, 0).
    let circle = Circle::around([0.0, 0.0], 1.0)?;
    let ellipse = Ellipse::new([1.5, 0.0], [2.5, 0.0], [0.0, 2.0])?;
    let parabola = Parabola::new([-1.0, 0.0], [0.0, 2.0], [1.0, 0.0], Interval::new(-1.5, 1.5))?;
    let hyperbola =
        Hyperbola::new([-2.0, 0.0], [1.0, 0.0], [0.0, 3_f64.sqrt()], Interval::new(-1.3, 1.3))?;

    let orbits: [(Curve2, f64); 4] = [
        (circle.into(), 0.0),
        (ellipse.into(), 0.6),
        (parabola.into(), 1.0),
        (hyperbola.into(), 2.0),
    ];
    for (orbit, e) in &orbits {
        for t in orbit.domain().steps(10) {
            let point = orbit.point(t);
            assert!((point.coords.norm() - (1.0 + e + e * point.x)).abs() < 1e-12);
        }
    }
    let plots = orbits.map(|(orbit, e)| {
        let label = format!("{}, e = {e}", orbit.kind_name());
        CurvePlot::new(orbit).with_label(label).with_points([[0.0, 0.0]])
    });
    plot_curves(&plots, [640, 380])?.save("target/tutorials/01_orbits.svg")?;

    // Questions have global answers.
    let (ring, oval) = (Curve::from(circle), Curve::from(ellipse));
    assert!((ring.length() - TAU).abs() < 1e-12);
    assert!((oval.closest_point([1.5, 0.1]).distance - 1.9).abs() < 1e-12);
    let meeting = ring.intersect(&oval, 1e-9)?;
    assert!(meeting.points.len() == 1 && meeting.points[0].tangential);

    // Transforms apply in the order in which they are chained, and keep the parameter.
    let stretch = Transform2::stretching([2.0, 0.75]);
    let turn = stretch.then(&Transform2::rotation(30_f64.to_radians()));
    let shift = turn.then(&Transform2::translation([5.0, 0.5]));
    let moved = ring.transformed(&shift)?;
    assert_eq!(moved.kind_name(), "ellipse");
    assert!((moved.point(0.0) - Point2::new(5.0 + 3_f64.sqrt(), 1.5)).norm() < 1e-12);

    let mut plots = vec![CurvePlot::new(circle).with_label("circle").with_points([ring.start()])];
    for (transform, label) in [(stretch, "stretched"), (turn, "then turned"), (shift, "then moved")]
    {
        let image = ring.transformed(&transform)?;
        let start = image.start();
        plots.push(CurvePlot::new(image).with_label(label).with_points([start]));
    }
    plot_curves(&plots, [640, 250])?.save("target/tutorials/01_transforms.svg")?;

    // A frame carries a plane curve into space.
    let wall = Frame::new([0.0, 1.0, 1.0], -Vector3::x(), Vector3::z())?;
    let upright = ring.placed(&wall);
    assert!((upright.point(FRAC_PI_2) - Point3::new(0.0, 2.0, 1.0)).norm() < 1e-12);
    Ok(())
}
