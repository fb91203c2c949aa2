//! Octrees: a shape as cells that are full, empty or partial.
//!
//! docs/tutorials/12_octrees.md explains it.

use std::error::Error;
use std::f64::consts::PI;

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    let options = DrawOptions::default().with_size([250, 200]).with_line_width(0.6);
    let ring = Solid::torus(10.0, 3.0)?;
    let volume = 2.0 * PI * PI * 10.0 * 3.0 * 3.0;

    // Full cells lie inside the ring, and with the partial ones they cover it.
    let mut doubt = f64::INFINITY;
    for (depth, name) in [(4, "12_depth_4.png"), (5, "12_depth_5.png"), (6, "12_depth_6.png")] {
        let octree = solid_octree(&ring, OctreeGrid::around(&ring.bounds(), depth)?)?;
        let bounds = octree.volume();
        println!("depth {depth}: from {:.0} to {:.0}", bounds.start, bounds.end);
        assert!(bounds.contains(volume) && bounds.length() < 0.7 * doubt);
        doubt = bounds.length();

        let blocks = octree.to_mesh(Occupancy::Partial)?;
        draw(&blocks, &options)?.save(format!("target/tutorials/{name}"))?;
    }

    let grid = OctreeGrid::around(&ring.bounds(), 5)?;
    let octree = solid_octree(&ring, grid)?;
    assert_eq!(octree.occupancy_at([10.0, 0.5, 0.5]), Occupancy::Full);
    assert_eq!(octree.occupancy_at([0.5, 0.5, 0.5]), Occupancy::Empty);

    // Any test on boxes makes an octree. This one is a ball of radius 9 on the rim of the ring.
    let center = Point3::new(9.0, -9.0, 3.0);
    let ball = Octree::from_fn(grid, |cell| {
        if cell.distance_to(center) > 9.0 {
            Occupancy::Empty
        } else if cell.corners().all(|corner| (corner - center).norm() < 9.0) {
            Occupancy::Full
        } else {
            Occupancy::Partial
        }
    })?;

    // Set operations go cell by cell, so they cannot fail on awkward geometry.
    let (bitten, bite) = (octree.difference(&ball)?, octree.intersection(&ball)?);
    assert_eq!(bitten.occupancy_at([7.0, -7.0, 0.5]), Occupancy::Empty);
    let [left, taken] = [bitten.volume(), bite.volume()];
    assert!(left.start + taken.start < volume && volume < left.end + taken.end);

    let options = options.with_size([380, 280]);
    draw(&bitten.to_mesh(Occupancy::Partial)?, &options)?.save("target/tutorials/12_bitten.png")?;
    Ok(())
}
