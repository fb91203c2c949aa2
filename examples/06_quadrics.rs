//! The quadrics.
//!
//! docs/tutorials/06_quadrics.md explains it.

use std::error::Error;
use std::f64::consts::PI;

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    // Each kind has a standard equation in a frame, and pieces that can be meshed.
    let options = DrawOptions::default()
        .with_size([250, 220])
        .with_camera(View::Trimetric)
        .with_isoparametrics(Isoparametrics::Count([11, 7]));
    for (kind, radii, name) in [
        (QuadricKind::Ellipsoid, [1.5, 1.0, 0.8], "06_ellipsoid.png"),
        (QuadricKind::EllipticParaboloid, [1.2, 1.0, 1.0], "06_paraboloid.png"),
        (QuadricKind::HyperbolicParaboloid, [2.0, 2.0, 1.0], "06_saddle.png"),
        (QuadricKind::EllipticCone, [0.9, 0.7, 1.0], "06_cone.png"),
        (QuadricKind::HyperboloidOfOneSheet, [0.9, 0.7, 1.0], "06_one_sheet.png"),
        (QuadricKind::HyperboloidOfTwoSheets, [0.5, 0.4, 0.5], "06_two_sheets.png"),
    ] {
        let quadric = Quadric::new(kind, Frame::WORLD, radii)?;
        let mut sheets = Vec::new();
        for piece in quadric.pieces(2.0)? {
            assert!(quadric.value(piece.surface.point(piece.region.center())).abs() < 1e-12);
            sheets.push(Solid::sheet_over(piece.surface, &piece.region)?);
        }
        let sheets = Solid::from_iter(sheets).with_material(Color::new(120, 170, 220));
        draw(&sheets, &options)?.save(format!("target/tutorials/{name}"))?;
    }

    // x² + y² - z² - 2x = 0, by its coefficients of x², y², z², xy, yz, zx, x, y, z and 1.
    let tower = Quadric::from_coefficients([1.0, 1.0, -1.0, 0.0, 0.0, 0.0, -2.0, 0.0, 0.0, 0.0])?;
    assert_eq!(tower.kind(), QuadricKind::HyperboloidOfOneSheet);
    assert!((tower.frame().origin() - Point3::new(1.0, 0.0, 0.0)).norm() < 1e-12);

    // A ray meets it at the roots of a quadratic, and a plane cuts it in a conic.
    let hits = tower.ray_hits(&Ray::new([-5.0, 0.0, 0.0], Vector3::x())?);
    assert!((hits[0].distance - 5.0).abs() < 1e-12 && (hits[1].distance - 7.0).abs() < 1e-12);
    let cut =
        |point: [f64; 3], normal: [f64; 3]| tower.section(&Plane::through(point, normal)?, 10.0);
    assert_eq!(cut([1.0, 0.0, 0.0], [0.0, 0.3, 1.0])?[0].kind_name(), "ellipse");
    assert_eq!(cut([1.0, 0.0, 0.0], [0.0, 1.0, 0.0])?[0].kind_name(), "hyperbola");
    assert_eq!(cut([1.0, 1.0, 0.0], [0.0, 1.0, 0.0])?[0].kind_name(), "line");

    // Closed by flat caps, a quadric is a solid. A paraboloid fills half of its cylinder.
    let dish = Solid::paraboloid([3.0, 2.0], 4.0)?;
    assert!((dish.volume() - PI * 3.0 * 2.0 * 4.0 / 2.0).abs() < 1e-7);
    Ok(())
}
