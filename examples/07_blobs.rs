//! Blobs: shapes that are given by a density.
//!
//! docs/tutorials/07_blobs.md explains it.

use std::error::Error;
use std::f64::consts::TAU;

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    let options = DrawOptions::default().with_size([250, 150]).with_camera(View::Front);

    // One Gaussian, b exp(-a r²), exceeds the threshold T in a ball of radius √(ln(b/T) / a).
    let drop = Blobs::new(0.5, vec![Blob::gaussian([0.0; 3], 2.0, 0.25)?])?;
    let radius = (4_f64.ln() / 0.25).sqrt();
    let mesh = drop.tessellate(&MeshOptions::new(0.02))?;
    assert!(mesh.points().iter().all(|point| (point.coords.norm() - radius).abs() < 1e-6));

    // Densities add up, so two blobs reach for each other and then merge.
    for (x, pieces, name) in
        [(3.0, 2, "07_apart.png"), (2.8, 1, "07_neck.png"), (2.0, 1, "07_merged.png")]
    {
        let pair = vec![
            Blob::gaussian([-x, 0.0, 0.0], 2.0, 0.25)?,
            Blob::gaussian([x, 0.0, 0.0], 2.0, 0.25)?,
        ];
        let pair = Blobs::new(0.5, pair)?;
        assert!((pair.density([0.0; 3]) - 4.0 * (-0.25 * x * x).exp()).abs() < 1e-12);
        assert_eq!(pair.tessellate(&MeshOptions::new(0.05))?.topology().components(), pieces);

        let fixed = Camera::from(View::Front).with_window([0.0; 3], 7.0)?;
        draw(&pair, &options.clone().with_camera(fixed))?
            .save(format!("target/tutorials/{name}"))?;
    }

    // A ring of soft objects. Every other one has a blob of negative strength above it: a dent.
    let mut blobs = Vec::new();
    for i in 0..6 {
        let (sin, cos) = (TAU * f64::from(i) / 6.0).sin_cos();
        blobs.push(Blob::soft([5.0 * cos, 5.0 * sin, 0.0], 1.0, 4.4)?);
        if i % 2 == 0 {
            blobs.push(Blob::metaball([5.0 * cos, 5.0 * sin, 2.2], -1.0, 2.2)?);
        }
    }
    let ring = Blobs::new(0.5, blobs)?;
    assert!(ring.contains([-5.0, 0.0, 2.0]) && !ring.contains([5.0, 0.0, 2.0]));

    let mesh = ring.tessellate(&MeshOptions::new(0.05))?;
    assert!(mesh.is_closed() && mesh.error_bound() <= 0.05);
    assert_eq!(mesh.topology().genus(), Some(1));

    let options = options.with_size([380, 270]).with_camera(View::Isometric);
    draw(&ring, &options)?.save("target/tutorials/07_ring.png")?;
    let facets = PolygonTables::from_mesh(&mesh)?.to_solid()?;
    draw(&facets, &options.with_line_width(0.6))?.save("target/tutorials/07_triangles.png")?;
    Ok(())
}
