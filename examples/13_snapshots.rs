//! Snapshot-testing your own meshes.
//!
//! docs/tutorials/13_snapshots.md explains it.

use std::error::Error;

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    // A summary is short enough to review, and fails the test when it changes.
    let mesh = ramp()?.tessellate(&MeshOptions::new(0.01))?;
    insta::assert_snapshot!(mesh.summary(), @r"
    triangles: 8
    points: 6
    vertices: 18
    faces: 5
    edges: 9
    closed: yes
    components: 1
    genus: 0
    bounds: (0, 0, 0) to (40, 30, 10)
    area: 2400
    volume: 6000
    centroid: (13.333, 10, 5)
    positions:
      (0, 0, 0)
      (0, 0, 10)
      (0, 30, 0)
      (0, 30, 10)
      (40, 0, 0)
      (40, 0, 10)
    ");

    // There and back again leaves rounding errors in the points, and none in the summary.
    let turn = Transform3::rotation([1.0, 2.0, 3.0], 1.0);
    let noisy = mesh.transformed(&turn)?.transformed(&turn.inverse()?)?;
    assert_ne!(noisy.points(), mesh.points());
    assert_eq!(noisy.summary().to_string(), mesh.summary().to_string());

    // Curved faces can be meshed in many right ways, so compare those by distance.
    let golden = plate(20.0)?.tessellate(&MeshOptions::new(0.002))?;
    let coarse = plate(20.0)?.tessellate(&MeshOptions::new(0.02))?;
    let limit = golden.error_bound() + coarse.error_bound();
    let comparison = coarse.compare(&golden, limit)?;
    assert!(comparison.is_within(), "{comparison}");

    // A hole that has moved changes neither area nor volume. The comparison says where it is.
    let moved = plate(21.5)?.tessellate(&MeshOptions::new(0.02))?;
    let comparison = moved.compare(&golden, limit)?;
    println!("{comparison}");
    assert!(!comparison.is_within());
    assert!(comparison.distance().grown(limit).contains(1.5));

    let [here, there] = comparison.farthest().ok_or("a mesh is empty")?;
    assert!((here.y - 15.0).abs() < 1.5 && ((here.x - there.x).abs() - 1.5).abs() < 0.05);
    let marker =
        Solid::sphere(0.9)?.translated(here.coords)?.with_material(Color::new(220, 50, 40));
    let glass = Material::from(Color::new(120, 170, 220)).with_transparency(0.6)?;
    let marked = Solid::from_iter([plate(21.5)?.with_material(glass), marker]);
    let options = DrawOptions::default().with_size([420, 280]);
    draw(&marked, &options)?.save("target/tutorials/13_worst.png")?;
    Ok(())
}

/// A shape of your own, with flat faces.
fn ramp() -> Result<Solid, Box<dyn Error>> {
    Ok(Profile::polygon([[0.0, 0.0], [40.0, 0.0], [0.0, 30.0]])?.extrude(10.0)?)
}

/// A shape of your own, with a curved face.
fn plate(hole_x: f64) -> Result<Solid, Box<dyn Error>> {
    let hole = Profile::circle([hole_x, 15.0], 8.0)?;
    Ok(Profile::rectangle([40.0, 30.0])?.with_loops_of([hole])?.extrude(5.0)?)
}
