//! Tests across the crates, through the one that applications depend on.

mod blobs;
mod drawing;
mod known_values;
mod octrees;
mod snapshots;
mod surfaces;

use spokeshave::prelude::*;

/// The mesh of a solid, checked to be closed, of its genus, and as near to its volume as the
/// tolerance implies.
#[track_caller]
fn closed_mesh(solid: &Solid, options: &MeshOptions) -> Mesh {
    let mesh = solid.tessellate(options).unwrap();
    let topology = mesh.topology();
    assert!(topology.is_closed(), "{topology:?}");
    assert_eq!(topology.genus(), Some(solid.genus()));
    assert!(mesh.error_bound() <= options.tolerance());
    assert!((mesh.volume() - solid.volume()).abs() <= solid.area() * options.tolerance());
    mesh
}
