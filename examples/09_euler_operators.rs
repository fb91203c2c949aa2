//! A block with a square hole, from the Euler operators alone.
//!
//! docs/tutorials/09_euler_operators.md explains it.

use std::error::Error;

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    let mut solid = Solid::default();

    // A vertex, a face and a shell; then a square, which has a face on each side.
    let seed = solid.mvfs([0.0, 0.0, 0.0])?;
    let (bottom, top) = (seed.face, square(&mut solid, seed.face, seed.vertex, 4.0)?);
    stage(&solid, [4, 4, 2, 2, 0], "09_square.svg")?;

    lift(&mut solid, top, 3.0)?;
    stage(&solid, [8, 12, 6, 6, 0], "09_block.svg")?;

    // An edge leads into the top face. Killing it leaves its far end as a ring of one vertex.
    let corner = solid.corner(top, corners(&solid, top)?[0].0)?;
    let bridge = solid.mev(corner, [1.0, 1.0, 3.0])?;
    solid.kemr(bridge.edge)?;
    let floor = square(&mut solid, top, bridge.vertex, 2.0)?;
    stage(&solid, [12, 16, 7, 8, 0], "09_ring.svg")?;

    // The inner square sinks to the bottom face, and becomes a ring of it.
    lift(&mut solid, floor, -3.0)?;
    solid.kfmrh(floor, bottom)?;
    stage(&solid, [16, 24, 10, 12, 1], "09_hole.svg")?;

    assert!(solid.validate().is_valid());
    assert!((solid.volume() - (4.0 * 4.0 - 2.0 * 2.0) * 3.0).abs() < 1e-12);
    Ok(())
}

/// Draws a square in a face from a lone vertex, and returns the new face inside it.
fn square(
    solid: &mut Solid,
    face: FaceId,
    first: VertexId,
    side: f64,
) -> Result<FaceId, Box<dyn Error>> {
    let origin = solid.vertex(first).ok_or("no such vertex")?.point();
    let mut last = first;
    for [x, y] in [[side, 0.0], [side, side], [0.0, side]] {
        last = solid.mev(solid.corner(face, last)?, origin + Vector3::new(x, y, 0.0))?.vertex;
    }
    Ok(solid.mef(solid.corner(face, first)?, solid.corner(face, last)?)?.face)
}

/// Moves a face along z, and fills the gap with walls.
fn lift(solid: &mut Solid, face: FaceId, by: f64) -> Result<(), Box<dyn Error>> {
    let mut heads = Vec::new();
    for (foot, point) in corners(solid, face)? {
        heads.push(solid.mev(solid.corner(face, foot)?, point + by * Vector3::z())?.vertex);
    }
    for (&from, &to) in heads.iter().zip(heads.iter().cycle().skip(1)) {
        solid.mef(solid.corner(face, from)?, solid.corner(face, to)?)?;
    }
    Ok(())
}

/// The keys and places of a face's vertices. Unlike views, they do not borrow the solid.
fn corners(solid: &Solid, face: FaceId) -> Result<Vec<(VertexId, Point3)>, Box<dyn Error>> {
    let starts = solid.face(face).ok_or("no such face")?.half_edges().map(|half| half.start());
    Ok(starts.map(|vertex| (vertex.id(), vertex.point())).collect())
}

/// Checks V, E, F, L and G, and draws the solid as it stands.
fn stage(solid: &Solid, expected: [usize; 5], name: &str) -> Result<(), Box<dyn Error>> {
    let counts = solid.counts();
    assert_eq!(
        [counts.vertices, counts.edges, counts.faces, counts.loops, solid.genus()],
        expected
    );
    assert!(solid.validate_topology().is_valid());

    let camera = Camera::from(View::Trimetric).with_window([2.0, 2.0, 1.5], 6.0)?;
    let options = DrawOptions::default().with_size([190, 190]).with_camera(camera);
    let lines = options.with_style(Style::HiddenLine).with_dashed(true).with_smooth_edges(true);
    Ok(draw(solid, &lines)?.save(format!("target/tutorials/{name}"))?)
}
