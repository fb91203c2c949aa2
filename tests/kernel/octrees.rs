//! Octrees against exact volumes.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use spokeshave::mesh::{Occupancy, Octree, OctreeError, OctreeGrid};
use spokeshave::prelude::*;
use spokeshave::tessellate::{field_octree, solid_octree};

fn grid(depth: u32) -> OctreeGrid {
    OctreeGrid::around(&Bounds3::new([-2.0; 3], [2.0; 3]), depth).unwrap()
}

/// The unit ball about a point of the x axis, as a field.
fn ball(x: f64, depth: u32) -> Octree {
    field_octree(
        &Blobs::new(0.5, vec![Blob::soft([x, 0.0, 0.0], 1.0, 2.0).unwrap()]).unwrap(),
        grid(depth),
    )
    .unwrap()
}

#[test]
fn bounds_enclose_the_volume_and_tighten_with_depth() {
    let (ring, cube) = (Solid::torus(1.2, 0.5).unwrap(), Solid::cuboid([1.0, 1.5, 2.0]).unwrap());
    let shapes: [(&dyn Fn(u32) -> Octree, f64); 6] = [
        (&|depth| solid_octree(&ring, grid(depth)).unwrap(), 0.6 * PI * PI),
        (&|depth| solid_octree(&cube, grid(depth)).unwrap(), 3.0),
        (&|depth| ball(0.1, depth), 4.0 * PI / 3.0),
        // Unit balls one radius apart share a lens of 5π/12.
        (&|depth| ball(-0.5, depth).intersection(&ball(0.5, depth - 1)).unwrap(), 5.0 * PI / 12.0),
        (&|depth| ball(-0.5, depth).union(&ball(0.5, depth)).unwrap(), 27.0 * PI / 12.0),
        (&|depth| ball(-0.5, depth).difference(&ball(0.5, depth)).unwrap(), 11.0 * PI / 12.0),
    ];
    for (octree, volume) in shapes {
        let bounds = [4, 5, 6].map(|depth| octree(depth).volume());
        assert!(bounds.iter().all(|bounds| bounds.contains(volume)), "{bounds:?} {volume}");
        assert!(
            bounds.windows(2).all(|pair| pair[1].length() < 0.65 * pair[0].length()),
            "{bounds:?}"
        );
    }
}

#[test]
fn full_and_empty_cells_hold_for_the_exact_solid() {
    let octree = solid_octree(&Solid::torus(1.2, 0.5).unwrap(), grid(5)).unwrap();
    for (cell, occupancy) in octree.cells() {
        assert_eq!(octree.occupancy_at(cell.center()), occupancy);
        let is_inside = |p: Point3| (p.xy().coords.norm() - 1.2).hypot(p.z) < 0.5;
        assert!(
            occupancy == Occupancy::Partial
                || cell.corners().all(|p| is_inside(p) == (occupancy == Occupancy::Full))
        );
    }
    assert_eq!(octree.occupancy_at([9.0, 0.0, 0.0]), Occupancy::Empty);
}

#[test]
fn voxels_merge_and_their_mesh_has_no_cracks() {
    // A block of 4 by 4 by 4, with one voxel on its side.
    let voxels: Vec<u8> =
        (0..5 * 4 * 6).map(|i| u8::from(i % 5 < 4 && i / 20 < 4 || i == 29)).collect();
    let bounds = Bounds3::new([0.0; 3], [5.0, 4.0, 12.0]);
    let octree = Octree::from_voxels(bounds, [5, 4, 6], &voxels, |&v| v > 0).unwrap();
    assert_eq!(octree.volume(), Interval::new(130.0, 130.0));
    assert_eq!(octree.cells().filter(|cell| cell.1 == Occupancy::Full).count(), 2);
    let mesh = octree.to_mesh(Occupancy::Full).unwrap();
    assert!(mesh.is_closed());
    assert_relative_eq!(mesh.volume(), 130.0, max_relative = 1e-12);

    let round = ball(0.1, 5);
    for (least, volume) in
        [(Occupancy::Full, round.volume().start), (Occupancy::Partial, round.volume().end)]
    {
        let mesh = round.to_mesh(least).unwrap();
        assert!(mesh.topology().open_edges().is_empty());
        assert_relative_eq!(mesh.volume(), volume, max_relative = 1e-12);
    }
    assert_eq!(octree.union(&round), Err(OctreeError::DifferentBoxes));
    assert!(Octree::from_voxels(bounds, [5, 4, 5], &voxels, |&v| v > 0).is_err());
    assert!(OctreeGrid::new(bounds, 21).is_err());
}
