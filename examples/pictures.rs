//! Draws the figures of docs/drawing.md that need the library, into the current folder.

use spokeshave::draw::{CurvePlot, plot_basis};
use spokeshave::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let points = vec![[0.0, 0.0], [1.0, 3.0], [4.0, 3.5], [4.5, 0.5], [7.0, 0.0], [8.0, 3.0]];
    let knots = Knots::clamped_uniform(3, points.len())?;
    std::fs::write("basis.svg", plot_basis(&knots, [400, 240])?.to_svg())?;

    let curve = Curve::from(Nurbs::new(knots, points)?);
    let plot = CurvePlot::new(&curve).with_control_polygon().with_hull().with_knots().with_comb(60);
    std::fs::write("curve.svg", plot.draw([400, 240])?.to_svg())?;

    // A hammered finish: the normal leans along the gradient of a sum of waves.
    let options = DrawOptions::default().with_size([320, 240]).with_bump(|at| {
        let slope = at.point.coords.map(|x| 0.3 * (3.0 * x).cos());
        at.normal - (slope - at.normal * slope.dot(&at.normal))
    });
    let copper = Material::from(Color::new(0xd9, 0x8a, 0x55)).with_reflectivity(0.5)?;
    let ring = Part::new("ring", Solid::torus(10.0, 4.0)?).with_material(copper);
    let document = Document::from_iter([ring]);
    let scene = document.tessellate(&options.mesh_options(&document.bounds())?)?;
    std::fs::write("bump.png", draw(&scene, &options)?.to_png())?;
    Ok(())
}
