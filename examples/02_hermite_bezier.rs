//! Hermite and Bézier curves.
//!
//! docs/tutorials/02_hermite_bezier.md explains it.

use std::error::Error;

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    // A Hermite cubic is given by its two ends, and by its derivative at each.
    let mut plots = Vec::new();
    for speed in [2.0, 6.0, 10.0, 16.0] {
        let arch = Hermite::new([[0.0, 0.0], [6.0, 0.0]], [[speed, speed], [speed, -speed]])?;
        assert!((arch.point(0.5) - Point2::new(3.0, speed / 4.0)).norm() < 1e-12);
        plots.push(CurvePlot::new(arch).with_label(format!("speed {speed}")));
    }
    plot_curves(&plots, [520, 340])?.save("target/tutorials/02_hermite.svg")?;

    // The same cubic as a Bézier curve has its inner control points a third of a derivative away.
    let hermite = Hermite::new([[0.0, 0.0], [7.0, 0.0]], [[3.0, 12.0], [6.0, -12.0]])?;
    let bezier = Bezier::new(vec![[0.0, 0.0], [1.0, 4.0], [5.0, 4.0], [7.0, 0.0]])?;
    assert_eq!(hermite.to_bezier(), bezier);

    // De Casteljau's construction divides each leg at t, again and again, until one point is left.
    let rows = bezier.de_casteljau(0.4);
    assert!((rows[3][0] - bezier.point(0.4)).norm() < 1e-12);
    let plots = [
        CurvePlot::new(bezier.clone()).with_control_polygon().with_points(rows[3].clone()),
        CurvePlot::new(Polyline::new(rows[1].clone())?).with_knots().with_label("first round"),
        CurvePlot::new(Polyline::new(rows[2].clone())?).with_knots().with_label("second round"),
    ];
    plot_curves(&plots, [520, 320])?.save("target/tutorials/02_casteljau.svg")?;

    // The first points of the rounds are the control points of the part before t.
    let [before, _after] = bezier.split(0.4)?;
    assert!(before.points().iter().zip(&rows).all(|(point, row)| (point - row[0]).norm() < 1e-12));

    // A second curve that starts at the first one's end, and is then made to go on from it smoothly.
    let first = Curve::from(Bezier::new(vec![[0.0, 0.0], [0.0, 2.0], [2.0, 3.0], [4.0, 3.0]])?);
    let rough = Bezier::new(vec![[4.0, 3.0], [5.0, 2.0], [8.0, 4.0], [9.0, 0.0]])?;
    assert_eq!(first.joint(&rough.clone().into()).class(), Some(Continuity::C0));
    for (continuity, name) in [(Continuity::C1, "02_c1.svg"), (Continuity::C2, "02_c2.svg")] {
        let second = Curve::from(rough.joined_to(&first, continuity)?);
        assert_eq!(first.joint(&second).class(), Some(continuity));
        let plots = [first.clone(), second]
            .map(|curve| CurvePlot::new(curve).with_control_polygon().with_comb(40));
        plot_curves(&plots, [380, 220])?.save(format!("target/tutorials/{name}"))?;
    }
    Ok(())
}
