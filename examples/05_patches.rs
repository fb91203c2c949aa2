//! Bézier patches, and a vessel made of them.
//!
//! docs/tutorials/05_patches.md explains it.

use std::error::Error;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use spokeshave::prelude::*;

/// Cubic Bézier curves in (radius, height): from the axis, up the outside and down the inside.
const OUTLINE: [[[f64; 2]; 4]; 7] = [
    [[0.0, 0.0], [8.0, 0.0], [16.0, 0.0], [24.0, 0.0]],
    [[24.0, 0.0], [38.0, 8.0], [46.0, 24.0], [46.0, 42.0]],
    [[46.0, 42.0], [46.0, 76.0], [10.0, 78.0], [30.0, 110.0]],
    [[30.0, 110.0], [31.5, 112.4], [27.5, 114.4], [26.0, 112.0]],
    [[26.0, 112.0], [5.0, 78.4], [42.0, 73.0], [42.0, 42.0]],
    [[42.0, 42.0], [42.0, 20.0], [30.0, 5.0], [20.0, 5.0]],
    [[20.0, 5.0], [14.0, 5.0], [7.0, 5.0], [0.0, 5.0]],
];

/// The shape of the section: 0.55 is all but round, and 1 is all but square.
const SQUARENESS: f64 = 0.75;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    let options = DrawOptions::default().with_size([340, 320]).with_camera(View::Trimetric);

    // One patch: a grid of control points, `points[u][v]`.
    let heights = [[0.0, 1.0, 0.0], [1.0, 3.0, 1.0], [0.0, -2.0, 0.0], [0.0, 1.0, 0.0]];
    let row = |u: usize| (0..3).map(|v| [u as f64, 1.5 * v as f64, heights[u][v]]).collect();
    let patch = BezierPatch::new((0..4).map(row).collect())?;
    assert_eq!(patch.point(Point2::new(1.0, 1.0)), Point3::new(3.0, 3.0, 0.0));
    assert!((patch.point(Point2::new(0.5, 0.5)).z - 0.5).abs() < 1e-12);

    let sheet = Solid::sheet(patch)?.with_material(Color::new(120, 170, 220));
    assert!(!sheet.is_closed());
    let gridded = options.clone().with_isoparametrics(Isoparametrics::Count([7, 7]));
    draw(&sheet, &gridded)?.save("target/tutorials/05_patch.png")?;

    // Each curve of the outline, crossed with a quarter of the section, is a patch.
    let quarter = [[1.0, 0.0], [1.0, SQUARENESS], [SQUARENESS, 1.0], [0.0, 1.0]];
    let mut patches = Vec::new();
    for curve in OUTLINE {
        let row = |[x, y]: [f64; 2]| curve.map(|[r, z]| [r * x, r * y, z]).to_vec();
        let patch = BezierPatch::new(quarter.map(row).to_vec())?;
        for turns in [0.0, 1.0, 2.0, 3.0] {
            patches
                .push(patch.transformed(&Transform3::rotation(Vector3::z(), turns * FRAC_PI_2))?);
        }
    }
    let vessel = join_patches(&patches)?.solid;
    assert!(vessel.is_closed() && vessel.validate().is_valid());
    assert_eq!((vessel.faces().len(), vessel.genus()), (28, 0));

    // Every level of it is that of a round vessel, scaled in area by one factor.
    let mut curves = vec![Curve::from(Line::through(OUTLINE[6][3], OUTLINE[0][0])?)];
    for curve in OUTLINE {
        curves.push(Bezier::new(curve.to_vec())?.into());
    }
    let round = Profile::from_loops([curves])?.revolve(TAU)?;
    let factor = (2.0 + 0.6 * SQUARENESS * (4.0 - SQUARENESS)) / PI;
    assert!((vessel.volume() / round.volume() - factor).abs() < 1e-8);

    let glaze = Material::from(Color::new(217, 138, 85)).with_reflectivity(0.4)?;
    let vessel = vessel.with_material(glaze);
    vessel.tessellate(&MeshOptions::new(0.05))?.save("target/tutorials/05_vessel.glb")?;

    let half = vessel.split(&Plane::through([0.0; 3], Vector3::y())?)?.above.into_solid();
    assert!((2.0 * half.volume() / vessel.volume() - 1.0).abs() < 1e-8);
    draw(&half, &options)?.save("target/tutorials/05_half.png")?;

    // A potter's rings, which lean the normals and leave the shape alone.
    let ringed = options.with_smooth_edges(false).with_bump(|at| {
        let slope = 0.15 * (1.2 * at.point.z).cos() * Vector3::z();
        at.normal - (slope - at.normal * slope.dot(&at.normal))
    });
    draw(&vessel, &ringed)?.save("target/tutorials/05_vessel.png")?;
    Ok(())
}
